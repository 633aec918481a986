//! The clipping stage, before the divide: most triangles are accepted or rejected whole, and Sutherland-Hodgman cuts
//! the rest.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::batch::Batch;
use super::lanes::{Floats, Ints, LANES, Vec4s, bits, ints};
use super::{Pipeline, narrowed, vertex};
use crate::clip::{HalfSpace, SutherlandHodgman};
use crate::scene::Shape;

/// Triangles that lie inside every plane.
#[derive(Clone, Copy)]
pub struct Inside<S: Simd> {
    pub corners: [Vec4s<S>; 3],
    /// The pieces of a clipped triangle all have its id.
    pub ids: Ints<S>,
    pub live: u32,
}

/// A batch on its way through the clipper.
pub struct Clipping<'a, S: Simd> {
    whole: Inside<S>,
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
        Self { whole: Inside { corners, ids: batch.ids, live }, straddling: outcodes.straddling & live, planes }
    }

    /// The next accepted triangles, or the pieces of the next clipped one, in the batch's order.
    #[inline(always)]
    pub fn next(&mut self, simd: S, clipper: &mut SutherlandHodgman<4>) -> Option<Inside<S>> {
        let before_next_straddler = self.straddling.wrapping_sub(1) & !self.straddling;
        let accepted = self.whole.live & before_next_straddler;
        if accepted != 0 {
            self.whole.live &= !accepted;
            return Some(Inside { live: accepted, ..self.whole });
        }
        if self.straddling == 0 {
            return None;
        }
        let lane = self.straddling.trailing_zeros() as usize;
        self.straddling &= !(1 << lane);
        self.whole.live &= !(1 << lane);
        let [a, b, c] = self.whole.corners;
        let triangle = [a.lane(lane), b.lane(lane), c.lane(lane)].map(|corner| corner.as_dvec4().to_array());
        Some(fan(simd, clipper.clip(&triangle, self.planes), self.whole.ids[lane]))
    }
}

/// A convex polygon as triangles. Each of the 14 planes adds at most one corner, so they fit in the lanes.
#[simd]
fn fan<S: Simd>(simd: S, polygon: &[[f64; 4]], id: i32) -> Inside<S> {
    let mut table = [[0.0; 4]; LANES + 2];
    table.iter_mut().zip(polygon).for_each(|(row, corner)| *row = corner.map(|value| value as f32));
    let from = |first: u32| std::array::from_fn(|lane| first + lane as u32);
    let corners = [
        Vec4s::splat(simd, table[0].into()),
        Vec4s::gather(simd, &table, &from(1)),
        Vec4s::gather(simd, &table, &from(2)),
    ];
    Inside { corners, ids: ints(simd, id), live: (1 << polygon.len().saturating_sub(2).min(LANES)) - 1 }
}
