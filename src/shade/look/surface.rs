//! A material at one point, with every map applied: all that lighting needs to know of it.

use glam::Vec3;

use super::integrals::{Albedos, albedos};
use super::iridescence::film_reflectance;
use super::microfacet::{Anisotropy, Fresnel, schlick};
use crate::scene::{Extensions, Slot};
use crate::shade::functions::{clamp, mix};
use crate::shade::lighting::{Point, facing, new_point};
use crate::shade::material::{finish_at, map_normal, openness_at, shininess_at, tilted};
use crate::shade::metal::{LEAST_ROUGHNESS, fifth_power};
use crate::shade::real::{Real, apart};
use crate::shade::record::{Record, note};
use crate::shade::texture::MapValues;
use crate::shade::vector::{Vector, Vector4};
use crate::shade::vertex::Uniforms;

/// Under an environment, the course's Ks times this is what the surface reflects head-on. Ks 0.5 is then usual plastic.
const HEAD_ON_PER_KS: f32 = 0.08;
/// What varnish reflects head-on.
pub const CLEARCOAT_HEAD_ON: f32 = 0.04;

/// A point of a mesh in eye space.
#[derive(Clone, Copy)]
pub struct Geometry<R> {
    pub position: Vector<R>,
    pub normal: Vector<R>,
    /// It is only read if the draw uses tangents.
    pub tangent: Vector4<R>,
    pub color: Option<Vector4<R>>,
}

pub struct Surface<R> {
    pub point: Point<R>,
    /// Kd and Ka, with the texture and the vertices' colour.
    pub base: Vector<R>,
    pub ambient: Vector<R>,
    /// From the occlusion map.
    pub openness: R,
    /// The course's Ks and Ns, for a material that has a highlight of that kind.
    pub phong: Option<(Vector<R>, R)>,
    pub metallic: R,
    pub roughness: R,
    /// What the share that is not metal reflects, and what the whole does.
    pub non_metal: Fresnel<R>,
    pub fresnel: Fresnel<R>,
    /// The share of ambient light that the highlight returns.
    pub albedos: Albedos<R>,
    pub anisotropy: Option<Anisotropy<R>>,
    pub film: Option<Film<R>>,
    pub sheen: Option<Sheen<R>>,
    pub clearcoat: Option<Clearcoat<R>>,
    pub glass: Option<Glass<R>>,
    /// The share of the base's light that its sheen and its clearcoat let out.
    pub uncovered: R,
}

pub struct Film<R> {
    pub strength: R,
    /// It takes the place of the Fresnel term.
    pub reflectance: Vector<R>,
}

pub struct Sheen<R> {
    pub color: Vector<R>,
    pub roughness: R,
    pub albedo: R,
}

pub struct Clearcoat<R> {
    pub strength: R,
    pub roughness: R,
    pub normal: Vector<R>,
    /// The share of the light from below that it lets out.
    pub passed: R,
}

pub struct Glass<R> {
    pub transmission: R,
    pub thickness: R,
    /// It may be smoother than the highlight's.
    pub roughness: R,
    /// The share of the light from behind that comes through the surface.
    pub color: Vector<R>,
}

impl<R: Real> Surface<R> {
    /// `tint` is the texture and vertex colour.
    pub fn new(
        uniforms: Uniforms,
        maps: &impl MapValues<R>,
        (geometry, is_front): (&Geometry<R>, R::Bool),
        tint: &Vector<R>,
        record: &mut Option<&mut Record>,
    ) -> Self {
        apart!(tint.x, {
            let (material, zero, one) = (maps.material(), tint.x.constant(0.0), tint.x.constant(1.0));
            let normal = match uniforms.draw.map(Slot::Normal) {
                Some(_) => map_normal(maps, geometry.normal, geometry.tangent, record),
                None => geometry.normal,
            };
            let point = new_point(uniforms.frame, geometry.position, normal, is_front);
            let (base, openness) = (tint.constant(material.kd) * *tint, openness_at(maps, one, record));

            let (mut phong, mut metallic, mut roughness) = (None, zero, one);
            let mut non_metal = Fresnel { head_on: Vector::splat(zero), grazing: zero };
            if let Some(given) = material.metallic_roughness {
                let finish = finish_at(given, maps, openness, record);
                (metallic, roughness) = (finish.metallic, finish.roughness);
                non_metal = non_metal_fresnel(material.extensions.as_ref(), maps, one, record);
            } else if let Some(shininess) = shininess_at(maps, one, record) {
                let mut ks = tint.constant(material.ks);
                if let Some(texel) = maps.texel(Slot::Specular, record) {
                    ks = ks * texel.xyz();
                }
                phong = Some((ks, shininess));
                // This is the roughness whose highlight is as wide. Phong's is as narrow as Blinn's of 4 times the power.
                let blinn_power = if uniforms.frame.is_blinn { shininess } else { shininess * 4.0 };
                roughness = (one * 2.0 / (blinn_power + 2.0)).sqrt().sqrt();
                let head_on = (ks * one.constant(HEAD_ON_PER_KS)).at_most(Vector::splat(one));
                // No real surface reflects under 2% head-on. Below that, the grazing reflection fades away too.
                non_metal = Fresnel { head_on, grazing: clamp(head_on.greatest() * 50.0, 1.0) };
            }
            let mut surface = Self {
                point,
                base,
                ambient: tint.constant(material.ambient()) * *tint,
                openness,
                phong,
                metallic,
                roughness,
                non_metal,
                fresnel: Fresnel {
                    head_on: non_metal.head_on.towards(base, metallic),
                    grazing: mix(non_metal.grazing, one, metallic),
                },
                albedos: ambient_albedos(uniforms, point.normal.dot(point.to_viewer), roughness),
                anisotropy: None,
                film: None,
                sheen: None,
                clearcoat: None,
                glass: None,
                uncovered: one,
            };
            if let Some(terms) = &material.extensions {
                surface.extend(uniforms, terms, maps, (geometry, is_front), record);
            }
            surface
        })
    }

    /// What a Fresnel term returns of ambient light, with any film over it.
    #[cfg_attr(optimized, inline(always))]
    pub fn ambient_reflectance(&self, fresnel: &Fresnel<R>) -> Vector<R> {
        let Albedos { head_on, grazing, .. } = self.albedos;
        let (once, whole) = (fresnel.head_on * head_on + Vector::splat(fresnel.grazing * grazing), head_on + grazing);
        // Light that bounces between the facets of a rough surface comes out too, tinted again by each bounce.
        let mut returned = once + once * fresnel.head_on * (whole.constant(1.0) / whole - 1.0);
        if let Some(film) = &self.film {
            returned = returned.towards(film.reflectance, film.strength);
        }
        returned
    }

    /// The share of the base colour's light that is scattered or passes through, given what a non-metal would mirror.
    #[cfg_attr(optimized, inline(always))]
    pub fn entering(&self, mirrored: Vector<R>) -> R {
        (-self.metallic + 1.0) * clamp(-mirrored.greatest() + 1.0, 1.0)
    }

    fn extend(
        &mut self,
        uniforms: Uniforms,
        terms: &Extensions,
        maps: &impl MapValues<R>,
        (geometry, is_front): (&Geometry<R>, R::Bool),
        record: &mut Option<&mut Record>,
    ) {
        apart!(self.roughness, {
            let (Point { normal, to_viewer, .. }, one) = (self.point, self.roughness.constant(1.0));
            let n_dot_v = normal.dot(to_viewer);
            if uniforms.draw.is_anisotropic() {
                self.anisotropy = Some(anisotropy_at(terms, maps, geometry, normal, record));
            }
            if terms.iridescence > 0.0 {
                let strength = maps.varied(one * terms.iridescence, Slot::Iridescence, record);
                let [thinnest, thickest] = terms.iridescence_thickness;
                let thickness = maps.varied(one, Slot::IridescenceThickness, record) * (thickest - thinnest) + thinnest;
                let reflectance = film_reflectance(terms.iridescence_ior, thickness, &self.fresnel.head_on, n_dot_v);
                note(record, "iridescence", [strength]);
                note(record, "film in nm", [thickness]);
                note(record, "film", reflectance.to_array());
                self.film = Some(Film { strength, reflectance });
            }
            if terms.sheen_color != Vec3::ZERO {
                let mut color = normal.constant(terms.sheen_color);
                if let Some(texel) = maps.texel(Slot::SheenColor, record) {
                    color = color * texel.xyz();
                }
                let roughness = maps.varied(one * terms.sheen_roughness, Slot::SheenRoughness, record);
                let albedo = albedos(n_dot_v, roughness).sheen;
                note(record, "sheen", color.to_array());
                self.uncovered = clamp(one - color.greatest() * albedo, 1.0);
                self.sheen = Some(Sheen { color, roughness, albedo });
            }
            if terms.clearcoat > 0.0 {
                let strength = maps.varied(one * terms.clearcoat, Slot::Clearcoat, record);
                let roughness = maps.varied(one * terms.clearcoat_roughness, Slot::ClearcoatRoughness, record);
                let mut normal = geometry.normal;
                if uniforms.draw.map(Slot::ClearcoatNormal).is_some()
                    && let Some(texel) = maps.texel(Slot::ClearcoatNormal, record)
                {
                    normal = tilted(normal, geometry.tangent, texel.xyz(), terms.clearcoat_normal_scale);
                }
                let normal = facing(normal, is_front, to_viewer);
                let passed = one - strength * schlick(one * CLEARCOAT_HEAD_ON, normal.dot(to_viewer));
                note(record, "clearcoat", [strength]);
                self.uncovered = self.uncovered * passed;
                self.clearcoat =
                    Some(Clearcoat { strength, roughness: roughness.at_least(one * LEAST_ROUGHNESS), normal, passed });
            }
            if terms.transmission > 0.0 {
                let transmission = maps.varied(one * terms.transmission, Slot::Transmission, record);
                let thickness = maps.varied(one * terms.thickness, Slot::Thickness, record);
                let entering = self.entering(self.ambient_reflectance(&self.non_metal));
                // This undoes the least roughness, so that polished glass does not blur.
                let roughness = self.roughness * clamp((self.roughness - LEAST_ROUGHNESS) * 25.0, 1.0);
                note(record, "transmission", [transmission]);
                let color = self.base * (transmission * entering * self.uncovered);
                self.glass = Some(Glass { transmission, thickness, roughness, color });
            }
        });
    }
}

/// By the index of refraction, and `KHR_materials_specular`.
#[cfg_attr(optimized, inline(always))]
fn non_metal_fresnel<R: Real>(
    terms: Option<&Extensions>,
    maps: &impl MapValues<R>,
    one: R,
    record: &mut Option<&mut Record>,
) -> Fresnel<R> {
    let given = terms.unwrap_or(&Extensions::NONE);
    let mut head_on = Vector::splat(one).constant(given.head_on());
    if let Some(texel) = maps.texel(Slot::SpecularColor, record) {
        head_on = head_on * texel.xyz();
    }
    let strength = maps.varied(one * given.specular_strength, Slot::SpecularStrength, record);
    let head_on = head_on.at_most(Vector::splat(one)) * strength;
    if terms.is_some() {
        note(record, "F0", head_on.to_array());
    }
    Fresnel { head_on, grazing: strength }
}

/// Without an environment they are those of `metal.rs`, so that adding shadows changes nothing else.
#[cfg_attr(optimized, inline(always))]
pub fn ambient_albedos<R: Real>(uniforms: Uniforms, n_dot_v: R, roughness: R) -> Albedos<R> {
    if uniforms.frame.look.environment.is_some() {
        return albedos(n_dot_v.abs(), roughness);
    }
    let grazing = fifth_power(clamp(-n_dot_v.abs() + 1.0, 1.0)) * (-roughness + 1.0);
    Albedos { head_on: -grazing + 1.0, grazing, sheen: grazing.constant(0.0) }
}

/// `normal` is the one that is lit with.
#[cfg_attr(optimized, inline(always))]
fn anisotropy_at<R: Real>(
    terms: &Extensions,
    maps: &impl MapValues<R>,
    geometry: &Geometry<R>,
    normal: Vector<R>,
    record: &mut Option<&mut Record>,
) -> Anisotropy<R> {
    let half = normal.x.constant(0.5);
    let (mut x, mut y, mut strength) = (half, half.constant(0.0), half.constant(terms.anisotropy));
    if let Some(texel) = maps.texel(Slot::Anisotropy, record) {
        (x, y, strength) = (texel.x - 0.5, texel.y - 0.5, strength * texel.z);
    }
    // It is turned, and then written as a texel of a normal map that lies flat in the surface.
    let (sine, cosine) = libm::sincosf(terms.anisotropy_rotation);
    let turned = Vector { x: x * cosine - y * sine + 0.5, y: x * sine + y * cosine + 0.5, z: half };
    let along = tilted(geometry.normal, geometry.tangent, turned, 1.0);
    let direction = (along - normal * normal.dot(along)).unit_or_zero(1e-8);
    note(record, "anisotropy", [strength]);
    // Where there is no direction, there is no anisotropy.
    Anisotropy { direction, strength: strength * direction.dot(direction) }
}
