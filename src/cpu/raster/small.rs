//! Rasterises sixteen small triangles at once, with a triangle in each lane.
//!
//! All the lanes test the same few pixels of their own boxes, which gives a mask of covered samples for each triangle.
//! The set bits are then turned into a list of samples for the depth test.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::grid::{BORDER, TileGrid};
use super::small_edges::{Shorts, SmallEdges, WINDOW, shorts, widened};
use crate::cpu::geometry::setup::{BoundingBox, EIGHTH_BITS, SUBPIXEL_BITS, SUBPIXELS, sample_offset};
use crate::cpu::simd::lanes::{Floats, Ints, LANES, ints, mask, signs};
use crate::cpu::simd::queue::Queue;
use crate::shade::{DepthPlane, MANTISSA_BITS};

/// A small triangle's box is at most this many pixels a side.
const SMALL: i32 = BORDER as i32 - 1;
/// With four samples a large triangle's lanes fill sooner, so fewer triangles are worth taking as small.
const SMALL_WITH_FOUR_SAMPLES: i32 = 5;
/// The list has room for a triangle in each lane that covers four samples in every pixel of its box.
const MOST_COVERED: usize = LANES * 4 * (SMALL_WITH_FOUR_SAMPLES * SMALL_WITH_FOUR_SAMPLES) as usize;

/// Samples on their way to the depth test: each one's number in the tile, its depth, and its triangle's key.
pub type CoveredSamples = Queue<3, { MOST_COVERED.next_power_of_two() + LANES }>;

/// Sets a bit for each box that is small.
#[cfg_attr(optimized, inline(always))]
pub fn are_small<S: Simd>(BoundingBox { min, max }: &BoundingBox<S>, grid: TileGrid) -> u32 {
    let most = if grid.per_pixel == 1 { SMALL } else { SMALL_WITH_FOUR_SAMPLES } * SUBPIXELS;
    signs((max[0] - min[0]).max(max[1] - min[1]) - (most + 1))
}

pub struct SmallTriangles<S: Simd> {
    /// The corners, in sub-pixels.
    pub x: [Ints<S>; 3],
    pub y: [Ints<S>; 3],
    pub depth: DepthPlane<Floats<S>>,
}

impl<S: Simd> SmallTriangles<S> {
    /// Twice the signed area, positive for a clockwise triangle. It overflows unless the triangle is small.
    #[cfg_attr(optimized, inline(always))]
    pub fn area(&self) -> Ints<S> {
        let Self { x, y, .. } = self;
        (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
    }
}

/// Lists the samples that the live triangles cover, in the tile or its border.
#[cfg_attr(optimized, inline(always))]
pub fn rasterize_small<S: Simd>(
    simd: S,
    triangles: &SmallTriangles<S>,
    bounds: &BoundingBox<S>,
    live: u32,
    keys: Ints<S>,
    grid: TileGrid,
    found: &mut CoveredSamples,
) {
    match grid.per_pixel {
        1 => rasterize_with::<S, 1>(simd, triangles, bounds, live, keys, grid.corner, found),
        _ => rasterize_with::<S, 4>(simd, triangles, bounds, live, keys, grid.corner, found),
    }
}

#[inline(never)]
#[simd]
fn rasterize_with<S: Simd, const SAMPLES: usize>(
    simd: S,
    triangles: &SmallTriangles<S>,
    &BoundingBox { min, max }: &BoundingBox<S>,
    live: u32,
    keys: Ints<S>,
    corner: [i32; 2],
    found: &mut CoveredSamples,
) {
    let (grid, zero) = (TileGrid { corner, per_pixel: SAMPLES }, ints(simd, 0));
    // Samples lie on a grid of eighths of a pixel. Each lane's origin is the first point of that grid in its box.
    let round_up = (1 << EIGHTH_BITS) - 1;
    let eighths = [(min[0] + round_up) >> EIGHTH_BITS, (min[1] + round_up) >> EIGHTH_BITS];
    let origin = [eighths[0] << EIGHTH_BITS, eighths[1] << EIGHTH_BITS];
    let is_live = mask(simd, live);
    let columns = pixels_in(is_live.select(max[0] - origin[0], zero).reduce_max());
    let rows = pixels_in(is_live.select(max[1] - origin[1], zero).reduce_max());
    let live_bits = is_live.select(ints(simd, 0xffff), zero);

    let mut edges = SmallEdges::new(&triangles.x, &triangles.y, origin);
    let mut in_tile = [shorts(eighths[0] - 8 * corner[0]), shorts(eighths[1] - 8 * corner[1])];

    found.count = 0;
    let mut latest = [0, 0];
    let windows = if columns.max(rows) <= WINDOW { 1 } else { 4 };
    for &window @ [across, down] in &[[0, 0], [WINDOW, 0], [0, WINDOW], [WINDOW, WINDOW]][..windows] {
        if across >= columns || down >= rows {
            continue;
        }
        if window != latest {
            let step = [across - latest[0], down - latest[1]];
            edges.move_origin(step[0], step[1]);
            (in_tile, latest) = ([in_tile[0] + 8 * step[0], in_tile[1] + 8 * step[1]], window);
        }
        for sample in 0..SAMPLES {
            let first = FirstSample::new(in_tile, sample, grid);
            let word = widened(edges.inside(first.from_origin, columns - across, rows - down)) & live_bits;
            list_samples(word, &first, &triangles.depth, keys, grid, found);
        }
    }
}

/// The whole pixels that a length reaches into.
#[cfg_attr(optimized, inline(always))]
fn pixels_in(subpixels: i32) -> i16 {
    ((subpixels + SUBPIXELS - 1) >> SUBPIXEL_BITS) as i16
}

/// For one of a pixel's sample positions: the first such sample in each lane's box, right of its origin and below.
struct FirstSample<S: Simd> {
    /// Its offset from the origin, in eighths of a pixel.
    from_origin: [Shorts<S>; 2],
    /// Its place, in pixels from the picture's top left.
    place: [Floats<S>; 2],
    /// Its index in the tile's buffers.
    number: Ints<S>,
}

impl<S: Simd> FirstSample<S> {
    /// `origin` is in eighths of a pixel from the tile's corner.
    #[cfg_attr(optimized, inline(always))]
    fn new(origin: [Shorts<S>; 2], sample: usize, grid: TileGrid) -> Self {
        let offset = sample_offset(sample, grid.per_pixel);
        let eighths = offset.map(|offset| (offset >> EIGHTH_BITS) as i16);
        let from_origin = [(-origin[0] + eighths[0]) & 7, (-origin[1] + eighths[1]) & 7];
        let (left, top) = ((origin[0] + from_origin[0]) >> 3, (origin[1] + from_origin[1]) >> 3);
        let [x, y] = [0, 1].map(|axis| grid.corner[axis] as f32 + offset[axis] as f32 / SUBPIXELS as f32);
        let place = [widened(left).to_float::<Floats<S>>() + x, widened(top).to_float::<Floats<S>>() + y];
        // It may wrap round, but only its low 16 bits are used.
        let number = top * grid.row_step() as i16 + (left << grid.shift()) + (grid.row_start(0) + sample) as i16;
        Self { from_origin, place, number: widened(number) }
    }
}

/// `word` has a bit for each covered sample of a window. Each round takes one from every lane that has any left.
#[cfg_attr(optimized, inline(always))]
fn list_samples<S: Simd>(
    word: Ints<S>,
    first: &FirstSample<S>,
    depth: &DepthPlane<Floats<S>>,
    keys: Ints<S>,
    grid: TileGrid,
    found: &mut CoveredSamples,
) {
    // Lanes have no instruction that finds a set bit, so the bit is turned into a float and its exponent read.
    // Bit n has the exponent n + 127. Doubled, it has n + 128, whose low bits are those of n.
    let mut word = word << 1;
    loop {
        let (has_any, lowest) = (signs(-word), word & -word);
        if has_any == 0 {
            return;
        }
        word ^= lowest;
        let bit = lowest.to_float::<Floats<S>>().bitcast::<Ints<S>>() >> MANTISSA_BITS;
        let last = i32::from(WINDOW) - 1;
        let (x, y) = (bit & last, bit >> WINDOW.ilog2() & last);
        let depths = depth.at([x.to_float::<Floats<S>>() + first.place[0], y.to_float::<Floats<S>>() + first.place[1]]);
        let numbers = first.number + y * grid.row_step() as i32 + (x << grid.shift());
        found.append(has_any, [numbers, depths.bitcast(), keys]);
    }
}
