// Sheen: fibres that stand up from cloth, and catch the light at its outline. The twin of src/shade/look/sheen.rs.

// Smoother sheen would lie in too thin a line to be seen.
const LEAST_SHEEN_ROUGHNESS: f32 = 0.07;

// π · D · V, with Estevez and Kulla's "Charlie" distribution, and Neubelt and Pettineo's visibility.
fn sheen_lobe(given_roughness: f32, n_dot_h: f32, n_dot_l: f32, n_dot_v: f32) -> f32 {
    let roughness: f32 = max(given_roughness, LEAST_SHEEN_ROUGHNESS);
    let half_sharpness: f32 = 0.5 / (roughness * roughness);
    let pi_distribution: f32 = (half_sharpness + 1.0) * pow(max(1.0 - n_dot_h * n_dot_h, 1e-6), half_sharpness);
    return pi_distribution / (4.0 * mix(saturate(n_dot_l), 1.0, saturate(n_dot_v)) + 1e-4);
}
