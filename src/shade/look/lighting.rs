//! What a surface returns of each light, and of the light from all round.

use super::environment::{irradiance, radiance};
use super::microfacet::{Anisotropy, highlight, mirror_direction, schlick};
use super::shadow::{Receiver, visibility};
use super::sheen::sheen_lobe;
use super::surface::{CLEARCOAT_HEAD_ON, Surface, ambient_albedos};
use crate::frame::{ColoredLight, EyeLight, EyeLook, Shape};
use crate::shade::functions::clamp;
use crate::shade::lighting::{Point, Reflectance, direction_to, reflect_light, toon};
use crate::shade::metal::{DIFFUSE_SHARE, TOON_KS, studio};
use crate::shade::real::{Real, apart};
use crate::shade::record::{MetalLight, Record, TracedMetal, note};
use crate::shade::vector::{Vector, Vector4};
use crate::shade::vertex::Uniforms;
use crate::view::Shading;

/// The light that a surface scatters, and the light that it mirrors.
#[derive(Clone, Copy)]
pub struct Returned<R> {
    pub diffuse: Vector<R>,
    pub specular: Vector<R>,
}

/// The unit direction to a light, and how much of its colour arrives at a point if nothing is in the way.
#[cfg_attr(optimized, inline(always))]
pub fn arriving<R: Real>(light: &ColoredLight, position: Vector<R>) -> (Vector<R>, R) {
    let (to_light, mut share) = (direction_to(light.place, position), position.x.constant(1.0));
    if let Some(per_range_squared) = light.falloff {
        let offset = position.constant(light.place.truncate()) - position;
        let squared = offset.dot(offset).at_least(share.constant(1e-12));
        let near_end = clamp(squared * per_range_squared, 1.0);
        share = (share - near_end * near_end) / squared;
    }
    if let Some(cone) = light.cone {
        let inside = clamp(to_light.dot_point(cone), 1.0);
        share = share * inside * inside;
    }
    (to_light, share)
}

/// The sum over the lights. With no `receiver` they cast no shadows. `shift` moves toon's thresholds.
pub fn reflect_lights<R: Real>(
    Uniforms { frame, draw }: Uniforms,
    surface: &Surface<R>,
    receiver: Option<&Receiver<R>>,
    shift: f32,
    record: &mut Option<&mut Record>,
) -> Returned<R> {
    apart!(surface.roughness, {
        let (point, zero) = (&surface.point, surface.roughness.constant(0.0));
        let is_metallic_roughness = draw.material.metallic_roughness.is_some();
        if let Some(record) = record.as_mut().filter(|_| is_metallic_roughness) {
            let (metallic, roughness) = (surface.metallic.first(), surface.roughness.first());
            record.metal = Some(TracedMetal { metallic, roughness, ..TracedMetal::default() });
        }
        let mut sum = Returned { diffuse: Vector::splat(zero), specular: Vector::splat(zero) };
        // Toon shading takes only how bright the lights are.
        let mut grey = Reflectance { diffuse: zero, specular: zero };
        for (number, light) in frame.look.lights.iter().enumerate() {
            let (to_light, mut share) = arriving(light, point.position);
            if let Some(receiver) = receiver.filter(|_| !light.shadows.is_empty()) {
                share =
                    share * visibility(&frame.look, (Some(number), light.shadows.clone()), receiver, &to_light, record);
            }
            let (one, white) = match is_metallic_roughness {
                true => reflect_off_layers(surface, &to_light, record),
                false => reflect_by_course(surface, light, frame.is_blinn),
            };
            let color = to_light.constant(light.color) * share;
            sum =
                Returned { diffuse: sum.diffuse + one.diffuse * color, specular: sum.specular + one.specular * color };
            let white = Reflectance { diffuse: white.diffuse * color.mean(), specular: white.specular * color.mean() };
            grey.add(white);
            if let Some(record) = record {
                record.lights.push([white.diffuse.first(), white.specular.first()]);
            }
        }
        if draw.shape != Shape::Surface(Shading::Toon) {
            return sum;
        }
        let banded = toon(grey, shift, record);
        let highlight = match surface.phong {
            Some((ks, _)) => ks,
            None => Vector::splat(zero.constant(if is_metallic_roughness { TOON_KS } else { 0.0 })),
        };
        Returned { diffuse: surface.base * banded.diffuse, specular: highlight * banded.specular }
    })
}

/// What the course's formula returns of a white light of strength 1, and the same before the material colours it.
#[cfg_attr(optimized, inline(always))]
fn reflect_by_course<R: Real>(
    surface: &Surface<R>,
    light: &ColoredLight,
    is_blinn: bool,
) -> (Returned<R>, Reflectance<R>) {
    let (ks, shininess) = surface.phong.unzip();
    let white = reflect_light(&EyeLight { place: light.place, strength: 1.0 }, &surface.point, shininess, is_blinn);
    // With no Ks there is no highlight, so any colour will do.
    (Returned { diffuse: surface.base * white.diffuse, specular: ks.unwrap_or(surface.base) * white.specular }, white)
}

/// The same by the metallic-roughness formula, with the sheen over it and the clearcoat over both.
fn reflect_off_layers<R: Real>(
    surface: &Surface<R>,
    to_light: &Vector<R>,
    record: &mut Option<&mut Record>,
) -> (Returned<R>, Reflectance<R>) {
    apart!(to_light.x, {
        let (l, Point { normal: n, to_viewer: v, .. }) = (*to_light, surface.point);
        let (h, n_dot_l) = ((l + v).unit_or_zero(1e-12), n.dot(l));
        let (matt, v_dot_h) = (clamp(n_dot_l, 1.0), v.dot(h));
        let [pi_distribution, visibility] = highlight(n, [l, v, h], surface.roughness, surface.anisotropy.as_ref());
        let (mut fresnel, mut non_metal) = (surface.fresnel.at(v_dot_h), surface.non_metal.at(v_dot_h));
        if let Some(film) = &surface.film {
            fresnel = fresnel.towards(film.reflectance, film.strength);
            non_metal = non_metal.towards(film.reflectance, film.strength);
        }
        if let Some(Record { metal: Some(traced), .. }) = record {
            traced.lights.push(MetalLight {
                n_dot_l: n_dot_l.first(),
                distribution: pi_distribution.first() / std::f32::consts::PI,
                visibility: visibility.first(),
                fresnel: non_metal.mean().first(),
            });
        }
        let mirrored = pi_distribution * visibility * matt;
        let diffuse = surface.base * (scattered(surface, non_metal) * matt);
        let mut specular = fresnel * (mirrored * surface.uncovered);
        let mut over_base = Vector::splat(matt.constant(0.0));
        if let Some(sheen) = &surface.sheen {
            over_base = sheen.color * (sheen_lobe(sheen.roughness, n.dot(h), n_dot_l, n.dot(v)) * matt);
        }
        if let Some(coat) = &surface.clearcoat {
            let [pi_distribution, visibility] = highlight(coat.normal, [l, v, h], coat.roughness, None);
            let off_coat =
                schlick(matt.constant(CLEARCOAT_HEAD_ON), v_dot_h) * coat.strength * pi_distribution * visibility;
            over_base = over_base * coat.passed + Vector::splat(off_coat * clamp(coat.normal.dot(l), 1.0));
        }
        specular = specular + over_base;
        let if_white = mirrored * (non_metal.mean() * (-surface.metallic + 1.0) + surface.metallic);
        (Returned { diffuse, specular }, Reflectance { diffuse: matt, specular: if_white })
    })
}

/// The share of the base colour that comes back as diffuse light, given what a non-metal would mirror.
#[cfg_attr(optimized, inline(always))]
fn scattered<R: Real>(surface: &Surface<R>, mirrored: Vector<R>) -> R {
    let share = surface.entering(mirrored) * surface.uncovered;
    match &surface.glass {
        Some(glass) => share * (-glass.transmission + 1.0),
        None => share,
    }
}

/// The share of the environment's key light that is blocked.
#[cfg_attr(optimized, inline(always))]
pub fn key_shadow<R: Real>(look: &EyeLook, receiver: &Receiver<R>, record: &mut Option<&mut Record>) -> R {
    let Some(environment) = look.environment.as_ref().filter(|environment| !environment.shadows.is_empty()) else {
        return receiver.normal.x.constant(0.0);
    };
    let to_key = receiver.normal.constant(environment.key);
    -visibility(look, (None, environment.shadows.clone()), receiver, &to_key, record) + 1.0
}

/// What the surface returns of the environment, or of the ambient light. `shadow` is as [`key_shadow`] gives it.
pub fn reflect_surroundings<R: Real>(
    uniforms: Uniforms,
    surface: &Surface<R>,
    shadow: R,
    record: &mut Option<&mut Record>,
) -> Returned<R> {
    apart!(shadow, {
        let (Uniforms { frame, draw }, Point { normal, to_viewer, .. }) = (uniforms, surface.point);
        let (look, zero) = (&frame.look, Vector::splat(shadow.constant(0.0)));
        let is_course = draw.material.metallic_roughness.is_none();
        if draw.shape == Shape::Surface(Shading::Toon) || (is_course && look.environment.is_none()) {
            return Returned { diffuse: surface.ambient * (surface.openness * look.ambient), specular: zero };
        }
        let (from_all_round, body) = match &look.environment {
            Some(environment) => (shadowed(irradiance(environment, &normal), shadow), surface.base),
            None => {
                (Vector::splat(studio(normal, shadow.constant(1.0)) * (DIFFUSE_SHARE * look.ambient)), surface.ambient)
            }
        };
        note(record, "irradiance", from_all_round.to_array());
        let diffuse = body * from_all_round * scattered(surface, surface.ambient_reflectance(&surface.non_metal));
        if is_course && surface.phong.is_none() {
            return Returned { diffuse: diffuse * surface.openness, specular: zero };
        }

        let mirrored =
            mirrored_light(look, &surface.point, (&normal, surface.roughness), surface.anisotropy.as_ref(), shadow);
        note(record, "radiance", mirrored.to_array());
        let mut over_base = zero;
        if let Some(sheen) = &surface.sheen {
            over_base = sheen.color * from_all_round * sheen.albedo;
        }
        if let Some(coat) = &surface.clearcoat {
            let albedos = ambient_albedos(uniforms, coat.normal.dot(to_viewer), coat.roughness);
            let light = mirrored_light(look, &surface.point, (&coat.normal, coat.roughness), None, shadow);
            over_base = over_base * coat.passed
                + light * (coat.strength * (albedos.head_on * CLEARCOAT_HEAD_ON + albedos.grazing));
        }
        let specular = (mirrored * surface.ambient_reflectance(&surface.fresnel) * surface.uncovered + over_base)
            * surface.openness;
        note(record, "reflection", specular.to_array());
        Returned { diffuse: diffuse * surface.openness, specular }
    })
}

/// The light that a layer with this normal and roughness mirrors.
fn mirrored_light<R: Real>(
    look: &EyeLook,
    point: &Point<R>,
    (normal, roughness): (&Vector<R>, R),
    anisotropy: Option<&Anisotropy<R>>,
    shadow: R,
) -> Vector<R> {
    apart!(shadow, {
        let mirrored = mirror_direction(*normal, point.to_viewer, roughness, anisotropy);
        match &look.environment {
            Some(environment) => {
                // A rough surface's lobe leans towards its normal.
                let alpha = roughness * roughness;
                let direction = mirrored.towards(*normal, alpha * alpha);
                shadowed(radiance(environment, &direction, roughness), shadow)
            }
            None => Vector::splat(studio(mirrored, roughness) * look.ambient),
        }
    })
}

/// A texel of the environment, less the key light's share of it as far as that is in shadow.
#[cfg_attr(optimized, inline(always))]
pub fn shadowed<R: Real>(texel: Vector4<R>, shadow: R) -> Vector<R> {
    texel.xyz() * (-texel.w * shadow + 1.0)
}
