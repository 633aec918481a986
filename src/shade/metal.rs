//! The metallic-roughness reflection model: Appendix B of the glTF 2.0 specification. The twin of `metal.wgsl`.
//!
//! The formula is linear in the base colour, so what a point returns is again a few numbers that the colour multiplies.

use glam::Vec3;

use super::functions::clamp;
use super::lighting::{Paint, Point, Reflectance, Terms, direction_to, toon};
use super::real::Real;
use super::record::{MetalLight, Record, TracedMetal};
use super::vector::Vector;
use super::vertex::Uniforms;
use crate::frame::{EyeLight, Frame, Shape};
use crate::view::Shading;

/// What a non-metal reflects head-on.
const DIELECTRIC: f32 = 0.04;
/// A perfect mirror would show a light in no pixel at all.
pub(super) const LEAST_ROUGHNESS: f32 = 0.08;
/// How bright toon's highlight is.
pub(super) const TOON_KS: f32 = 0.5;

/// The studio's soft lamps, in eye space: a unit direction and a brightness each.
const LAMPS: [(Vec3, f32); 3] =
    [(Vec3::new(-0.6, 0.64, 0.48), 20.0), (Vec3::new(0.96, -0.28, 0.0), 16.0), (Vec3::new(-0.6, -0.48, 0.64), 9.0)];
/// The brightness of its floor and of its ceiling.
const FLOOR: f32 = 1.5;
const CEILING: f32 = 7.0;
/// The share of the studio's light that diffuse surfaces get. The lights give them the rest.
pub(super) const DIFFUSE_SHARE: f32 = 0.45;

#[derive(Clone, Copy)]
pub struct Finish<R> {
    pub metallic: R,
    pub roughness: R,
    /// The share of the ambient light that arrives.
    pub openness: R,
}

impl<R: Real> Finish<R> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(metallic: R, roughness: R, openness: R) -> Self {
        Self { metallic, roughness: roughness.at_least(roughness.constant(LEAST_ROUGHNESS)), openness }
    }
}

/// π · f · (n·l) = base colour · (diffuse + metal) + white.
#[derive(Clone, Copy)]
pub struct Shares<R> {
    diffuse: R,
    pub(super) metal: R,
    pub(super) white: R,
    /// What a matt white surface would return.
    pub(super) matt: R,
}

impl<R: Real> Shares<R> {
    #[cfg_attr(optimized, inline(always))]
    pub fn splat(value: R) -> Self {
        Self { diffuse: value, metal: value, white: value, matt: value }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn add(&mut self, other: Self) {
        self.diffuse = self.diffuse + other.diffuse;
        self.metal = self.metal + other.metal;
        self.white = self.white + other.white;
        self.matt = self.matt + other.matt;
    }
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn fifth_power<R: Real>(x: R) -> R {
    let square = x * x;
    square * square * x
}

/// g(x) in V = 1 / (g(n·l) · g(n·v)).
#[cfg_attr(optimized, inline(always))]
fn masking<R: Real>(cosine: R, alpha_squared: R) -> R {
    cosine.abs() + (alpha_squared + (-alpha_squared + 1.0) * cosine * cosine).sqrt()
}

#[cfg_attr(optimized, inline(always))]
pub fn reflect_light<R: Real>(
    light: &EyeLight,
    point: &Point<R>,
    &Finish { metallic, roughness, .. }: &Finish<R>,
    record: &mut Option<&mut Record>,
) -> Shares<R> {
    let (l, n, v) = (direction_to(light.place, point.position), point.normal, point.to_viewer);
    let (h, n_dot_l) = ((l + v).unit_or_zero(1e-12), n.dot(l));
    let alpha = roughness * roughness;
    let alpha_squared = alpha * alpha;

    // 1 − (n·h)² is taken as |n × h|², which keeps its digits where the highlight is.
    let (off_axis, n_dot_h) = (n.cross(h), n.dot(h));
    let spread = off_axis.dot(off_axis) + n_dot_h * n_dot_h * alpha_squared;
    let pi_distribution = alpha_squared / (spread * spread).at_least(spread.constant(1e-12));
    let visibility = alpha.constant(1.0) / (masking(n_dot_l, alpha_squared) * masking(n.dot(v), alpha_squared));
    let grazing = fifth_power(clamp(-v.dot(h).abs() + 1.0, 1.0));
    let fresnel = grazing * (1.0 - DIELECTRIC) + DIELECTRIC;
    if let Some(Record { metal: Some(traced), .. }) = record {
        traced.lights.push(MetalLight {
            n_dot_l: n_dot_l.first(),
            distribution: pi_distribution.first() / std::f32::consts::PI,
            visibility: visibility.first(),
            fresnel: fresnel.first(),
        });
    }

    let matt = clamp(n_dot_l, 1.0) * light.strength;
    let (mirrored, non_metal) = (pi_distribution * visibility * matt, -metallic + 1.0);
    Shares {
        diffuse: matt * non_metal * (-fresnel + 1.0),
        metal: mirrored * metallic * (-grazing + 1.0),
        white: mirrored * (non_metal * fresnel + metallic * grazing),
        matt,
    }
}

/// The sum over the lights.
#[cfg_attr(optimized, inline(always))]
pub fn reflect_lights<R: Real>(
    frame: &Frame,
    point: &Point<R>,
    finish: &Finish<R>,
    record: &mut Option<&mut Record>,
) -> Shares<R> {
    if let Some(record) = record {
        let (metallic, roughness) = (finish.metallic.first(), finish.roughness.first());
        record.metal = Some(TracedMetal { metallic, roughness, ..TracedMetal::default() });
    }
    let mut sum = Shares::splat(finish.metallic.constant(0.0));
    for light in &frame.lights {
        let one = reflect_light(light, point, finish, record);
        sum.add(one);
        if let Some(record) = record {
            record.lights.push([one.diffuse.first(), (one.metal + one.white).first()]);
        }
    }
    sum
}

/// How bright the studio is in a unit direction, for an ambient light of 1, blurred as this roughness blurs it.
/// Without it a metal, which only mirrors, would be black wherever it does not mirror a light.
#[cfg_attr(optimized, inline(always))]
pub(super) fn studio<R: Real>(direction: Vector<R>, roughness: R) -> R {
    let blur = roughness * roughness;
    let height = direction.y / (direction.y.abs() + blur + 0.12);
    let mut brightness = (height * 0.5 + 0.5) * (CEILING - FLOOR) + FLOOR;
    // A lamp spreads as it blurs, and dims to match.
    let width = blur * 0.9 + 0.2;
    for (towards, lamp) in LAMPS {
        let nearness = clamp((direction.dot(direction.constant(towards)) - 1.0) / width + 1.0, 1.0);
        brightness = brightness + nearness * nearness * (nearness * -2.0 + 3.0) * (lamp * 0.2) / width;
    }
    brightness
}

/// The ambient light that the base colour multiplies, and its white reflection.
#[cfg_attr(optimized, inline(always))]
fn reflect_studio<R: Real>(point: &Point<R>, &Finish { metallic, roughness, .. }: &Finish<R>) -> Reflectance<R> {
    let (n, v) = (point.normal, point.to_viewer);
    let n_dot_v = n.dot(v);
    let mirrored = studio(n * (n_dot_v * 2.0) - v, roughness);
    let scattered = studio(n, roughness.constant(1.0)) * DIFFUSE_SHARE;
    let grazing = fifth_power(clamp(-n_dot_v.abs() + 1.0, 1.0)) * (-roughness + 1.0);
    let (fresnel, non_metal) = (grazing * (1.0 - DIELECTRIC) + DIELECTRIC, -metallic + 1.0);
    Reflectance {
        diffuse: scattered * non_metal * (-fresnel + 1.0) + mirrored * metallic * (-grazing + 1.0),
        specular: mirrored * (non_metal * fresnel + metallic * grazing),
    }
}

/// The terms, from the `sum` of what the point returns of the lights.
/// `tint` is the texture and vertex colour, which multiply the base colour. `shift` moves toon's thresholds.
#[cfg_attr(optimized, inline(always))]
pub fn metal_terms<R: Real>(
    Uniforms { frame, draw }: Uniforms,
    point: &Point<R>,
    finish: &Finish<R>,
    sum: Shares<R>,
    tint: Vector<R>,
    shift: f32,
    record: &mut Option<&mut Record>,
) -> Terms<R> {
    let (material, zero) = (&draw.material, finish.metallic.constant(0.0));
    if draw.shape == Shape::Surface(Shading::Toon) {
        // Bands need a body to lie on, which a metal lacks, and an even ambient light.
        let banded = toon(Reflectance { diffuse: sum.matt, specular: sum.metal + sum.white }, shift, record);
        let lit = Paint::of(frame, material).terms(banded, tint);
        let specular = Vector::splat(banded.specular * TOON_KS);
        return Terms { ambient: lit.ambient * finish.openness, specular, ..lit };
    }
    let (from_studio, strength) = (reflect_studio(point, finish), finish.openness * frame.ambient);
    let (tinted_ambient, white_ambient) = (from_studio.diffuse * strength, from_studio.specular * strength);
    if let Some(Record { metal: Some(traced), .. }) = record {
        traced.studio = [tinted_ambient.first(), white_ambient.first()];
    }
    // Under Gouraud shading a texture multiplies only ambient and diffuse, so all that it should tint goes there.
    let is_gouraud = draw.shape == Shape::Surface(Shading::Gouraud);
    let (diffuse, metal) = if is_gouraud { (sum.diffuse + sum.metal, zero) } else { (sum.diffuse, sum.metal) };
    let base = tint.constant(material.kd) * tint;
    Terms {
        emission: tint.constant(material.ke),
        ambient: tint.constant(material.ambient()) * tint * tinted_ambient,
        diffuse: base * diffuse,
        specular: base * metal + Vector::splat(sum.white + white_ambient),
    }
}
