//! A number to shade with: one `f32`, or several side by side.
//!
//! It has only operations that IEEE 754 rounds exactly: no fused multiply-add, and no approximate reciprocal. That is
//! why a picture is the same on every processor.

use std::ops::{Add, BitAnd, Div, Mul, Neg, Sub};

use crate::picture::Rgba;
use crate::scene::Texture;

pub trait Real:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f32, Output = Self>
    + Sub<f32, Output = Self>
    + Mul<f32, Output = Self>
    + Div<f32, Output = Self>
{
    type Bool: Copy + BitAnd<Output = Self::Bool>;
    /// The number of a mesh's vertex.
    type Index: Copy;
    /// A texel's four bytes.
    type Texel: Copy + Default;

    /// A plain number as one of this kind.
    fn constant(self, value: f32) -> Self;
    /// The number itself, or the first of several.
    fn first(self) -> f32;

    fn is_above(self, limit: f32) -> Self::Bool;
    fn is_at_least(self, limit: f32) -> Self::Bool;
    fn any(condition: Self::Bool) -> bool;
    /// `if condition { yes } else { no }`.
    fn select(condition: Self::Bool, yes: Self, no: Self) -> Self;

    /// `other` if either is NaN.
    fn at_most(self, other: Self) -> Self;
    /// `other` if either is NaN.
    fn at_least(self, other: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    fn round_ties_even(self) -> Self;
    /// For a positive number m · 2ᵉ, where m is between √½ and √2: m and e.
    fn mantissa_and_exponent(self) -> (Self, Self);
    /// self · 2ᵉ, for a whole e.
    fn times_two_to_the(self, exponent: Self) -> Self;

    /// A vertex's entry in a table of attributes, as numbers of this kind.
    fn fetch(self, table: &[[f32; 4]], vertex: &Self::Index) -> [Self; 4];
    fn fetch_uv(self, table: &[[f32; 2]], vertex: &Self::Index) -> [Self; 2];
    /// Four values of a list that follow each other. `first` is a whole number.
    fn fetch_four(values: &[f32], first: Self) -> [Self; 4];
    /// `work()`, compiled as a function of its own, so that code which is seldom needed does not crowd its callers.
    fn apart<T>(self, work: impl FnOnce() -> T) -> T;

    /// Reads the texels where two columns of a mip level meet two rows: top left, top right, then the bottom two.
    fn fetch_texels(texture: &Texture, level: Self, columns: [Self; 2], rows: [Self; 2], texels: &mut [Self::Texel; 4]);
    /// One of a texel's bytes, from 0 to 255, as a number of this kind.
    fn byte(self, texel: &Self::Texel, channel: usize) -> Self;
    /// The entry of a table for one of a texel's bytes.
    fn look_up(self, table: &[f32; 256], texel: &Self::Texel, channel: usize) -> Self;
}

/// Runs a block through [`Real::apart`]. A function whose whole body it is has one copy, however often it is called.
macro_rules! apart {
    ($kind:expr, $work:block) => {
        $kind.apart(
            #[cfg_attr(optimized, inline(always))]
            || $work,
        )
    };
}
pub(super) use apart;

/// A float's exponent starts at this bit.
pub const MANTISSA_BITS: u32 = 23;

impl Real for f32 {
    type Bool = bool;
    type Index = u32;
    type Texel = Rgba;

    fn constant(self, value: f32) -> f32 {
        value
    }

    fn first(self) -> f32 {
        self
    }

    fn is_above(self, limit: f32) -> bool {
        self > limit
    }

    fn is_at_least(self, limit: f32) -> bool {
        self >= limit
    }

    fn any(condition: bool) -> bool {
        condition
    }

    fn select(condition: bool, yes: f32, no: f32) -> f32 {
        if condition { yes } else { no }
    }

    fn at_most(self, other: f32) -> f32 {
        if self < other { self } else { other }
    }

    fn at_least(self, other: f32) -> f32 {
        if self > other { self } else { other }
    }

    fn abs(self) -> f32 {
        self.abs()
    }

    fn sqrt(self) -> f32 {
        self.sqrt()
    }

    fn floor(self) -> f32 {
        self.floor()
    }

    fn round_ties_even(self) -> f32 {
        self.round_ties_even()
    }

    fn mantissa_and_exponent(self) -> (f32, f32) {
        let exponent = self.to_bits().wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits()) as i32 >> MANTISSA_BITS;
        (self.times_two_to_the(-exponent as f32), exponent as f32)
    }

    fn times_two_to_the(self, exponent: f32) -> f32 {
        f32::from_bits(self.to_bits().wrapping_add_signed((exponent as i32) << MANTISSA_BITS))
    }

    fn fetch(self, table: &[[f32; 4]], vertex: &u32) -> [f32; 4] {
        table[*vertex as usize]
    }

    fn fetch_uv(self, table: &[[f32; 2]], vertex: &u32) -> [f32; 2] {
        table[*vertex as usize]
    }

    fn fetch_four(values: &[f32], first: f32) -> [f32; 4] {
        std::array::from_fn(|offset| values[first as usize + offset])
    }

    fn apart<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    fn fetch_texels(texture: &Texture, level: f32, columns: [f32; 2], rows: [f32; 2], texels: &mut [Rgba; 4]) {
        let (level, [left, right], [top, bottom]) = (&texture.levels[level as usize], columns, rows);
        *texels =
            [[left, top], [right, top], [left, bottom], [right, bottom]].map(|[x, y]| level.texel(x as u32, y as u32));
    }

    fn byte(self, texel: &Rgba, channel: usize) -> f32 {
        f32::from(texel[channel])
    }

    fn look_up(self, table: &[f32; 256], texel: &Rgba, channel: usize) -> f32 {
        table[usize::from(texel[channel])]
    }
}
