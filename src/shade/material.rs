//! A point lit through its material: the maps that vary each term, then one reflection model or the other.
//! The twin of `material.wgsl`.

use glam::Vec3;

use super::lighting::{Paint, Point, Terms, reflect_lights, toon};
use super::metal::{Finish, metal_terms};
use super::real::Real;
use super::record::Record;
use super::texture::Sampler;
use super::vector::{Vector, Vector4};
use super::vertex::Uniforms;
use crate::frame::Shape;
use crate::scene::Slot;
use crate::view::Shading;

/// Tilts a normal as its map says. The map's x runs along the tangent, its z along the normal, and its y across both.
#[cfg_attr(optimized, inline(always))]
pub fn map_normal<R: Real>(
    sampler: &Sampler<R>,
    normal: Vector<R>,
    tangent: Vector4<R>,
    record: &mut Option<&mut Record>,
) -> Vector<R> {
    let Some(texel) = sampler.texel(Slot::Normal, record) else { return normal };
    let normal = normal.unit_or_zero(1e-12);
    let along_u = (tangent.xyz() - normal * normal.dot(tangent.xyz())).unit_or_zero(1e-8);
    let handedness = R::select(tangent.w.is_at_least(0.0), tangent.w.constant(1.0), tangent.w.constant(-1.0));
    let along_v = normal.cross(along_u) * handedness;
    let scale = sampler.material.normal_scale;
    along_u * ((texel.x * 2.0 - 1.0) * scale)
        + along_v * ((texel.y * 2.0 - 1.0) * scale)
        + normal * (texel.z * 2.0 - 1.0)
}

/// The terms at a point, with every map but those of colour and emission. `shift` moves toon's thresholds.
#[cfg_attr(optimized, inline(always))]
pub fn light_point<R: Real>(
    uniforms: Uniforms,
    sampler: &Sampler<R>,
    point: &Point<R>,
    tint: Vector<R>,
    shift: f32,
    record: &mut Option<&mut Record>,
) -> Terms<R> {
    let (frame, material, one) = (uniforms.frame, sampler.material, tint.x.constant(1.0));
    let openness = (sampler.varied(one, Slot::Occlusion, record) - 1.0) * material.occlusion_strength + 1.0;
    if let Some(given) = material.metallic_roughness {
        let metallic = sampler.varied(one.constant(given.metallic), Slot::Metallic, record);
        let roughness = sampler.varied(one.constant(given.roughness), Slot::Roughness, record);
        let finish = Finish { metallic, roughness, openness };
        return one.apart(
            #[cfg_attr(optimized, inline(always))]
            || metal_terms(uniforms, point, finish, tint, shift, record),
        );
    }

    let shininess = sampler.varied(one.constant(material.ns), Slot::Shininess, record).at_least(one);
    let mut light = reflect_lights(frame, point, (material.ks != Vec3::ZERO).then_some(shininess), record);
    if uniforms.draw.shape == Shape::Surface(Shading::Toon) {
        light = toon(light, shift, record);
    }
    let mut lit = Paint::of(frame, material).terms(light, tint);
    if material.maps[Slot::Occlusion].is_some() {
        lit.ambient = lit.ambient * openness;
    }
    if let Some(texel) = sampler.texel(Slot::Specular, record) {
        lit.specular = lit.specular * texel.xyz();
    }
    lit
}
