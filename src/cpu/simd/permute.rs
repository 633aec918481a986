//! Moves values between eight lanes. A byte, with a bit for each lane, says how.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8};

/// Moves the lanes that have a bit in `chosen` to the front. The rest are left arbitrary.
#[cfg_attr(optimized, inline(always))]
pub fn pack<S: Simd>(values: i32x8<S>, chosen: u8) -> i32x8<S> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = values.simd.level().as_avx2() {
        return x86::permute(avx2, *values, x86::PACKED[usize::from(chosen)]).simd_into(values.simd);
    }
    values.compress(mask32x8::from_bitmask(values.simd, chosen.into()))
}

/// Whether [`spread`] can repeat values.
#[cfg_attr(optimized, inline(always))]
pub fn can_spread<S: Simd>(simd: S) -> bool {
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx2().is_some() {
        return true;
    }
    let _ = simd;
    false
}

/// The first lane gets the first value. Each later lane gets the next if its bit of `starts` is set, and otherwise
/// the same again. Without [`can_spread`], all the bits must be set.
#[cfg_attr(optimized, inline(always))]
pub fn spread<S: Simd>(simd: S, values: [f32; 8], starts: u8) -> f32x8<S> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let bits = x86::permute(avx2, bytemuck::cast(values), x86::SPREAD[usize::from(starts)]);
        return i32x8::simd_from(simd, bits).bitcast();
    }
    debug_assert!(starts == u8::MAX);
    values.simd_into(simd)
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    /// For each value of `chosen`, the lane that each lane takes.
    pub static PACKED: [[u8; 8]; 256] = {
        let (mut sources, mut chosen) = ([[0; 8]; 256], 0);
        while chosen < 256 {
            let (mut rest, mut lane) = (chosen as u8, 0);
            while rest != 0 {
                sources[chosen][lane] = rest.trailing_zeros() as u8;
                (rest, lane) = (rest & (rest - 1), lane + 1);
            }
            chosen += 1;
        }
        sources
    };

    /// For each value of `starts`, the value that each lane takes.
    pub static SPREAD: [[u8; 8]; 256] = {
        let (mut sources, mut starts) = ([[0; 8]; 256], 0);
        while starts < 256 {
            let mut lane = 1;
            while lane < 8 {
                sources[starts][lane] = sources[starts][lane - 1] + (starts >> lane & 1) as u8;
                lane += 1;
            }
            starts += 1;
        }
        sources
    };

    fearless_simd::kernel!(
        #[cfg_attr(optimized, inline(always))]
        pub fn permute(_avx2: Avx2, values: [i32; 8], sources: [u8; 8]) -> [i32; 8] {
            cast(_mm256_permutevar8x32_epi32(cast(values), _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(cast(sources)))))
        }
    );
}
