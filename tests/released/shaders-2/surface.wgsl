// Triangles. The twin of vertex.rs, surface.rs and gouraud.rs in src/shade.

struct Vertex {
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) color: vec4f,
    @location(4) second_uv: vec2f,
    @location(5) tangent: vec4f,
}

// For every shading but Gouraud: the geometry is interpolated.
struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    // Both sets.
    @location(2) uv: vec4f,
    @location(3) color: vec4f,
    @location(4) tangent: vec4f,
}

// For Gouraud: the colours are interpolated. Both sides are lit, since it is not known yet which will show.
struct GouraudVaryings {
    @builtin(position) clip: vec4f,
    @location(0) front_tinted: vec3f,
    @location(1) front_added: vec3f,
    @location(2) back_tinted: vec3f,
    @location(3) back_added: vec3f,
    @location(4) uv: vec4f,
    @location(5) alpha: f32,
}

fn transform(vertex: Vertex) -> Varyings {
    let index: u32 = select(0, vertex.instance, IS_INSTANCED);
    let modelview: mat4x4f = instances[index].modelview;
    let position: vec3f = (modelview * vec4f(vertex.position, 1.0)).xyz;
    let normal: vec3f = unit_or_zero(instances[index].normal_matrix * vertex.normal, 1e-12);
    // A tangent lies in the surface, so it moves with the modelview itself. Its w says which way +v lies.
    let along_u: vec3f = unit_or_zero((modelview * vec4f(vertex.tangent.xyz, 0.0)).xyz, 1e-36);
    let tangent: vec4f = vec4f(along_u, select(vertex.tangent.w, -vertex.tangent.w, IS_MIRRORED));
    let uv: vec4f = vec4f(vertex.uv, vertex.second_uv);
    return Varyings(frame.projection * vec4f(position, 1.0), position, normal, uv, vertex.color, tangent);
}

fn vertex_color(color: vec4f) -> vec4f {
    return select(vec4f(1.0), color, HAS_VERTEX_COLORS);
}

// The maps that feed the lighting formula are read where it is evaluated: here, at the vertex.
fn light_vertex(eye: Varyings, is_front: bool) -> VertexColors {
    let footprint: Footprint = Footprint(eye.uv, vec4f(0.0), vec4f(0.0));
    let point: Point = new_point(eye.position, map_normal(eye.normal, eye.tangent, footprint), is_front);
    var lit: Terms = light_point(point, vertex_color(eye.color).rgb, footprint);
    if HAS_EMISSION_MAP {
        lit.emission = vec3f(0.0);
    }
    return clamp_at_vertex(lit);
}

fn gouraud(vertex: Vertex) -> GouraudVaryings {
    let eye: Varyings = transform(vertex);
    let front: VertexColors = light_vertex(eye, true);
    let back: VertexColors = light_vertex(eye, false);
    let alpha: f32 = vertex_color(eye.color).a;
    return GouraudVaryings(eye.clip, front.tinted, front.added, back.tinted, back.added, eye.uv, alpha);
}

fn finish(color: vec3f, own_alpha: f32) -> vec4f {
    let alpha: f32 = own_alpha * material.opacity;
    if PASS == CUT_OUT && alpha < material.alpha_cutoff {
        discard;
    }
    return to_target(color, select(1.0, saturate(alpha), PASS == BLENDED));
}

fn shade_surface(in: Varyings, is_front: bool) -> vec4f {
    let footprint: Footprint = footprint_of(in.uv);
    let tint: vec4f = color_texel(footprint) * vertex_color(in.color);
    let point: Point = new_point(in.position, map_normal(in.normal, in.tangent, footprint), is_front);
    if SHADING == UNLIT {
        return finish(tint.rgb * material.kd, tint.a);
    }
    if SHADING == NORMALS {
        return finish(frame.world_from_eye * point.normal * 0.5 + 0.5, tint.a);
    }
    // Flat shading is the same as Phong, on vertices that carry their face's normal.
    var lit: Terms = light_point(point, tint.rgb, footprint);
    if HAS_EMISSION_MAP {
        lit.emission = mapped_emission(footprint);
    }
    return finish(lit.emission + lit.ambient + lit.diffuse + lit.specular, tint.a);
}

fn shade_gouraud(in: GouraudVaryings, is_front: bool) -> vec4f {
    let footprint: Footprint = footprint_of(in.uv);
    let texel: vec4f = color_texel(footprint);
    let tinted: vec3f = select(in.back_tinted, in.front_tinted, is_front);
    var color: vec3f = tinted * texel.rgb + select(in.back_added, in.front_added, is_front);
    if HAS_EMISSION_MAP {
        color += mapped_emission(footprint);
    }
    return finish(color, texel.a * in.alpha);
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
fn gouraud_vertex(vertex: Vertex) -> GouraudVaryings {
    return gouraud(vertex);
}

@fragment
fn gouraud_fragment(in: GouraudVaryings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    return shade_gouraud(in, is_front);
}
