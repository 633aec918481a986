//! The clipping stage, before the divide: most triangles are accepted or rejected whole, and Sutherland-Hodgman cuts
//! the rest.

use fearless_simd::prelude::*;

use super::assembly;
use super::batch::Batch;
use crate::clip::SutherlandHodgman;
use crate::cpu::simd::lanes::{Floats, Ints, LANES, Vector4s, Vectors, bits, ints, one_lane};
use crate::cpu::simd::transpose::{Row, gather};
use crate::shade::{Uniforms, Vector4, to_window};

pub type Clipper = SutherlandHodgman<4>;

/// Triangles that lie inside every plane.
#[derive(Clone, Copy)]
pub struct ClippedTriangles<S: Simd> {
    /// The corners in window coordinates: x and y in pixels, and z the depth.
    pub corners: [Vectors<S>; 3],
    pub ids: Ints<S>,
    pub live: u32,
    /// Whether they are the pieces of one clipped triangle. Those all have its id.
    pub are_pieces: bool,
}

/// A batch on its way through the clipper.
pub struct Clipping<'a, S: Simd> {
    uniforms: Uniforms<'a>,
    corners: [Vector4s<S>; 3],
    ids: Ints<S>,
    /// A bit is set for each triangle that has yet to be handed on.
    waiting: u32,
    /// A bit is set for each of those that crosses a plane.
    straddling: u32,
}

/// A triangle is rejected if all its corners are outside one plane, and straddles if only some are. Each has a bit.
#[derive(Default)]
struct Outcodes {
    rejected: u32,
    straddling: u32,
}

impl Outcodes {
    #[cfg_attr(optimized, inline(always))]
    fn add<S: Simd>(&mut self, [a, b, c]: [Floats<S>; 3]) {
        // The test is for being inside, so that NaN counts as outside.
        let (a, b, c) = (a.simd_ge(0.0), b.simd_ge(0.0), c.simd_ge(0.0));
        self.rejected |= !bits(a | b | c);
        self.straddling |= !bits(a & b & c);
    }
}

impl<'a, S: Simd> Clipping<'a, S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, &Batch { uniforms, ids, live }: &Batch<'a, S>) -> Self {
        let corners @ [a, b, c] = assembly::corners(simd, uniforms, ids);
        let mut outcodes = Outcodes::default();
        outcodes.add([a.w - a.z, b.w - b.z, c.w - c.z]);
        outcodes.add([a.z, b.z, c.z]);
        outcodes.add([a.w + a.x, b.w + b.x, c.w + c.x]);
        outcodes.add([a.w - a.x, b.w - b.x, c.w - c.x]);
        outcodes.add([a.w + a.y, b.w + b.y, c.w + c.y]);
        outcodes.add([a.w - a.y, b.w - b.y, c.w - c.y]);
        if uniforms.draw.has_sectioned_triangles() {
            for plane in uniforms.frame.planes.sections() {
                outcodes.add([a.distance(plane), b.distance(plane), c.distance(plane)]);
            }
        }
        let waiting = live & !outcodes.rejected;
        Self { uniforms, corners, ids, waiting, straddling: outcodes.straddling & waiting }
    }

    /// The next accepted triangles, or the pieces of the next clipped one, in the batch's order.
    #[cfg_attr(optimized, inline(always))]
    pub fn next(&mut self, simd: S, clipper: &mut Clipper) -> Option<ClippedTriangles<S>> {
        if self.waiting == 0 {
            return None;
        }
        let before_next_straddler = self.straddling.wrapping_sub(1) & !self.straddling;
        let (mut corners, mut ids, mut live) = (self.corners, self.ids, self.waiting & before_next_straddler);
        self.waiting &= !live;
        let are_pieces = live == 0;
        if are_pieces {
            let lane = self.straddling.trailing_zeros() as usize % LANES;
            self.straddling &= !(1 << lane);
            self.waiting &= !(1 << lane);
            let ([a, b, c], mut fan) = (&self.corners, [[[0.0; 4]; LANES]; 3]);
            let count =
                cut(clipper, self.uniforms, [one_lane(a, lane), one_lane(b, lane), one_lane(c, lane)], &mut fan);
            for (corner, rows) in corners.iter_mut().zip(&fan) {
                *corner = gather(simd, |lane| &rows[lane]).into();
            }
            (ids, live) = (ints(simd, ids[lane]), (1 << count) - 1);
        }
        let ([a, b, c], size) = (corners, self.uniforms.frame.extent());
        Some(ClippedTriangles {
            corners: [to_window(a, size), to_window(b, size), to_window(c, size)],
            ids,
            live,
            are_pieces,
        })
    }
}

/// Writes what is left of a triangle as a fan, and returns how many triangles that has. Each of the 14 planes adds at
/// most one, so they fit in the lanes.
#[inline(never)]
fn cut(clipper: &mut Clipper, uniforms: Uniforms, triangle: [Vector4<f32>; 3], fan: &mut [[Row; LANES]; 3]) -> usize {
    let subject = triangle.map(|corner| corner.to_array().map(f64::from));
    let polygon = clipper.clip(&subject, &uniforms.frame.triangle_planes(uniforms.draw));
    let count = polygon.len().saturating_sub(2).min(LANES);
    for lane in 0..count {
        for (rows, corner) in fan.iter_mut().zip([0, lane + 1, lane + 2]) {
            rows[lane] = polygon[corner].map(|value| value as f32);
        }
    }
    count
}
