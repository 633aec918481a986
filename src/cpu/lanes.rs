//! Sixteen of everything, and the few functions that shading needs of them.
//!
//! Only operations that IEEE 754 rounds exactly are used: no fused multiply-add and no approximate reciprocal. That
//! is what makes a picture the same on every instruction set. Everything is inlined, so that it is compiled with the
//! instructions of the `#[simd]` function that calls it.

use std::ops::{Add, Mul, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};
use glam::{Mat3, Mat4, Vec3, Vec4};

pub const LANES: usize = 16;

pub type Floats<S> = f32x16<S>;
pub type Ints<S> = i32x16<S>;
pub type Mask<S> = mask32x16<S>;

#[inline(always)]
pub fn floats<S: Simd>(simd: S, value: f32) -> Floats<S> {
    Floats::splat(simd, value)
}

#[inline(always)]
pub fn ints<S: Simd>(simd: S, value: i32) -> Ints<S> {
    Ints::splat(simd, value)
}

/// 0, 1, … 15.
#[inline(always)]
pub fn lane_numbers<S: Simd>(simd: S) -> Ints<S> {
    Ints::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15])
}

/// A bit for each lane that is true.
#[inline(always)]
pub fn bits<S: Simd>(mask: Mask<S>) -> u32 {
    mask.to_bitmask() as u32
}

/// The numbers of the bits that are set, from the lowest.
#[inline(always)]
pub fn each_lane(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// Between 0 and `most`, with NaN as 0.
#[inline(always)]
pub fn clamp<S: Simd>(value: Floats<S>, most: f32) -> Floats<S> {
    value.simd_gt(0.0).select(value, floats(value.simd, 0.0)).min(most)
}

/// c₀ + c₁x + c₂x² + …
#[inline(always)]
pub fn polynomial<S: Simd, const N: usize>(x: Floats<S>, coefficients: [f32; N]) -> Floats<S> {
    let mut sum = floats(x.simd, coefficients[N - 1]);
    for i in (0..N - 1).rev() {
        sum = sum * x + coefficients[i];
    }
    sum
}

/// For positive values. The polynomials here are Chebyshev fits, good to a few millionths.
#[inline(always)]
pub fn log2<S: Simd>(x: Floats<S>) -> Floats<S> {
    // x = m · 2ᵉ with m between √½ and √2.
    let raw: Ints<S> = x.bitcast();
    let exponent = (raw - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let m = (raw - (exponent << 23)).bitcast::<Floats<S>>() - 1.0;
    let fit = [1.442_696_6, -0.721_360_2, 0.480_613_1, -0.359_524_46, 0.296_119_57, -0.267_963_86, 0.168_186_59];
    exponent.to_float::<Floats<S>>() + m * polynomial(m, fit)
}

/// `base` from 0 to 1, raised to a power of at least 1.
#[inline(always)]
pub fn pow<S: Simd>(base: Floats<S>, exponent: f32) -> Floats<S> {
    // The floor keeps products of the result clear of subnormals, which are slow.
    let power = (log2(base) * exponent).max(-60.0);
    let whole = power.round_ties_even();
    let fraction = polynomial(power - whole, [1.0, 0.693_121, 0.240_223_5, 0.055_921_976, 0.009_666_368]);
    (fraction.bitcast::<Ints<S>>() + (whole.to_int::<Ints<S>>() << 23)).bitcast()
}

/// One attribute of sixteen vertices, as the mesh stores it.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Rows(pub [[f32; 4]; LANES]);

#[derive(Clone, Copy)]
pub struct Vec3s<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub z: Floats<S>,
}

#[derive(Clone, Copy)]
pub struct Vec4s<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub z: Floats<S>,
    pub w: Floats<S>,
}

macro_rules! by_component {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Vec3s<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { x: self.x.$method(other.x), y: self.y.$method(other.y), z: self.z.$method(other.z) }
            }
        }
    )*};
}
by_component!(Add add, Sub sub, Mul mul);

impl<S: Simd> Mul<Floats<S>> for Vec3s<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Floats<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

impl<S: Simd> Vec3s<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: Vec3) -> Self {
        Self { x: floats(simd, vector.x), y: floats(simd, vector.y), z: floats(simd, vector.z) }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self { x: self.x.min(other.x), y: self.y.min(other.y), z: self.z.min(other.z) }
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, yes: Self, no: Self) -> Self {
        Self { x: mask.select(yes.x, no.x), y: mask.select(yes.y, no.y), z: mask.select(yes.z, no.z) }
    }

    /// The unit vector, or zero where the squared length is not above `least`.
    #[inline(always)]
    pub fn unit_or_zero(self, least: f32) -> Self {
        let squared = self.dot(self);
        self * squared.simd_gt(least).select(squared.sqrt().recip(), floats(self.x.simd, 0.0))
    }

    #[inline(always)]
    pub fn transformed(self, matrix: &Mat3) -> Self {
        let simd = self.x.simd;
        Self::splat(simd, matrix.z_axis) * self.z
            + Self::splat(simd, matrix.y_axis) * self.y
            + Self::splat(simd, matrix.x_axis) * self.x
    }

    /// The matrix times (x, y, z, 1).
    #[inline(always)]
    pub fn transformed_point(self, matrix: &Mat4) -> Vec4s<S> {
        let [x, y, z, w] = [matrix.row(0), matrix.row(1), matrix.row(2), matrix.row(3)];
        Vec4s { x: self.dot_point(x), y: self.dot_point(y), z: self.dot_point(z), w: self.dot_point(w) }
    }

    #[inline(always)]
    fn dot_point(self, row: Vec4) -> Floats<S> {
        self.z * row.z + row.w + self.y * row.y + self.x * row.x
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Vec3 {
        Vec3::new(self.x[lane], self.y[lane], self.z[lane])
    }
}

impl<S: Simd> Vec4s<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: Vec4) -> Self {
        Self {
            x: floats(simd, vector.x),
            y: floats(simd, vector.y),
            z: floats(simd, vector.z),
            w: floats(simd, vector.w),
        }
    }

    /// Sixteen rows of a table, turned so that each component is one vector.
    #[inline(always)]
    pub fn from_rows(simd: S, rows: &Rows) -> Self {
        let fours: &[[f32; LANES]; 4] = bytemuck::cast_ref(&rows.0);
        let fours = [
            Floats::simd_from(simd, fours[0]),
            Floats::simd_from(simd, fours[1]),
            Floats::simd_from(simd, fours[2]),
            Floats::simd_from(simd, fours[3]),
        ];
        let (low, high) = (fours[0].deinterleave(fours[1]), fours[2].deinterleave(fours[3]));
        let ((x, z), (y, w)) = (low.0.deinterleave(high.0), low.1.deinterleave(high.1));
        Self { x, y, z, w }
    }

    #[inline(always)]
    pub fn xyz(self) -> Vec3s<S> {
        Vec3s { x: self.x, y: self.y, z: self.z }
    }

    #[inline(always)]
    pub fn dot(self, plane: Vec4) -> Floats<S> {
        self.x * plane.x + self.y * plane.y + self.z * plane.z + self.w * plane.w
    }

    /// A share `t` of the way to `other`.
    #[inline(always)]
    pub fn towards(self, other: Self, t: Floats<S>) -> Self {
        let Vec3s { x, y, z } = self.xyz() + (other.xyz() - self.xyz()) * t;
        Self { x, y, z, w: self.w + (other.w - self.w) * t }
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, yes: Self, no: Self) -> Self {
        let Vec3s { x, y, z } = Vec3s::select(mask, yes.xyz(), no.xyz());
        Self { x, y, z, w: mask.select(yes.w, no.w) }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Vec4 {
        Vec4::new(self.x[lane], self.y[lane], self.z[lane], self.w[lane])
    }
}
