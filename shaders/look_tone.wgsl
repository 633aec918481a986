// From light to what the picture holds: exposure, tone mapping, and the background that shows through glass.
// The twin of src/shade/look/tone.rs.

// Brighter light is white under every curve, and its square would overflow.
const BRIGHTEST: f32 = 1e9;
// Glass on a transparent background keeps at least this alpha, since none at all means that it is cut away.
const LEAST_ALPHA: f32 = 0.04;

fn least_of(color: vec3f) -> f32 {
    return min(min(color.r, color.g), color.b);
}

fn greatest_of(color: vec3f) -> f32 {
    return max(max(color.r, color.g), color.b);
}

// Khronos's PBR Neutral. It takes away the white that a non-metal mirrors, and compresses only the brightest colours.
fn neutral(light: vec3f) -> vec3f {
    const START: f32 = 0.76;
    const DESATURATION: f32 = 0.15;
    let darkest: f32 = min(least_of(light), 0.08);
    let color: vec3f = light - (darkest - 6.25 * darkest * darkest);
    let peak: f32 = max(greatest_of(color), START);
    let new_peak: f32 = 1.0 - (1.0 - START) * (1.0 - START) / (peak + 1.0 - 2.0 * START);
    return mix(vec3f(new_peak), color * (new_peak / peak), 1.0 / (DESATURATION * (peak - new_peak) + 1.0));
}

// Stephen Hill's fit of the Academy's curves. As in other viewers, the light is first divided by 0.6.
fn aces(light: vec3f) -> vec3f {
    const INWARDS: mat3x3f = mat3x3f(0.59719, 0.076, 0.0284, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777);
    const OUTWARDS: mat3x3f = mat3x3f(1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602);
    let a: vec3f = INWARDS * light / 0.6;
    return OUTWARDS * ((a * (a + 0.0245786) - 0.000090537) / (a * (0.983729 * a + 0.432951) + 0.238081));
}

fn tone_mapped(light: vec3f) -> vec3f {
    let exposed: vec3f = clamp(light * look.exposure, vec3f(0.0), vec3f(BRIGHTEST));
    if TONE_MAPPING == NEUTRAL {
        return neutral(exposed);
    }
    if TONE_MAPPING == ACES {
        return aces(exposed);
    }
    return exposed;
}

// `see_through` is the share of the background that shows through glass. It is kept apart because a plain background
// is not tone mapped.
fn finish_look(light: vec3f, alpha: f32, see_through: vec3f) -> vec4f {
    let shown: vec3f = tone_mapped(light);
    if !HAS_TRANSMISSION || look.cleared.a > 0.0 {
        return finish(shown + see_through * look.background, alpha);
    }
    // One alpha cannot tint what is behind it. This one is exact over white, and for grey glass over black too.
    let over_black: vec4f = finish(shown, alpha);
    let over_white: vec4f = finish(shown + see_through, alpha);
    return over_white - min(least_of(over_white.rgb - over_black.rgb), over_white.a * (1.0 - LEAST_ALPHA));
}
