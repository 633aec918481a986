// The metallic-roughness reflection model: Appendix B of the glTF 2.0 specification. The twin of src/shade/metal.rs.

// What a non-metal reflects head-on.
const DIELECTRIC: f32 = 0.04;
// A perfect mirror would show a light in no pixel at all.
const LEAST_ROUGHNESS: f32 = 0.08;
// How bright toon's highlight is.
const TOON_KS: f32 = 0.5;

// The studio's soft lamps, in eye space: a unit direction and a brightness each.
const KEY_LAMP: vec4f = vec4f(-0.6, 0.64, 0.48, 20.0);
const SIDE_LAMP: vec4f = vec4f(0.96, -0.28, 0.0, 16.0);
const FRONT_LAMP: vec4f = vec4f(-0.6, -0.48, 0.64, 9.0);
// The brightness of its floor and of its ceiling.
const FLOOR: f32 = 1.5;
const CEILING: f32 = 7.0;
// The share of the studio's light that diffuse surfaces get. The lights give them the rest.
const DIFFUSE_SHARE: f32 = 0.45;

struct Finish {
    metallic: f32,
    roughness: f32,
    // The share of the ambient light that arrives.
    openness: f32,
}

// π · f · (n·l) = base colour · (diffuse + metal) + white.
struct Shares {
    diffuse: f32,
    metal: f32,
    white: f32,
    // What a matt white surface would return.
    matt: f32,
}

fn fifth_power(x: f32) -> f32 {
    return x * x * x * x * x;
}

// g(x) in V = 1 / (g(n·l) · g(n·v)).
fn masking(cosine: f32, alpha_squared: f32) -> f32 {
    return abs(cosine) + sqrt(alpha_squared + (1.0 - alpha_squared) * cosine * cosine);
}

fn metal_light(light: Light, point: Point, surface: Finish) -> Shares {
    let l: vec3f = direction_to(light.place, point.position);
    let n: vec3f = point.normal;
    let v: vec3f = point.to_viewer;
    let h: vec3f = unit_or_zero(l + v, 1e-12);
    let alpha: f32 = surface.roughness * surface.roughness;
    let alpha_squared: f32 = alpha * alpha;

    // 1 − (n·h)² is taken as |n × h|², which keeps its digits where the highlight is.
    let off_axis: vec3f = cross(n, h);
    let spread: f32 = dot(off_axis, off_axis) + dot(n, h) * dot(n, h) * alpha_squared;
    let pi_distribution: f32 = alpha_squared / max(spread * spread, 1e-12);
    let visibility: f32 = 1.0 / (masking(dot(n, l), alpha_squared) * masking(dot(n, v), alpha_squared));
    let grazing: f32 = fifth_power(saturate(1.0 - abs(dot(v, h))));
    let fresnel: f32 = mix(DIELECTRIC, 1.0, grazing);

    let matt: f32 = saturate(dot(n, l)) * light.strength;
    let mirrored: f32 = pi_distribution * visibility * matt;
    let diffuse: f32 = matt * (1.0 - surface.metallic) * (1.0 - fresnel);
    let metal: f32 = mirrored * surface.metallic * (1.0 - grazing);
    return Shares(diffuse, metal, mirrored * mix(fresnel, grazing, surface.metallic), matt);
}

// A lamp spreads as it blurs, and dims to match.
fn studio_lamp(lamp: vec4f, direction: vec3f, blur: f32) -> f32 {
    let width: f32 = 0.9 * blur + 0.2;
    return smoothstep(0.0, 1.0, 1.0 + (dot(direction, lamp.xyz) - 1.0) / width) * lamp.w * 0.2 / width;
}

// How bright the studio is in a unit direction, for an ambient light of 1, blurred as this roughness blurs it.
// Without it a metal, which only mirrors, would be black wherever it does not mirror a light.
fn studio(direction: vec3f, roughness: f32) -> f32 {
    let blur: f32 = roughness * roughness;
    let height: f32 = direction.y / (abs(direction.y) + blur + 0.12);
    let room: f32 = mix(FLOOR, CEILING, 0.5 * height + 0.5);
    let key: f32 = studio_lamp(KEY_LAMP, direction, blur);
    return room + key + studio_lamp(SIDE_LAMP, direction, blur) + studio_lamp(FRONT_LAMP, direction, blur);
}

// The ambient light that the base colour multiplies, and its white reflection.
fn reflect_studio(point: Point, surface: Finish) -> Reflectance {
    let mirrored: f32 = studio(reflect(-point.to_viewer, point.normal), surface.roughness);
    let scattered: f32 = studio(point.normal, 1.0) * DIFFUSE_SHARE;
    let n_dot_v: f32 = dot(point.normal, point.to_viewer);
    let grazing: f32 = fifth_power(saturate(1.0 - abs(n_dot_v))) * (1.0 - surface.roughness);
    let fresnel: f32 = mix(DIELECTRIC, 1.0, grazing);
    let tinted: f32 = mix(scattered * (1.0 - fresnel), mirrored * (1.0 - grazing), surface.metallic);
    return Reflectance(tinted, mirrored * mix(fresnel, grazing, surface.metallic));
}

// `tint` is the texture and vertex colour, which multiply the base colour.
fn metal_terms(point: Point, given: Finish, tint: vec3f) -> Terms {
    let surface: Finish = Finish(given.metallic, max(given.roughness, LEAST_ROUGHNESS), given.openness);
    var sum: Shares;
    for (var index: u32 = 0; index < LIGHT_COUNT; index++) {
        let one: Shares = metal_light(frame.lights[index], point, surface);
        sum = Shares(sum.diffuse + one.diffuse, sum.metal + one.metal, sum.white + one.white, sum.matt + one.matt);
    }

    if SHADING == TOON {
        // Bands need a body to lie on, which a metal lacks, and an even ambient light.
        let banded: Reflectance = toon(Reflectance(sum.matt, sum.metal + sum.white));
        let lit: Terms = terms(banded, tint);
        return Terms(lit.emission, lit.ambient * surface.openness, lit.diffuse, vec3f(banded.specular * TOON_KS));
    }
    let from_studio: Reflectance = reflect_studio(point, surface);
    let strength: f32 = surface.openness * frame.ambient;
    // Under Gouraud shading a texture multiplies only ambient and diffuse, so all that it should tint goes there.
    if SHADING == GOURAUD {
        sum = Shares(sum.diffuse + sum.metal, 0.0, sum.white, sum.matt);
    }
    let base: vec3f = material.kd * tint;
    let ambient: vec3f = material.ka * tint * from_studio.diffuse * strength;
    let specular: vec3f = base * sum.metal + sum.white + from_studio.specular * strength;
    return Terms(material.ke, ambient, base * sum.diffuse, specular);
}
