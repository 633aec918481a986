//! Rasterising: which samples of a tile sixteen triangles cover, and at what depth.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::clipping::Inside;
use super::cover_large::{self, Large, Square};
use super::cover_small::{Covered, SMALL, Small, cover_small};
use super::depth_test::{DepthAlone, Fragment, Listed, Nearest, Ties};
use super::lanes::{Floats, Ints, LANES, Mask, Vectors, bits, each_lane, ints, lane_numbers, mask, signs};
use super::layout::{Region, TILE_PIXELS};
use super::samples::Samples;
use super::setup::{Extent, SUBPIXELS, Snapped, snap};
use super::table::{Table, Triangles};
use crate::frame::{Shape, Side};
use crate::scene::Pass;
use crate::shade::{DepthPlane, Uniforms, Vector};

/// With four samples a large triangle's lanes fill sooner, so fewer triangles are worth taking as small.
const SMALL_WITH_FOUR_SAMPLES: i32 = 5;

/// Backs that wait hide nothing meanwhile, so no more than this many do, and none that reaches this many pixels.
const MOST_WAITING: usize = 128;
const MOST_WAITING_PIXELS: i32 = TILE_PIXELS as i32 / 2;

/// What one tile has been drawn into, before it is shaded.
pub struct Raster {
    pub samples: Samples,
    pub table: Table,
    /// Of cut-outs and blended triangles, in order.
    pub fragments: Vec<Fragment>,
    /// Whether [ink](super::ink) is being drawn.
    pub is_inking: bool,
    pub ink: super::ink::Ink,
    covered: Box<Covered>,
    /// Large triangles that show their backs. Most of those are hidden, once the fronts have been drawn.
    waiting: Vec<Waiting>,
}

struct Waiting {
    triangle: Large,
    key: i32,
    nearest: f32,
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
            is_inking: false,
            ink: super::ink::Ink::new(),
            covered: Box::new(Covered::new()),
            waiting: Vec::new(),
        }
    }

    /// Gives sixteen triangles their keys.
    #[cfg_attr(optimized, inline(always))]
    pub fn enter<S: Simd>(&mut self, uniforms: Uniforms, ids: Ints<S>) -> Ints<S> {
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
        let (draw, layout) = (uniforms.draw, self.samples.layout);
        let snapped = Snapped::new(&inside.corners, uniforms.frame.extent());
        let live = inside.live & bits(layout.touches(&snapped.extent));
        if live == 0 {
            return None;
        }
        let entries_before = self.table.ids.used;
        let keys = self.enter(uniforms, inside.ids);
        let triangles = [Small { x: snapped.x, y: snapped.y, depth: DepthPlane::new(inside.corners) }];
        let depth = &triangles[0].depth;

        // Only the large way keeps the triangles' order, which pieces and the later passes need.
        let is_any_order = draw.pass == Pass::Opaque && !inside.are_pieces;
        let small = if is_any_order { live & self.small(&snapped.extent) } else { 0 };
        let (mut fronts, mut backs, mut may_show) = (0, 0, false);
        if small != 0 {
            let area = triangles[0].area();
            let (clockwise, counter_clockwise) = (small & signs(-area), small & signs(area));
            (fronts, backs) =
                if draw.is_mirrored { (clockwise, counter_clockwise) } else { (counter_clockwise, clockwise) };
            match draw.culled {
                Some(Side::Front) => fronts = 0,
                Some(Side::Back) => backs = 0,
                None => {}
            }
            self.cover_small(simd, &triangles, &snapped.extent, fronts | backs, keys);
            let found = &self.covered;
            if self.is_inking {
                self.samples.keep_depths_of([found.list(0), found.list(1)]);
            } else {
                may_show = self.samples.keep_nearest_of(&self.table, [found.list(0), found.list(1), found.list(2)]);
            }
        }

        if live != small {
            let reach @ [[left, right], [top, bottom]] =
                [layout.reach(&snapped.extent, 0), layout.reach(&snapped.extent, 1)];
            let live = live & bits(left.simd_le(right) & top.simd_le(bottom));
            let nearest = nearest_in(depth, reach, layout.corner);
            let may_wait = is_any_order && matches!(draw.shape, Shape::Surface(_));
            for lane in each_lane(live & !small) {
                let region = [[left[lane], right[lane]], [top[lane], bottom[lane]]];
                if self.samples.hide_in(simd, region, nearest[lane]) {
                    continue;
                }
                let Some(edges) = snapped.edges(lane) else { continue };
                let side = draw.side_seen(edges.is_clockwise);
                if draw.culled == Some(side) {
                    continue;
                }
                fronts |= u32::from(side == Side::Front) << lane;
                backs |= u32::from(side == Side::Back) << lane;
                let through = Vector { x: depth.through.x[lane], y: depth.through.y[lane], z: depth.through.z[lane] };
                let depth = DepthPlane {
                    through,
                    slope: [depth.slope[0][lane], depth.slope[1][lane]],
                    limit: depth.limit[lane],
                };
                let triangle = Large { edges, depth, region };
                if may_wait && side == Side::Back && pixels_in(region) < MOST_WAITING_PIXELS {
                    self.waiting.push(Waiting { triangle, key: keys[lane], nearest: nearest[lane] });
                    may_show = true;
                } else {
                    may_show |= self.cover_large(simd, &triangle, keys[lane], draw.pass);
                }
            }
            if self.waiting.len() > MOST_WAITING {
                self.cover_waiting(simd);
            }
        }

        if !may_show && !self.is_inking {
            self.table.ids.used = entries_before;
        }
        may_show.then_some(Sides { fronts, backs })
    }

    /// A bit for each box that is small.
    #[cfg_attr(optimized, inline(always))]
    fn small<S: Simd>(&self, Extent { min, max }: &Extent<S>) -> u32 {
        let most = if self.samples.layout.per_pixel == 1 { SMALL } else { SMALL_WITH_FOUR_SAMPLES } * SUBPIXELS;
        signs((max[0] - min[0]).max(max[1] - min[1]) - (most + 1))
    }

    #[cfg_attr(optimized, inline(always))]
    fn cover_small<S: Simd, const EACH: usize>(
        &mut self,
        simd: S,
        triangles: &[Small<S>; EACH],
        extent: &Extent<S>,
        live: u32,
        keys: Ints<S>,
    ) {
        let (layout, live) = (self.samples.layout, mask(simd, live));
        match layout.per_pixel {
            1 => cover_small::<S, 1, EACH>(simd, triangles, extent, live, keys, layout.corner, &mut self.covered),
            _ => cover_small::<S, 4, EACH>(simd, triangles, extent, live, keys, layout.corner, &mut self.covered),
        }
    }

    /// Covers the lines of ink whose quads are small, unless all are behind `nearest`. Returns a bit for each other
    /// that reaches the tile.
    #[cfg_attr(optimized, inline(always))]
    pub fn cover_quads<S: Simd>(
        &mut self,
        simd: S,
        size: [f32; 2],
        [a, b, c, d]: &[Vectors<S>; 4],
        nearest: f32,
    ) -> u32 {
        let x = [snap(a.x, size[0]), snap(b.x, size[0]), snap(c.x, size[0]), snap(d.x, size[0])];
        let y = [snap(a.y, size[1]), snap(b.y, size[1]), snap(c.y, size[1]), snap(d.y, size[1])];
        let min = [x[0].min(x[1]).min(x[2].min(x[3])), y[0].min(y[1]).min(y[2].min(y[3]))];
        let extent = Extent { min, max: [x[0].max(x[1]).max(x[2].max(x[3])), y[0].max(y[1]).max(y[2].max(y[3]))] };
        let offsets = super::setup::offset_range(self.samples.layout.per_pixel);
        let ([left, right], [top, bottom]) = (extent.pixel_span(0, offsets), extent.pixel_span(1, offsets));
        let (first, last) = ([left.reduce_min(), top.reduce_min()], [right.reduce_max(), bottom.reduce_max()]);
        if self.ink.is_done_with(simd, &self.samples, &super::visibility::Footprint { first, last, nearest }) {
            return 0;
        }
        let live = bits(self.samples.layout.touches(&extent));
        let small = live & self.small(&extent);
        if small != 0 {
            let halves = [
                Small { x: [x[0], x[1], x[2]], y: [y[0], y[1], y[2]], depth: DepthPlane::new([*a, *b, *c]) },
                Small { x: [x[3], x[1], x[2]], y: [y[3], y[1], y[2]], depth: DepthPlane::new([*d, *b, *c]) },
            ];
            self.cover_small(simd, &halves, &extent, small, x[0]);
            self.samples.keep_depths_of([self.covered.list(0), self.covered.list(1)]);
        }
        live & !small
    }

    /// It must be called before the samples are read.
    #[inline(never)]
    #[simd]
    pub fn cover_waiting<S: Simd>(&mut self, simd: S) {
        while let Some(Waiting { triangle, key, nearest }) = self.waiting.pop() {
            if !self.samples.hide_in(simd, triangle.region, nearest) {
                self.cover_large(simd, &triangle, key, Pass::Opaque);
            }
        }
    }

    /// Returns whether the triangle may show anywhere.
    #[inline(never)]
    #[simd]
    fn cover_large<S: Simd>(&mut self, simd: S, triangle: &Large, key: i32, pass: Pass) -> bool {
        use cover_large::Shape;
        if pass == Pass::Opaque {
            return self.cover_opaque(simd, triangle, key);
        }
        let (layout, listed_before) = (self.samples.layout, self.fragments.len());
        triangle.cover(simd, layout, &mut Listed { samples: &mut self.samples, fragments: &mut self.fragments, key });
        self.fragments.len() > listed_before
    }

    #[cfg_attr(optimized, inline(always))]
    fn cover_opaque<S: Simd>(&mut self, simd: S, shape: &impl cover_large::Shape, key: i32) -> bool {
        let layout = self.samples.layout;
        if self.is_inking {
            shape.cover(simd, layout, &mut DepthAlone(&mut self.samples.depths));
            return false;
        }
        let mut nearest = Nearest::new(simd, &mut self.samples, key);
        shape.cover(simd, layout, &mut nearest);
        let (has_won, has_tied) = (nearest.won.any_true(), nearest.tied.any_true());
        if has_tied {
            shape.cover(simd, layout, &mut Ties { samples: &mut self.samples, table: &self.table, key });
        }
        has_won || has_tied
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
        let ([width, height], layout) = (uniforms.frame.extent(), self.samples.layout);
        let extent =
            Extent { min: [snap(low.x, width), snap(high.y, height)], max: [snap(high.x, width), snap(low.y, height)] };
        let ([left, right], [top, bottom]) = (layout.reach(&extent, 0), layout.reach(&extent, 1));
        let live = live & bits(left.simd_le(right) & top.simd_le(bottom));
        if live == 0 {
            return;
        }
        let keys = self.enter(uniforms, ids);
        let [x, y] = layout.corner.map(|pixel| pixel * SUBPIXELS);
        let (min, max) = ([extent.min[0] - x, extent.min[1] - y], [extent.max[0] - x, extent.max[1] - y]);
        for lane in each_lane(live) {
            let square = Square {
                min: [min[0][lane], min[1][lane]],
                max: [max[0][lane], max[1][lane]],
                depth: low.z[lane].to_bits() as i32,
                region: [[left[lane], right[lane]], [top[lane], bottom[lane]]],
            };
            self.cover_opaque(simd, &square, keys[lane]);
        }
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
