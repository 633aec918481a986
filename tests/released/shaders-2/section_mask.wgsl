// Section planes on an adapter that has no clip distances: each fragment masks out the samples that are cut away.

struct Masked {
    @location(0) color: vec4f,
    @builtin(sample_mask) samples: u32,
}

// `centre` is the fragment's window position. Depth is linear across the window, so its slope gives each sample's.
fn kept_samples(centre: vec3f) -> u32 {
    var offsets: array<vec2f, 4> = array(vec2f(-1, -3), vec2f(3, -1), vec2f(-3, 1), vec2f(1, 3));
    let slope: vec2f = vec2f(dpdx(centre.z), dpdy(centre.z));
    var kept: u32 = 0;
    for (var index: u32 = 0; index < SAMPLE_COUNT; index++) {
        let offset: vec2f = select(vec2f(0.0), offsets[index] / 8.0, SAMPLE_COUNT > 1);
        let across: vec2f = (floor(centre.xy) + 0.5 + offset) / frame.size * 2.0 - 1.0;
        let normalised: vec4f = vec4f(across.x, -across.y, centre.z + dot(slope, offset), 1.0);
        var is_kept: bool = true;
        for (var plane: u32 = 0; plane < 8; plane++) {
            is_kept &= dot(frame.section_planes[plane], normalised) >= 0.0;
        }
        kept |= u32(is_kept) << index;
    }
    return kept;
}

fn masked(color: vec4f, samples: u32) -> Masked {
    // Some drivers ignore the mask when there is only one sample.
    if samples == 0 {
        discard;
    }
    return Masked(color, samples);
}

@fragment
fn surface_fragment_sectioned(in: Varyings, @builtin(front_facing) is_front: bool) -> Masked {
    let samples: u32 = kept_samples(in.clip.xyz);
    return masked(shade_surface(in, is_front), samples);
}

@fragment
fn gouraud_fragment_sectioned(in: GouraudVaryings, @builtin(front_facing) is_front: bool) -> Masked {
    let samples: u32 = kept_samples(in.clip.xyz);
    return masked(shade_gouraud(in, is_front), samples);
}
