// The look's part of section_mask.wgsl.

@fragment
fn look_fragment_sectioned(in: Varyings, @builtin(front_facing) is_front: bool) -> Masked {
    let samples: u32 = kept_samples(in.clip.xyz);
    return masked(shade_look(in, is_front), samples);
}

@fragment
fn look_gouraud_fragment_sectioned(in: LookGouraudVaryings, @builtin(front_facing) is_front: bool) -> Masked {
    let samples: u32 = kept_samples(in.clip.xyz);
    return masked(shade_look_gouraud(in, is_front), samples);
}

@fragment
fn depth_fragment_sectioned(in: Varyings) -> Masked {
    let samples: u32 = kept_samples(in.clip.xyz);
    return masked(shade_depth(in), samples);
}
