//! Primitive assembly: from triangles' ids to their corners in clip space.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::cpu::simd::lanes::{Floats, Ints, LANES, Mask, Vector4s, bits, each_lane, floats, one_lane};
use crate::frame::{Draw, Shape, Stroke};
use crate::shade::{Quad, Uniforms, Vector4, kept_part, stroke_planes, widen};

/// The mesh's vertices at each corner of sixteen triangles, or at each end of sixteen segments.
///
/// It is kept out of line. On its own it is a short loop with many cache misses in flight at once; inlined, it is
/// unrolled into more indices than there are registers.
#[inline(never)]
fn vertices_of<const N: usize>(primitives: &[[u32; N]], places: &[i32; LANES]) -> [[i32; LANES]; N] {
    let mut vertices = [[0; LANES]; N];
    for (lane, &place) in places.iter().enumerate() {
        for (vertices, vertex) in vertices.iter_mut().zip(primitives[place as u32 as usize]) {
            vertices[lane] = vertex as i32;
        }
    }
    vertices
}

#[cfg_attr(optimized, inline(always))]
pub fn triangle_vertices<S: Simd>(draw: &Draw, ids: Ints<S>) -> [[i32; LANES]; 3] {
    vertices_of(&draw.mesh.triangles[draw.range.start as usize..], &(ids - draw.ids.start as i32))
}

/// A segment has two ids, one for each half of its quad.
#[cfg_attr(optimized, inline(always))]
pub fn segment_vertices<S: Simd>(draw: &Draw, ids: Ints<S>) -> [[i32; LANES]; 2] {
    vertices_of(&draw.mesh.segments[draw.range.start as usize..], &((ids - draw.ids.start as i32) >> 1))
}

#[cfg_attr(optimized, inline(always))]
pub fn corners<S: Simd>(simd: S, uniforms: Uniforms, ids: Ints<S>) -> [Vector4s<S>; 3] {
    if let Shape::Stroke(style) = uniforms.draw.shape {
        return halves(simd, uniforms, ids, style).corners;
    }
    let ([a, b, c], kind) = (triangle_vertices(uniforms.draw, ids), floats(simd, 0.0));
    [uniforms.project(kind, &a), uniforms.project(kind, &b), uniforms.project(kind, &c)]
}

/// A line is drawn as a quad of two triangles. This is one of those two, for each of sixteen lines.
pub struct QuadHalves<S: Simd> {
    pub corners: [Vector4s<S>; 3],
    /// How far along its line each corner is.
    pub shares: [Floats<S>; 3],
}

/// Clips each id's line, widens it into a quad, and takes the half that the id stands for.
#[simd]
pub fn halves<S: Simd>(simd: S, uniforms: Uniforms, ids: Ints<S>, style: Stroke) -> QuadHalves<S> {
    let ([start, end], zero) = (segment_vertices(uniforms.draw, ids), floats(simd, 0.0));
    let line @ [start, end] = [uniforms.project(zero, &start), uniforms.project(zero, &end)];

    let (planes, mut is_inside) = (stroke_planes(uniforms, style), Mask::splat(simd, true));
    for plane in planes.narrowed() {
        is_inside &= start.distance(plane).simd_ge(0.0) & end.distance(plane).simd_ge(0.0);
    }
    // These say how far along each line its kept part starts and ends. Few lines are cut, so those go one at a time.
    let (mut enter, mut leave) = (zero, floats(simd, 1.0));
    for lane in each_lane(bits(!is_inside)) {
        [enter[lane], leave[lane]] =
            kept_part([one_lane(&start, lane), one_lane(&end, lane)], &planes).unwrap_or([0.0, -1.0]);
    }

    let quad = widen(line, [enter, leave], style, uniforms.frame.extent());
    let is_first = ((ids - uniforms.draw.ids.start as i32) & 1).simd_eq(0);
    let (first, second) = (quad.half(false), quad.half(true));
    let mut corners = [Vector4::select(is_first, first[0], second[0]), first[1], first[2]];
    // A line that misses is put behind the eye, where clipping drops it.
    let nowhere = Vector4::from([zero, zero, zero, floats(simd, -1.0)]);
    for corner in &mut corners {
        *corner = Vector4::select(enter.simd_le(leave), *corner, nowhere);
    }
    let (first, second) = (Quad::shares([enter, leave], false), Quad::shares([enter, leave], true));
    QuadHalves { corners, shares: [is_first.select(first[0], second[0]), first[1], first[2]] }
}
