//! Sheen: fibres that stand up from cloth, and catch the light at its outline.

use crate::shade::functions::{clamp, pow};
use crate::shade::real::Real;

/// Smoother sheen would lie in too thin a line to be seen.
const LEAST_SHEEN_ROUGHNESS: f32 = 0.07;

/// π · D · V, with Estevez and Kulla's "Charlie" distribution, and Neubelt and Pettineo's visibility.
#[cfg_attr(optimized, inline(always))]
pub fn sheen_lobe<R: Real>(roughness: R, n_dot_h: R, n_dot_l: R, n_dot_v: R) -> R {
    let roughness = roughness.at_least(roughness.constant(LEAST_SHEEN_ROUGHNESS));
    let sharpness = roughness.constant(1.0) / (roughness * roughness);
    let sine_squared = (-n_dot_h * n_dot_h + 1.0).at_least(n_dot_h.constant(1e-6));
    let pi_distribution = (sharpness * 0.5 + 1.0) * pow(sine_squared, sharpness * 0.5);
    let (n_dot_l, n_dot_v) = (clamp(n_dot_l, 1.0), clamp(n_dot_v, 1.0));
    pi_distribution / ((n_dot_l + n_dot_v - n_dot_l * n_dot_v) * 4.0 + 1e-4)
}
