//! Covers sixteen small triangles at once, a triangle to a lane.

use fearless_simd::i16x16;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::lanes::{Floats, Ints, LANES, Mask, ints, signs};
use super::layout::{BORDER, Layout};
use super::queue::Queue;
use super::setup::{EIGHTH_BITS, Extent, SUBPIXEL_BITS, SUBPIXELS, sample_offset};
use crate::shade::{DepthPlane, MANTISSA_BITS};

/// A small triangle's box is at most this many pixels a side. Its edge functions then fit 16 bits.
pub const SMALL: i32 = BORDER as i32 - 1;
/// A box is tested a *window* of up to this many pixels a side at a time, which has a bit for each pixel in a short.
const WINDOW: i32 = 4;

/// Samples on their way to the depth test: each one's number in the tile, its depth, and its triangle's key.
pub type Covered = Queue<3, { (2 * LANES * (SMALL * SMALL) as usize * 4).next_power_of_two() + LANES }>;

/// Sixteen small triangles.
pub struct Small<S: Simd> {
    /// The corners, in sub-pixels.
    pub x: [Ints<S>; 3],
    pub y: [Ints<S>; 3],
    pub depth: DepthPlane<Floats<S>>,
}

impl<S: Simd> Small<S> {
    /// Twice the signed area, positive for a clockwise triangle. It overflows unless the triangle is small.
    #[cfg_attr(optimized, inline(always))]
    pub fn area(&self) -> Ints<S> {
        let Self { x, y, .. } = self;
        (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
    }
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
    fn all_of(triangle: &Small<S>, origin: [Ints<S>; 2]) -> [Self; 3] {
        let Small { x, y, .. } = triangle;
        let x = [x[0] - origin[0], x[1] - origin[0], x[2] - origin[0]];
        let y = [y[0] - origin[1], y[1] - origin[1], y[2] - origin[1]];
        let exact = [x[0] * y[1] - x[1] * y[0], x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2]];
        // Their sum is the area. Where that is negative, this is all ones.
        let turned = (exact[0] + exact[1] + exact[2]) >> 31;
        let (x, y) = ([shorts(x[0]), shorts(x[1]), shorts(x[2])], [shorts(y[0]), shorts(y[1]), shorts(y[2])]);
        [
            Self::new(y[0] - y[1], x[1] - x[0], exact[0], turned),
            Self::new(y[1] - y[2], x[2] - x[1], exact[1], turned),
            Self::new(y[2] - y[0], x[0] - x[2], exact[2], turned),
        ]
    }

    #[cfg_attr(optimized, inline(always))]
    fn new(a: Shorts<S>, b: Shorts<S>, exact: Ints<S>, turned: Ints<S>) -> Self {
        // Flipping the bits and adding one changes the sign.
        let (exact, turned) = ((exact ^ turned) - turned, shorts(turned));
        let (a, b) = ((a ^ turned) - turned, (b ^ turned) - turned);
        // The top-left rule: a sample exactly on an edge is outside, unless a > 0, or a = 0 and b > 0.
        let bias = (a + ((b - 1) >> 15)) >> 15;
        let (whole, fraction) = (shorts(exact >> SUBPIXEL_BITS), shorts(exact & (SUBPIXELS - 1)));
        Self { a, b, whole, eighths: (fraction + bias) >> EIGHTH_BITS }
    }

    /// The value at so many eighths of a pixel from the origin.
    #[cfg_attr(optimized, inline(always))]
    fn at(&self, [x, y]: [Shorts<S>; 2]) -> Shorts<S> {
        self.whole + ((self.a * x + self.b * y + self.eighths) >> 3)
    }
}

/// Which pixels of a window are inside all three edges. `values` are the edges' at its top left.
#[cfg_attr(optimized, inline(always))]
fn inside<S: Simd, const COLUMNS: i32>(edges: &[Edge<S>; 3], rows: i32, mut at_row: [Shorts<S>; 3]) -> Shorts<S> {
    let mut word = Shorts::splat(at_row[0].simd, 0);
    for row in 0..WINDOW {
        if row >= rows.max(2) {
            break;
        }
        let mut values = at_row;
        for column in 0..COLUMNS {
            // Inside is where none of them is negative.
            let outside = (values[0] | values[1] | values[2]) >> 15;
            word |= !outside & (1 << (WINDOW * row + column));
            values = [values[0] + edges[0].a, values[1] + edges[1].a, values[2] + edges[2].a];
        }
        at_row = [at_row[0] + edges[0].b, at_row[1] + edges[1].b, at_row[2] + edges[2].b];
    }
    word
}

/// Lists the samples that the triangles cover, in the tile or its border. A lane may have two that share a box.
/// Without `keys`, that list is left as it is.
#[inline(never)]
#[simd]
pub fn cover_small<S: Simd, const SAMPLES: usize, const EACH: usize>(
    simd: S,
    triangles: &[Small<S>; EACH],
    &Extent { min, max }: &Extent<S>,
    live: Mask<S>,
    keys: Ints<S>,
    corner: [i32; 2],
    found: &mut Covered,
) {
    let layout = Layout { corner, per_pixel: SAMPLES };
    // The first point of the samples' grid in each box, in eighths of a pixel and in sub-pixels.
    let round_up = (1 << EIGHTH_BITS) - 1;
    let grid = [(min[0] + round_up) >> EIGHTH_BITS, (min[1] + round_up) >> EIGHTH_BITS];
    let origin = [grid[0] << EIGHTH_BITS, grid[1] << EIGHTH_BITS];
    let columns = (live.select(max[0] - origin[0], ints(simd, 0)).reduce_max() + SUBPIXELS - 1) >> SUBPIXEL_BITS;
    let rows = (live.select(max[1] - origin[1], ints(simd, 0)).reduce_max() + SUBPIXELS - 1) >> SUBPIXEL_BITS;
    let mut edges = [Edge::all_of(&triangles[0], origin); EACH];
    for (edges, triangle) in edges.iter_mut().zip(triangles).skip(1) {
        *edges = Edge::all_of(triangle, origin);
    }
    let in_tile = [shorts(grid[0] - 8 * corner[0]), shorts(grid[1] - 8 * corner[1])];
    let live_bits = live.select(ints(simd, 0xffff), ints(simd, 0));

    found.count = 0;
    let windows: &[[i16; 2]] = if columns.max(rows) <= WINDOW { &[[0, 0]] } else { &[[0, 0], [4, 0], [0, 4], [4, 4]] };
    let mut at = [0, 0];
    for &[across, down] in windows {
        let in_tile = [in_tile[0] + 8 * across, in_tile[1] + 8 * down];
        let (columns, rows) = (columns - i32::from(across), rows - i32::from(down));
        if columns <= 0 || rows <= 0 {
            continue;
        }
        if [across, down] != at {
            for edge in edges.as_flattened_mut() {
                edge.whole += edge.a * (across - at[0]) + edge.b * (down - at[1]);
            }
            at = [across, down];
        }
        for sample in 0..SAMPLES {
            // Each lane starts at its own first pixel that has this sample in the box.
            let offset = sample_offset(sample, SAMPLES);
            let eighths = offset.map(|offset| (offset >> EIGHTH_BITS) as i16);
            let first = [(-in_tile[0] + eighths[0]) & 7, (-in_tile[1] + eighths[1]) & 7];
            let within = [0, 1].map(|axis| corner[axis] as f32 + offset[axis] as f32 / SUBPIXELS as f32);
            let (left, top) = ((in_tile[0] + first[0]) >> 3, (in_tile[1] + first[1]) >> 3);
            let place =
                [widened(left).to_float::<Floats<S>>() + within[0], widened(top).to_float::<Floats<S>>() + within[1]];
            let number = widened(
                top * layout.row_step() as i16 + (left << layout.shift()) + (layout.row_start(0) + sample) as i16,
            );
            for (edges, Small { depth, .. }) in edges.iter().zip(triangles) {
                let values = [edges[0].at(first), edges[1].at(first), edges[2].at(first)];
                let word = match columns {
                    ..=2 => inside::<S, 2>(edges, rows, values),
                    3 => inside::<S, 3>(edges, rows, values),
                    _ => inside::<S, 4>(edges, rows, values),
                };

                // Each round takes one covered sample of every triangle that has any left.
                let mut word = (widened(word) & live_bits) << 1;
                loop {
                    let negated = -word;
                    let (has_any, lowest) = (signs(negated), word & negated);
                    if has_any == 0 {
                        break;
                    }
                    word ^= lowest;
                    // The exponent of a power of two, as a float, is the number of its bit and 127.
                    let bit = lowest.to_float::<Floats<S>>().bitcast::<Ints<S>>() >> MANTISSA_BITS;
                    let (x, y) = (bit & 3, bit >> 2 & 3);
                    let depths = depth.at([x.to_float::<Floats<S>>() + place[0], y.to_float::<Floats<S>>() + place[1]]);
                    let numbers = number + y * layout.row_step() as i32 + (x << layout.shift());
                    match EACH {
                        1 => found.append(has_any, [numbers, depths.bitcast(), keys]),
                        _ => found.append(has_any, [numbers, depths.bitcast()]),
                    }
                }
            }
        }
    }
}
