//! Triangle set-up: snapping to the sub-pixel grid, and edge functions. The rules are [`Rules::STANDARD`].

use fearless_simd::prelude::*;

use crate::cpu::simd::lanes::{Floats, Ints, Vectors};
use crate::frame::Rules;
use crate::shade::clamp;

pub const SUBPIXEL_BITS: u32 = Rules::STANDARD.subpixel_bits;
pub const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;
/// Every sample lies on a grid of eighths of a pixel.
pub const EIGHTH_BITS: u32 = SUBPIXEL_BITS - 3;

/// Where one of a pixel's `count` samples is, in sub-pixels from its top left.
#[cfg_attr(optimized, inline(always))]
pub const fn sample_offset(index: usize, count: usize) -> [i32; 2] {
    let [[x, y], _] = Rules::STANDARD.sample(index, count);
    [x as i32 * (SUBPIXELS / 16), y as i32 * (SUBPIXELS / 16)]
}

/// The least and the greatest offset of a pixel's samples, which are the same along both axes.
#[cfg_attr(optimized, inline(always))]
pub fn offset_range(count: usize) -> [i32; 2] {
    [sample_offset(0, count)[1], sample_offset(count - 1, count)[1]]
}

/// Rounds a window coordinate, kept between 0 and `most`, to whole sub-pixels.
#[cfg_attr(optimized, inline(always))]
pub fn snap<S: Simd>(pixels: Floats<S>, most: f32) -> Ints<S> {
    (clamp(pixels, most) * SUBPIXELS as f32).round_ties_even().to_int()
}

/// A box in sub-pixels. Its right and bottom sides are never covered.
pub struct BoundingBox<S: Simd> {
    pub min: [Ints<S>; 2],
    pub max: [Ints<S>; 2],
}

impl<S: Simd> BoundingBox<S> {
    /// Along one axis, the first and last pixel that has a sample in the box, for samples between these offsets.
    #[cfg_attr(optimized, inline(always))]
    pub fn pixel_span(&self, axis: usize, [least, most]: [i32; 2]) -> [Ints<S>; 2] {
        [(self.min[axis] + (SUBPIXELS - 1 - most)) >> SUBPIXEL_BITS, (self.max[axis] - (least + 1)) >> SUBPIXEL_BITS]
    }
}

/// Triangles' corners in sub-pixels.
pub struct Snapped<S: Simd> {
    pub x: [Ints<S>; 3],
    pub y: [Ints<S>; 3],
    pub bounds: BoundingBox<S>,
}

impl<S: Simd> Snapped<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new([a, b, c]: &[Vectors<S>; 3], size: [f32; 2]) -> Self {
        let x = [snap(a.x, size[0]), snap(b.x, size[0]), snap(c.x, size[0])];
        let y = [snap(a.y, size[1]), snap(b.y, size[1]), snap(c.y, size[1])];
        let min = [x[0].min(x[1]).min(x[2]), y[0].min(y[1]).min(y[2])];
        Self { x, y, bounds: BoundingBox { min, max: [x[0].max(x[1]).max(x[2]), y[0].max(y[1]).max(y[2])] } }
    }

    /// The edges of one triangle, or `None` if it has no area.
    #[cfg_attr(optimized, inline(always))]
    pub fn edges(&self, lane: usize) -> Option<Edges> {
        let corner = |i: usize| [i64::from(self.x[i][lane]), i64::from(self.y[i][lane])];
        Edges::new([corner(0), corner(1), corner(2)])
    }
}

/// An edge function. A point is on the edge's inner side when a·x + b·y + c ≥ 0, in sub-pixels.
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
    #[cfg_attr(optimized, inline(always))]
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
    #[cfg_attr(optimized, inline(always))]
    pub fn may_touch(&self, min: [i64; 2], max: [i64; 2]) -> bool {
        self.all.iter().all(|&Edge { a, b, c }| (a * min[0]).max(a * max[0]) + (b * min[1]).max(b * max[1]) + c >= 0)
    }
}
