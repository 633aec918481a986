//! Quicker ways to cover a meshlet's lines and points than as two triangles each. The samples and depths are the same.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::large::Square;
use super::rasterizer::Rasterizer;
use super::small::{SmallTriangles, are_small, rasterize_small};
use crate::cpu::geometry::setup::{BoundingBox, SUBPIXELS, offset_range, snap};
use crate::cpu::meshlets::culling::ScreenBounds;
use crate::cpu::simd::lanes::{Ints, Vectors, bits, each_lane, ints};
use crate::shade::{DepthPlane, Uniforms};

/// Covers the lines of ink whose quads are small. None is nearer than `nearest`. Returns a bit for each line that is
/// still to be drawn.
#[cfg_attr(optimized, inline(always))]
pub fn rasterize_quads<S: Simd>(
    simd: S,
    raster: &mut Rasterizer,
    [width, height]: [f32; 2],
    [a, b, c, d]: [Vectors<S>; 4],
    nearest: f32,
) -> u32 {
    let x = [snap(a.x, width), snap(b.x, width), snap(c.x, width), snap(d.x, width)];
    let y = [snap(a.y, height), snap(b.y, height), snap(c.y, height), snap(d.y, height)];
    let min = [x[0].min(x[1]).min(x[2].min(x[3])), y[0].min(y[1]).min(y[2].min(y[3]))];
    let max = [x[0].max(x[1]).max(x[2].max(x[3])), y[0].max(y[1]).max(y[2].max(y[3]))];
    let (bounds, grid) = (BoundingBox { min, max }, raster.visibility.grid);

    let offsets = offset_range(grid.per_pixel);
    let ([left, right], [top, bottom]) = (bounds.pixel_span(0, offsets), bounds.pixel_span(1, offsets));
    let (first, last) = ([left.reduce_min(), top.reduce_min()], [right.reduce_max(), bottom.reduce_max()]);
    if raster.depth_only.would_change_nothing(simd, &raster.visibility, &ScreenBounds { first, last, nearest }) {
        return 0;
    }

    let live = bits(grid.touches(&bounds));
    let small = live & are_small(&bounds, grid);
    if small != 0 {
        let halves = [
            SmallTriangles { x: [x[0], x[1], x[2]], y: [y[0], y[1], y[2]], depth: DepthPlane::new([a, b, c]) },
            SmallTriangles { x: [x[3], x[1], x[2]], y: [y[3], y[1], y[2]], depth: DepthPlane::new([d, b, c]) },
        ];
        rasterize_small(simd, &halves, &bounds, small, ints(simd, 0), grid, &mut raster.covered);
        raster.test_covered();
    }
    live & !small
}

/// Covers points, given the bottom left and top right corners of their squares in the window.
#[inline(never)]
#[simd]
pub fn rasterize_points<S: Simd>(
    simd: S,
    raster: &mut Rasterizer,
    uniforms: Uniforms,
    [low, high]: &[Vectors<S>; 2],
    ids: Ints<S>,
    live: u32,
) {
    let ([width, height], grid) = (uniforms.frame.extent(), raster.visibility.grid);
    let bounds = BoundingBox {
        min: [snap(low.x, width), snap(high.y, height)],
        max: [snap(high.x, width), snap(low.y, height)],
    };
    let ([left, right], [top, bottom]) = (grid.pixel_range(&bounds, 0), grid.pixel_range(&bounds, 1));
    let live = live & bits(left.simd_le(right) & top.simd_le(bottom));
    if live == 0 {
        return;
    }
    let keys = raster.enter(uniforms, ids);
    let [x, y] = grid.corner.map(|pixel| pixel * SUBPIXELS);
    let (min, max) = ([bounds.min[0] - x, bounds.min[1] - y], [bounds.max[0] - x, bounds.max[1] - y]);
    for lane in each_lane(live) {
        let square = Square {
            min: [min[0][lane], min[1][lane]],
            max: [max[0][lane], max[1][lane]],
            depth: low.z[lane].to_bits() as i32,
            rect: [[left[lane], right[lane]], [top[lane], bottom[lane]]],
        };
        raster.draw_opaque(simd, &square, keys[lane]);
    }
}
