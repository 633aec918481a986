//! Lines and points: each is clipped as a line, then widened into two triangles. The twin of `stroke.wgsl`.
//!
//! ```text
//! 1 ┌───────────┐ 3      The quad reaches half a width past each end,
//!   │ a ───── b │        so a point, which is a line of no length, is a square.
//! 0 └───────────┘ 2
//! ```
//!
//! A place on a line is given as a share of its length, from 0 at its start to 1 at its end. The part that clipping
//! keeps is two such shares: where the line enters the view, and where it leaves.

use glam::DVec2;

use super::interpolate::{other_in_block, uv_sets};
use super::real::Real;
use super::record::Record;
use super::texture::{Footprint, MapValues, Sampler};
use super::vector::{Vector, Vector4};
use super::vertex::Uniforms;
use super::weights::Weights;
use crate::clip::cyrus_beck;
use crate::frame::{Planes, Stroke};
use crate::scene::Slot;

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

    /// How far along the whole line each corner of one of the triangles is. The quad covers only the part that clipping
    /// kept, so its corners are at `enter` and `leave`, which need not be 0 and 1.
    #[cfg_attr(optimized, inline(always))]
    pub fn shares([enter, leave]: [R; 2], is_second: bool) -> [R; 3] {
        [if is_second { leave } else { enter }, enter, leave]
    }
}

/// The planes that a line is clipped by. One just outside the picture still reaches into it by its width.
pub fn stroke_planes(Uniforms { frame, draw }: Uniforms, style: Stroke) -> Planes {
    frame.planes_of(draw).widened(2.0 * f64::from(style.width) / DVec2::from(frame.size.map(f64::from)))
}

/// The part of a line that clipping keeps: how far along it enters the planes, and leaves them; `None` if it misses.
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

/// The quad for a line in clip space. It covers only the part that is `kept`, as [`kept_part`] gives that.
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

/// How far along its line a pixel of one of the quad's triangles is. `shares` are as [`Quad::shares`] gives them.
/// A texture's mip level also needs that for the pixel beside it, and for the one under it.
#[cfg_attr(optimized, inline(always))]
pub fn along_line<R: Real>(uniforms: Uniforms, corners: &[Vector4<R>; 3], shares: [R; 3], [x, y]: [R; 2]) -> [R; 3] {
    let size = uniforms.frame.extent();
    let here = Weights::at(corners, [x, y], size).mix(shares);
    if !uniforms.draw.is_textured {
        return [here; 3];
    }
    let beside = Weights::at(corners, [other_in_block(x), y], size).mix(shares);
    let under = Weights::at(corners, [x, other_in_block(y)], size).mix(shares);
    [here, beside, under]
}

/// The colour and alpha on a line between two vertices, at the place that [`along_line`] gives. Strokes are not lit:
/// they show their base colour plus their emission.
#[cfg_attr(optimized, inline(always))]
pub fn shade_stroke<R: Real>(
    uniforms: Uniforms,
    [start, end]: &[R::Index; 2],
    [along, beside, under]: [R; 3],
    record: &mut Option<&mut Record>,
) -> Vector4<R> {
    let (draw, white) = (uniforms.draw, Vector::splat(along.constant(1.0)));
    let (mut color, mut alpha) = (white.constant(draw.material.kd), along.constant(draw.material.opacity));
    let mut emission = white.constant(draw.material.ke);
    if !draw.mesh.colors.is_empty() {
        let start = Vector4::from(along.fetch(&draw.mesh.colors, start));
        let own = start.towards(along.fetch(&draw.mesh.colors, end).into(), along);
        (color, alpha) = (own.xyz() * color, own.w * alpha);
    }
    if draw.is_textured {
        let mut sampler = Sampler { material: &draw.material, footprints: [None; 2] };
        for (footprint, table) in sampler.footprints.iter_mut().zip(uv_sets(uniforms)) {
            let Some(table) = table else { continue };
            let ([start_u, start_v], [end_u, end_v]) = (along.fetch_uv(table, start), along.fetch_uv(table, end));
            let (span_u, span_v) = (end_u - start_u, end_v - start_v);
            *footprint = Some(Footprint {
                uv: [start_u + span_u * along, start_v + span_v * along],
                across: [span_u * (beside - along), span_v * (beside - along)],
                down: [span_u * (under - along), span_v * (under - along)],
            });
        }
        if let Some(texel) = sampler.texel(Slot::Color, record) {
            (color, alpha) = (color * texel.xyz(), alpha * texel.w);
        }
        if let Some(texel) = sampler.texel(Slot::Emission, record) {
            emission = emission * texel.xyz();
        }
    }
    (color + emission).extend(alpha)
}
