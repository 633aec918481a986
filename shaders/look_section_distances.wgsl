// The look's part of section_distances.wgsl. It repeats LookGouraudVaryings, and must be kept like that.

struct SectionedLookGouraudVaryings {
    @builtin(position) clip: vec4f,
    @builtin(clip_distances) distances: array<f32, 8>,
    @location(0) position: vec4f,
    @location(1) normal: vec3f,
    @location(2) uv: vec4f,
    @location(3) front_diffuse: vec3f,
    @location(4) front_specular: vec3f,
    @location(5) front_ambient: vec3f,
    @location(6) front_reflection: vec3f,
    @location(7) back_diffuse: vec3f,
    @location(8) back_specular: vec3f,
    @location(9) back_ambient: vec3f,
    @location(10) back_reflection: vec3f,
}

@vertex
fn look_gouraud_vertex_sectioned(vertex: Vertex) -> SectionedLookGouraudVaryings {
    let out: LookGouraudVaryings = look_gouraud(vertex);
    return SectionedLookGouraudVaryings(
        out.clip, section_distances(out.clip), out.position, out.normal, out.uv,
        out.front_diffuse, out.front_specular, out.front_ambient, out.front_reflection,
        out.back_diffuse, out.back_specular, out.back_ambient, out.back_reflection,
    );
}
