// Reads the occlusion image, which may be smaller than the picture. The twin of src/shade/look/occlusion.rs.

// A texel counts for half if its depth differs from the point's by the width of this many texels.
const SAME_SURFACE: f32 = 3.0;
// The weight of being quite open, for a surface that the image may have looked through.
const UNSEEN_WEIGHT: f32 = 0.1;

// The share of the ambient light that reaches a point in eye space.
// Of the four texels round the point, those of another surface count for little. Otherwise outlines would have halos.
fn screen_openness(position: vec3f) -> f32 {
    if !HAS_OCCLUSION {
        return 1.0;
    }
    let size: vec2f = vec2f(textureDimensions(occlusion_image));
    let projected: vec4f = look.occlusion_from_eye * vec4f(position, 1.0);
    let place: vec2f = clamp(projected.xy / projected.w - 0.5, vec2f(0.0), size - 1.0);
    let corner: vec2f = min(floor(place), size - 2.0);
    let tolerance: f32 = SAME_SURFACE * look.occlusion_texel_size * projected.w;

    var sum: f32 = select(0.0, UNSEEN_WEIGHT, PASS == BLENDED || HAS_TRANSMISSION);
    var weights: f32 = sum;
    for (var index: i32 = 0; index < 4; index++) {
        let texel: vec2f = corner + vec2f(f32(index & 1), f32(index >> 1));
        let held: vec4f = textureLoad(occlusion_image, vec2i(texel), 0);
        let shares: vec2f = 1.0 - abs(texel - place);
        let gap: f32 = min(abs(held.g - position.z), 10.0 * tolerance) / tolerance;
        let weight: f32 = shares.x * shares.y / (gap * gap + 1.0);
        sum += held.r * weight;
        weights += weight;
    }
    return sum / weights;
}
