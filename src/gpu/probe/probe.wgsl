// These shaders measure an adapter. A shader folder cannot replace them, so a fault in a user's shader is never taken
// for one of the adapter's rules.

struct Corner {
    @location(0) clip: vec3f,
    @location(1) grey: f32,
    @location(2) alpha: f32,
}

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) grey: f32,
    @location(1) alpha: f32,
}

@vertex
fn vertex(corner: Corner) -> Varyings {
    return Varyings(vec4f(corner.clip, 1.0), corner.grey, corner.alpha);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    return vec4f(vec3f(in.grey), in.alpha);
}

// In the top left block of 2×2 pixels, x · y changes only along the bottom row and down the right column. So red shows
// that the derivative across was taken in the second row, and green that the one down was taken in the second column.
@fragment
fn fragment_derivatives(in: Varyings) -> @location(0) vec4f {
    let product: f32 = floor(in.clip.x) * floor(in.clip.y);
    return vec4f(abs(dpdxFine(product)), abs(dpdyFine(product)), 0.0, 1.0);
}

@group(0) @binding(0) var<uniform> first: vec4f;
@group(0) @binding(1) var<uniform> second: vec4f;

// The first uniform is black and the second white. A driver that reads both from one binding draws black.
@fragment
fn fragment_uniforms(in: Varyings) -> @location(0) vec4f {
    return second - first;
}
