//! Sixteen of everything.
//!
//! Helpers are inlined, so that each is compiled with the instructions of the `#[simd]` function that calls it. For
//! the same reason they take no closures that work on lanes.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};
use glam::Vec4;

use super::gather::{Row, gather};
use crate::shade::{MANTISSA_BITS, Vector, Vector4};

pub const LANES: usize = 16;
/// A bit for every lane.
pub const ALL_LANES: u32 = (1 << LANES) - 1;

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

/// Lists of numbers that grow together, by the lanes that a mask chooses, so that sparse work still fills the lanes.
pub struct Queue<const LISTS: usize> {
    lists: [Box<[i32]>; LISTS],
    pub count: usize,
}

impl<const LISTS: usize> Queue<LISTS> {
    pub fn new(capacity: usize) -> Self {
        Self { lists: std::array::from_fn(|_| vec![0; capacity + LANES].into()), count: 0 }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn append<S: Simd>(&mut self, chosen: Mask<S>, values: [Ints<S>; LISTS]) {
        // By halves, which is as much as AVX2 can pack at once.
        let (simd, first) = (values[0].simd, self.count);
        let ((chosen_low, chosen_high), all) = (simd.split_mask32x16(chosen), bits(chosen));
        let middle = (all & 0xff).count_ones() as usize;
        for (list, value) in self.lists.iter_mut().zip(values) {
            let ((low, high), room) = (value.split(), &mut list[first..first + LANES]);
            low.compress(chosen_low).store_slice(&mut room[..8]);
            high.compress(chosen_high).store_slice(&mut room[middle..middle + 8]);
        }
        self.count = first + all.count_ones() as usize;
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn list(&self, index: usize) -> &[i32] {
        &self.lists[index][..self.count]
    }
}

/// x86's minimum and maximum are just what [`Real`](crate::shade::Real) asks for. Others treat NaN otherwise.
const IS_X86: bool = cfg!(any(target_arch = "x86", target_arch = "x86_64"));

impl<S: Simd> crate::shade::Real for Floats<S> {
    type Bool = Mask<S>;
    type Index = [i32; LANES];

    #[cfg_attr(optimized, inline(always))]
    fn constant(self, value: f32) -> Self {
        floats(self.simd, value)
    }

    fn first(self) -> f32 {
        self[0]
    }

    #[cfg_attr(optimized, inline(always))]
    fn is_above(self, limit: f32) -> Mask<S> {
        self.simd_gt(limit)
    }

    #[cfg_attr(optimized, inline(always))]
    fn is_at_least(self, limit: f32) -> Mask<S> {
        self.simd_ge(limit)
    }

    #[cfg_attr(optimized, inline(always))]
    fn any(condition: Mask<S>) -> bool {
        condition.any_true()
    }

    #[cfg_attr(optimized, inline(always))]
    fn select(condition: Mask<S>, yes: Self, no: Self) -> Self {
        condition.select(yes, no)
    }

    #[cfg_attr(optimized, inline(always))]
    fn at_most(self, other: Self) -> Self {
        if IS_X86 { self.min(other) } else { self.simd_lt(other).select(self, other) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn at_least(self, other: Self) -> Self {
        if IS_X86 { self.max(other) } else { self.simd_gt(other).select(self, other) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn abs(self) -> Self {
        SimdBase::abs(self)
    }

    #[cfg_attr(optimized, inline(always))]
    fn sqrt(self) -> Self {
        SimdFloat::sqrt(self)
    }

    #[cfg_attr(optimized, inline(always))]
    fn floor(self) -> Self {
        SimdFloat::floor(self)
    }

    #[cfg_attr(optimized, inline(always))]
    fn round_ties_even(self) -> Self {
        SimdFloat::round_ties_even(self)
    }

    #[cfg_attr(optimized, inline(always))]
    fn mantissa_and_exponent(self) -> (Self, Self) {
        let raw: Ints<S> = self.bitcast();
        let exponent = (raw - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> MANTISSA_BITS;
        ((raw - (exponent << MANTISSA_BITS)).bitcast(), exponent.to_float())
    }

    #[cfg_attr(optimized, inline(always))]
    fn times_two_to_the(self, exponent: Self) -> Self {
        (self.bitcast::<Ints<S>>() + (exponent.to_int::<Ints<S>>() << MANTISSA_BITS)).bitcast()
    }

    #[cfg_attr(optimized, inline(always))]
    fn fetch(self, table: &[Row], vertex: &[i32; LANES]) -> [Self; 4] {
        gather(self.simd, |lane| &table[vertex[lane] as u32 as usize])
    }

    #[cfg_attr(optimized, inline(always))]
    fn fetch_uv(self, table: &[[f32; 2]], vertex: &[i32; LANES]) -> [Self; 2] {
        let pairs: [[f32; 2]; LANES] = vertex.map(|vertex| table[vertex as u32 as usize]);
        let [low, high]: [[f32; LANES]; 2] = bytemuck::cast(pairs);
        Self::simd_from(self.simd, low).deinterleave(high).into()
    }

    #[cfg_attr(optimized, inline(always))]
    fn apart<T>(self, work: impl FnOnce() -> T) -> T {
        #[inline(never)]
        fn call<S: Simd, T>(simd: S, work: impl FnOnce() -> T) -> T {
            simd.vectorize(work)
        }
        call(self.simd, work)
    }

    #[cfg_attr(optimized, inline(always))]
    fn look_up([a, b, c]: [Self; 3], function: impl Fn([f32; 3]) -> Vec4) -> [Self; 4] {
        let mut rows = [[0.0; 4]; LANES];
        for (lane, row) in rows.iter_mut().enumerate() {
            *row = function([a[lane], b[lane], c[lane]]).into();
        }
        gather(a.simd, |lane| &rows[lane])
    }
}
