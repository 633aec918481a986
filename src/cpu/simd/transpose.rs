//! Transposes between an array of structures and a structure of arrays. Tables hold rows of x, y, z and w, and the
//! stages want all the x in one vector, all the y in another, and so on.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16};

pub type Row = [f32; 4];

/// Eight rows, turned so that each component is one vector.
#[cfg_attr(optimized, inline(always))]
pub fn gather_half<'a, S: Simd>(simd: S, row: impl Fn(usize) -> &'a Row) -> [f32x8<S>; 4] {
    let rows = [row(0), row(1), row(2), row(3), row(4), row(5), row(6), row(7)];
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let [x, y, z, w] = x86::gather(avx2, rows);
        return [x.simd_into(simd), y.simd_into(simd), z.simd_into(simd), w.simd_into(simd)];
    }
    let pairs: [[f32; 8]; 4] = bytemuck::cast(rows.map(|row| *row));
    let low = f32x8::simd_from(simd, pairs[0]).deinterleave(pairs[1]);
    let high = f32x8::simd_from(simd, pairs[2]).deinterleave(pairs[3]);
    let ((x, z), (y, w)) = (low.0.deinterleave(high.0), low.1.deinterleave(high.1));
    [x, y, z, w]
}

/// Sixteen rows, turned so that each component is one vector.
#[cfg_attr(optimized, inline(always))]
pub fn gather<'a, S: Simd>(simd: S, row: impl Fn(usize) -> &'a Row) -> [f32x16<S>; 4] {
    let (low, high) = (gather_half(simd, &row), gather_half(simd, |lane| row(lane + 8)));
    [low[0].combine(high[0]), low[1].combine(high[1]), low[2].combine(high[2]), low[3].combine(high[3])]
}

/// Turns four vectors back into eight rows.
#[cfg_attr(optimized, inline(always))]
pub fn scatter_half<S: Simd>([x, y, z, w]: [f32x8<S>; 4]) -> [Row; 8] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = x.simd.level().as_avx2() {
        return x86::scatter(avx2, [*x, *y, *z, *w]);
    }
    let (xz, yw) = (x.interleave(z), y.interleave(w));
    let (low, high) = (xz.0.interleave(yw.0), xz.1.interleave(yw.1));
    bytemuck::cast([*low.0, *low.1, *high.0, *high.1])
}

#[cfg_attr(optimized, inline(always))]
pub fn scatter<S: Simd>([x, y, z, w]: [f32x16<S>; 4], rows: &mut [Row; 16]) {
    let (x, y, z, w) = (x.split(), y.split(), z.split(), w.split());
    rows[..8].copy_from_slice(&scatter_half([x.0, y.0, z.0, w.0]));
    rows[8..].copy_from_slice(&scatter_half([x.1, y.1, z.1, w.1]));
}

/// AVX2 shuffles cheaply only within each half of a register, which the portable operations cannot say.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::Row;

    /// Transposes the 4×4 matrix in each half.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn transposed([a, b, c, d]: [__m256; 4]) -> [__m256; 4] {
        let (ab_low, cd_low) = (_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d));
        let (ab_high, cd_high) = (_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d));
        [
            _mm256_shuffle_ps::<0x44>(ab_low, cd_low),
            _mm256_shuffle_ps::<0xee>(ab_low, cd_low),
            _mm256_shuffle_ps::<0x44>(ab_high, cd_high),
            _mm256_shuffle_ps::<0xee>(ab_high, cd_high),
        ]
    }

    fearless_simd::kernel!(
        #[cfg_attr(optimized, inline(always))]
        pub fn gather(_avx2: Avx2, rows: [&Row; 8]) -> [[f32; 8]; 4] {
            let pair = |i: usize| _mm256_set_m128(cast(*rows[i + 4]), cast(*rows[i]));
            cast(transposed([pair(0), pair(1), pair(2), pair(3)]))
        }
    );

    fearless_simd::kernel!(
        #[cfg_attr(optimized, inline(always))]
        pub fn scatter(_avx2: Avx2, components: [[f32; 8]; 4]) -> [Row; 8] {
            let [a, b, c, d] = transposed(cast(components));
            let (low, high) = (|pair| _mm256_castps256_ps128(pair), |pair| _mm256_extractf128_ps::<1>(pair));
            cast([low(a), low(b), low(c), low(d), high(a), high(b), high(c), high(d)])
        }
    );
}
