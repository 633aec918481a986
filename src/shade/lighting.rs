//! The course's lighting formula, in eye space. The twin of `lighting.wgsl`, function by function.

use glam::{Vec3, Vec4};

use super::functions::{clamp, pow};
use super::real::Real;
use super::record::Record;
use super::vector::Vector;
use crate::frame::{EyeLight, Frame};
use crate::scene::Material;

const TOON_BANDS: f32 = 3.0;
const TOON_HIGHLIGHT: f32 = 0.35;

/// A point to be lit.
#[derive(Clone, Copy)]
pub struct Point<R> {
    pub position: Vector<R>,
    pub normal: Vector<R>,
    pub to_viewer: Vector<R>,
}

/// How much of the white lights a point returns, before its material colours it.
#[derive(Clone, Copy)]
pub struct Reflectance<R> {
    pub diffuse: R,
    pub specular: R,
}

impl<R: Real> Reflectance<R> {
    #[cfg_attr(optimized, inline(always))]
    pub fn add(&mut self, other: Self) {
        self.diffuse = self.diffuse + other.diffuse;
        self.specular = self.specular + other.specular;
    }
}

/// The four terms whose sum is the colour.
#[derive(Clone, Copy)]
pub struct Terms<R> {
    pub emission: Vector<R>,
    pub ambient: Vector<R>,
    pub diffuse: Vector<R>,
    pub specular: Vector<R>,
}

impl<R: Real> Terms<R> {
    #[cfg_attr(optimized, inline(always))]
    pub fn sum(&self, record: &mut Option<&mut Record>) -> Vector<R> {
        if let Some(record) = record {
            record.terms = Some([self.emission, self.ambient, self.diffuse, self.specular].map(Vector::first));
        }
        self.emission + self.ambient + self.diffuse + self.specular
    }
}

/// The unit direction from a position to a point (w = 1), or a direction (w = 0) itself.
#[cfg_attr(optimized, inline(always))]
pub fn direction_to<R: Real>(place: Vec4, position: Vector<R>) -> Vector<R> {
    let target = position.constant(place.truncate());
    if place.w == 0.0 { target } else { (target - position).unit_or_zero(1e-36) }
}

/// The unit normal of the side that is seen. Where there is no normal at all, the surface faces the viewer.
#[cfg_attr(optimized, inline(always))]
pub fn facing<R: Real>(normal: Vector<R>, is_front: R::Bool, to_viewer: Vector<R>) -> Vector<R> {
    let squared = normal.dot(normal);
    let scale = R::select(is_front, squared.constant(1.0), squared.constant(-1.0)) / squared.sqrt();
    Vector::select(squared.is_above(1e-12), normal * scale, to_viewer)
}

#[cfg_attr(optimized, inline(always))]
pub fn new_point<R: Real>(frame: &Frame, position: Vector<R>, normal: Vector<R>, is_front: R::Bool) -> Point<R> {
    let to_viewer = direction_to(frame.viewer, position);
    Point { position, normal: facing(normal, is_front, to_viewer), to_viewer }
}

/// A surface with no `shininess` has no highlight.
#[cfg_attr(optimized, inline(always))]
pub fn reflect_light<R: Real>(
    light: &EyeLight,
    point: &Point<R>,
    shininess: Option<R>,
    is_blinn: bool,
) -> Reflectance<R> {
    let (l, n, v) = (direction_to(light.place, point.position), point.normal, point.to_viewer);
    let n_dot_l = n.dot(l);
    let (is_lit, zero) = (n_dot_l.is_above(0.0), n_dot_l.constant(0.0));
    let mut specular = zero;
    if let Some(shininess) = shininess
        && R::any(is_lit)
    {
        let alignment = if is_blinn { n.dot((l + v).unit_or_zero(1e-12)) } else { (n * (n_dot_l * 2.0) - l).dot(v) };
        specular = pow(clamp(alignment, 1.0), shininess);
    }
    Reflectance {
        diffuse: R::select(is_lit, n_dot_l * light.strength, zero),
        specular: R::select(is_lit, specular * light.strength, zero),
    }
}

/// The sum over the lights.
#[cfg_attr(optimized, inline(always))]
pub fn reflect_lights<R: Real>(
    frame: &Frame,
    point: &Point<R>,
    shininess: Option<R>,
    record: &mut Option<&mut Record>,
) -> Reflectance<R> {
    let zero = point.normal.x.constant(0.0);
    let mut sum = Reflectance { diffuse: zero, specular: zero };
    for light in &frame.lights {
        let one = reflect_light(light, point, shininess, frame.is_blinn);
        sum.add(one);
        if let Some(record) = record {
            record.lights.push([one.diffuse.first(), one.specular.first()]);
        }
    }
    sum
}

/// Diffuse light in bands, and a highlight that is there or not. `shift` moves the thresholds; it is 0 when drawing.
#[cfg_attr(optimized, inline(always))]
pub fn toon<R: Real>(smooth: Reflectance<R>, shift: f32, record: &mut Option<&mut Record>) -> Reflectance<R> {
    let band = clamp(((smooth.diffuse + shift) * TOON_BANDS).floor(), TOON_BANDS - 1.0);
    let has_highlight = (smooth.specular + shift).is_at_least(TOON_HIGHLIGHT);
    let specular = R::select(has_highlight, band.constant(1.0), band.constant(0.0));
    let banded = Reflectance { diffuse: (band + 0.6) / TOON_BANDS, specular };
    if let Some(record) = record {
        record.banding = Some([smooth, banded].map(|light| [light.diffuse.first(), light.specular.first()]));
    }
    banded
}

/// The colour of each term, before lights and textures scale it.
#[derive(Clone, Copy)]
pub struct Paint {
    emission: Vec3,
    ambient: Vec3,
    diffuse: Vec3,
    specular: Vec3,
}

impl Paint {
    #[cfg_attr(optimized, inline(always))]
    pub fn of(frame: &Frame, material: &Material) -> Self {
        let ambient = material.ambient() * frame.ambient;
        Self { emission: material.ke, ambient, diffuse: material.kd, specular: material.ks }
    }

    /// `tint` is the texture and vertex colour, which multiply Ka and Kd.
    #[cfg_attr(optimized, inline(always))]
    pub fn terms<R: Real>(&self, light: Reflectance<R>, tint: Vector<R>) -> Terms<R> {
        Terms {
            emission: tint.constant(self.emission),
            ambient: tint.constant(self.ambient) * tint,
            diffuse: tint.constant(self.diffuse) * tint * light.diffuse,
            specular: tint.constant(self.specular) * light.specular,
        }
    }
}

/// Gouraud clamps at the vertex: first ambient + diffuse to 1, then emission + specular to what is left.
#[cfg_attr(optimized, inline(always))]
pub fn clamp_at_vertex<R: Real>(terms: Terms<R>) -> Terms<R> {
    let one = terms.ambient.constant(Vec3::ONE);
    let tinted = (terms.ambient + terms.diffuse).at_most(one);
    let added = (terms.emission + terms.specular).at_most(one - tinted);
    let (ambient, emission) = (terms.ambient.at_most(tinted), terms.emission.at_most(added));
    Terms { emission, ambient, diffuse: tinted - ambient, specular: added - emission }
}
