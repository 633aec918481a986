// The course's lighting formula, in eye space. The twin of src/shade/lighting.rs, function by function.

const TOON_BANDS: f32 = 3.0;
const TOON_HIGHLIGHT: f32 = 0.35;

// A point to be lit.
struct Point {
    position: vec3f,
    normal: vec3f,
    to_viewer: vec3f,
}

// How much of the white lights a point returns, before its material colours it.
struct Reflectance {
    diffuse: f32,
    specular: f32,
}

// The four terms whose sum is the colour.
struct Terms {
    emission: vec3f,
    ambient: vec3f,
    diffuse: vec3f,
    specular: vec3f,
}

// Gouraud's two colours: a texture multiplies the first.
struct VertexColors {
    tinted: vec3f,
    added: vec3f,
}

// normalize() of zero is NaN.
fn unit_or_zero(vector: vec3f, least: f32) -> vec3f {
    let squared: f32 = dot(vector, vector);
    return vector * select(0.0, inverseSqrt(squared), squared > least);
}

// The unit direction from a position to a point (w = 1), or a direction (w = 0) itself.
fn direction_to(place: vec4f, position: vec3f) -> vec3f {
    return unit_or_zero(place.xyz - position * place.w, 1e-36);
}

// The unit normal of the side that is seen. Where there is no normal at all, the surface faces the viewer.
fn facing(normal: vec3f, is_front: bool, to_viewer: vec3f) -> vec3f {
    let unit: vec3f = normalize(normal);
    return select(to_viewer, select(-unit, unit, is_front), dot(normal, normal) > 1e-12);
}

fn new_point(position: vec3f, normal: vec3f, is_front: bool) -> Point {
    let to_viewer: vec3f = select(frame.viewer.xyz, direction_to(frame.viewer, position), IS_PERSPECTIVE);
    return Point(position, facing(normal, is_front, to_viewer), to_viewer);
}

fn reflect_light(light: Light, point: Point, shininess: f32) -> Reflectance {
    let l: vec3f = select(light.place.xyz, direction_to(light.place, point.position), HAS_POINT_LIGHTS);
    let n: vec3f = point.normal;
    let v: vec3f = point.to_viewer;
    var alignment: f32 = dot(reflect(-l, n), v);
    if IS_BLINN {
        alignment = dot(n, unit_or_zero(l + v, 1e-12));
    }
    // pow() of zero is not defined everywhere.
    let specular: f32 = pow(clamp(alignment, 1e-30, 1.0), shininess);
    let strength: f32 = select(0.0, light.strength, dot(n, l) > 0.0);
    return Reflectance(dot(n, l) * strength, specular * strength);
}

// The sum over the lights.
fn reflect_lights(point: Point, shininess: f32) -> Reflectance {
    var sum: Reflectance = Reflectance(0.0, 0.0);
    for (var index: u32 = 0; index < LIGHT_COUNT; index++) {
        let one: Reflectance = reflect_light(frame.lights[index], point, shininess);
        sum = Reflectance(sum.diffuse + one.diffuse, sum.specular + one.specular);
    }
    return sum;
}

// Diffuse light in bands, and a highlight that is there or not.
fn toon(light: Reflectance) -> Reflectance {
    let band: f32 = clamp(floor(light.diffuse * TOON_BANDS), 0.0, TOON_BANDS - 1.0);
    return Reflectance((band + 0.6) / TOON_BANDS, step(TOON_HIGHLIGHT, light.specular));
}

// `tint` is the texture and vertex colour, which multiply Ka and Kd.
fn terms(light: Reflectance, tint: vec3f) -> Terms {
    let ambient: vec3f = material.ka * frame.ambient * tint;
    return Terms(material.ke, ambient, material.kd * tint * light.diffuse, material.ks * light.specular);
}

// Gouraud clamps at the vertex: first ambient + diffuse to 1, then emission + specular to what is left.
fn clamp_at_vertex(lit: Terms) -> VertexColors {
    let tinted: vec3f = min(lit.ambient + lit.diffuse, vec3f(1.0));
    return VertexColors(tinted, min(lit.emission + lit.specular, 1.0 - tinted));
}

// Done here and not by an sRGB target, whose rounding differs between drivers.
fn encode_srgb(color: vec3f) -> vec3f {
    // pow() of zero is not defined everywhere.
    let curve: vec3f = 1.055 * pow(max(color, vec3f(1e-6)), vec3f(1.0 / 2.4)) - 0.055;
    return select(curve, color * 12.92, color <= vec3f(0.0031308));
}

// From a linear colour to what the target holds: clamped, encoded and premultiplied.
fn to_target(color: vec3f, opacity: f32) -> vec4f {
    var encoded: vec3f = saturate(color);
    // Normals are data, not light, so they are not encoded.
    if IS_SRGB && SHADING != NORMALS {
        encoded = encode_srgb(encoded);
    }
    return vec4f(encoded * opacity, opacity);
}
