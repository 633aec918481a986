//! Covers one large triangle, or one point's square, a sample to a lane. It goes down each column of strips in turn.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8};
use glam::Vec3A;

use super::samples::{STRIP, Samples, TILE_WIDTH};
use super::setup::{Edges, SUBPIXEL_BITS, SUBPIXELS, sample_offset};
use super::table::Table;
use crate::shade::DepthPlane;

/// Every sample lies on a grid of eighths of a pixel.
const EIGHTH_BITS: u32 = SUBPIXEL_BITS - 3;
/// An edge function beyond this keeps its sign all down a column, so it can be cut short to fit 32 bits.
const FAR_FROM_EDGE: i64 = 1 << 30;

/// The part of a cut-out or blended triangle in one pixel.
#[derive(Clone, Copy)]
pub struct Fragment {
    pub pixel: i32,
    pub key: i32,
    /// At each sample; 0 where it is not covered, or is hidden.
    pub depths: [i32; 4],
}

/// Where a strip's samples are, in sub-pixels from the corner of its first pixel.
pub struct Strip<S: Simd> {
    x: i32x8<S>,
    y: i32x8<S>,
}

impl<S: Simd> Strip<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, per_pixel: usize) -> Self {
        const fn offsets(per_pixel: usize, axis: usize) -> [i32; STRIP] {
            let (mut offsets, mut lane) = ([0; STRIP], 0);
            while lane < STRIP {
                let pixel = if axis == 0 { (lane / per_pixel) as i32 } else { 0 };
                offsets[lane] = pixel * SUBPIXELS + sample_offset(lane % per_pixel, per_pixel)[axis];
                lane += 1;
            }
            offsets
        }
        let [x, y] = if per_pixel == 1 {
            const { [offsets(1, 0), offsets(1, 1)] }
        } else {
            const { [offsets(4, 0), offsets(4, 1)] }
        };
        Self { x: i32x8::simd_from(simd, x), y: i32x8::simd_from(simd, y) }
    }
}

/// The first and last pixel across the tile, and down it, that a shape may cover.
pub type Span = [[i32; 2]; 2];

pub struct Large {
    pub key: i32,
    pub edges: Edges,
    pub depth: DepthPlane<f32>,
    pub span: Span,
}

/// What becomes of covered samples.
pub trait Output {
    /// Returns where the triangle may show.
    fn take<S: Simd>(
        &mut self,
        samples: &mut Samples,
        strip: usize,
        covered: mask32x8<S>,
        depth: i32x8<S>,
        key: i32,
    ) -> mask32x8<S>;
}

/// The nearest triangle is kept, to be shaded once at the end.
impl Output for &Table {
    #[cfg_attr(optimized, inline(always))]
    fn take<S: Simd>(
        &mut self,
        samples: &mut Samples,
        strip: usize,
        covered: mask32x8<S>,
        depth: i32x8<S>,
        key: i32,
    ) -> mask32x8<S> {
        samples.keep_nearest(self, strip, covered, depth, key)
    }
}

/// Each fragment that is in front of the depth so far is listed, in order.
impl Output for &mut Vec<Fragment> {
    #[cfg_attr(optimized, inline(always))]
    fn take<S: Simd>(
        &mut self,
        samples: &mut Samples,
        strip: usize,
        covered: mask32x8<S>,
        depth: i32x8<S>,
        key: i32,
    ) -> mask32x8<S> {
        let in_front = covered & depth.simd_gt(*samples.depths.strip(strip));
        let (depths, first_pixel) =
            (*in_front.select(depth, i32x8::splat(depth.simd, 0)), (strip * STRIP) as i32 >> samples.shift());
        let all: &[[i32; 4]] = match samples.per_pixel {
            1 => &depths.map(|only| [only, 0, 0, 0]),
            _ => depths.as_chunks().0,
        };
        for (pixel, &depths) in (first_pixel..).zip(all) {
            if depths != [0; 4] {
                self.push(Fragment { pixel, key, depths });
            }
        }
        in_front
    }
}

#[cfg_attr(optimized, inline(always))]
fn columns_of(samples: &Samples, [left, right]: [i32; 2]) -> std::ops::Range<usize> {
    const _: () = assert!(TILE_WIDTH.is_multiple_of(STRIP));
    ((left as usize) << samples.shift()) / STRIP..((right as usize + 1) << samples.shift()).div_ceil(STRIP)
}

/// Returns whether the triangle may show anywhere.
#[cfg_attr(optimized, inline(always))]
pub fn cover_large<S: Simd>(
    simd: S,
    triangle: &Large,
    strip: &Strip<S>,
    samples: &mut Samples,
    mut output: impl Output,
) -> bool {
    let (edges, DepthPlane { through, slope, limit }) = (&triangle.edges.all, triangle.depth);
    let [across, [top, bottom]] = triangle.span;
    let corner = [samples.corner[0], samples.corner[1] + top];

    // Each edge function in steps of a whole pixel: at the corner, and what each of a strip's samples adds to that.
    let (mut at_corner, mut in_strip) = ([0; 3], [strip.x; 3]);
    for (index, edge) in edges.iter().enumerate() {
        let exact = (edge.a * i64::from(corner[0]) + edge.b * i64::from(corner[1])) * i64::from(SUBPIXELS) + edge.c;
        let left_over = (exact as i32 & (SUBPIXELS - 1)) >> EIGHTH_BITS;
        let in_eighths =
            (strip.x >> EIGHTH_BITS) * edge.a as i32 + (strip.y >> EIGHTH_BITS) * edge.b as i32 + left_over;
        (at_corner[index], in_strip[index]) = (exact >> SUBPIXEL_BITS, in_eighths >> 3);
    }
    let strip_x = strip.x.to_float::<f32x8<S>>() * (1.0 / SUBPIXELS as f32);
    let top_y = strip.y.to_float::<f32x8<S>>() * (1.0 / SUBPIXELS as f32) + corner[1] as f32;

    // A column's rows are those where some sample of its strip can be inside each edge.
    let steps_down = Vec3A::from(edges.map(|edge| edge.b as f32));
    let (is_upper, rows_per_step) = (steps_down.cmpge(Vec3A::ZERO), -steps_down.recip().min(Vec3A::splat(1e20)));
    let best_in_strip = [in_strip[0].reduce_max(), in_strip[1].reduce_max(), in_strip[2].reduce_max()];

    let (mut has_won, strips_per_row) = (mask32x8::splat(simd, false), samples.strips_per_row());
    for column in columns_of(samples, across) {
        let pixel = (column * STRIP) as i32 >> samples.shift();
        let at_top = [0, 1, 2]
            .map(|i| (at_corner[i] + edges[i].a * i64::from(pixel)).clamp(-FAR_FROM_EDGE, FAR_FROM_EDGE) as i32);
        let crossings = Vec3A::from([0, 1, 2].map(|i| (at_top[i] + best_in_strip[i]) as f32)) * rows_per_step;
        let first = Vec3A::select(is_upper, crossings, Vec3A::ZERO).max_element().clamp(0.0, 1e4) as i32;
        let last = Vec3A::select(is_upper, Vec3A::splat(1e4), crossings + 1.0).min_element().clamp(-1.0, 1e4) as i32;
        let mut values = in_strip;
        for index in 0..3 {
            values[index] += at_top[index].wrapping_add((edges[index].b as i32).wrapping_mul(first));
        }
        // The same sums as `DepthPlane::at`, with the part that depends on x taken out of the loop.
        let at_column = (strip_x + (corner[0] + pixel) as f32 - through.x) * slope[0] + through.z;
        let (mut y, mut index) = (top_y + first as f32, (top + first) as usize * strips_per_row + column);
        for _ in first..last.min(bottom - top) + 1 {
            // All three are not negative when none has its sign bit set.
            let covered = (values[0] | values[1] | values[2]).simd_gt(-1);
            let depth = at_column + (y - through.y) * slope[1];
            let depth = depth.simd_lt(limit).select(depth, f32x8::splat(simd, limit));
            has_won |= output.take(samples, index, covered, depth.bitcast(), triangle.key);
            values = [values[0] + edges[0].b as i32, values[1] + edges[1].b as i32, values[2] + edges[2].b as i32];
            (y, index) = (y + 1.0, index + strips_per_row);
        }
    }
    has_won.any_true()
}

/// A point's two triangles make an upright square at one depth.
pub struct Square {
    pub key: i32,
    /// In sub-pixels from the tile's corner. The greatest x and y are not covered.
    pub min: [i32; 2],
    pub max: [i32; 2],
    pub depth: i32,
    pub span: Span,
}

#[cfg_attr(optimized, inline(always))]
pub fn cover_square<S: Simd>(simd: S, square: &Square, strip: &Strip<S>, samples: &mut Samples, table: &Table) {
    let ([across, [top, bottom]], depth) = (square.span, i32x8::splat(simd, square.depth));
    for column in columns_of(samples, across) {
        let x = strip.x + ((column * STRIP) as i32 >> samples.shift() << SUBPIXEL_BITS);
        let (in_column, mut y) =
            (x.simd_ge(square.min[0]) & x.simd_lt(square.max[0]), strip.y + (top << SUBPIXEL_BITS));
        for row in top as usize..bottom as usize + 1 {
            let covered = in_column & y.simd_ge(square.min[1]) & y.simd_lt(square.max[1]);
            samples.keep_nearest(table, row * samples.strips_per_row() + column, covered, depth, square.key);
            y += SUBPIXELS;
        }
    }
}
