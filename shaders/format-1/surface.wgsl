// Triangles. The twin of src/cpu/vertex.rs and src/cpu/surface.rs.

struct Vertex {
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) color: vec3f,
}

// For every shading but Gouraud: the geometry is interpolated.
struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) color: vec3f,
}

// The same for a mesh with no texture or vertex colours. On a dense mesh each varying left out saves time, so the
// position is recovered from the fragment's own.
struct PlainVaryings {
    @builtin(position) clip: vec4f,
    @location(0) normal: vec3f,
}

// For Gouraud: the colours are interpolated. Both sides are lit, since it is not known yet which will show.
struct GouraudVaryings {
    @builtin(position) clip: vec4f,
    @location(0) front_tinted: vec3f,
    @location(1) front_added: vec3f,
    @location(2) back_tinted: vec3f,
    @location(3) back_added: vec3f,
    @location(4) uv: vec2f,
}

fn transform(vertex: Vertex) -> Varyings {
    let index: u32 = select(0, vertex.instance, IS_INSTANCED);
    let modelview: mat4x4f = instances[index].modelview;
    let position: vec3f = (modelview * vec4f(vertex.position, 1.0)).xyz;
    let normal: vec3f = unit_or_zero(instances[index].normal_matrix * vertex.normal, 1e-12);
    return Varyings(frame.projection * vec4f(position, 1.0), position, normal, vertex.uv, vertex.color);
}

fn vertex_color(color: vec3f) -> vec3f {
    return select(vec3f(1.0), color, HAS_VERTEX_COLORS);
}

fn light_vertex(eye: Varyings, is_front: bool) -> VertexColors {
    let point: Point = new_point(eye.position, eye.normal, is_front);
    return clamp_at_vertex(terms(reflect_lights(point), vertex_color(eye.color)));
}

fn gouraud(vertex: Vertex) -> GouraudVaryings {
    let eye: Varyings = transform(vertex);
    let front: VertexColors = light_vertex(eye, true);
    let back: VertexColors = light_vertex(eye, false);
    return GouraudVaryings(eye.clip, front.tinted, front.added, back.tinted, back.added, eye.uv);
}

fn finish(color: vec3f, texel_alpha: f32) -> vec4f {
    let alpha: f32 = texel_alpha * material.opacity;
    if PASS == CUT_OUT && alpha < 0.5 {
        discard;
    }
    return to_target(color, select(1.0, saturate(alpha), PASS == BLENDED));
}

fn shade_surface(in: Varyings, is_front: bool) -> vec4f {
    let texel: vec4f = sample_maps(in.uv);
    let tint: vec3f = texel.rgb * vertex_color(in.color);
    let point: Point = new_point(in.position, in.normal, is_front);
    if SHADING == UNLIT {
        return finish(tint * material.kd, texel.a);
    }
    if SHADING == NORMALS {
        return finish(frame.world_from_eye * point.normal * 0.5 + 0.5, texel.a);
    }
    // Flat shading is the same as Phong, on vertices that carry their face's normal.
    var light: Reflectance = reflect_lights(point);
    if SHADING == TOON {
        light = toon(light);
    }
    let lit: Terms = terms(light, tint);
    return finish(lit.emission + lit.ambient + lit.diffuse + lit.specular, texel.a);
}

fn shade_gouraud(in: GouraudVaryings, is_front: bool) -> vec4f {
    let texel: vec4f = sample_maps(in.uv);
    let tinted: vec3f = select(in.back_tinted, in.front_tinted, is_front);
    return finish(tinted * texel.rgb + select(in.back_added, in.front_added, is_front), texel.a);
}

@vertex
fn surface_vertex(vertex: Vertex) -> Varyings {
    return transform(vertex);
}

@fragment
fn surface_fragment(in: Varyings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    return shade_surface(in, is_front);
}

@vertex
fn plain_vertex(
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
) -> PlainVaryings {
    let out: Varyings = transform(Vertex(instance, position, normal, vec2f(0.0), vec3f(1.0)));
    return PlainVaryings(out.clip, out.normal);
}

@fragment
fn plain_fragment(in: PlainVaryings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let eye: vec4f = frame.eye_from_window * vec4f(in.clip.xyz, 1.0);
    return shade_surface(Varyings(in.clip, eye.xyz / eye.w, in.normal, vec2f(0.0), vec3f(1.0)), is_front);
}

@vertex
fn gouraud_vertex(vertex: Vertex) -> GouraudVaryings {
    return gouraud(vertex);
}

@fragment
fn gouraud_fragment(in: GouraudVaryings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    return shade_gouraud(in, is_front);
}
