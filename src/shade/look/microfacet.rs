//! The highlight of `metal.rs`, for a surface that may be rougher along one direction, and its Fresnel term in colour.

use crate::shade::functions::{clamp, mix};
use crate::shade::metal::fifth_power;
use crate::shade::real::Real;
use crate::shade::vector::Vector;

/// The direction in which a surface is rougher.
#[derive(Clone, Copy)]
pub struct Anisotropy<R> {
    /// A unit vector in the surface.
    pub direction: Vector<R>,
    pub strength: R,
}

/// What a smooth surface reflects head-on, and at a grazing angle.
#[derive(Clone, Copy)]
pub struct Fresnel<R> {
    pub head_on: Vector<R>,
    pub grazing: R,
}

impl<R: Real> Fresnel<R> {
    /// Schlick's approximation, for the cosine of the angle of incidence.
    #[cfg_attr(optimized, inline(always))]
    pub fn at(&self, cosine: R) -> Vector<R> {
        self.head_on.towards(Vector::splat(self.grazing), fifth_power(clamp(-cosine.abs() + 1.0, 1.0)))
    }
}

/// Schlick's approximation for one channel of a surface that mirrors all at a grazing angle.
#[cfg_attr(optimized, inline(always))]
pub fn schlick<R: Real>(head_on: R, cosine: R) -> R {
    mix(head_on, cosine.constant(1.0), fifth_power(clamp(-cosine.abs() + 1.0, 1.0)))
}

/// GGX's π · D, and Smith's V. `h` is the half-way vector between `l` and `v`.
#[cfg_attr(optimized, inline(always))]
pub fn highlight<R: Real>(
    n: Vector<R>,
    [l, v, h]: [Vector<R>; 3],
    roughness: R,
    anisotropy: Option<&Anisotropy<R>>,
) -> [R; 2] {
    let (alpha, one) = (roughness * roughness, roughness.constant(1.0));
    let (alpha_squared, off_axis, n_dot_h, n_dot_l, n_dot_v) =
        (alpha * alpha, n.cross(h), n.dot(h), n.dot(l), n.dot(v));
    let (mut off_axis_squared, mut peak) = (off_axis.dot(off_axis), alpha_squared);
    let mut light_slope = mix(alpha_squared, one, n_dot_l * n_dot_l);
    let mut view_slope = mix(alpha_squared, one, n_dot_v * n_dot_v);
    if let Some(&Anisotropy { direction, strength }) = anisotropy {
        // The lobe is stretched along the direction, and lowered to hold the same light.
        let alpha_along = mix(alpha, one, strength * strength);
        let (squeeze, more) = (alpha / alpha_along, alpha_along * alpha_along - alpha_squared);
        let (h_along, l_along, v_along) = (direction.dot(h), direction.dot(l), direction.dot(v));
        off_axis_squared = (off_axis_squared - h_along * h_along * (one - squeeze * squeeze)).abs();
        peak = peak * squeeze;
        (light_slope, view_slope) = (light_slope + more * l_along * l_along, view_slope + more * v_along * v_along);
    }
    let spread = off_axis_squared + n_dot_h * n_dot_h * alpha_squared;
    let masking = (n_dot_l.abs() + light_slope.sqrt()) * (n_dot_v.abs() + view_slope.sqrt());
    [peak / (spread * spread).at_least(one.constant(1e-12)), one / masking]
}

/// The direction in which the environment is read for the highlight.
#[cfg_attr(optimized, inline(always))]
pub fn mirror_direction<R: Real>(
    normal: Vector<R>,
    to_viewer: Vector<R>,
    roughness: R,
    anisotropy: Option<&Anisotropy<R>>,
) -> Vector<R> {
    let mut facet = normal;
    if let Some(&Anisotropy { direction, strength }) = anisotropy {
        // Brushed metal is like many thin cylinders, each of which turns one of its facets to the viewer.
        let groove = normal.cross(direction);
        let on_cylinder = (to_viewer - groove * groove.dot(to_viewer)).unit_or_zero(1e-12);
        let kept = -strength * (-roughness + 1.0) + 1.0;
        facet = on_cylinder.towards(normal, (kept * kept) * (kept * kept)).unit_or_zero(1e-12);
    }
    facet * (facet.dot(to_viewer) * 2.0) - to_viewer
}
