//! Lines and points: each is clipped as a line, then widened into two triangles. The twin of `stroke.wgsl`.
//!
//! ```text
//! 1 ┌───────────┐ 3      The quad reaches half a width past each end,
//!   │ a ───── b │        so a point, which is a line of no length, is a square.
//! 0 └───────────┘ 2
//! ```

use glam::DVec2;

use super::real::Real;
use super::vector::{Vector, Vector4};
use super::vertex::Uniforms;
use crate::clip::cyrus_beck;
use crate::frame::{Planes, Stroke};

/// A line as it is drawn.
#[derive(Clone, Copy)]
pub struct Quad<R> {
    /// In clip space.
    pub corners: [Vector4<R>; 4],
}

impl<R: Real> Quad<R> {
    /// The corners of the first triangle, or of the second.
    #[cfg_attr(optimized, inline(always))]
    pub fn half(&self, is_second: bool) -> [Vector4<R>; 3] {
        [self.corners[if is_second { 3 } else { 0 }], self.corners[1], self.corners[2]]
    }

    /// How far along the line each corner of one of the triangles is.
    #[cfg_attr(optimized, inline(always))]
    pub fn shares([enter, leave]: [R; 2], is_second: bool) -> [R; 3] {
        [if is_second { leave } else { enter }, enter, leave]
    }
}

/// The planes that a line is clipped by. One just outside the picture still reaches into it by its width.
pub fn stroke_planes(Uniforms { frame, draw }: Uniforms, style: Stroke) -> Planes {
    frame.planes_of(draw).widened(2.0 * f64::from(style.width) / DVec2::from(frame.size.map(f64::from)))
}

/// How far along a line it enters the planes, and leaves them; `None` if it misses.
pub fn kept_part(line: [Vector4<f32>; 2], planes: &Planes) -> Option<[f32; 2]> {
    let mut is_cut = false;
    for plane in planes.narrowed() {
        match line.map(|end| end.distance(plane) >= 0.0) {
            [false, false] => return None,
            [true, true] => {}
            _ => is_cut = true,
        }
    }
    if !is_cut {
        return Some([0.0, 1.0]);
    }
    cyrus_beck(line.map(|end| end.to_array().map(f64::from)), planes).map(|kept| kept.map(|t| t as f32))
}

/// The quad for the `kept` part of a line in clip space.
#[cfg_attr(optimized, inline(always))]
pub fn widen<R: Real>(
    [start, end]: [Vector4<R>; 2],
    kept: [R; 2],
    style: Stroke,
    [width, height]: [f32; 2],
) -> Quad<R> {
    let (a, b) = (start.towards(end, kept[0]), start.towards(end, kept[1]));
    let (x, y) = ((b.x / b.w - a.x / a.w) * width, (b.y / b.w - a.y / a.w) * height);
    let length = (x * x + y * y).sqrt();
    let has_direction = length.is_above(0.02);
    let x = R::select(has_direction, x / length, x.constant(1.0));
    let y = R::select(has_direction, y / length, y.constant(0.0));

    let mut corners = [a, a, b, b];
    for (corner, (forwards, left)) in corners.iter_mut().zip([(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)]) {
        corner.x = corner.x + (x * forwards - y * left) * (style.width / width) * corner.w;
        corner.y = corner.y + (y * forwards + x * left) * (style.width / height) * corner.w;
        corner.z = (corner.z + style.depth_bias).at_most(corner.w * 0.9999).at_least(corner.w * 1e-9);
    }
    Quad { corners }
}

/// The colour this far `along` a line between two vertices. Strokes are not lit.
#[cfg_attr(optimized, inline(always))]
pub fn shade_stroke<R: Real>(Uniforms { draw, .. }: Uniforms, [start, end]: &[R::Index; 2], along: R) -> Vector4<R> {
    let mut color = Vector::splat(along).constant(draw.material.kd);
    if !draw.mesh.colors.is_empty() {
        let start = Vector4::from(along.fetch(&draw.mesh.colors, start));
        color = start.towards(along.fetch(&draw.mesh.colors, end).into(), along).xyz() * color;
    }
    color.extend(along.constant(1.0))
}
