//! Covers sixteen small triangles at once, a triangle to a lane.

use fearless_simd::prelude::*;

use super::lanes::{Floats, Ints, LANES, Mask, Queue, ints};
use super::samples::{Samples, TILE_WIDTH};
use super::setup::{SUBPIXEL_BITS, SUBPIXELS, Snapped, sample_offset};
use crate::shade::{DepthPlane, MANTISSA_BITS};

/// A small triangle's box is at most this many pixels a side.
pub const SMALL: i32 = 7;
/// The covered samples of a box are a word of 32 bits: so many rows of so many columns.
const WORD_ROWS: i32 = 4;
const WORD_COLUMNS: i32 = 8;

/// Samples on their way to the depth test: each one's number in the tile, its triangle's key, and its depth.
pub type Covered = Queue<3>;
pub const MOST_COVERED: usize = LANES * (SMALL * SMALL) as usize * 4;

/// Twice the signed area, positive for a clockwise triangle. It overflows unless the triangle is small.
#[cfg_attr(optimized, inline(always))]
pub fn area<S: Simd>(Snapped { x, y, .. }: &Snapped<S>) -> Ints<S> {
    (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
}

/// a·x + b·y + c ≥ 0 inside each edge, measured from the corner of the triangle's box so that 32 bits are enough.
struct Edges<S: Simd> {
    a: [Ints<S>; 3],
    b: [Ints<S>; 3],
    c: [Ints<S>; 3],
}

impl<S: Simd> Edges<S> {
    #[cfg_attr(optimized, inline(always))]
    fn new(Snapped { x, y, extent }: &Snapped<S>, is_clockwise: Mask<S>) -> Self {
        let mut edges = Self { a: *x, b: *x, c: *x };
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            let (a, b) = (y[from] - y[to], x[to] - x[from]);
            let (a, b) = (is_clockwise.select(a, -a), is_clockwise.select(b, -b));
            let is_top_or_left = a.simd_gt(0) | a.simd_eq(0) & b.simd_gt(0);
            let c = a * (extent.min[0] - x[from]) + b * (extent.min[1] - y[from]);
            (edges.a[from], edges.b[from], edges.c[from]) = (a, b, is_top_or_left.select(c, c - 1));
        }
        edges
    }
}

pub struct Small<'a, S: Simd> {
    pub snapped: &'a Snapped<S>,
    pub depth: &'a DepthPlane<Floats<S>>,
    pub keys: Ints<S>,
    pub live: Mask<S>,
    pub is_clockwise: Mask<S>,
}

/// Lists the samples of the tile that the triangles cover.
#[cfg_attr(optimized, inline(always))]
pub fn cover_small<S: Simd>(simd: S, triangles: &Small<S>, samples: &Samples, found: &mut Covered) {
    let Small { snapped, depth, keys, live, is_clockwise } = *triangles;
    let (Edges { a, b, c }, extent, zero) = (Edges::new(snapped, is_clockwise), &snapped.extent, ints(simd, 0));
    let columns = (live.select(extent.max[0] - extent.min[0], zero).reduce_max() + SUBPIXELS - 1) >> SUBPIXEL_BITS;
    let rows = (live.select(extent.max[1] - extent.min[1], zero).reduce_max() + SUBPIXELS - 1) >> SUBPIXEL_BITS;

    for sample in 0..samples.per_pixel {
        let offset = sample_offset(sample, samples.per_pixel);
        let [left, right] = samples.span(extent, 0, [offset[0]; 2]);
        let [top, bottom] = samples.span(extent, 1, [offset[1]; 2]);
        let (last_column, last_row) = (right - left, live.select(bottom - top, ints(simd, -1)));
        let first_x = ((left + samples.corner[0]) << SUBPIXEL_BITS) + offset[0] - extent.min[0];
        let first_y = ((top + samples.corner[1]) << SUBPIXEL_BITS) + offset[1] - extent.min[1];
        // In steps of a whole pixel from here on.
        let mut at_row = c;
        for edge in 0..3 {
            at_row[edge] = (a[edge] * first_x + b[edge] * first_y + c[edge]) >> SUBPIXEL_BITS;
        }
        let within = [0, 1].map(|axis| samples.corner[axis] as f32 + offset[axis] as f32 / SUBPIXELS as f32);

        let mut first_row = 0;
        while first_row < rows {
            let mut word = zero;
            for row in first_row..rows.min(first_row + WORD_ROWS) {
                let (mut values, mut in_row) = (at_row, zero);
                for column in 0..columns {
                    // Inside is where none of them is negative.
                    let outside = (values[0] | values[1] | values[2] | (last_column - column)) >> 31;
                    in_row |= !outside & (1 << (WORD_COLUMNS * (row - first_row) + column));
                    values = [values[0] + a[0], values[1] + a[1], values[2] + a[2]];
                }
                word |= in_row & !((last_row - row) >> 31);
                at_row = [at_row[0] + b[0], at_row[1] + b[1], at_row[2] + b[2]];
            }

            // Each round takes one covered sample of every triangle that has any left.
            while word.simd_ne(0).any_true() {
                let lowest = word & -word;
                word ^= lowest;
                // The exponent of a power of two, as a float, is the number of its bit.
                let bit = (lowest.to_float::<Floats<S>>().bitcast::<Ints<S>>() >> MANTISSA_BITS & 0xff) - 127;
                let (x, y) = (left + (bit & (WORD_COLUMNS - 1)), top + first_row + (bit >> WORD_COLUMNS.ilog2()));
                let depths = depth.at([x.to_float::<Floats<S>>() + within[0], y.to_float::<Floats<S>>() + within[1]]);
                let numbers = (((y << TILE_WIDTH.ilog2()) + x) << samples.shift()) + sample as i32;
                found.append(lowest.simd_ne(0), [numbers, keys, depths.bitcast()]);
            }
            first_row += WORD_ROWS;
        }
    }
}
