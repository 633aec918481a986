//! Covers sixteen small triangles at once, a triangle to a lane.

use fearless_simd::i16x16;
use fearless_simd::prelude::*;

use super::lanes::{Floats, Ints, LANES, Mask, Queue, ints};
use super::layout::{BORDER, Layout};
use super::setup::{EIGHTH_BITS, SUBPIXEL_BITS, SUBPIXELS, Snapped, sample_offset};
use crate::shade::{DepthPlane, MANTISSA_BITS};

/// A small triangle's box is at most this many pixels a side. Its edge functions then fit 16 bits.
pub const SMALL: i32 = BORDER as i32 - 1;
/// The covered samples of a box are a word of 32 bits: so many rows of so many columns.
const WORD_ROWS: i32 = 4;
const WORD_COLUMNS: i32 = 8;

/// Samples on their way to the depth test: each one's number in the tile, its depth, and its triangle's key.
pub type Covered = Queue<3>;
pub const MOST_COVERED: usize = LANES * (SMALL * SMALL) as usize * 4;

/// Twice the signed area, positive for a clockwise triangle. It overflows unless the triangle is small.
#[cfg_attr(optimized, inline(always))]
pub fn area<S: Simd>(Snapped { x, y, .. }: &Snapped<S>) -> Ints<S> {
    (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
}

/// Half the bits of [`Ints`], so that an instruction does twice as much.
type Shorts<S> = i16x16<S>;

#[cfg_attr(optimized, inline(always))]
fn shorts<S: Simd>(values: Ints<S>) -> Shorts<S> {
    let (low, high) = values.split();
    low.saturating_narrow(high)
}

#[cfg_attr(optimized, inline(always))]
fn widened<S: Simd>(values: Shorts<S>) -> Ints<S> {
    let (low, high) = values.widen();
    low.combine(high)
}

/// A function that is not negative on the inner side of an edge. A pixel across adds `a` to it, and one down `b`.
#[derive(Clone, Copy)]
struct Edge<S: Simd> {
    a: Shorts<S>,
    b: Shorts<S>,
    /// Its value at the origin is `whole` and so many `eighths`.
    whole: Shorts<S>,
    eighths: Shorts<S>,
}

impl<S: Simd> Edge<S> {
    /// `origin` is in sub-pixels.
    #[cfg_attr(optimized, inline(always))]
    fn new(triangles: &Small<S>, [from, to]: [usize; 2], origin: [Ints<S>; 2]) -> Self {
        let Snapped { x, y, .. } = triangles.snapped;
        let (a, b) = (y[from] - y[to], x[to] - x[from]);
        // All ones if the sign must be turned: flipping the bits and adding one does that.
        let turned = triangles.area >> 31;
        let (a, b) = ((a ^ turned) - turned, (b ^ turned) - turned);
        // The top-left rule: a sample exactly on an edge is outside, unless a > 0, or a = 0 and b > 0.
        let bias = ((a << 16) + b - 1) >> 31;
        let exact = a * (origin[0] - x[from]) + b * (origin[1] - y[from]) + bias;
        Self {
            a: shorts(a),
            b: shorts(b),
            whole: shorts(exact >> SUBPIXEL_BITS),
            eighths: shorts(exact >> EIGHTH_BITS & 7),
        }
    }

    /// The value at so many eighths of a pixel from the origin.
    #[cfg_attr(optimized, inline(always))]
    fn at(&self, [x, y]: [Shorts<S>; 2]) -> Shorts<S> {
        self.whole + ((self.a * x + self.b * y + self.eighths) >> 3)
    }
}

pub struct Small<'a, S: Simd> {
    pub snapped: &'a Snapped<S>,
    pub area: Ints<S>,
    pub depth: &'a DepthPlane<Floats<S>>,
    pub live: Mask<S>,
}

/// Lists the samples that the triangles cover, in the tile or its border. Without `keys`, that list is left as it is.
#[cfg_attr(optimized, inline(always))]
pub fn cover_small<S: Simd>(simd: S, triangles: &Small<S>, keys: Option<Ints<S>>, layout: Layout, found: &mut Covered) {
    let Small { snapped, depth, live, .. } = *triangles;
    let zero = ints(simd, 0);
    // The first point of the samples' grid in each box, in eighths of a pixel and in sub-pixels.
    let (min, max, round_up) = (snapped.extent.min, snapped.extent.max, (1 << EIGHTH_BITS) - 1);
    let grid = [(min[0] + round_up) >> EIGHTH_BITS, (min[1] + round_up) >> EIGHTH_BITS];
    let origin = [grid[0] << EIGHTH_BITS, grid[1] << EIGHTH_BITS];
    let columns = (live.select(max[0] - origin[0], zero).reduce_max() + SUBPIXELS - 1) >> SUBPIXEL_BITS;
    let rows = (live.select(max[1] - origin[1], zero).reduce_max() + SUBPIXELS - 1) >> SUBPIXEL_BITS;
    let edges = [
        Edge::new(triangles, [0, 1], origin),
        Edge::new(triangles, [1, 2], origin),
        Edge::new(triangles, [2, 0], origin),
    ];
    let in_tile = [shorts(grid[0] - 8 * layout.corner[0]), shorts(grid[1] - 8 * layout.corner[1])];

    for sample in 0..layout.per_pixel {
        // Each triangle starts at its own first pixel that has this sample in the box.
        let offset = sample_offset(sample, layout.per_pixel);
        let eighths = offset.map(|offset| (offset >> EIGHTH_BITS) as i16);
        let first = [(-in_tile[0] + eighths[0]) & 7, (-in_tile[1] + eighths[1]) & 7];
        let (left, top) = (widened((in_tile[0] + first[0]) >> 3), widened((in_tile[1] + first[1]) >> 3));
        let mut at_row = [edges[0].at(first), edges[1].at(first), edges[2].at(first)];
        let within = [0, 1].map(|axis| layout.corner[axis] as f32 + offset[axis] as f32 / SUBPIXELS as f32);

        let mut first_row = 0;
        while first_row < rows {
            let mut word = zero;
            for row in 0..(rows - first_row).min(WORD_ROWS) {
                let (mut values, mut in_row, mut bit) = (at_row, Shorts::splat(simd, 0), Shorts::splat(simd, 1));
                for _ in 0..columns {
                    // Inside is where none of them is negative.
                    let outside = (values[0] | values[1] | values[2]) >> 15;
                    (in_row, bit) = (in_row | !outside & bit, bit + bit);
                    values = [values[0] + edges[0].a, values[1] + edges[1].a, values[2] + edges[2].a];
                }
                word |= widened(in_row) << (WORD_COLUMNS * row) as u32;
                at_row = [at_row[0] + edges[0].b, at_row[1] + edges[1].b, at_row[2] + edges[2].b];
            }
            word = live.select(word, zero);

            // Each round takes one covered sample of every triangle that has any left.
            while word.simd_gt(0).any_true() {
                let (has_any, lowest) = (word.simd_gt(0), word & -word);
                word ^= lowest;
                // The exponent of a power of two, as a float, is the number of its bit.
                let bit = (lowest.to_float::<Floats<S>>().bitcast::<Ints<S>>() >> MANTISSA_BITS) - 127;
                let (x, y) = (left + (bit & (WORD_COLUMNS - 1)), top + first_row + (bit >> WORD_COLUMNS.ilog2()));
                let depths = depth.at([x.to_float::<Floats<S>>() + within[0], y.to_float::<Floats<S>>() + within[1]]);
                let numbers =
                    y * layout.row_step() as i32 + (x << layout.shift()) + (layout.row_start(0) + sample) as i32;
                match keys {
                    Some(keys) => found.append(has_any, [numbers, depths.bitcast(), keys]),
                    None => found.append(has_any, [numbers, depths.bitcast()]),
                }
            }
            first_row += WORD_ROWS;
        }
    }
}
