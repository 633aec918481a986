//! The fragment stage of every shading but Gouraud's: interpolate the geometry, then light it.

use glam::Vec3;

use super::interpolate::Fragment;
use super::lighting::{facing, new_point};
use super::material::{light_point, map_normal};
use super::real::Real;
use super::record::Record;
use super::vector::{Vector, Vector4};
use super::vertex::Uniforms;
use crate::frame::Shape;
use crate::scene::Slot;
use crate::view::Shading;

/// The linear colour and the alpha. `positions` and `normals` are those of the corners, in eye space.
#[cfg_attr(optimized, inline(always))]
pub fn shade_surface<R: Real>(
    uniforms: Uniforms,
    fragment: &Fragment<R>,
    positions: [Vector<R>; 3],
    normals: [Vector<R>; 3],
    record: &mut Option<&mut Record>,
) -> Vector4<R> {
    let Uniforms { frame, draw } = uniforms;
    let weights = fragment.weights(uniforms, record);
    let sampler = fragment.sampler(uniforms, weights);

    let texel = fragment.color_texel(&sampler, record);
    let (mut tint, mut alpha) = (texel.xyz(), texel.w * draw.material.opacity);
    if let Some(color) = fragment.vertex_color(uniforms, weights) {
        (tint, alpha) = (tint * color.xyz(), alpha * color.w);
        if let Some(record) = record {
            record.vertex_color = Some(color.first());
        }
    }

    let smooth_normal = weights.mix3(normals);
    let mut normal = smooth_normal;
    if draw.map(Slot::Normal).is_some() {
        let ([a, b, c], kind) = (fragment.vertices, alpha);
        let tangent =
            weights.mix4([uniforms.eye_tangent(kind, a), uniforms.eye_tangent(kind, b), uniforms.eye_tangent(kind, c)]);
        normal = map_normal(&sampler, normal, tangent, record);
    }
    let point = new_point(frame, weights.mix3(positions), normal, fragment.is_front);
    if let Some(record) = record {
        record.normal = Some(point.normal.first());
        let unmapped = facing(smooth_normal, fragment.is_front, point.to_viewer);
        record.unmapped_normal = draw.map(Slot::Normal).is_some().then_some(unmapped.first());
    }

    let color = match draw.shape {
        Shape::Surface(Shading::Unlit) => tint * tint.constant(draw.material.kd),
        Shape::Surface(Shading::Normals) => {
            let half = tint.constant(Vec3::splat(0.5));
            point.normal.transformed(&frame.world_from_eye()) * half + half
        }
        // Flat shading is the same as Phong, on vertices that carry their face's normal.
        _ => {
            let mut lit = light_point(uniforms, &sampler, &point, tint, fragment.threshold_shift, record);
            if let Some(glow) = sampler.texel(Slot::Emission, record) {
                lit.emission = lit.emission * glow.xyz();
            }
            lit.sum(record)
        }
    };
    color.extend(alpha)
}
