//! Sets up a batch of triangles, and hands each to the rasteriser for small ones or to that for large ones.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::large::LargeTriangle;
use super::rasterizer::Rasterizer;
use super::small::{SmallTriangles, are_small, rasterize_small};
use crate::cpu::geometry::clipping::ClippedTriangles;
use crate::cpu::geometry::setup::Snapped;
use crate::cpu::simd::lanes::{Floats, Ints, bits, each_lane, signs};
use crate::frame::{Draw, Side};
use crate::scene::Pass;
use crate::shade::{DepthPlane, Uniforms, Vector};

/// A bit for each triangle that may show: those whose front is seen, and those whose back is.
#[derive(Clone, Copy, Default)]
pub struct Sides {
    pub fronts: u32,
    pub backs: u32,
}

/// Returns `None` if none of the triangles shows. Otherwise the caller must give the table their corners, by `describe`.
/// Lines and points need none, since they are shaded from their ids alone.
#[inline(never)]
#[simd]
pub fn rasterize<S: Simd>(
    simd: S,
    raster: &mut Rasterizer,
    uniforms: Uniforms,
    clipped: &ClippedTriangles<S>,
) -> Option<Sides> {
    let (draw, grid) = (uniforms.draw, raster.visibility.grid);
    let snapped = Snapped::new(&clipped.corners, uniforms.frame.extent());
    let live = clipped.live & bits(grid.touches(&snapped.bounds));
    if live == 0 {
        return None;
    }
    let entries_before = raster.table.ids.used;
    let keys = raster.enter(clipped.ids);
    let triangles = SmallTriangles { x: snapped.x, y: snapped.y, depth: DepthPlane::new(clipped.corners) };

    // Small triangles are drawn in no order. Clipped pieces and the later passes need theirs, so they count as large.
    let is_any_order = draw.pass == Pass::Opaque && !clipped.are_pieces;
    let small = if is_any_order { live & are_small(&snapped.bounds, grid) } else { 0 };
    let mut shown = Sides::default();
    if small != 0 {
        let sides = sides_drawn(draw, triangles.area(), small);
        rasterize_small(simd, &triangles, &snapped.bounds, sides.fronts | sides.backs, keys, grid, &mut raster.covered);
        if raster.test_covered() {
            shown = sides;
        }
    }
    if live != small {
        let [left, right] = grid.pixel_range(&snapped.bounds, 0);
        let [top, bottom] = grid.pixel_range(&snapped.bounds, 1);
        for lane in each_lane(live & !small & bits(left.simd_le(right) & top.simd_le(bottom))) {
            let Some(edges) = snapped.edges(lane) else { continue };
            let side = draw.side_seen(edges.is_clockwise);
            if draw.culled == Some(side) {
                continue;
            }
            let rect = [[left[lane], right[lane]], [top[lane], bottom[lane]]];
            let triangle = LargeTriangle { edges, depth: plane_in_lane(&triangles.depth, lane), rect };
            if raster.draw_large(simd, &triangle, keys[lane], draw.pass) {
                shown.fronts |= u32::from(side == Side::Front) << lane;
                shown.backs |= u32::from(side == Side::Back) << lane;
            }
        }
    }

    if shown.fronts | shown.backs == 0 {
        raster.table.ids.used = entries_before;
        return None;
    }
    Some(shown)
}

#[cfg_attr(optimized, inline(always))]
fn sides_drawn<S: Simd>(draw: &Draw, area: Ints<S>, live: u32) -> Sides {
    let (clockwise, counter_clockwise) = (live & signs(-area), live & signs(area));
    let (fronts, backs) =
        if draw.is_mirrored { (clockwise, counter_clockwise) } else { (counter_clockwise, clockwise) };
    match draw.culled {
        Some(Side::Front) => Sides { fronts: 0, backs },
        Some(Side::Back) => Sides { fronts, backs: 0 },
        None => Sides { fronts, backs },
    }
}

#[cfg_attr(optimized, inline(always))]
fn plane_in_lane<S: Simd>(planes: &DepthPlane<Floats<S>>, lane: usize) -> DepthPlane<f32> {
    let DepthPlane { through, slope, limit } = planes;
    let through = Vector { x: through.x[lane], y: through.y[lane], z: through.z[lane] };
    DepthPlane { through, slope: [slope[0][lane], slope[1][lane]], limit: limit[lane] }
}
