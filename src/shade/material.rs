//! A point lit through its material: the maps that vary each term, then one reflection model or the other.
//! The twin of `material.wgsl`.
//!
//! Where a function takes `one`, that is the number 1, as a single `f32` or in every lane.

use glam::Vec3;

use super::lighting::{Paint, Point, Reflectance, Terms, reflect_lights, toon};
use super::metal::{self, Finish, metal_terms};
use super::real::Real;
use super::record::Record;
use super::texture::MapValues;
use super::vector::{Vector, Vector4};
use super::vertex::Uniforms;
use crate::frame::Shape;
use crate::scene::{MetallicRoughness, Slot};
use crate::view::Shading;

/// The colour map's texel, with the opacity map's alpha if there is one. It is white without either.
#[cfg_attr(optimized, inline(always))]
pub fn color_texel<R: Real>(maps: &impl MapValues<R>, one: R, record: &mut Option<&mut Record>) -> Vector4<R> {
    let mut texel = maps.texel(Slot::Color, record).unwrap_or(Vector::splat(one).extend(one));
    if let Some(opacity) = maps.texel(Slot::Opacity, record) {
        texel.w = opacity.w;
    }
    texel
}

/// The texture times the vertices' colour, and the alpha.
#[cfg_attr(optimized, inline(always))]
pub fn tint_at<R: Real>(
    maps: &impl MapValues<R>,
    vertex_color: Option<Vector4<R>>,
    one: R,
    record: &mut Option<&mut Record>,
) -> Vector4<R> {
    let texel = color_texel(maps, one, record);
    let (mut tint, mut alpha) = (texel.xyz(), texel.w * maps.material().opacity);
    if let Some(color) = vertex_color {
        (tint, alpha) = (tint * color.xyz(), alpha * color.w);
        if let Some(record) = record {
            record.vertex_color = Some(color.first());
        }
    }
    tint.extend(alpha)
}

/// Tilts a normal as its map says. The map's x runs along the tangent, its z along the normal, and its y across both.
#[cfg_attr(optimized, inline(always))]
pub fn map_normal<R: Real>(
    maps: &impl MapValues<R>,
    normal: Vector<R>,
    tangent: Vector4<R>,
    record: &mut Option<&mut Record>,
) -> Vector<R> {
    match maps.texel(Slot::Normal, record) {
        Some(texel) => tilted(normal, tangent, texel.xyz(), maps.material().normal_scale),
        None => normal,
    }
}

/// The direction that a texel of a normal map stands for. `scale` multiplies its x and y.
#[cfg_attr(optimized, inline(always))]
pub fn tilted<R: Real>(normal: Vector<R>, tangent: Vector4<R>, texel: Vector<R>, scale: f32) -> Vector<R> {
    let normal = normal.unit_or_zero(1e-12);
    let along_u = (tangent.xyz() - normal * normal.dot(tangent.xyz())).unit_or_zero(1e-8);
    let handedness = R::select(tangent.w.is_at_least(0.0), tangent.w.constant(1.0), tangent.w.constant(-1.0));
    let along_v = normal.cross(along_u) * handedness;
    along_u * ((texel.x * 2.0 - 1.0) * scale)
        + along_v * ((texel.y * 2.0 - 1.0) * scale)
        + normal * (texel.z * 2.0 - 1.0)
}

/// The terms at a point, with every map but those of colour and emission. `shift` moves toon's thresholds.
#[cfg_attr(optimized, inline(always))]
pub fn light_point<R: Real>(
    uniforms: Uniforms,
    maps: &impl MapValues<R>,
    point: &Point<R>,
    tint: Vector<R>,
    shift: f32,
    record: &mut Option<&mut Record>,
) -> Terms<R> {
    let one = tint.x.constant(1.0);
    let openness = openness_at(maps, one, record);
    if let Some(given) = maps.material().metallic_roughness {
        let finish = finish_at(given, maps, openness, record);
        let light = metal::reflect_lights(uniforms.frame, point, &finish, record);
        return metal_terms(uniforms, point, &finish, light, tint, shift, record);
    }
    let light = reflect_lights(uniforms.frame, point, shininess_at(maps, one, record), record);
    course_terms(uniforms, maps, light, openness, tint, shift, record)
}

/// The share of the ambient light that arrives.
#[cfg_attr(optimized, inline(always))]
pub fn openness_at<R: Real>(maps: &impl MapValues<R>, one: R, record: &mut Option<&mut Record>) -> R {
    (maps.varied(one, Slot::Occlusion, record) - 1.0) * maps.material().occlusion_strength + 1.0
}

/// The exponent of the course's highlight, or `None` for a material that has no highlight.
#[cfg_attr(optimized, inline(always))]
pub fn shininess_at<R: Real>(maps: &impl MapValues<R>, one: R, record: &mut Option<&mut Record>) -> Option<R> {
    let material = maps.material();
    let shininess = maps.varied(one.constant(material.ns), Slot::Shininess, record).at_least(one);
    (material.ks != Vec3::ZERO).then_some(shininess)
}

#[cfg_attr(optimized, inline(always))]
pub fn finish_at<R: Real>(
    given: MetallicRoughness,
    maps: &impl MapValues<R>,
    openness: R,
    record: &mut Option<&mut Record>,
) -> Finish<R> {
    let metallic = maps.varied(openness.constant(given.metallic), Slot::Metallic, record);
    let roughness = maps.varied(openness.constant(given.roughness), Slot::Roughness, record);
    Finish::new(metallic, roughness, openness)
}

/// The terms of the course's formula, from the light that the point returns.
#[cfg_attr(optimized, inline(always))]
pub fn course_terms<R: Real>(
    uniforms: Uniforms,
    maps: &impl MapValues<R>,
    mut light: Reflectance<R>,
    openness: R,
    tint: Vector<R>,
    shift: f32,
    record: &mut Option<&mut Record>,
) -> Terms<R> {
    if uniforms.draw.shape == Shape::Surface(Shading::Toon) {
        light = toon(light, shift, record);
    }
    let mut lit = Paint::of(uniforms.frame, maps.material()).terms(light, tint);
    if maps.material().maps[Slot::Occlusion].is_some() {
        lit.ambient = lit.ambient * openness;
    }
    if let Some(texel) = maps.texel(Slot::Specular, record) {
        lit.specular = lit.specular * texel.xyz();
    }
    lit
}
