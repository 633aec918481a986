//! Between rows of four numbers, as tables hold them, and lanes: all the x together, then all the y, z and w.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

pub type Row = [f32; 4];

/// Sixteen rows, turned so that each component is one vector.
#[cfg_attr(optimized, inline(always))]
pub fn gather<'a, S: Simd>(simd: S, row: impl Fn(usize) -> &'a Row) -> [f32x16<S>; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let low = x86::gather(avx2, [row(0), row(1), row(2), row(3), row(4), row(5), row(6), row(7)]);
        let high = x86::gather(avx2, [row(8), row(9), row(10), row(11), row(12), row(13), row(14), row(15)]);
        let mut joined = [f32x16::splat(simd, 0.0); 4];
        for component in 0..4 {
            let half = fearless_simd::f32x8::simd_from;
            joined[component] = half(simd, low[component]).combine(half(simd, high[component]));
        }
        return joined;
    }
    let rows: [Row; 16] = std::array::from_fn(|lane| *row(lane));
    let fours: &[[f32; 16]; 4] = bytemuck::cast_ref(&rows);
    let low = f32x16::simd_from(simd, fours[0]).deinterleave(fours[1]);
    let high = f32x16::simd_from(simd, fours[2]).deinterleave(fours[3]);
    let ((x, z), (y, w)) = (low.0.deinterleave(high.0), low.1.deinterleave(high.1));
    [x, y, z, w]
}

/// The other way: `put` gets each lane's number and its row.
#[cfg_attr(optimized, inline(always))]
pub fn scatter<S: Simd>(components: [f32x16<S>; 4], mut put: impl FnMut(usize, Row)) {
    let [x, y, z, w] = components;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = x.simd.level().as_avx2() {
        let (x, y, z, w) = (x.split(), y.split(), z.split(), w.split());
        let low = x86::scatter(avx2, [*x.0, *y.0, *z.0, *w.0]);
        let high = x86::scatter(avx2, [*x.1, *y.1, *z.1, *w.1]);
        for lane in 0..8 {
            put(lane, low[lane]);
            put(lane + 8, high[lane]);
        }
        return;
    }
    let (xz, yw) = (x.interleave(z), y.interleave(w));
    let (low, high) = (xz.0.interleave(yw.0), xz.1.interleave(yw.1));
    let rows: [Row; 16] = bytemuck::cast([*low.0, *low.1, *high.0, *high.1]);
    for (lane, row) in rows.into_iter().enumerate() {
        put(lane, row);
    }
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
