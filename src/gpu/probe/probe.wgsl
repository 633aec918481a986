// For measuring an adapter. It is no part of a shader folder, so a wrong shader cannot excuse itself.

struct Corner {
    @location(0) clip: vec3f,
    @location(1) grey: f32,
}

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) grey: f32,
}

@vertex
fn vertex(corner: Corner) -> Varyings {
    return Varyings(vec4f(corner.clip, 1.0), corner.grey);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    return vec4f(vec3f(in.grey), 1.0);
}
