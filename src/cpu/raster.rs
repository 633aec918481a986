//! Rasterising: which samples of a tile each triangle covers, and at what depth.
//!
//! A large triangle is walked in stamps of 4×4 pixels, a pixel to a lane. Small triangles go sixteen at a time, a
//! triangle to a lane. Both evaluate the same edge functions and the same depth plane, so they agree to the bit.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Pipeline;
use super::batch::Batch;
use super::clipping::{Clipping, Inside};
use super::lanes::{Ints, LANES, Mask, bits, each_lane, ints, lane_numbers};
use super::setup::{DepthPlane, Edge, Edges, Projected, SUBPIXEL_BITS, SUBPIXELS, offset_range};
use super::tile::{Fragment, STAMPS_ACROSS, TILE_HEIGHT, TILE_PIXELS, TILE_WIDTH, Tile, UNCOVERED, slots_at};

/// A triangle is small if its box is no more than this many pixels a side.
const SMALL: i32 = 7;

/// What becomes of a covered sample.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    /// The nearest triangle is kept, to be shaded once at the end.
    Nearest,
    /// Each that is in front of the depth so far is listed, in order.
    Fragments,
}

#[simd]
pub fn rasterise<S: Simd>(
    simd: S,
    pipeline: &Pipeline,
    batch: &Batch<S>,
    samples: &[[i32; 2]],
    output: Output,
    tile: &mut Tile,
) {
    let mut clipping = Clipping::new(simd, pipeline, batch);
    while let Some(inside) = clipping.next(simd, &mut tile.clipper) {
        let projected = Projected::new(inside.corners, pipeline.size);
        let depth = projected.depth_plane();
        let extent = (projected.max[0] - projected.min[0]).max(projected.max[1] - projected.min[1]);
        let small = if output == Output::Nearest { inside.live & bits(extent.simd_le(SMALL * SUBPIXELS)) } else { 0 };
        if small != 0 {
            cover_small(simd, &Inside { live: small, ..inside }, &projected, &depth, samples, tile);
        }
        if inside.live == small {
            continue;
        }
        let [left, right] = span_in_tile(&projected, 0, offset_range(samples, 0), tile);
        let [top, bottom] = span_in_tile(&projected, 1, offset_range(samples, 1), tile);
        for lane in each_lane(inside.live & !small & bits(left.simd_le(right) & top.simd_le(bottom))) {
            let Some(edges) = projected.edges(lane) else { continue };
            let triangle = Large {
                key: inside.ids[lane] << 1 | i32::from(edges.is_clockwise),
                edges,
                depth: depth.of_lane(simd, lane),
                doubt: if output == Output::Fragments { projected.depth_doubt(&depth)[lane] } else { 0.0 },
                stamps: [[left[lane] / 4, right[lane] / 4], [top[lane] / 4, bottom[lane] / 4]],
            };
            match (output, samples) {
                (Output::Nearest, &[only]) => cover_large(simd, &triangle, &[only], Output::Nearest, tile),
                _ => cover_large(simd, &triangle, samples, output, tile),
            }
        }
    }
}

/// The first and last pixel along an axis, counted from the tile's corner.
#[inline(always)]
fn span_in_tile<S: Simd>(projected: &Projected<S>, axis: usize, offsets: [i32; 2], tile: &Tile) -> [Ints<S>; 2] {
    let [first, last] = projected.pixel_span(axis, offsets);
    [(first - tile.corner[axis]).max(0), (last - tile.corner[axis]).min([TILE_WIDTH, TILE_HEIGHT][axis] as i32 - 1)]
}

struct Large<S: Simd> {
    key: i32,
    edges: Edges,
    depth: DepthPlane<S>,
    doubt: f32,
    /// The first and last stamp across, and down.
    stamps: [[i32; 2]; 2],
}

/// An edge function at one sample of the tile's first pixel, in steps of a whole pixel so that it fits 32 bits.
/// A value beyond the limit keeps its sign all over the tile.
#[inline(always)]
fn at_tile_corner(Edge { a, b, c }: Edge, corner: [i32; 2], sample: [i32; 2]) -> i32 {
    let [x, y] = [corner[0] * SUBPIXELS + sample[0], corner[1] * SUBPIXELS + sample[1]];
    ((a * i64::from(x) + b * i64::from(y) + c) >> SUBPIXEL_BITS).clamp(-(1 << 30), 1 << 30) as i32
}

#[inline(always)]
fn cover_large<S: Simd>(simd: S, triangle: &Large<S>, samples: &[[i32; 2]], output: Output, tile: &mut Tile) {
    let (within_x, within_y) = (lane_numbers(simd) & 3, lane_numbers(simd) >> 2);
    let edges = triangle.edges.all;
    let (a, b) = (edges.map(|edge| edge.a as i32), edges.map(|edge| edge.b as i32));
    let mut at_corner = [[0; 3]; 4];
    for (values, &sample) in at_corner.iter_mut().zip(samples) {
        *values = edges.map(|edge| at_tile_corner(edge, tile.corner, sample));
    }
    let [[first_column, last_column], [first_row, last_row]] = triangle.stamps;
    for row in first_row..last_row + 1 {
        let (mut x, y) = (within_x + 4 * first_column, within_y + 4 * row);
        let mut values = [x * a[0] + y * b[0], x * a[1] + y * b[1], x * a[2] + y * b[2]];
        for column in first_column..last_column + 1 {
            let stamp = (row as usize * STAMPS_ACROSS + column as usize) % (TILE_PIXELS / LANES);
            let (mut depths, mut listed) = ([ints(simd, UNCOVERED); 4], 0);
            for (index, (&sample, offset)) in samples.iter().zip(&at_corner).enumerate() {
                // All three are not negative when none has its sign bit set.
                let covered = ((values[0] + offset[0]) | (values[1] + offset[1]) | (values[2] + offset[2])).simd_ge(0);
                if samples.len() > 1 && !covered.any_true() {
                    continue;
                }
                let depth = triangle.depth.at(x + tile.corner[0], y + tile.corner[1], sample);
                if output == Output::Nearest {
                    tile.keep_nearest(index, stamp, covered, depth, triangle.key);
                } else {
                    let in_front = covered & depth.simd_gt(Ints::simd_from(simd, tile.depths[index][stamp]));
                    (depths[index], listed) = (in_front.select(depth, depths[index]), listed | bits(in_front));
                }
            }
            if output == Output::Fragments {
                for lane in each_lane(listed & u32::from(tile.wanted[stamp])) {
                    let depths = [depths[0][lane], depths[1][lane], depths[2][lane], depths[3][lane]];
                    tile.fragments.push(Fragment {
                        slot: stamp * LANES + lane,
                        key: triangle.key,
                        depths,
                        doubt: triangle.doubt,
                    });
                }
            }
            x += 4;
            values = [values[0] + 4 * a[0], values[1] + 4 * a[1], values[2] + 4 * a[2]];
        }
    }
}

/// [`Edges`] for sixteen small triangles, measured from the corner of each one's box so that 32 bits are enough.
struct SmallEdges<S: Simd> {
    a: [Ints<S>; 3],
    b: [Ints<S>; 3],
    c: [Ints<S>; 3],
    area: Ints<S>,
}

impl<S: Simd> SmallEdges<S> {
    #[inline(always)]
    fn new(simd: S, Projected { x, y, min, .. }: &Projected<S>) -> Self {
        let zero = ints(simd, 0);
        let area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
        let mut edges = Self { a: [zero; 3], b: [zero; 3], c: [zero; 3], area };
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            let (a, b) = (y[from] - y[to], x[to] - x[from]);
            let (a, b) = (area.simd_gt(0).select(a, -a), area.simd_gt(0).select(b, -b));
            let owns_its_samples = a.simd_gt(0) | a.simd_eq(0) & b.simd_gt(0);
            let c = a * (min[0] - x[from]) + b * (min[1] - y[from]);
            (edges.a[from], edges.b[from], edges.c[from]) = (a, b, owns_its_samples.select(c, c - 1));
        }
        edges
    }
}

#[inline(always)]
fn cover_small<S: Simd>(
    simd: S,
    inside: &Inside<S>,
    projected: &Projected<S>,
    depth: &DepthPlane<S>,
    samples: &[[i32; 2]],
    tile: &mut Tile,
) {
    let SmallEdges { a, b, c, area } = SmallEdges::new(simd, projected);
    let keys = inside.ids << 1 | area.simd_gt(0).select(ints(simd, 1), ints(simd, 0));
    let live = Mask::from_bitmask(simd, inside.live.into()) & area.simd_ne(0);
    for (index, &sample) in samples.iter().enumerate() {
        let [left, right] = span_in_tile(projected, 0, [sample[0]; 2], tile);
        let [top, bottom] = span_in_tile(projected, 1, [sample[1]; 2], tile);
        let live = live & left.simd_le(right) & top.simd_le(bottom);
        let (across, down) = (live.select(right - left, ints(simd, -1)), live.select(bottom - top, ints(simd, -1)));
        let first_x = ((left + tile.corner[0]) << SUBPIXEL_BITS) + sample[0] - projected.min[0];
        let first_y = ((top + tile.corner[1]) << SUBPIXEL_BITS) + sample[1] - projected.min[1];
        let mut row_values = c;
        for edge in 0..3 {
            row_values[edge] = (a[edge] * first_x + b[edge] * first_y + c[edge]) >> SUBPIXEL_BITS;
        }
        let (columns, mut count) = (across.reduce_max() + 1, 0);
        for row in 0..down.reduce_max() + 1 {
            let mut values = row_values;
            for column in 0..columns {
                let covered = (values[0] | values[1] | values[2] | (across - column) | (down - row)).simd_ge(0);
                let (x, y) = (left + column, top + row);
                let depths = depth.at(x + tile.corner[0], y + tile.corner[1], sample);
                count = tile.queue.append(count, covered, slots_at(x, y), keys, depths);
                values = [values[0] + a[0], values[1] + a[1], values[2] + a[2]];
            }
            row_values = [row_values[0] + b[0], row_values[1] + b[1], row_values[2] + b[2]];
        }
        tile.keep_nearest_queued(index, count);
    }
}
