//! Points, directions and colours made of [`Real`]s.

use std::ops::{Add, Mul, Sub};

use glam::{Mat3, Mat4, Vec3, Vec4};

use super::real::Real;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vector<R> {
    pub x: R,
    pub y: R,
    pub z: R,
}

/// A point in clip space, or a colour with its alpha.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vector4<R> {
    pub x: R,
    pub y: R,
    pub z: R,
    pub w: R,
}

macro_rules! by_component {
    ($($operator:ident $method:ident),*) => {$(
        impl<R: Real> $operator for Vector<R> {
            type Output = Self;

            #[cfg_attr(optimized, inline(always))]
            fn $method(self, other: Self) -> Self {
                Self { x: self.x.$method(other.x), y: self.y.$method(other.y), z: self.z.$method(other.z) }
            }
        }
    )*};
}
by_component!(Add add, Sub sub, Mul mul);

impl<R: Real> Mul<R> for Vector<R> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn mul(self, factor: R) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

impl<R: Real> Vector<R> {
    #[cfg_attr(optimized, inline(always))]
    pub fn splat(value: R) -> Self {
        Self { x: value, y: value, z: value }
    }

    /// A plain vector as one of this kind.
    #[cfg_attr(optimized, inline(always))]
    pub fn constant(self, vector: Vec3) -> Self {
        Self { x: self.x.constant(vector.x), y: self.x.constant(vector.y), z: self.x.constant(vector.z) }
    }

    pub fn first(self) -> [f32; 3] {
        [self.x.first(), self.y.first(), self.z.first()]
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn extend(self, w: R) -> Vector4<R> {
        Vector4 { x: self.x, y: self.y, z: self.z, w }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn dot(self, other: Self) -> R {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn at_most(self, other: Self) -> Self {
        Self { x: self.x.at_most(other.x), y: self.y.at_most(other.y), z: self.z.at_most(other.z) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn to_array(self) -> [R; 3] {
        [self.x, self.y, self.z]
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn greatest(self) -> R {
        self.x.at_least(self.y).at_least(self.z)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn least(self) -> R {
        self.x.at_most(self.y).at_most(self.z)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn mean(self) -> R {
        (self.x + self.y + self.z) * (1.0 / 3.0)
    }

    /// A share `t` of the way to `other`.
    #[cfg_attr(optimized, inline(always))]
    pub fn towards(self, other: Self, t: R) -> Self {
        self + (other - self) * t
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn select(condition: R::Bool, yes: Self, no: Self) -> Self {
        Self {
            x: R::select(condition, yes.x, no.x),
            y: R::select(condition, yes.y, no.y),
            z: R::select(condition, yes.z, no.z),
        }
    }

    /// The unit vector, or zero where the squared length is not above `least`.
    #[cfg_attr(optimized, inline(always))]
    pub fn unit_or_zero(self, least: f32) -> Self {
        let squared = self.dot(self);
        self * R::select(squared.is_above(least), squared.constant(1.0) / squared.sqrt(), squared.constant(0.0))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn transformed(self, matrix: &Mat3) -> Self {
        self.constant(matrix.z_axis) * self.z
            + self.constant(matrix.y_axis) * self.y
            + self.constant(matrix.x_axis) * self.x
    }

    /// The matrix times (x, y, z, 1).
    #[cfg_attr(optimized, inline(always))]
    pub fn transformed_point(self, matrix: &Mat4) -> Vector4<R> {
        let [x, y, z, w] = [matrix.row(0), matrix.row(1), matrix.row(2), matrix.row(3)];
        Vector4 { x: self.dot_point(x), y: self.dot_point(y), z: self.dot_point(z), w: self.dot_point(w) }
    }

    /// The dot product with (x, y, z, 1).
    #[cfg_attr(optimized, inline(always))]
    pub fn dot_point(self, row: Vec4) -> R {
        self.z * row.z + row.w + self.y * row.y + self.x * row.x
    }
}

impl<R: Real> From<[R; 3]> for Vector<R> {
    #[cfg_attr(optimized, inline(always))]
    fn from([x, y, z]: [R; 3]) -> Self {
        Self { x, y, z }
    }
}

impl<R: Real> From<[R; 4]> for Vector4<R> {
    #[cfg_attr(optimized, inline(always))]
    fn from([x, y, z, w]: [R; 4]) -> Self {
        Self { x, y, z, w }
    }
}

impl<R: Real> Vector4<R> {
    #[cfg_attr(optimized, inline(always))]
    pub fn to_array(self) -> [R; 4] {
        [self.x, self.y, self.z, self.w]
    }

    pub fn first(self) -> [f32; 4] {
        self.to_array().map(R::first)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn xyz(self) -> Vector<R> {
        Vector { x: self.x, y: self.y, z: self.z }
    }

    /// Positive inside a plane of clip space.
    #[cfg_attr(optimized, inline(always))]
    pub fn distance(self, plane: Vec4) -> R {
        self.x * plane.x + self.y * plane.y + self.z * plane.z + self.w * plane.w
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn select(condition: R::Bool, yes: Self, no: Self) -> Self {
        Vector::select(condition, yes.xyz(), no.xyz()).extend(R::select(condition, yes.w, no.w))
    }

    /// A share `t` of the way to `other`.
    #[cfg_attr(optimized, inline(always))]
    pub fn towards(self, other: Self, t: R) -> Self {
        self.xyz().towards(other.xyz(), t).extend(self.w + (other.w - self.w) * t)
    }
}
