//! The lighting formula, in eye space. The twin of `lighting.wgsl`, function by function.

use fearless_simd::prelude::*;
use glam::{Vec3, Vec4};

use super::lanes::{Floats, Mask, Vec3s, clamp, floats, polynomial, pow};
use crate::frame::{EyeLight, Frame};
use crate::scene::Material;

const TOON_BANDS: f32 = 3.0;
const TOON_HIGHLIGHT: f32 = 0.35;

/// How much of the white lights a point returns, before its material colours it.
#[derive(Clone, Copy)]
pub struct Reflectance<S: Simd> {
    pub diffuse: Floats<S>,
    pub specular: Floats<S>,
}

/// The four terms whose sum is the colour.
#[derive(Clone, Copy)]
pub struct Terms<S: Simd> {
    pub emission: Vec3s<S>,
    pub ambient: Vec3s<S>,
    pub diffuse: Vec3s<S>,
    pub specular: Vec3s<S>,
}

/// The unit direction from a position to a point (w = 1), or a direction (w = 0) itself.
#[inline(always)]
pub fn direction_to<S: Simd>(simd: S, place: Vec4, position: Vec3s<S>) -> Vec3s<S> {
    let target = Vec3s::splat(simd, place.truncate());
    if place.w == 0.0 { target } else { (target - position).unit_or_zero(1e-36) }
}

/// The unit normal of the side that is seen. Where there is no normal at all, the surface faces the viewer.
#[inline(always)]
pub fn facing<S: Simd>(simd: S, normal: Vec3s<S>, is_front: Mask<S>, to_viewer: Vec3s<S>) -> Vec3s<S> {
    let squared = normal.dot(normal);
    let scale = is_front.select(floats(simd, 1.0), floats(simd, -1.0)) / squared.sqrt();
    Vec3s::select(squared.simd_gt(1e-12), normal * scale, to_viewer)
}

#[inline(always)]
pub fn reflect_light<S: Simd>(
    simd: S,
    light: &EyeLight,
    point: &Point<S>,
    shininess: Option<f32>,
    is_blinn: bool,
) -> Reflectance<S> {
    let (l, n, v, zero) =
        (direction_to(simd, light.place, point.position), point.normal, point.to_viewer, floats(simd, 0.0));
    let n_dot_l = n.dot(l);
    let is_lit = n_dot_l.simd_gt(0.0);
    let mut specular = zero;
    if let Some(shininess) = shininess.filter(|_| is_lit.any_true()) {
        let alignment = if is_blinn { n.dot((l + v).unit_or_zero(1e-12)) } else { (n * (n_dot_l * 2.0) - l).dot(v) };
        specular = pow(clamp(alignment, 1.0), shininess);
    }
    Reflectance {
        diffuse: is_lit.select(n_dot_l * light.strength, zero),
        specular: is_lit.select(specular * light.strength, zero),
    }
}

/// A point to be lit.
#[derive(Clone, Copy)]
pub struct Point<S: Simd> {
    pub position: Vec3s<S>,
    pub normal: Vec3s<S>,
    pub to_viewer: Vec3s<S>,
}

impl<S: Simd> Point<S> {
    #[inline(always)]
    pub fn new(simd: S, frame: &Frame, position: Vec3s<S>, normal: Vec3s<S>, is_front: Mask<S>) -> Self {
        let to_viewer = direction_to(simd, frame.viewer, position);
        Self { position, normal: facing(simd, normal, is_front, to_viewer), to_viewer }
    }
}

/// The sum over the lights. `each`, if given, gets every light's share in the first lane.
#[inline(always)]
pub fn reflect_lights<S: Simd>(
    simd: S,
    frame: &Frame,
    material: &Material,
    point: &Point<S>,
    mut each: Option<&mut Vec<[f32; 2]>>,
) -> Reflectance<S> {
    let shininess = (material.ks != Vec3::ZERO).then(|| material.ns.max(1.0));
    let mut sum = Reflectance { diffuse: floats(simd, 0.0), specular: floats(simd, 0.0) };
    for light in &frame.lights {
        let Reflectance { diffuse, specular } = reflect_light(simd, light, point, shininess, frame.is_blinn);
        sum = Reflectance { diffuse: sum.diffuse + diffuse, specular: sum.specular + specular };
        if let Some(each) = &mut each {
            each.push([diffuse[0], specular[0]]);
        }
    }
    sum
}

/// Diffuse light in bands, and a highlight that is there or not. `shift` moves the thresholds; it is 0 when drawing.
#[inline(always)]
pub fn toon<S: Simd>(simd: S, smooth: Reflectance<S>, shift: Floats<S>) -> Reflectance<S> {
    let band = clamp(((smooth.diffuse + shift) * TOON_BANDS).floor(), TOON_BANDS - 1.0);
    let specular = (smooth.specular + shift).simd_ge(TOON_HIGHLIGHT).select(floats(simd, 1.0), floats(simd, 0.0));
    Reflectance { diffuse: (band + 0.6) / TOON_BANDS, specular }
}

/// `tint` is the texture and vertex colour, which multiply Ka and Kd.
#[inline(always)]
pub fn terms<S: Simd>(simd: S, frame: &Frame, material: &Material, light: Reflectance<S>, tint: Vec3s<S>) -> Terms<S> {
    Terms {
        emission: Vec3s::splat(simd, material.ke),
        ambient: Vec3s::splat(simd, material.ambient() * frame.ambient) * tint,
        diffuse: Vec3s::splat(simd, material.kd) * tint * light.diffuse,
        specular: Vec3s::splat(simd, material.ks) * light.specular,
    }
}

/// Gouraud clamps at the vertex: first ambient + diffuse to 1, then emission + specular to what is left.
#[inline(always)]
pub fn clamp_at_vertex<S: Simd>(simd: S, terms: Terms<S>) -> Terms<S> {
    let one = Vec3s::splat(simd, Vec3::ONE);
    let tinted = (terms.ambient + terms.diffuse).min(one);
    let added = (terms.emission + terms.specular).min(one - tinted);
    let (ambient, emission) = (terms.ambient.min(tinted), terms.emission.min(added));
    Terms { emission, ambient, diffuse: tinted - ambient, specular: added - emission }
}

/// For values from 0 to 1. The curve is a polynomial in the fourth root, good to 0.003 of a level.
#[inline(always)]
pub fn encode_srgb<S: Simd>(linear: Floats<S>) -> Floats<S> {
    let fit = [-0.061_629_705, 0.164_974, 1.244_213_9, -0.557_555_7, 0.272_752_26, -0.062_758_99];
    linear.simd_le(0.003_130_8).select(linear * 12.92, polynomial(linear.sqrt().sqrt(), fit))
}
