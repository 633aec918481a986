// Shadows: a point is lit if the light's camera saw nothing nearer than it. The twin of src/shade/look/shadow.rs.

// A point to be tested, with its normal before any normal map.
struct Receiver {
    position: vec3f,
    normal: vec3f,
    // Nothing within this distance of the point shadows it.
    slack: f32,
}

// Percentage-closer filtering. `place` is in texels, with the centre of the first at 0, and then the depth.
// `per_texel` is 1 over the difference in depth that the width of a texel makes there.
fn filtered_shadow(lookup: ShadowLookup, place: vec3f, per_texel: f32) -> f32 {
    let radius: f32 = f32(lookup.radius);
    let corner: vec2f = floor(place.xy) - (radius - 1.0);
    var blocked: f32 = 0.0;
    for (var row: i32 = 0; row < 2 * lookup.radius; row++) {
        for (var column: i32 = 0; column < 2 * lookup.radius; column++) {
            let texel: vec2f = corner + vec2f(f32(column), f32(row));
            let stored: f32 = table_entry(shadow_table, lookup.first_row * TABLE_WIDTH + i32(texel.y * lookup.size.x + texel.x)).r;
            // The weights fall in a straight line, to nothing at the filter's radius.
            let weights: vec2f = radius - abs(texel - place.xy);
            // A depth that is at most a texel's width nearer blocks nothing, and one at twice that blocks all.
            blocked += saturate((stored - place.z) * per_texel - 1.0) * weights.x * weights.y;
        }
    }
    return saturate(1.0 - blocked / (radius * radius * radius * radius));
}

// The share of a light that is not blocked. `maps` are its first shadow lookup, and the one after its last.
fn shadow_visibility(maps: vec2u, receiver: Receiver, to_light: vec3f) -> f32 {
    var visible: f32 = 1.0;
    if !HAS_SHADOWS {
        return visible;
    }
    let cosine: f32 = dot(receiver.normal, to_light);
    let sine: f32 = sqrt(saturate(1.0 - cosine * cosine));
    let position: vec3f = receiver.position + to_light * receiver.slack;
    for (var number: u32 = maps.x; number < maps.y; number++) {
        let lookup: ShadowLookup = look.shadows[number];
        let radius: f32 = f32(lookup.radius);
        // The point is lifted off its surface. Otherwise the texels beside it, where that slopes, would shadow it.
        let texel: f32 = (lookup.map_from_eye * vec4f(position, 1.0)).w * lookup.texel_size;
        let lift: f32 = texel * (sine * 0.8 * radius + 0.5);
        let lifted: vec4f = lookup.map_from_eye * vec4f(position + receiver.normal * lift, 1.0);
        let place: vec3f = vec3f(lifted.xy / lifted.w - 0.5, saturate(lifted.z / lifted.w));
        let from_edges: vec2f = min(place.xy, lookup.size - 1.0 - place.xy);
        if lifted.w > 0.0 && min(from_edges.x, from_edges.y) > radius {
            visible = filtered_shadow(lookup, place, lifted.w / lookup.depth_per_texel);
        }
    }
    return visible;
}
