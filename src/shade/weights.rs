//! Barycentric coordinates, by which the values at a triangle's corners are mixed.

use super::real::Real;
use super::vector::{Vector, Vector4};

/// Perspective-correct barycentric coordinates: how much of each corner of a triangle a point has.
#[derive(Clone, Copy)]
pub struct Weights<R>(pub [R; 3]);

impl<R: Real> Weights<R> {
    /// In clip space the point sought has x = X·w and y = Y·w, for the pixel's normalised X and Y. That is linear in
    /// the weights, so they are cross products. It needs no divide by w, so it holds for clipped triangles as well.
    #[cfg_attr(optimized, inline(always))]
    pub fn at([a, b, c]: &[Vector4<R>; 3], [x, y]: [R; 2], [width, height]: [f32; 2]) -> Self {
        let (x, y) = (x * (2.0 / width) - 1.0, y * (-2.0 / height) + 1.0);
        let [ax, bx, cx] = [a.x - x * a.w, b.x - x * b.w, c.x - x * c.w];
        let [ay, by, cy] = [a.y - y * a.w, b.y - y * b.w, c.y - y * c.w];
        let areas = [bx * cy - cx * by, cx * ay - ax * cy, ax * by - bx * ay];
        let sum = areas[0] + areas[1] + areas[2];
        let (has_area, per_sum, third) = (sum.abs().is_above(1e-37), sum.constant(1.0) / sum, sum.constant(1.0 / 3.0));
        let second = R::select(has_area, areas[1] * per_sum, third);
        let last = R::select(has_area, areas[2] * per_sum, third);
        Self([-second - last + 1.0, second, last])
    }

    /// Written with differences, so that three equal values give that very value, however far outside the point is.
    #[cfg_attr(optimized, inline(always))]
    pub fn mix(self, [a, b, c]: [R; 3]) -> R {
        a + (b - a) * self.0[1] + (c - a) * self.0[2]
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn mix3(self, [a, b, c]: [Vector<R>; 3]) -> Vector<R> {
        a + (b - a) * self.0[1] + (c - a) * self.0[2]
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn mix4(self, [a, b, c]: [Vector4<R>; 3]) -> Vector4<R> {
        self.mix3([a.xyz(), b.xyz(), c.xyz()]).extend(self.mix([a.w, b.w, c.w]))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn mix_uv(self, [a, b, c]: [[R; 2]; 3]) -> [R; 2] {
        [self.mix([a[0], b[0], c[0]]), self.mix([a[1], b[1], c[1]])]
    }
}
