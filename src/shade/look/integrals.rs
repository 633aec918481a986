//! How much of an even white light each lobe returns, for every angle and roughness.
//!
//! Karis's split sum takes the light from an environment as this, times the environment blurred for that roughness.

use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use glam::Vec3;

use super::environment::bilinear;
use super::sheen::sheen_lobe;
use crate::shade::functions::clamp;
use crate::shade::metal::fifth_power;
use crate::shade::real::{Real, apart};

/// The table has so many entries each way.
const SIDE: usize = 16;
/// The half-way vectors that are summed: so many angles from the normal, and so many round half of it.
const RINGS: usize = 24;
const SPOKES: usize = 6;

#[derive(Clone, Copy)]
pub struct Albedos<R> {
    /// The highlight returns its head-on reflectance times the first of these, plus its grazing one times the second.
    pub head_on: R,
    pub grazing: R,
    pub sheen: R,
}

pub fn albedos<R: Real>(n_dot_v: R, roughness: R) -> Albedos<R> {
    apart!(n_dot_v, {
        let (first, cells) = (n_dot_v.constant(0.0), n_dot_v.constant(SIDE as f32 - 1.0));
        let entry = bilinear(integrals(), first, cells, [clamp(n_dot_v, 1.0).sqrt(), clamp(roughness, 1.0)]);
        Albedos { head_on: entry.x, grazing: entry.y, sheen: entry.z }
    })
}

/// The square root of n·v runs from 0 to 1 across the table, and roughness down it. An entry is as [`Albedos`].
pub fn integrals() -> &'static [[f32; 4]; SIDE * SIDE] {
    static TABLE: LazyLock<[[f32; 4]; SIDE * SIDE]> = LazyLock::new(|| {
        let spokes: [f32; SPOKES] = std::array::from_fn(|spoke| libm::cosf(PI * (spoke as f32 + 0.5) / SPOKES as f32));
        std::array::from_fn(|index| {
            let [root, roughness] = [index % SIDE, index / SIDE].map(|step| step as f32 / (SIDE - 1) as f32);
            integrate((root * root).max(1e-3), roughness, &spokes).extend(0.0).into()
        })
    });
    &TABLE
}

/// `spokes` are the cosines of the angles round the normal, from the side that the viewer is on.
fn integrate(n_dot_v: f32, roughness: f32, spokes: &[f32; SPOKES]) -> Vec3 {
    let (alpha_squared, view_sine) =
        ((roughness * roughness) * (roughness * roughness), (1.0 - n_dot_v * n_dot_v).sqrt());
    // For a half-way vector: v·h, and n·l for the light that it mirrors to the viewer.
    let angles = |n_dot_h: f32, spoke: f32| {
        let v_dot_h = n_dot_v * n_dot_h + view_sine * (1.0 - n_dot_h * n_dot_h).max(0.0).sqrt() * spoke;
        (v_dot_h, 2.0 * v_dot_h * n_dot_h - n_dot_v)
    };
    let slope = |cosine: f32| (alpha_squared + (1.0 - alpha_squared) * cosine * cosine).sqrt();
    let mut sum = Vec3::ZERO;
    for share in (0..RINGS).map(|ring| (ring as f32 + 0.5) / RINGS as f32) {
        // The highlight's rings are spaced as its facets are, so their distribution cancels out.
        let n_dot_h = ((1.0 - share) / (1.0 + (alpha_squared - 1.0) * share)).sqrt();
        for (v_dot_h, n_dot_l) in spokes.iter().map(|&spoke| angles(n_dot_h, spoke)).filter(|pair| pair.1 > 0.0) {
            let visibility = 0.5 / (n_dot_l * slope(n_dot_v) + n_dot_v * slope(n_dot_l));
            let (returned, grazing) = (4.0 * visibility * n_dot_l * v_dot_h / n_dot_h, fifth_power(1.0 - v_dot_h));
            sum += Vec3::new(1.0 - grazing, grazing, 0.0) * returned;
        }
        // The sheen's are spread evenly over the hemisphere.
        for (v_dot_h, n_dot_l) in spokes.iter().map(|&spoke| angles(share, spoke)).filter(|pair| pair.1 > 0.0) {
            sum.z += sheen_lobe(roughness, share, n_dot_l, n_dot_v) / PI * n_dot_l * 4.0 * v_dot_h * TAU;
        }
    }
    (sum / (RINGS * SPOKES) as f32).min(Vec3::ONE)
}
