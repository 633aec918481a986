//! Iridescence: light that bounces to and fro in a thin film interferes with itself, and so changes colour.
//!
//! This is Belcour and Barla's model, which sums the interference over the whole spectrum in closed form.

use glam::{Mat3, Vec3};

use super::microfacet::schlick;
use crate::shade::functions::{clamp, cos_turns, exp2};
use crate::shade::real::{Real, apart};
use crate::shade::vector::Vector;

/// The eye's sensitivity to X, Y and Z as Gaussians over the frequency of light; X needs two. Each is an area, a mean in
/// waves per micrometre, and how fast its fringes fade as a power of two.
const SENSITIVITIES: [[f32; 3]; 4] =
    [[0.8466, 1.681, 0.2465], [0.1539, 2.2399, 0.2579], [1.0002, 1.7953, 0.53], [1.0011, 2.2084, 0.3766]];

const RGB_FROM_XYZ: Mat3 = Mat3::from_cols(
    Vec3::new(3.240_454, -0.969_266, 0.055_643),
    Vec3::new(-1.537_139, 1.876_011, -0.204_026),
    Vec3::new(-0.498_531, 0.041_556, 1.057_225),
);

/// What a film of this thickness in nanometres reflects, over a surface that reflects `base` head-on.
pub fn film_reflectance<R: Real>(ior: f32, thickness: R, base: &Vector<R>, n_dot_v: R) -> Vector<R> {
    apart!(n_dot_v, {
        // A film of no thickness is air.
        let (ior, cosine) = (clamp(thickness * 32.0, 1.0) * (ior - 1.0) + 1.0, clamp(n_dot_v.abs(), 1.0));
        let cosine_inside = clamp(-(-cosine * cosine + 1.0) / (ior * ior) + 1.0, 1.0).sqrt();
        let off_film = schlick(reflectance_between(ior, ior.constant(1.0)), cosine);
        let through_film = -off_film + 1.0;
        // Each bounce makes the path longer by this many micrometres.
        let detour = ior * thickness * cosine_inside * 0.002;
        let (once, twice) = (fringes(detour), fringes(detour * 2.0));

        let mut channels = base.to_array();
        for ((channel, once), twice) in channels.iter_mut().zip(once.to_array()).zip(twice.to_array()) {
            let root = clamp(*channel, 0.9999).sqrt();
            let base_ior = (root + 1.0) / (-root + 1.0);
            let off_base = schlick(reflectance_between(base_ior, ior), cosine_inside);
            let round_trip = clamp(off_film * off_base, 0.9999);
            let from_below = through_film * through_film * off_base / (-round_trip + 1.0);
            // A wave is turned upside down when it bounces off something denser.
            let amplitude = R::select((base_ior - ior).is_at_least(0.0), -round_trip.sqrt(), round_trip.sqrt());
            let interference = (from_below - through_film) * amplitude * (once + amplitude * twice) * 2.0;
            *channel = clamp(off_film + from_below + interference, 1.0);
        }
        channels.into()
    })
}

/// What the boundary between two indices of refraction reflects head-on.
#[cfg_attr(optimized, inline(always))]
fn reflectance_between<R: Real>(first: R, second: R) -> R {
    let ratio = (first - second) / (first + second);
    ratio * ratio
}

/// The colour in which white light interferes with itself after a detour of this many micrometres.
#[cfg_attr(optimized, inline(always))]
fn fringes<R: Real>(detour: R) -> Vector<R> {
    let mut waves = [detour; 4];
    for (wave, [area, frequency, fading]) in waves.iter_mut().zip(SENSITIVITIES) {
        *wave = cos_turns(detour * frequency) * exp2(detour * detour * -fading) * area;
    }
    Vector { x: waves[0] + waves[1], y: waves[2], z: waves[3] }.transformed(&RGB_FROM_XYZ)
}
