//! Lines and points: each is clipped as a line, then widened into two triangles. The twin of `stroke.wgsl`.
//!
//! ```text
//! 1 ┌───────────┐ 3      The quad reaches half a width past each end,
//!   │ a ───── b │        so a point, which is a line of no length, is a square.
//! 0 └───────────┘ 2
//! ```

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{DVec2, Vec4};

use super::batch::Batch;
use super::lanes::{Floats, Mask, Rows, Vec3s, Vec4s, bits, each_lane, floats};
use super::vertex::{clip_position, fetch, vertex_colors};
use super::{Pipeline, Planes, narrowed};
use crate::clip::cyrus_beck;
use crate::frame::{Draw, Stroke};

/// One half of each quad.
pub struct Halves<S: Simd> {
    pub corners: [Vec4s<S>; 3],
    /// How far along its segment each corner is.
    pub along: [Floats<S>; 3],
}

#[inline(always)]
fn segments(draw: &Draw) -> &[[u32; 2]] {
    &draw.mesh.segments[draw.range.start as usize..]
}

/// A line just outside the picture still reaches into it by its width.
pub fn planes_for(pipeline: &Pipeline, draw: &Draw, style: Stroke) -> Planes {
    let margin = 2.0 * f64::from(style.width) / DVec2::from(pipeline.size.map(f64::from));
    pipeline.planes.widened(margin, draw.is_sectioned)
}

#[simd]
pub fn expand<S: Simd>(simd: S, pipeline: &Pipeline, batch: &Batch<S>, style: Stroke) -> Halves<S> {
    let mut rows = [[Rows::default()]; 2];
    fetch(segments(batch.draw), &(batch.offsets() >> 1), [&batch.draw.mesh.positions], &mut rows);
    let [[first], [second]] = &rows;
    let (start, end) =
        (clip_position(simd, pipeline, batch.draw, first), clip_position(simd, pipeline, batch.draw, second));
    let (enter, leave) = clip_lines(simd, start, end, &planes_for(pipeline, batch.draw, style));
    let (a, b) = (start.towards(end, enter), start.towards(end, leave));

    let [width, height] = pipeline.size;
    let (x, y) = ((b.x / b.w - a.x / a.w) * width, (b.y / b.w - a.y / a.w) * height);
    let length = (x * x + y * y).sqrt();
    let has_direction = length.simd_gt(0.02);
    let (x, y) =
        (has_direction.select(x / length, floats(simd, 1.0)), has_direction.select(y / length, floats(simd, 0.0)));

    let nowhere = Vec4s::splat(simd, Vec4::NEG_W);
    let mut quad = [a, a, b, b];
    for (corner, (forwards, left)) in quad.iter_mut().zip([(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)]) {
        corner.x += (x * forwards - y * left) * (style.width / width) * corner.w;
        corner.y += (y * forwards + x * left) * (style.width / height) * corner.w;
        corner.z = (corner.z + style.depth_bias).min_precise(corner.w * 0.9999).max_precise(corner.w * 1e-9);
        *corner = Vec4s::select(enter.simd_le(leave), *corner, nowhere);
    }
    let is_first: Mask<S> = (batch.offsets() & 1).simd_eq(0);
    Halves {
        corners: [Vec4s::select(is_first, quad[0], quad[3]), quad[1], quad[2]],
        along: [is_first.select(enter, leave), enter, leave],
    }
}

/// Where each line enters and leaves the region; it misses if it leaves first.
#[inline(always)]
fn clip_lines<S: Simd>(simd: S, start: Vec4s<S>, end: Vec4s<S>, planes: &Planes) -> (Floats<S>, Floats<S>) {
    let (mut crosses, mut misses) = (0, Mask::splat(simd, false));
    for plane in planes.as_slice() {
        let (first, second) = (!start.dot(narrowed(plane)).simd_ge(0.0), !end.dot(narrowed(plane)).simd_ge(0.0));
        crosses |= bits(first | second);
        misses |= first & second;
    }
    let (mut enter, mut leave) = (floats(simd, 0.0), misses.select(floats(simd, -1.0), floats(simd, 1.0)));
    for lane in each_lane(crosses & !bits(misses)) {
        let line = [start.lane(lane), end.lane(lane)].map(|end| end.as_dvec4().to_array());
        [enter[lane], leave[lane]] =
            cyrus_beck(line, planes.as_slice()).map_or([0.0, -1.0], |kept| kept.map(|t| t as f32));
    }
    (enter, leave)
}

/// Strokes are not lit.
#[inline(always)]
pub fn color<S: Simd>(simd: S, batch: &Batch<S>, along: Floats<S>) -> Vec3s<S> {
    let [start, end] = vertex_colors(simd, batch.draw, segments(batch.draw), &(batch.offsets() >> 1));
    (start + (end - start) * along) * Vec3s::splat(simd, batch.draw.material.kd)
}
