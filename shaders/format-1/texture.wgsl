// Trilinear texture sampling. The twin of src/cpu/texture.rs.
// It reads texels itself, because samplers approximate both the mip level and the weights, each driver in its own way.

// Texture coordinates, and how they change from one pixel to the next across and down.
struct Footprint {
    uv: vec2f,
    across: vec2f,
    down: vec2f,
}

// The level at which the longer side of a pixel is one texel.
fn mip_level(texture: texture_2d<f32>, map: Map, footprint: Footprint) -> f32 {
    let size: vec2u = textureDimensions(texture);
    let across: vec2f = footprint.across * map.scale * vec2f(size);
    let down: vec2f = footprint.down * map.scale * vec2f(size);
    let squared: f32 = max(dot(across, across), dot(down, down));
    return clamp(0.5 * log2(max(squared, 1.0)), 0.0, f32(firstLeadingBit(max(size.x, size.y))));
}

// The level is signed because OpenGL takes no other.
fn texel_at(texture: texture_2d<f32>, x: i32, y: i32, level: i32) -> vec4f {
    return textureLoad(texture, vec2i(x, y), level);
}

fn bilinear(texture: texture_2d<f32>, level: i32, uv: vec2f, is_clamped: bool) -> vec4f {
    let size: vec2i = vec2i(max(textureDimensions(texture) >> vec2u(u32(level)), vec2u(1)));
    let place: vec2f = uv * vec2f(size) - 0.5;
    let share: vec2f = place - floor(place);
    let before: vec2i = vec2i(floor(place));
    let last: vec2i = size - 1;
    let low: vec2i = select(before, select(last, vec2i(0), is_clamped), before < vec2i(0));
    let high: vec2i = select(before + 1, select(vec2i(0), last, is_clamped), before >= last);
    let top: vec4f = mix(texel_at(texture, low.x, low.y, level), texel_at(texture, high.x, low.y, level), share.x);
    let bottom: vec4f = mix(texel_at(texture, low.x, high.y, level), texel_at(texture, high.x, high.y, level), share.x);
    return mix(top, bottom, share.y);
}

// Linear colour and alpha.
fn sample_map(texture: texture_2d<f32>, map: Map, footprint: Footprint) -> vec4f {
    let level: f32 = mip_level(texture, map, footprint);
    let is_clamped: bool = map.is_clamped != 0;
    let placed: vec2f = footprint.uv * map.scale + map.offset;
    let wrapped: vec2f = select(fract(placed), saturate(placed), is_clamped);
    // OBJ's v runs up the picture, and its rows run down.
    let uv: vec2f = vec2f(wrapped.x, 1.0 - wrapped.y);
    if IS_OPENGL {
        // Its bounds check asks for a level's size, which Mesa gets wrong unless all pixels ask for the same level.
        var sum: vec4f = vec4f(0.0);
        for (var each: i32 = 0; each < 15; each++) {
            let share: f32 = 1.0 - abs(level - f32(each));
            if share > 0.0 {
                sum += share * bilinear(texture, each, uv, is_clamped);
            }
        }
        return sum;
    }
    let fine: vec4f = bilinear(texture, i32(level), uv, is_clamped);
    return mix(fine, bilinear(texture, i32(ceil(level)), uv, is_clamped), fract(level));
}

fn sample_maps(uv: vec2f) -> vec4f {
    let footprint: Footprint = Footprint(uv, dpdxFine(uv), dpdyFine(uv));
    var texel: vec4f = vec4f(1.0);
    if HAS_DIFFUSE_MAP {
        texel = sample_map(diffuse_texture, material.diffuse_map, footprint);
    }
    if HAS_OPACITY_MAP {
        texel.a = sample_map(opacity_texture, material.opacity_map, footprint).a;
    }
    return texel;
}
