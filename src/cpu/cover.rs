//! Rasterising: which samples of a tile sixteen triangles cover, and at what depth.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::clipping::Inside;
use super::cover_large::{Fragment, Large, Square, Strip, cover_large, cover_square};
use super::cover_small::{Covered, MOST_COVERED, SMALL, Small, area, cover_small};
use super::lanes::{Ints, LANES, Mask, Vectors, bits, each_lane, ints, lane_numbers, mask};
use super::samples::Samples;
use super::setup::{Extent, SUBPIXELS, Snapped, offset_range, snap};
use super::table::{Table, Triangles};
use crate::frame::{Shape, Side};
use crate::scene::Pass;
use crate::shade::{DepthPlane, Uniforms, Vector};

/// With four samples a large triangle's lanes fill sooner, so fewer triangles are worth taking as small.
const SMALL_WITH_FOUR_SAMPLES: i32 = 5;

/// What one tile has been drawn into, before it is shaded.
pub struct Raster {
    pub samples: Samples,
    pub table: Table,
    /// Of cut-outs and blended triangles, in order.
    pub fragments: Vec<Fragment>,
    covered: Covered,
}

/// A bit for each triangle that reached the tile: those whose front is seen, and those whose back is.
pub struct Sides {
    pub fronts: u32,
    pub backs: u32,
}

/// Whether every triangle of the draw has the same colour. They can then share a key, and be shaded as one.
#[cfg_attr(optimized, inline(always))]
pub fn is_one_color(uniforms: Uniforms) -> bool {
    matches!(uniforms.draw.shape, Shape::Stroke(_)) && uniforms.draw.mesh.colors.is_empty()
}

impl Raster {
    pub fn new() -> Self {
        Self {
            samples: Samples::new(),
            table: Table::default(),
            fragments: Vec::new(),
            covered: Covered::new(MOST_COVERED),
        }
    }

    /// Gives sixteen triangles their keys.
    #[cfg_attr(optimized, inline(always))]
    fn enter<S: Simd>(&mut self, uniforms: Uniforms, ids: Ints<S>) -> Ints<S> {
        let (simd, known, first_id) = (ids.simd, &mut self.table.ids, uniforms.draw.ids.start as i32);
        let (first_key, is_one_color) = ((known.used * LANES) as i32, is_one_color(uniforms));
        if is_one_color && known.used > 0 && known[known.used - 1][0] == first_id {
            return ints(simd, first_key - LANES as i32);
        }
        let ids = if is_one_color { ints(simd, first_id) } else { ids };
        known.take(1)[0] = *ids;
        if matches!(uniforms.draw.shape, Shape::Stroke(_)) {
            // A stroke is shaded from its id alone.
            self.table.describe(Triangles { ids, corners: [ids; 3], is_front: Mask::splat(simd, true) });
        }
        if is_one_color { ints(simd, first_key) } else { lane_numbers(simd) + first_key }
    }

    /// Covers the triangles. If any may show, the caller must describe them to the table, unless they are strokes.
    #[inline(never)]
    #[simd]
    pub fn cover<S: Simd>(&mut self, simd: S, uniforms: Uniforms, inside: &Inside<S>) -> Option<Sides> {
        let (draw, per_pixel) = (uniforms.draw, self.samples.per_pixel);
        let snapped = Snapped::new(&inside.corners, uniforms.frame.extent());
        let [left, right] = self.samples.span(&snapped.extent, 0, offset_range(per_pixel));
        let [top, bottom] = self.samples.span(&snapped.extent, 1, offset_range(per_pixel));
        let live = inside.live & bits(left.simd_le(right) & top.simd_le(bottom));
        if live == 0 {
            return None;
        }
        let entries_before = self.table.ids.used;
        let (keys, depth) = (self.enter(uniforms, inside.ids), DepthPlane::new(inside.corners));

        // Only the large way keeps the triangles' order, which pieces and the later passes need.
        let Extent { min, max } = snapped.extent;
        let most = if per_pixel == 1 { SMALL } else { SMALL_WITH_FOUR_SAMPLES } * SUBPIXELS;
        let is_any_order = draw.pass == Pass::Opaque && !inside.are_pieces;
        let small = if is_any_order { live & bits((max[0] - min[0]).max(max[1] - min[1]).simd_le(most)) } else { 0 };
        let (mut fronts, mut backs, mut may_show) = (0, 0, false);
        if small != 0 {
            let area = area(&snapped);
            let is_clockwise = area.simd_gt(0);
            let (clockwise, counter_clockwise) = (small & bits(is_clockwise), small & bits(area.simd_lt(0)));
            (fronts, backs) =
                if draw.is_mirrored { (clockwise, counter_clockwise) } else { (counter_clockwise, clockwise) };
            match draw.culled {
                Some(Side::Front) => fronts = 0,
                Some(Side::Back) => backs = 0,
                None => {}
            }
            let triangles =
                Small { snapped: &snapped, depth: &depth, keys, live: mask(simd, fronts | backs), is_clockwise };
            self.covered.count = 0;
            cover_small(simd, &triangles, &self.samples, &mut self.covered);
            let lists = [self.covered.list(0), self.covered.list(1), self.covered.list(2)];
            may_show = self.samples.keep_nearest_of(&self.table, lists);
        }

        let strip = Strip::new(simd, per_pixel);
        for lane in each_lane(live & !small) {
            let Some(edges) = snapped.edges(lane) else { continue };
            let side = draw.side_seen(edges.is_clockwise);
            if draw.culled == Some(side) {
                continue;
            }
            fronts |= u32::from(side == Side::Front) << lane;
            backs |= u32::from(side == Side::Back) << lane;
            let through = Vector { x: depth.through.x[lane], y: depth.through.y[lane], z: depth.through.z[lane] };
            let depth =
                DepthPlane { through, slope: [depth.slope[0][lane], depth.slope[1][lane]], limit: depth.limit[lane] };
            let triangle =
                Large { key: keys[lane], edges, depth, span: [[left[lane], right[lane]], [top[lane], bottom[lane]]] };
            may_show |= match draw.pass {
                Pass::Opaque => cover_large(simd, &triangle, &strip, &mut self.samples, &self.table),
                _ => cover_large(simd, &triangle, &strip, &mut self.samples, &mut self.fragments),
            };
        }

        if !may_show {
            self.table.ids.used = entries_before;
        }
        may_show.then_some(Sides { fronts, backs })
    }

    /// Covers points, given the bottom left and top right corners of their squares in the window.
    #[inline(never)]
    #[simd]
    pub fn cover_points<S: Simd>(
        &mut self,
        simd: S,
        uniforms: Uniforms,
        [low, high]: &[Vectors<S>; 2],
        ids: Ints<S>,
        live: u32,
    ) {
        let ([width, height], offsets) = (uniforms.frame.extent(), offset_range(self.samples.per_pixel));
        let extent =
            Extent { min: [snap(low.x, width), snap(high.y, height)], max: [snap(high.x, width), snap(low.y, height)] };
        let ([left, right], [top, bottom]) =
            (self.samples.span(&extent, 0, offsets), self.samples.span(&extent, 1, offsets));
        let live = live & bits(left.simd_le(right) & top.simd_le(bottom));
        if live == 0 {
            return;
        }
        let (keys, strip) = (self.enter(uniforms, ids), Strip::new(simd, self.samples.per_pixel));
        let [x, y] = self.samples.corner.map(|pixel| pixel * SUBPIXELS);
        let (min, max) = ([extent.min[0] - x, extent.min[1] - y], [extent.max[0] - x, extent.max[1] - y]);
        for lane in each_lane(live) {
            let square = Square {
                key: keys[lane],
                min: [min[0][lane], min[1][lane]],
                max: [max[0][lane], max[1][lane]],
                depth: low.z[lane].to_bits() as i32,
                span: [[left[lane], right[lane]], [top[lane], bottom[lane]]],
            };
            cover_square(simd, &square, &strip, &mut self.samples, &self.table);
        }
    }
}
