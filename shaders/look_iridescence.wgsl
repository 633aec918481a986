// Iridescence: light that bounces to and fro in a thin film interferes with itself, and so changes colour.
// This is Belcour and Barla's model. The twin of src/shade/look/iridescence.rs.

// The eye's sensitivity to X, Y and Z as Gaussians over the frequency of light; X needs two. Each has an area, a mean in
// waves per micrometre, and a rate at which its fringes fade as a power of two.
const SENSITIVITY_AREAS: vec4f = vec4f(0.8466, 0.1539, 1.0002, 1.0011);
const SENSITIVITY_MEANS: vec4f = vec4f(1.681, 2.2399, 1.7953, 2.2084);
const SENSITIVITY_FADING: vec4f = vec4f(0.2465, 0.2579, 0.53, 0.3766);

const RGB_FROM_XYZ: mat3x3f = mat3x3f(
    vec3f(3.240454, -0.969266, 0.055643),
    vec3f(-1.537139, 1.876011, -0.204026),
    vec3f(-0.498531, 0.041556, 1.057225),
);

// The colour in which white light interferes with itself after a detour of this many micrometres.
fn fringes(detour: f32) -> vec3f {
    // cos() is only accurate for small angles.
    let turns: vec4f = fract(detour * SENSITIVITY_MEANS + 0.5) - 0.5;
    let waves: vec4f = cos(6.2831853 * turns) * exp2(-detour * detour * SENSITIVITY_FADING) * SENSITIVITY_AREAS;
    return RGB_FROM_XYZ * vec3f(waves.x + waves.y, waves.z, waves.w);
}

// What a film of this thickness in nanometres reflects, over a surface that reflects `base` head-on.
fn film_reflectance(film_ior: f32, thickness: f32, base: vec3f, n_dot_v: f32) -> vec3f {
    // A film of no thickness is air.
    let ior: f32 = mix(1.0, film_ior, saturate(thickness * 32.0));
    let cosine: f32 = saturate(abs(n_dot_v));
    let cosine_inside: f32 = sqrt(saturate(1.0 - (1.0 - cosine * cosine) / (ior * ior)));
    let film_ratio: f32 = (ior - 1.0) / (ior + 1.0);
    let off_film: f32 = schlick(film_ratio * film_ratio, cosine);
    let through_film: f32 = 1.0 - off_film;
    // Each bounce makes the path longer by this many micrometres.
    let detour: f32 = ior * thickness * cosine_inside * 0.002;

    let root: vec3f = sqrt(clamp(base, vec3f(0.0), vec3f(0.9999)));
    let base_ior: vec3f = (1.0 + root) / (1.0 - root);
    let base_ratio: vec3f = (base_ior - ior) / (base_ior + ior);
    let off_base: vec3f = fresnel_at(Fresnel(base_ratio * base_ratio, 1.0), cosine_inside);
    let round_trip: vec3f = min(off_film * off_base, vec3f(0.9999));
    let from_below: vec3f = through_film * through_film * off_base / (1.0 - round_trip);
    // A wave is turned upside down when it bounces off something denser.
    let amplitude: vec3f = sqrt(round_trip) * (1.0 - 2.0 * step(vec3f(ior), base_ior));
    let interference: vec3f = (from_below - through_film) * amplitude * (fringes(detour) + amplitude * fringes(2.0 * detour));
    return saturate(off_film + from_below + 2.0 * interference);
}
