// Texture sampling, trilinear by default. The twin of src/shade/texture.rs.
// It reads texels itself, because samplers approximate both the mip level and the weights, each driver in its own way.

// Texture coordinates, and how they change from one pixel to the next across and down. The first set is in x and y,
// and the second in z and w.
struct Footprint {
    uv: vec4f,
    across: vec4f,
    down: vec4f,
}

fn footprint_of(uv: vec4f) -> Footprint {
    return Footprint(uv, dpdxFine(uv), dpdyFine(uv));
}

// A step in the map's set of uvs, as a step on its texture.
fn on_texture(map: Map, both_sets: vec4f) -> vec2f {
    let uv: vec2f = select(both_sets.xy, both_sets.zw, map.uses_second_uvs != 0);
    return uv.x * map.along_u + uv.y * map.along_v;
}

// The level at which the longer side of a pixel is one texel. It is 0 where the texture is magnified.
fn mip_level(texture: texture_2d<f32>, map: Map, footprint: Footprint) -> f32 {
    let size: vec2u = textureDimensions(texture);
    let across: vec2f = on_texture(map, footprint.across) * vec2f(size);
    let down: vec2f = on_texture(map, footprint.down) * vec2f(size);
    let squared: f32 = max(dot(across, across), dot(down, down));
    // OpenGL 3.3 has no firstLeadingBit(). The half keeps a power of two from rounding to the level before.
    let last_level: f32 = floor(log2(f32(max(size.x, size.y)) + 0.5));
    return clamp(0.5 * log2(max(squared, 1.0)), 0.0, last_level);
}

// Brings a coordinate into the texture, from 0 to 1.
fn wrapped(coordinate: f32, wrap: u32) -> f32 {
    let mirrored: f32 = 1.0 - abs(2.0 * fract(0.5 * coordinate) - 1.0);
    return saturate(select(select(coordinate, mirrored, wrap == MIRROR), fract(coordinate), wrap == REPEAT));
}

// The level is signed because OpenGL takes no other.
fn texel_at(texture: texture_2d<f32>, x: i32, y: i32, level: i32) -> vec4f {
    return textureLoad(texture, vec2i(x, y), level);
}

fn bilinear(texture: texture_2d<f32>, map: Map, level: i32, uv: vec2f) -> vec4f {
    // Texels are counted in floats, because OpenGL before 4.5 cannot select() between vectors of integers.
    let size: vec2f = vec2f(max(textureDimensions(texture) >> vec2u(u32(level)), vec2u(1)));
    let last: vec2f = size - 1.0;
    var place: vec2f = uv * size - 0.5;
    if map.is_nearest != 0 {
        // At a texel's centre its neighbours have no share.
        place = min(floor(uv * size), last);
    }
    let before: vec2f = floor(place);
    let share: vec2f = place - before;
    let is_clamped: vec2<bool> = map.wrap != vec2u(REPEAT);
    let low: vec2i = vec2i(select(before, select(last, vec2f(0.0), is_clamped), before < vec2f(0.0)));
    let high: vec2i = vec2i(select(before + 1.0, select(vec2f(0.0), last, is_clamped), before >= last));
    let top: vec4f = mix(texel_at(texture, low.x, low.y, level), texel_at(texture, high.x, low.y, level), share.x);
    let bottom: vec4f = mix(texel_at(texture, low.x, high.y, level), texel_at(texture, high.x, high.y, level), share.x);
    return mix(top, bottom, share.y);
}

// One level, with the filter for a shrunken texture or for a magnified one. `detail` is what mip_level gives.
fn filtered(texture: texture_2d<f32>, map: Map, level: i32, uv: vec2f, detail: f32) -> vec4f {
    // Under trilinear filtering, pixel art fades from its squares into the next level without a step.
    let is_shrunken: bool = select(detail, f32(level), map.min_filter == 0) > 0.0;
    var chosen: Map = map;
    if is_shrunken {
        chosen.is_nearest = map.min_filter % 2;
    }
    return bilinear(texture, chosen, level, uv);
}

// Linear colour and alpha.
fn sample_map(texture: texture_2d<f32>, map: Map, footprint: Footprint) -> vec4f {
    let detail: f32 = mip_level(texture, map, footprint);
    let mipmaps: u32 = map.min_filter / 2;
    let level: f32 = select(select(0.0, floor(detail + 0.5), mipmaps == 1), detail, mipmaps == 0);
    let placed: vec2f = on_texture(map, footprint.uv) + map.offset;
    // v runs up the picture, and its rows run down.
    let uv: vec2f = vec2f(wrapped(placed.x, map.wrap.x), 1.0 - wrapped(placed.y, map.wrap.y));
    if IS_OPENGL {
        // Its bounds check asks for a level's size, which Mesa gets wrong unless all pixels ask for the same level.
        var sum: vec4f = vec4f(0.0);
        for (var each: i32 = 0; each < 15; each++) {
            let share: f32 = 1.0 - abs(level - f32(each));
            if share > 0.0 {
                sum += share * filtered(texture, map, each, uv, detail);
            }
        }
        return sum;
    }
    let fine: vec4f = filtered(texture, map, i32(level), uv, detail);
    return mix(fine, filtered(texture, map, i32(ceil(level)), uv, detail), fract(level));
}

// For a map of one number.
fn sample_channel(texture: texture_2d<f32>, map: Map, footprint: Footprint) -> f32 {
    return sample_map(texture, map, footprint)[map.channel];
}
