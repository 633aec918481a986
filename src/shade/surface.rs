//! The fragment stage of every shading but Gouraud's: interpolate the geometry, then light it.

use glam::Vec3;

use super::interpolate::Fragment;
use super::lighting::{Terms, facing, new_point};
use super::material::{light_point, map_normal, tint_at};
use super::real::Real;
use super::record::Record;
use super::texture::MapValues;
use super::vector::{Vector, Vector4};
use super::vertex::Uniforms;
use crate::frame::Shape;
use crate::scene::Slot;
use crate::view::Shading;

/// The linear colour and the alpha. `positions` and `normals` are those of the corners, in eye space.
pub fn shade_surface<R: Real>(
    uniforms: Uniforms,
    fragment: &Fragment<R>,
    positions: [Vector<R>; 3],
    normals: [Vector<R>; 3],
    record: &mut Option<&mut Record>,
) -> Vector4<R> {
    let (draw, one) = (uniforms.draw, fragment.place[0].constant(1.0));
    let weights = fragment.weights(uniforms, record);
    let maps = fragment.sampler(uniforms, weights);
    let tint = tint_at(&maps, fragment.vertex_color(uniforms, weights), one, record);

    let smooth_normal = weights.mix3(normals);
    let mut normal = smooth_normal;
    if draw.map(Slot::Normal).is_some() {
        let tangent = weights.mix4(fragment.vertices.map(|vertex| uniforms.eye_tangent(one, &vertex)));
        normal = map_normal(&maps, normal, tangent, record);
    }
    let point = new_point(uniforms.frame, weights.mix3(positions), normal, fragment.is_front);
    if let Some(record) = record {
        record.normal = Some(point.normal.first());
        let unmapped = facing(smooth_normal, fragment.is_front, point.to_viewer);
        record.unmapped_normal = draw.map(Slot::Normal).is_some().then_some(unmapped.first());
    }

    let color = match draw.shape {
        Shape::Surface(Shading::Unlit) => unlit_color(uniforms, tint.xyz()),
        Shape::Surface(Shading::Normals) => normal_color(uniforms, point.normal),
        // Flat shading is the same as Phong, on vertices that carry their face's normal.
        _ => {
            let terms = light_point(uniforms, &maps, &point, tint.xyz(), fragment.threshold_shift, record);
            lit_color(&maps, terms, record)
        }
    };
    color.extend(tint.w)
}

#[cfg_attr(optimized, inline(always))]
pub fn unlit_color<R: Real>(uniforms: Uniforms, tint: Vector<R>) -> Vector<R> {
    tint * tint.constant(uniforms.draw.material.kd)
}

/// Shows each of the normal's world coordinates, from −1 to 1, as a channel from 0 to 1.
#[cfg_attr(optimized, inline(always))]
pub fn normal_color<R: Real>(uniforms: Uniforms, normal: Vector<R>) -> Vector<R> {
    let half = normal.constant(Vec3::splat(0.5));
    normal.transformed(&uniforms.frame.world_from_eye()) * half + half
}

/// The sum of the terms, once the emission has had its map.
#[cfg_attr(optimized, inline(always))]
pub fn lit_color<R: Real>(
    maps: &impl MapValues<R>,
    mut terms: Terms<R>,
    record: &mut Option<&mut Record>,
) -> Vector<R> {
    if let Some(glow) = maps.texel(Slot::Emission, record) {
        terms.emission = terms.emission * glow.xyz();
    }
    terms.sum(record)
}
