//! The fragment stage of every shading but Gouraud's: interpolate the geometry, then light it.

use glam::Vec3;

use super::interpolate::Fragment;
use super::lighting::{Point, facing, new_point};
use super::material::{light_point, map_normal};
use super::real::Real;
use super::record::Record;
use super::texture::Sampler;
use super::vector::{Vector, Vector4};
use super::vertex::Uniforms;
use super::weights::Weights;
use crate::frame::Shape;
use crate::scene::Slot;
use crate::view::Shading;

/// What a mesh's maps and vertex colours make of one point.
pub struct Detail<'a, R> {
    /// With its map applied, but not yet of unit length, nor turned to the side that is seen.
    pub normal: Vector<R>,
    /// The texture and vertex colour, and the alpha.
    pub tint: Vector4<R>,
    pub sampler: Sampler<'a, R>,
}

/// The linear colour and the alpha. `positions` and `normals` are those of the corners, in eye space.
pub fn shade_surface<R: Real>(
    uniforms: Uniforms,
    fragment: &Fragment<R>,
    positions: [Vector<R>; 3],
    normals: [Vector<R>; 3],
    record: &mut Option<&mut Record>,
) -> Vector4<R> {
    let weights = fragment.weights(uniforms, record);
    let smooth_normal = weights.mix3(normals);
    let detail = detail_at(uniforms, fragment, weights, smooth_normal, record);
    let point = new_point(uniforms.frame, weights.mix3(positions), detail.normal, fragment.is_front);
    if let Some(record) = record {
        record.normal = Some(point.normal.first());
        let unmapped = facing(smooth_normal, fragment.is_front, point.to_viewer);
        record.unmapped_normal = uniforms.draw.map(Slot::Normal).is_some().then_some(unmapped.first());
    }
    color_of(uniforms, &detail, &point, fragment.threshold_shift, record).extend(detail.tint.w)
}

#[cfg_attr(optimized, inline(always))]
pub fn detail_at<'a, R: Real>(
    uniforms: Uniforms<'a>,
    fragment: &Fragment<R>,
    weights: Weights<R>,
    mut normal: Vector<R>,
    record: &mut Option<&mut Record>,
) -> Detail<'a, R> {
    let sampler = fragment.sampler(uniforms, weights);
    let tint = fragment.tint(uniforms, &sampler, weights, record);
    if uniforms.draw.map(Slot::Normal).is_some() {
        let ([a, b, c], kind) = (fragment.vertices, tint.w);
        let tangent =
            weights.mix4([uniforms.eye_tangent(kind, a), uniforms.eye_tangent(kind, b), uniforms.eye_tangent(kind, c)]);
        normal = map_normal(&sampler, normal, tangent, record);
    }
    Detail { normal, tint, sampler }
}

/// The linear colour. `shift` moves toon's thresholds.
#[cfg_attr(optimized, inline(always))]
pub fn color_of<R: Real>(
    uniforms: Uniforms,
    Detail { tint, sampler, .. }: &Detail<R>,
    point: &Point<R>,
    shift: f32,
    record: &mut Option<&mut Record>,
) -> Vector<R> {
    let tint = tint.xyz();
    match uniforms.draw.shape {
        Shape::Surface(Shading::Unlit) => tint * tint.constant(uniforms.draw.material.kd),
        Shape::Surface(Shading::Normals) => {
            let half = tint.constant(Vec3::splat(0.5));
            point.normal.transformed(&uniforms.frame.world_from_eye()) * half + half
        }
        // Flat shading is the same as Phong, on vertices that carry their face's normal.
        _ => {
            let mut lit = light_point(uniforms, sampler, point, tint, shift, record);
            if let Some(glow) = sampler.texel(Slot::Emission, record) {
                lit.emission = lit.emission * glow.xyz();
            }
            lit.sum(record)
        }
    }
}
