//! The vector types. Each holds sixteen numbers, one in each *lane*, and an operation works on all lanes at once.
//!
//! Helpers are inlined, so that each is compiled with the instructions of the `#[simd]` function that calls it. For
//! the same reason they take no closures that work on lanes.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use crate::shade::{Vector, Vector4};

pub const LANES: usize = 16;
/// A bit for every lane.
pub const ALL_LANES: u32 = (1 << LANES) - 1;

/// One AVX2 register holds this many lanes.
pub const HALF: usize = LANES / 2;

/// A number for each of sixteen fragments.
pub type Group = [i32; LANES];
/// This many groups are shaded together. They are few enough for their values to stay in the processor's cache.
pub const MOST_GROUPS: usize = 16;

pub type Floats<S> = f32x16<S>;
pub type Ints<S> = i32x16<S>;
pub type Mask<S> = mask32x16<S>;
pub type Vectors<S> = Vector<Floats<S>>;
pub type Vector4s<S> = Vector4<Floats<S>>;

#[cfg_attr(optimized, inline(always))]
pub fn floats<S: Simd>(simd: S, value: f32) -> Floats<S> {
    Floats::splat(simd, value)
}

#[cfg_attr(optimized, inline(always))]
pub fn ints<S: Simd>(simd: S, value: i32) -> Ints<S> {
    Ints::splat(simd, value)
}

#[cfg_attr(optimized, inline(always))]
pub fn vectors<S: Simd>(simd: S, [x, y, z]: &[[f32; LANES]; 3]) -> Vectors<S> {
    Vector { x: Floats::simd_from(simd, *x), y: Floats::simd_from(simd, *y), z: Floats::simd_from(simd, *z) }
}

/// 0, 1, … 15.
#[cfg_attr(optimized, inline(always))]
pub fn lane_numbers<S: Simd>(simd: S) -> Ints<S> {
    Ints::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15])
}

/// A bit for each lane that is true.
#[cfg_attr(optimized, inline(always))]
pub fn bits<S: Simd>(mask: Mask<S>) -> u32 {
    mask.to_bitmask() as u32
}

/// A bit for each lane that is negative.
#[cfg_attr(optimized, inline(always))]
pub fn signs<S: Simd>(values: Ints<S>) -> u32 {
    let (low, high) = values.split();
    low.simd_lt(0).to_bitmask() as u32 | (high.simd_lt(0).to_bitmask() as u32) << HALF
}

#[cfg_attr(optimized, inline(always))]
pub fn mask<S: Simd>(simd: S, bits: u32) -> Mask<S> {
    Mask::from_bitmask(simd, bits.into())
}

/// The numbers of the bits that are set, from the lowest.
#[cfg_attr(optimized, inline(always))]
pub fn each_lane(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

#[cfg_attr(optimized, inline(always))]
pub fn one_lane<S: Simd>(vectors: &Vector4s<S>, lane: usize) -> Vector4<f32> {
    Vector4 { x: vectors.x[lane], y: vectors.y[lane], z: vectors.z[lane], w: vectors.w[lane] }
}
