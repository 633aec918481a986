// This is added to probe.wgsl if the adapter has clip distances. A corner's grey serves as its distance from a section
// plane, so a polygon is white where that is above 0, and cut away elsewhere.

struct CutVaryings {
    @builtin(position) clip: vec4f,
    @builtin(clip_distances) distances: array<f32, 1>,
    @location(0) grey: f32,
    @location(1) alpha: f32,
}

@vertex
fn vertex_cut(corner: Corner) -> CutVaryings {
    return CutVaryings(vec4f(corner.clip, 1.0), array(corner.grey), 1.0, 1.0);
}
