//! Rasterises one large shape by its edge functions, with a sample in each lane.
//!
//! The tile is cut into columns one strip wide. For each, the rows that the shape can reach are worked out first, and
//! only those are tested.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8};

use super::depth_test::DepthTest;
use super::grid::{PixelRect, STRIP, TILE_HEIGHT, TILE_WIDTH, TileGrid};
use crate::cpu::geometry::setup::{EIGHTH_BITS, Edges, SUBPIXEL_BITS, SUBPIXELS, sample_offset};
use crate::cpu::simd::real::at_most;
use crate::shade::DepthPlane;

/// An edge function that is larger than this at the tile's centre has one sign all over the tile. It is clamped to
/// this, and then fits 32 bits.
const FAR_FROM_EDGE: i64 = 1 << 30;
const CENTRE: [i32; 2] = [TILE_WIDTH as i32 / 2, TILE_HEIGHT as i32 / 2];

/// Where a strip's samples are, in sub-pixels from the corner of its first pixel.
struct Strip<S: Simd> {
    x: i32x8<S>,
    y: i32x8<S>,
}

impl<S: Simd> Strip<S> {
    #[cfg_attr(optimized, inline(always))]
    fn new(simd: S, per_pixel: usize) -> Self {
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

pub trait Rasterize {
    /// Hands the test each strip that the shape may cover.
    fn rasterize<S: Simd>(&self, simd: S, grid: TileGrid, test: &mut impl DepthTest<S>);
}

pub struct LargeTriangle {
    pub edges: Edges,
    pub depth: DepthPlane<f32>,
    pub rect: PixelRect,
}

/// An edge function in steps of a whole pixel.
#[derive(Clone, Copy)]
struct Stepped<S: Simd> {
    /// Its value at each sample of a strip whose first pixel is at the tile's centre.
    at_centre: i32x8<S>,
    /// What one pixel across adds to it, and what one pixel down does.
    across: i32,
    down: i32,
}

impl LargeTriangle {
    #[cfg_attr(optimized, inline(always))]
    fn stepped<S: Simd>(&self, edge: usize, grid: TileGrid, strip: &Strip<S>) -> Stepped<S> {
        let (edge, [x, y]) = (self.edges.all[edge], [0, 1].map(|axis| i64::from(grid.corner[axis] + CENTRE[axis])));
        let exact = (edge.a * x + edge.b * y) * i64::from(SUBPIXELS) + edge.c;
        let (across, down) = (edge.a as i32, edge.b as i32);
        let left_over = (exact as i32 & (SUBPIXELS - 1)) >> EIGHTH_BITS;
        let in_eighths = (strip.x >> EIGHTH_BITS) * across + (strip.y >> EIGHTH_BITS) * down + left_over;
        let whole = (exact >> SUBPIXEL_BITS).clamp(-FAR_FROM_EDGE, FAR_FROM_EDGE) as i32;
        Stepped { at_centre: (in_eighths >> 3) + whole, across, down }
    }

    /// For eight columns that start at these pixels: the first row where a sample can be inside every edge, and the
    /// row after the last.
    #[cfg_attr(optimized, inline(always))]
    fn rows_of<S: Simd>(&self, edges: &[Stepped<S>; 3], pixels: i32x8<S>) -> [i32x8<S>; 2] {
        let [top, bottom] = self.rect[1].map(|row| row as f32);
        let (mut first, mut end) = (f32x8::splat(pixels.simd, top), f32x8::splat(pixels.simd, bottom + 1.0));
        for edge in edges {
            let best = (pixels - CENTRE[0]) * edge.across + edge.at_centre.reduce_max();
            // Half a step is added so that a level edge is crossed far above or far below, never at 0 times infinity.
            let rows_per_step = -1.0 / if edge.down == 0 { 1e-4 } else { edge.down as f32 };
            let crossing = (best.to_float::<f32x8<S>>() + 0.5) * rows_per_step + CENTRE[1] as f32;
            let is_upper = mask32x8::splat(pixels.simd, edge.down >= 0);
            // Each is rounded outwards a little, since a row too many does no harm.
            first = is_upper.select(first.max(crossing + 0.99), first);
            end = is_upper.select(end, end.min(crossing + 1.01));
        }
        [first.min(bottom + 1.0).to_int(), end.max(0.0).to_int()]
    }
}

impl Rasterize for LargeTriangle {
    #[cfg_attr(optimized, inline(always))]
    fn rasterize<S: Simd>(&self, simd: S, grid: TileGrid, test: &mut impl DepthTest<S>) {
        let (strip, DepthPlane { through, slope, limit }) = (Strip::new(simd, grid.per_pixel), self.depth);
        let edges = [self.stepped(0, grid, &strip), self.stepped(1, grid, &strip), self.stepped(2, grid, &strip)];
        let strip_x = strip.x.to_float::<f32x8<S>>() * (1.0 / SUBPIXELS as f32) + grid.corner[0] as f32;
        let strip_y = strip.y.to_float::<f32x8<S>>() * (1.0 / SUBPIXELS as f32) + grid.corner[1] as f32;
        let (columns, limit) = (grid.columns(self.rect[0]), f32x8::splat(simd, limit));

        // Columns are set up eight at a time.
        let mut first_column = columns.start;
        while first_column < columns.end {
            let eight = i32x8::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + first_column as i32;
            let pixels = eight << (STRIP.ilog2() - grid.shift());
            let [firsts, ends] = self.rows_of(&edges, pixels);
            let mut steps = [[0; 8]; 3];
            for (steps, edge) in steps.iter_mut().zip(&edges) {
                *steps = *((pixels - CENTRE[0]) * edge.across + (firsts - CENTRE[1]) * edge.down);
            }
            let starts = *(firsts * grid.row_step() as i32 + (eight << STRIP.ilog2()) + grid.row_start(0) as i32);
            let (xs, ys, counts) = (*pixels.to_float::<f32x8<S>>(), *firsts.to_float::<f32x8<S>>(), *(ends - firsts));

            for column in 0..(columns.end - first_column).min(8) {
                let mut values = [
                    edges[0].at_centre + steps[0][column],
                    edges[1].at_centre + steps[1][column],
                    edges[2].at_centre + steps[2][column],
                ];
                // The same sums as `DepthPlane::at`, with the part that depends on x taken out of the loop.
                let at_column = (strip_x + xs[column] - through.x) * slope[0] + through.z;
                let (mut y, mut first) = (strip_y + ys[column], starts[column] as usize);
                for _ in 0..counts[column] {
                    // All three are not negative when none has its sign bit set.
                    let outside = (values[0] | values[1] | values[2]) >> 31;
                    let depth = at_most(at_column + (y - through.y) * slope[1], limit);
                    test.take(first, depth.bitcast::<i32x8<S>>() | outside);
                    values = [values[0] + edges[0].down, values[1] + edges[1].down, values[2] + edges[2].down];
                    (y, first) = (y + 1.0, first + grid.row_step());
                }
            }
            first_column += 8;
        }
    }
}

/// A point's two triangles make an upright square at one depth.
pub struct Square {
    /// Its corners, in sub-pixels from that of the tile. The greatest x and y are not covered.
    pub min: [i32; 2],
    pub max: [i32; 2],
    pub depth: i32,
    pub rect: PixelRect,
}

impl Rasterize for Square {
    #[cfg_attr(optimized, inline(always))]
    fn rasterize<S: Simd>(&self, simd: S, grid: TileGrid, test: &mut impl DepthTest<S>) {
        let ([across, [top, bottom]], strip) = (self.rect, Strip::new(simd, grid.per_pixel));
        for column in grid.columns(across) {
            let x = strip.x + ((column * STRIP) as i32 >> grid.shift() << SUBPIXEL_BITS);
            let (beside, mut y) = ((x - self.min[0]) | (-x + (self.max[0] - 1)), strip.y + (top << SUBPIXEL_BITS));
            for row in top as usize..bottom as usize + 1 {
                let outside = (beside | (y - self.min[1]) | (-y + (self.max[1] - 1))) >> 31;
                test.take(grid.row_start(row) + column * STRIP, outside | self.depth);
                y += SUBPIXELS;
            }
        }
    }
}
