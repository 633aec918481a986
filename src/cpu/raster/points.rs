//! Rasterises a meshlet's points as squares. That covers the same samples as their two triangles would, in less time.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::large::Square;
use super::rasterizer::Rasterizer;
use crate::cpu::geometry::setup::{BoundingBox, SUBPIXELS, snap};
use crate::cpu::simd::lanes::{Ints, Vectors, bits, each_lane};
use crate::shade::Uniforms;

/// `low` and `high` are the bottom left and the top right corners of the squares in the window.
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
    let keys = raster.enter(ids);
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
