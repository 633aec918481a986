//! Lets the formulas of [`crate::shade`] run on sixteen lanes at once.

use fearless_simd::prelude::*;

use super::lanes::{Floats, Group, Ints, LANES, Mask};
use super::transpose::{Row, gather};
use crate::picture::Rgba;
use crate::scene::Texture;
use crate::shade::MANTISSA_BITS;

/// x86's minimum and maximum are just what [`Real`](crate::shade::Real) asks for. Others treat NaN otherwise.
const IS_X86: bool = cfg!(any(target_arch = "x86", target_arch = "x86_64"));

/// The lesser of two values, or `other` if either is NaN. It takes any number of lanes.
#[cfg_attr(optimized, inline(always))]
pub fn at_most<S: Simd, F: SimdFloat<S>>(value: F, other: F) -> F {
    if IS_X86 { value.min(other) } else { value.simd_lt(other).select(value, other) }
}

impl<S: Simd> crate::shade::Real for Floats<S> {
    type Bool = Mask<S>;
    type Index = Group;
    type Texel = [Rgba; LANES];

    #[cfg_attr(optimized, inline(always))]
    fn constant(self, value: f32) -> Self {
        Self::splat(self.simd, value)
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
        at_most(self, other)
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
    fn fetch(self, table: &[Row], vertex: &Group) -> [Self; 4] {
        gather(self.simd, |lane| &table[vertex[lane] as u32 as usize])
    }

    #[cfg_attr(optimized, inline(always))]
    fn fetch_uv(self, table: &[[f32; 2]], vertex: &Group) -> [Self; 2] {
        let pairs: [[f32; 2]; LANES] = vertex.map(|vertex| table[vertex as u32 as usize]);
        let [low, high]: [[f32; LANES]; 2] = bytemuck::cast(pairs);
        Self::simd_from(self.simd, low).deinterleave(high).into()
    }

    #[cfg_attr(optimized, inline(always))]
    fn fetch_four(values: &[f32], first: Self) -> [Self; 4] {
        let starts = whole(first);
        let mut rows = [&[0.0; 4]; LANES];
        for (row, start) in rows.iter_mut().zip(starts) {
            *row = &values[start as usize..start as usize + 4].as_chunks().0[0];
        }
        gather(first.simd, |lane| rows[lane])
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
    fn fetch_texels(
        texture: &Texture,
        level: Self,
        columns: [Self; 2],
        rows: [Self; 2],
        texels: &mut [Self::Texel; 4],
    ) {
        let (levels, [left, right], [top, bottom]) = (whole(level), columns, rows);
        let (left, right, top, bottom) = (whole(left), whole(right), whole(top), whole(bottom));
        for lane in 0..LANES {
            let level = &texture.levels[levels[lane] as usize];
            let (all, upper, lower) = (&*level.texels, top[lane] * level.size[0], bottom[lane] * level.size[0]);
            texels[0][lane] = all[(upper + left[lane]) as usize];
            texels[1][lane] = all[(upper + right[lane]) as usize];
            texels[2][lane] = all[(lower + left[lane]) as usize];
            texels[3][lane] = all[(lower + right[lane]) as usize];
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn byte(self, texels: &Self::Texel, channel: usize) -> Self {
        let packed = Ints::simd_from(self.simd, texels.map(i32::from_le_bytes));
        (packed >> (8 * channel as u32) & 0xff).to_float()
    }

    #[cfg_attr(optimized, inline(always))]
    fn look_up(self, table: &[f32; 256], texels: &Self::Texel, channel: usize) -> Self {
        let mut values = [0.0; LANES];
        for (value, texel) in values.iter_mut().zip(texels) {
            *value = table[usize::from(texel[channel % 4])];
        }
        Self::simd_from(self.simd, values)
    }
}

/// Whole numbers that are not negative, as indices.
#[cfg_attr(optimized, inline(always))]
fn whole<S: Simd>(values: Floats<S>) -> [u32; LANES] {
    bytemuck::cast(*values.to_int::<Ints<S>>())
}
