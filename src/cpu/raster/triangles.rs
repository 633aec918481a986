//! Rasterising: which samples of a tile sixteen triangles cover, and at what depth.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::grid::{Region, TILE_PIXELS};
use super::large::Large;
use super::rasterizer::{Raster, Waiting};
use super::small::{Small, are_small, cover_small};
use crate::cpu::geometry::clipping::Inside;
use crate::cpu::geometry::setup::Snapped;
use crate::cpu::simd::lanes::{Floats, Ints, bits, each_lane, signs};
use crate::frame::{Draw, Shape, Side};
use crate::scene::Pass;
use crate::shade::{DepthPlane, Uniforms, Vector};

/// A back that waits hides nothing meanwhile. So no more than this many do, and none whose box has this many pixels.
const MOST_WAITING: usize = 128;
const MOST_WAITING_PIXELS: i32 = TILE_PIXELS as i32 / 2;

/// A bit for each triangle that may show: those whose front is seen, and those whose back is.
#[derive(Clone, Copy, Default)]
pub struct Sides {
    pub fronts: u32,
    pub backs: u32,
}

/// Sixteen triangles, set up.
struct Ready<'a, S: Simd> {
    draw: &'a Draw,
    snapped: &'a Snapped<S>,
    depth: &'a DepthPlane<Floats<S>>,
    keys: Ints<S>,
}

/// Covers the triangles. If any may show, the caller must describe them to the table, unless they are strokes.
#[inline(never)]
#[simd]
pub fn cover<S: Simd>(simd: S, raster: &mut Raster, uniforms: Uniforms, inside: &Inside<S>) -> Option<Sides> {
    let (draw, layout) = (uniforms.draw, raster.samples.layout);
    let snapped = Snapped::new(&inside.corners, uniforms.frame.extent());
    let live = inside.live & bits(layout.touches(&snapped.extent));
    if live == 0 {
        return None;
    }
    let entries_before = raster.table.ids.used;
    let keys = raster.enter(uniforms, inside.ids);
    let triangles = [Small { x: snapped.x, y: snapped.y, depth: DepthPlane::new(inside.corners) }];

    // Only the large way keeps the triangles' order, which pieces and the later passes need.
    let is_any_order = draw.pass == Pass::Opaque && !inside.are_pieces;
    let small = if is_any_order { live & are_small(&snapped.extent, layout) } else { 0 };
    let mut shown = Sides::default();
    if small != 0 {
        let sides = sides_drawn(draw, triangles[0].area(), small);
        cover_small(simd, &triangles, &snapped.extent, sides.fronts | sides.backs, keys, layout, &mut raster.covered);
        if raster.test_covered() {
            shown = sides;
        }
    }
    if live != small {
        let ready = Ready { draw, snapped: &snapped, depth: &triangles[0].depth, keys };
        let may_wait = is_any_order && matches!(draw.shape, Shape::Surface(_));
        cover_each(simd, raster, &ready, live & !small, may_wait, &mut shown);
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

/// Covers large triangles one by one, skipping each that is hidden.
#[cfg_attr(optimized, inline(always))]
fn cover_each<S: Simd>(simd: S, raster: &mut Raster, ready: &Ready<S>, live: u32, may_wait: bool, shown: &mut Sides) {
    let (&Ready { draw, snapped, depth, keys }, layout) = (ready, raster.samples.layout);
    let reach @ [[left, right], [top, bottom]] = [layout.reach(&snapped.extent, 0), layout.reach(&snapped.extent, 1)];
    let nearest = nearest_in(depth, reach, layout.corner);
    for lane in each_lane(live & bits(left.simd_le(right) & top.simd_le(bottom))) {
        let region = [[left[lane], right[lane]], [top[lane], bottom[lane]]];
        if raster.samples.hide_in(simd, region, nearest[lane]) {
            continue;
        }
        let Some(edges) = snapped.edges(lane) else { continue };
        let side = draw.side_seen(edges.is_clockwise);
        if draw.culled == Some(side) {
            continue;
        }
        let through = Vector { x: depth.through.x[lane], y: depth.through.y[lane], z: depth.through.z[lane] };
        let slope = [depth.slope[0][lane], depth.slope[1][lane]];
        let triangle = Large { edges, depth: DepthPlane { through, slope, limit: depth.limit[lane] }, region };
        if may_wait && side == Side::Back && pixels_in(region) < MOST_WAITING_PIXELS {
            raster.waiting.push(Waiting { triangle, key: keys[lane], nearest: nearest[lane] });
        } else if !raster.draw_large(simd, &triangle, keys[lane], draw.pass) {
            continue;
        }
        shown.fronts |= u32::from(side == Side::Front) << lane;
        shown.backs |= u32::from(side == Side::Back) << lane;
    }
    if raster.waiting.len() > MOST_WAITING {
        raster.draw_waiting(simd);
    }
}

fn pixels_in([[left, right], [top, bottom]]: Region) -> i32 {
    (right - left + 1) * (bottom - top + 1)
}

/// The greatest depth in each region. Rounding never reverses a slope, so that is at one of its corners.
#[cfg_attr(optimized, inline(always))]
fn nearest_in<S: Simd>(depth: &DepthPlane<Floats<S>>, reach: [[Ints<S>; 2]; 2], corner: [i32; 2]) -> Floats<S> {
    let mut place = depth.slope;
    for (axis, [first, last]) in reach.into_iter().enumerate() {
        place[axis] = (depth.slope[axis].simd_gt(0.0).select(last + 1, first) + corner[axis]).to_float();
    }
    depth.at(place)
}
