// Section planes on an adapter that has clip distances: its own clipper cuts the triangles.
// A fragment stage may not take clip distances, so the outputs of surface.wgsl are repeated here with them added.

struct SectionedVaryings {
    @builtin(position) clip: vec4f,
    @builtin(clip_distances) distances: array<f32, 8>,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec4f,
    @location(3) color: vec4f,
    @location(4) tangent: vec4f,
}

struct SectionedGouraudVaryings {
    @builtin(position) clip: vec4f,
    @builtin(clip_distances) distances: array<f32, 8>,
    @location(0) front_tinted: vec3f,
    @location(1) front_added: vec3f,
    @location(2) back_tinted: vec3f,
    @location(3) back_added: vec3f,
    @location(4) uv: vec4f,
    @location(5) alpha: f32,
}

fn section_distances(clip: vec4f) -> array<f32, 8> {
    var distances: array<f32, 8>;
    for (var index: u32 = 0; index < 8; index++) {
        distances[index] = dot(frame.section_planes[index], clip);
    }
    return distances;
}

@vertex
fn surface_vertex_sectioned(vertex: Vertex) -> SectionedVaryings {
    let out: Varyings = transform(vertex);
    let distances: array<f32, 8> = section_distances(out.clip);
    return SectionedVaryings(out.clip, distances, out.position, out.normal, out.uv, out.color, out.tangent);
}

@vertex
fn gouraud_vertex_sectioned(vertex: Vertex) -> SectionedGouraudVaryings {
    let out: GouraudVaryings = gouraud(vertex);
    let distances: array<f32, 8> = section_distances(out.clip);
    return SectionedGouraudVaryings(
        out.clip, distances, out.front_tinted, out.front_added, out.back_tinted, out.back_added, out.uv, out.alpha,
    );
}
