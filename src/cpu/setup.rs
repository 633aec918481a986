//! Triangle set-up: the perspective divide, the viewport, snapping to the sub-pixel grid, and edge functions.
//!
//! Window coordinates have y down. Coverage is decided in integers on the snapped corners, so two triangles that
//! share an edge never both cover a sample, nor both miss it. Depth comes from the unsnapped corners.

use fearless_simd::prelude::*;

use super::lanes::{Floats, Ints, Vec3s, Vec4s, clamp, floats};

pub const SUBPIXEL_BITS: u32 = 8;
pub const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// Triangles in window coordinates.
pub struct Projected<S: Simd> {
    /// x and y in pixels, and depth.
    pub corners: [Vec3s<S>; 3],
    /// Snapped, in sub-pixels.
    pub x: [Ints<S>; 3],
    pub y: [Ints<S>; 3],
    /// The box round the snapped corners.
    pub min: [Ints<S>; 2],
    pub max: [Ints<S>; 2],
}

#[inline(always)]
pub fn to_window<S: Simd>(clip: Vec4s<S>, [width, height]: [f32; 2]) -> Vec3s<S> {
    let normalised = clip.xyz() * clip.w.recip();
    Vec3s {
        x: normalised.x * (width / 2.0) + width / 2.0,
        y: normalised.y * (-height / 2.0) + height / 2.0,
        z: normalised.z,
    }
}

#[inline(always)]
fn snap<S: Simd>(pixels: Floats<S>, most: f32) -> Ints<S> {
    (clamp(pixels, most) * SUBPIXELS as f32).round_ties_even().to_int()
}

impl<S: Simd> Projected<S> {
    #[inline(always)]
    pub fn new([a, b, c]: [Vec4s<S>; 3], size: [f32; 2]) -> Self {
        let corners @ [a, b, c] = [to_window(a, size), to_window(b, size), to_window(c, size)];
        let x = [snap(a.x, size[0]), snap(b.x, size[0]), snap(c.x, size[0])];
        let y = [snap(a.y, size[1]), snap(b.y, size[1]), snap(c.y, size[1])];
        let min = [x[0].min(x[1]).min(x[2]), y[0].min(y[1]).min(y[2])];
        Self { corners, x, y, min, max: [x[0].max(x[1]).max(x[2]), y[0].max(y[1]).max(y[2])] }
    }

    /// Along one axis, the first and last pixel that has a sample in the box, for samples between these offsets.
    /// The box's right and bottom sides are never covered.
    #[inline(always)]
    pub fn pixel_span(&self, axis: usize, [least, most]: [i32; 2]) -> [Ints<S>; 2] {
        [(self.min[axis] + (SUBPIXELS - 1 - most)) >> SUBPIXEL_BITS, (self.max[axis] - (least + 1)) >> SUBPIXEL_BITS]
    }

    #[inline(always)]
    pub fn depth_plane(&self) -> DepthPlane<S> {
        let [a, b, c] = self.corners;
        let (ab, ac) = (b - a, c - a);
        let area = ab.x * ac.y - ac.x * ab.y;
        // Snapping can give an area to a triangle that has none.
        let per_area = area.abs().simd_gt(1e-20).select(area.recip(), floats(area.simd, 0.0));
        DepthPlane {
            through: a,
            slope: [(ab.z * ac.y - ac.z * ab.y) * per_area, (ac.z * ab.x - ab.z * ac.x) * per_area],
        }
    }

    /// How far a correct rasteriser's depth may be from this one's: the slope over a sub-pixel, and what rounding does
    /// to the plane. The area is a difference of two products, so the thinner the triangle, the less sure its plane.
    #[inline(always)]
    pub fn depth_doubt(&self, plane: &DepthPlane<S>) -> Floats<S> {
        let [a, b, c] = self.corners;
        let (ab, ac) = (b - a, c - a);
        let (first, second) = (ab.x * ac.y, ac.x * ab.y);
        let extent = ab.x.abs() + ab.y.abs() + ac.x.abs() + ac.y.abs();
        let rounding = (first.abs() + second.abs()) * (8.0 * f32::EPSILON) + extent * 1e-4;
        let of_plane = (ab.z.abs() + ac.z.abs()) * rounding / (first - second).abs().max(1e-20);
        of_plane + (plane.slope[0].abs() + plane.slope[1].abs()) / SUBPIXELS as f32
    }

    /// The edges of one triangle, or `None` if it has no area.
    #[inline(always)]
    pub fn edges(&self, lane: usize) -> Option<Edges> {
        let corner = |i: usize| [i64::from(self.x[i][lane]), i64::from(self.y[i][lane])];
        Edges::new([corner(0), corner(1), corner(2)])
    }
}

/// The least and greatest offset of the samples along one axis.
pub fn offset_range(samples: &[[i32; 2]], axis: usize) -> [i32; 2] {
    samples.iter().fold([i32::MAX, i32::MIN], |[least, most], sample| [least.min(sample[axis]), most.max(sample[axis])])
}

/// After the divide, depth is linear across the window.
#[derive(Clone, Copy)]
pub struct DepthPlane<S: Simd> {
    through: Vec3s<S>,
    slope: [Floats<S>; 2],
}

impl<S: Simd> DepthPlane<S> {
    /// One triangle's plane in every lane.
    #[inline(always)]
    pub fn of_lane(&self, simd: S, lane: usize) -> Self {
        let slope = [floats(simd, self.slope[0][lane]), floats(simd, self.slope[1][lane])];
        Self { through: Vec3s::splat(simd, self.through.lane(lane)), slope }
    }

    /// The depth at a sample of these pixels. Nearer is greater, and the bits of positive floats order as integers do.
    #[inline(always)]
    pub fn at(&self, x: Ints<S>, y: Ints<S>, sample: [i32; 2]) -> Ints<S> {
        let x = x.to_float::<Floats<S>>() + sample[0] as f32 / SUBPIXELS as f32;
        let y = y.to_float::<Floats<S>>() + sample[1] as f32 / SUBPIXELS as f32;
        (self.through.z + self.slope[0] * (x - self.through.x) + self.slope[1] * (y - self.through.y)).bitcast()
    }
}

/// A point is on the inner side when a·x + b·y + c ≥ 0, in sub-pixels.
#[derive(Clone, Copy)]
pub struct Edge {
    pub a: i64,
    pub b: i64,
    pub c: i64,
}

pub struct Edges {
    pub all: [Edge; 3],
    pub is_clockwise: bool,
}

impl Edges {
    #[inline(always)]
    fn new([p, q, r]: [[i64; 2]; 3]) -> Option<Self> {
        let area = (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1]);
        let edge = |from: [i64; 2], to: [i64; 2]| {
            let (a, b) = ((from[1] - to[1]) * area.signum(), (to[0] - from[0]) * area.signum());
            // The top-left rule: a sample exactly on an edge belongs to the triangle right of it, or else below it.
            let owns_its_samples = a > 0 || a == 0 && b > 0;
            Edge { a, b, c: -a * from[0] - b * from[1] - i64::from(!owns_its_samples) }
        };
        (area != 0).then(|| Self { all: [edge(p, q), edge(q, r), edge(r, p)], is_clockwise: area > 0 })
    }

    /// False if the rectangle, in sub-pixels, is wholly outside an edge.
    #[inline(always)]
    pub fn may_touch(&self, min: [i64; 2], max: [i64; 2]) -> bool {
        self.all.iter().all(|&Edge { a, b, c }| (a * min[0]).max(a * max[0]) + (b * min[1]).max(b * max[1]) + c >= 0)
    }
}
