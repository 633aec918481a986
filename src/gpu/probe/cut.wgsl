// Added to probe.wgsl where the adapter has clip distances: white where a corner's grey is above 0, and cut elsewhere.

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
