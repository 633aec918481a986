// Transmission: glass shows the backdrop, at the place where the bent ray leaves it.
// The twin of src/shade/look/transmission.rs.

// The blur doubles this many times from smooth glass to the roughest, where it is as wide as the picture.
const DOUBLINGS: f32 = 10.0;

struct Transmitted {
    // The light that comes through, and the share of the background that does where the backdrop is empty.
    light: vec3f,
    see_through: vec3f,
}

fn transmitted(point: Point, glass: Glass) -> Transmitted {
    let tint: vec3f = glass.color * exp2(max(glass.thickness * extensions.attenuation, vec3f(-60.0)));

    // Snell's law bends the ray towards the normal.
    let n_dot_v: f32 = dot(point.normal, point.to_viewer);
    let ratio: f32 = 1.0 / extensions.ior;
    let cosine_inside: f32 = sqrt(saturate(1.0 - (1.0 - n_dot_v * n_dot_v) * ratio * ratio));
    let ray: vec3f = point.normal * (n_dot_v * ratio - cosine_inside) - point.to_viewer * ratio;
    let exit: vec4f = look.backdrop_from_eye * vec4f(point.position + ray * glass.thickness, 1.0);
    let uv: vec2f = 0.5 * exit.xy / max(exit.w, 1e-20) + 0.5;

    // Glass that hardly bends light hardly blurs it either.
    let roughness: f32 = glass.roughness * saturate(2.0 * extensions.ior - 2.0);
    let blur: f32 = exp2((roughness - 1.0) * DOUBLINGS) - exp2(-DOUBLINGS);
    var map: Map;
    map.along_u = vec2f(1.0, 0.0);
    map.along_v = vec2f(0.0, 1.0);
    map.wrap = vec2u(CLAMP);
    let texel: vec4f = sample_map(backdrop_texture, map, Footprint(uv.xyxy, vec4f(blur, 0.0, 0.0, 0.0), vec4f(0.0)));
    return Transmitted(texel.rgb * look.backdrop_white * tint, (1.0 - texel.a) * tint);
}
