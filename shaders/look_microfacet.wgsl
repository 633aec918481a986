// The highlight of metal.wgsl, for a surface that may be rougher along one direction, and its Fresnel term in colour.
// The twin of src/shade/look/microfacet.rs.

// The direction in which a surface is rougher. All zeros is none.
struct Anisotropy {
    // A unit vector in the surface.
    direction: vec3f,
    strength: f32,
}

// What a smooth surface reflects head-on, and at a grazing angle.
struct Fresnel {
    head_on: vec3f,
    grazing: f32,
}

// Schlick's approximation, for the cosine of the angle of incidence.
fn fresnel_at(fresnel: Fresnel, cosine: f32) -> vec3f {
    return mix(fresnel.head_on, vec3f(fresnel.grazing), fifth_power(saturate(1.0 - abs(cosine))));
}

// The same for one channel of a surface that mirrors all at a grazing angle.
fn schlick(head_on: f32, cosine: f32) -> f32 {
    return mix(head_on, 1.0, fifth_power(saturate(1.0 - abs(cosine))));
}

// GGX's π · D, times Smith's V. `h` is the half-way vector between `l` and `v`.
fn highlight(n: vec3f, l: vec3f, v: vec3f, h: vec3f, roughness: f32, anisotropy: Anisotropy) -> f32 {
    let alpha: f32 = roughness * roughness;
    let alpha_squared: f32 = alpha * alpha;
    let off_axis: vec3f = cross(n, h);
    let cosines: vec2f = vec2f(dot(n, l), dot(n, v));
    var off_axis_squared: f32 = dot(off_axis, off_axis);
    var peak: f32 = alpha_squared;
    var slopes: vec2f = alpha_squared + (1.0 - alpha_squared) * cosines * cosines;
    if HAS_ANISOTROPY {
        // The lobe is stretched along the direction, and lowered to hold the same light.
        let alpha_along: f32 = mix(alpha, 1.0, anisotropy.strength * anisotropy.strength);
        let squeeze: f32 = alpha / alpha_along;
        let h_along: f32 = dot(anisotropy.direction, h);
        let along: vec2f = vec2f(dot(anisotropy.direction, l), dot(anisotropy.direction, v));
        off_axis_squared = abs(off_axis_squared - h_along * h_along * (1.0 - squeeze * squeeze));
        peak *= squeeze;
        slopes += (alpha_along * alpha_along - alpha_squared) * along * along;
    }
    let spread: f32 = off_axis_squared + dot(n, h) * dot(n, h) * alpha_squared;
    let masks: vec2f = abs(cosines) + sqrt(slopes);
    return peak / max(spread * spread, 1e-12) / (masks.x * masks.y);
}

// The direction in which the environment is read for the highlight.
fn mirror_direction(normal: vec3f, to_viewer: vec3f, roughness: f32, anisotropy: Anisotropy) -> vec3f {
    var facet: vec3f = normal;
    if HAS_ANISOTROPY {
        // Brushed metal is like many thin cylinders, each of which turns one of its facets to the viewer.
        let groove: vec3f = cross(normal, anisotropy.direction);
        let on_cylinder: vec3f = unit_or_zero(to_viewer - groove * dot(groove, to_viewer), 1e-12);
        let kept: f32 = 1.0 - anisotropy.strength * (1.0 - roughness);
        facet = unit_or_zero(mix(on_cylinder, normal, kept * kept * kept * kept), 1e-12);
    }
    return reflect(-to_viewer, facet);
}
