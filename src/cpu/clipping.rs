//! The clipping stage, before the divide: most triangles are accepted or rejected whole, and Sutherland-Hodgman cuts
//! the rest.

use fearless_simd::prelude::*;
use glam::Vec4;

use super::batch::Batch;
use super::lanes::{Floats, Ints, LANES, Rows, Vec4s, bits, ints};
use super::{Pipeline, narrowed, vertex};
use crate::clip::{HalfSpace, SutherlandHodgman};
use crate::frame::Shape;

/// Triangles that lie inside every plane.
#[derive(Clone, Copy)]
pub struct Inside<S: Simd> {
    pub corners: [Vec4s<S>; 3],
    /// The pieces of a clipped triangle all have its id.
    pub ids: Ints<S>,
    pub live: u32,
}

/// What cuts the triangles that straddle a plane.
#[derive(Default)]
pub struct Clipper {
    sutherland_hodgman: SutherlandHodgman<4>,
    /// Which corner of a clipped polygon its triangles fan out from. Any will do; it is 0 when drawing.
    pub fan_apex: usize,
}

/// A batch on its way through the clipper.
pub struct Clipping<'a, S: Simd> {
    batch: Inside<S>,
    waiting: u32,
    straddling: u32,
    planes: &'a [HalfSpace<4>],
}

/// Lanes where every corner, and where any corner, is outside one plane.
#[derive(Default)]
struct Outcodes {
    rejected: u32,
    straddling: u32,
}

impl Outcodes {
    #[inline(always)]
    fn add<S: Simd>(&mut self, [a, b, c]: [Floats<S>; 3]) {
        // Written so that NaN is outside.
        let (a, b, c) = (a.simd_ge(0.0), b.simd_ge(0.0), c.simd_ge(0.0));
        self.rejected |= !bits(a | b | c);
        self.straddling |= !bits(a & b & c);
    }
}

impl<'a, S: Simd> Clipping<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, pipeline: &'a Pipeline, batch: &Batch<S>) -> Self {
        let corners @ [a, b, c] = vertex::assemble(simd, pipeline, batch);
        // A stroke has met the section planes already, as a line.
        let is_sectioned = batch.draw.is_sectioned && matches!(batch.draw.shape, Shape::Surface(_));
        let planes = &pipeline.planes.as_slice()[..if is_sectioned { pipeline.planes.count } else { 6 }];
        let mut outcodes = Outcodes::default();
        outcodes.add([a.w - a.z, b.w - b.z, c.w - c.z]);
        outcodes.add([a.z, b.z, c.z]);
        outcodes.add([a.w + a.x, b.w + b.x, c.w + c.x]);
        outcodes.add([a.w - a.x, b.w - b.x, c.w - c.x]);
        outcodes.add([a.w + a.y, b.w + b.y, c.w + c.y]);
        outcodes.add([a.w - a.y, b.w - b.y, c.w - c.y]);
        for plane in planes[6..].iter().map(narrowed) {
            outcodes.add([a.dot(plane), b.dot(plane), c.dot(plane)]);
        }
        let live = batch.live & !outcodes.rejected;
        let batch = Inside { corners, ids: batch.ids, live };
        Self { batch, waiting: live, straddling: outcodes.straddling & live, planes }
    }

    /// The next accepted triangles, or the pieces of the next clipped one, in the batch's order.
    #[inline(always)]
    pub fn next(&mut self, simd: S, clipper: &mut Clipper) -> Option<Inside<S>> {
        let before_next_straddler = self.straddling.wrapping_sub(1) & !self.straddling;
        let accepted = self.waiting & before_next_straddler;
        if accepted != 0 {
            self.waiting &= !accepted;
            return Some(Inside { live: accepted, ..self.batch });
        }
        if self.straddling == 0 {
            return None;
        }
        let lane = self.straddling.trailing_zeros() as usize;
        self.straddling &= !(1 << lane);
        self.waiting &= !(1 << lane);
        let [a, b, c] = &self.batch.corners;
        let (mut rows, ids) = ([Rows::default(); 3], ints(simd, self.batch.ids[lane]));
        let count = clipper.cut([a.lane(lane), b.lane(lane), c.lane(lane)], self.planes, &mut rows);
        let corners =
            [Vec4s::from_rows(simd, &rows[0]), Vec4s::from_rows(simd, &rows[1]), Vec4s::from_rows(simd, &rows[2])];
        Some(Inside { corners, ids, live: (1 << count) - 1 })
    }
}

impl Clipper {
    /// Writes what is left of a triangle as a fan, and returns how many triangles that has. Each of the 14 planes adds
    /// at most one, so they fit in the lanes.
    #[inline(never)]
    fn cut(&mut self, triangle: [Vec4; 3], planes: &[HalfSpace<4>], fan: &mut [Rows; 3]) -> usize {
        let polygon = self.sutherland_hodgman.clip(&triangle.map(|corner| corner.as_dvec4().into()), planes);
        let count = polygon.len().saturating_sub(2).min(LANES);
        for lane in 0..count {
            for (rows, corner) in fan.iter_mut().zip([0, lane + 1, lane + 2]) {
                rows.0[lane] = polygon[(corner + self.fan_apex) % polygon.len()].map(|value| value as f32);
            }
        }
        count
    }
}
