// Entry points for a mesh with no maps or vertex colours, which leave out what it does not need. A software adapter
// pays for every attribute and varying, used or not. They are joined only to the built-in shaders, so that a change to
// `surface_vertex` or `surface_fragment` in a user's folder shows on every mesh.

struct PlainVaryings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
}

@vertex
fn plain_vertex(
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
) -> PlainVaryings {
    let out: Varyings = transform(Vertex(instance, position, normal, vec2f(), vec4f(), vec2f(), vec4f()));
    return PlainVaryings(out.clip, out.position, out.normal);
}

@fragment
fn plain_fragment(in: PlainVaryings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    return shade_surface(Varyings(in.clip, in.position, in.normal, vec4f(), vec4f(), vec4f()), is_front);
}
