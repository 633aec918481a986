//! Sets up a batch of triangles, and hands each to the rasteriser for small ones or to that for large ones.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::grid::{PixelRect, TILE_PIXELS};
use super::large::LargeTriangle;
use super::rasterizer::{DeferredTriangle, Rasterizer};
use super::small::{SmallTriangles, are_small, rasterize_small};
use crate::cpu::geometry::clipping::ClippedTriangles;
use crate::cpu::geometry::setup::Snapped;
use crate::cpu::simd::lanes::{Floats, Ints, bits, each_lane, signs};
use crate::frame::{Draw, Shape, Side};
use crate::scene::Pass;
use crate::shade::{DepthPlane, Uniforms, Vector};

/// A back that waits hides nothing meanwhile. So no more than this many do, and none whose box has this many pixels.
const MOST_DEFERRED: usize = 128;
const MOST_DEFERRED_PIXELS: i32 = TILE_PIXELS as i32 / 2;

/// A bit for each triangle that may show: those whose front is seen, and those whose back is.
#[derive(Clone, Copy, Default)]
pub struct Sides {
    pub fronts: u32,
    pub backs: u32,
}

/// Sixteen triangles, set up.
struct SetUp<'a, S: Simd> {
    draw: &'a Draw,
    snapped: &'a Snapped<S>,
    depth: &'a DepthPlane<Floats<S>>,
    keys: Ints<S>,
}

/// Returns `None` if none of the triangles shows. Otherwise the caller must describe them to the table, unless they are
/// strokes.
#[inline(never)]
#[simd]
pub fn rasterize<S: Simd>(
    simd: S,
    raster: &mut Rasterizer,
    uniforms: Uniforms,
    inside: &ClippedTriangles<S>,
) -> Option<Sides> {
    let (draw, grid) = (uniforms.draw, raster.visibility.grid);
    let snapped = Snapped::new(&inside.corners, uniforms.frame.extent());
    let live = inside.live & bits(grid.touches(&snapped.bounds));
    if live == 0 {
        return None;
    }
    let entries_before = raster.table.ids.used;
    let keys = raster.enter(uniforms, inside.ids);
    let triangles = [SmallTriangles { x: snapped.x, y: snapped.y, depth: DepthPlane::new(inside.corners) }];

    // Small triangles are drawn in no order. Clipped pieces and the later passes need theirs, so they count as large.
    let is_any_order = draw.pass == Pass::Opaque && !inside.are_pieces;
    let small = if is_any_order { live & are_small(&snapped.bounds, grid) } else { 0 };
    let mut shown = Sides::default();
    if small != 0 {
        let sides = sides_drawn(draw, triangles[0].area(), small);
        rasterize_small(simd, &triangles, &snapped.bounds, sides.fronts | sides.backs, keys, grid, &mut raster.covered);
        if raster.test_covered() {
            shown = sides;
        }
    }
    if live != small {
        let set_up = SetUp { draw, snapped: &snapped, depth: &triangles[0].depth, keys };
        let may_defer = is_any_order && matches!(draw.shape, Shape::Surface(_));
        rasterize_each_large(simd, raster, &set_up, live & !small, may_defer, &mut shown);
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

/// Rasterises large triangles one by one, skipping each that is hidden.
#[cfg_attr(optimized, inline(always))]
fn rasterize_each_large<S: Simd>(
    simd: S,
    raster: &mut Rasterizer,
    set_up: &SetUp<S>,
    live: u32,
    may_defer: bool,
    shown: &mut Sides,
) {
    let (&SetUp { draw, snapped, depth, keys }, grid) = (set_up, raster.visibility.grid);
    let pixel_range @ [[left, right], [top, bottom]] =
        [grid.pixel_range(&snapped.bounds, 0), grid.pixel_range(&snapped.bounds, 1)];
    let nearest = nearest_in(depth, pixel_range, grid.corner);
    for lane in each_lane(live & bits(left.simd_le(right) & top.simd_le(bottom))) {
        let rect = [[left[lane], right[lane]], [top[lane], bottom[lane]]];
        if raster.visibility.occludes_rect(simd, rect, nearest[lane]) {
            continue;
        }
        let Some(edges) = snapped.edges(lane) else { continue };
        let side = draw.side_seen(edges.is_clockwise);
        if draw.culled == Some(side) {
            continue;
        }
        let through = Vector { x: depth.through.x[lane], y: depth.through.y[lane], z: depth.through.z[lane] };
        let slope = [depth.slope[0][lane], depth.slope[1][lane]];
        let triangle = LargeTriangle { edges, depth: DepthPlane { through, slope, limit: depth.limit[lane] }, rect };
        if may_defer && side == Side::Back && pixels_in(rect) < MOST_DEFERRED_PIXELS {
            raster.deferred.push(DeferredTriangle { triangle, key: keys[lane], nearest: nearest[lane] });
        } else if !raster.draw_large(simd, &triangle, keys[lane], draw.pass) {
            continue;
        }
        shown.fronts |= u32::from(side == Side::Front) << lane;
        shown.backs |= u32::from(side == Side::Back) << lane;
    }
    if raster.deferred.len() > MOST_DEFERRED {
        raster.draw_deferred(simd);
    }
}

fn pixels_in([[left, right], [top, bottom]]: PixelRect) -> i32 {
    (right - left + 1) * (bottom - top + 1)
}

/// The greatest depth in each region. Rounding never reverses a slope, so that is at one of its corners.
#[cfg_attr(optimized, inline(always))]
fn nearest_in<S: Simd>(depth: &DepthPlane<Floats<S>>, pixel_range: [[Ints<S>; 2]; 2], corner: [i32; 2]) -> Floats<S> {
    let mut place = depth.slope;
    for (axis, [first, last]) in pixel_range.into_iter().enumerate() {
        place[axis] = (depth.slope[axis].simd_gt(0.0).select(last + 1, first) + corner[axis]).to_float();
    }
    depth.at(place)
}
