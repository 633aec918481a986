// A material at one point, with every map applied: all that lighting needs to know of it.
// The twin of src/shade/look/surface.rs. A layer that the material lacks is all zeros.

// Under an environment, the course's Ks times this is what the surface reflects head-on. Ks 0.5 is then usual plastic.
const HEAD_ON_PER_KS: f32 = 0.08;
// What varnish reflects head-on.
const CLEARCOAT_HEAD_ON: f32 = 0.04;

struct Film {
    strength: f32,
    // It takes the place of the Fresnel term.
    reflectance: vec3f,
}

struct Sheen {
    color: vec3f,
    roughness: f32,
    albedo: f32,
}

struct Clearcoat {
    strength: f32,
    roughness: f32,
    normal: vec3f,
    // The share of the light from below that it keeps in.
    stopped: f32,
}

struct Glass {
    transmission: f32,
    thickness: f32,
    // It may be smoother than the highlight's.
    roughness: f32,
    // The share of the light from behind that comes through the surface.
    color: vec3f,
}

struct LookSurface {
    point: Point,
    // Kd and Ka, with the texture and the vertices' colour.
    base: vec3f,
    ambient: vec3f,
    // From the occlusion map.
    openness: f32,
    // The course's Ks and Ns.
    ks: vec3f,
    shininess: f32,
    metallic: f32,
    roughness: f32,
    // What the share that is not metal reflects, and what the whole does.
    non_metal: Fresnel,
    fresnel: Fresnel,
    // The share of ambient light that the highlight returns.
    albedos: Albedos,
    anisotropy: Anisotropy,
    film: Film,
    sheen: Sheen,
    clearcoat: Clearcoat,
    glass: Glass,
    // The share of the base's light that its sheen and its clearcoat let out.
    uncovered: f32,
}

// It is white for a slot that has no map.
fn extension_texel(slot: u32) -> vec4f {
    if EXTENSION_MAP_COUNT == 0 {
        return vec4f(1.0);
    }
    return extension_texels[extensions.slots[slot].x];
}

fn extension_value(slot: u32) -> f32 {
    return extension_texel(slot)[extensions.slots[slot].y];
}

// The direction that a texel of a normal map stands for. `scale` multiplies its x and y.
fn tilted(smooth_normal: vec3f, tangent: vec4f, texel: vec3f, scale: f32) -> vec3f {
    let tilt: vec3f = 2.0 * texel - 1.0;
    let normal: vec3f = unit_or_zero(smooth_normal, 1e-12);
    let along_u: vec3f = unit_or_zero(tangent.xyz - normal * dot(normal, tangent.xyz), 1e-8);
    let along_v: vec3f = cross(normal, along_u) * select(-1.0, 1.0, tangent.w >= 0.0);
    return (along_u * tilt.x + along_v * tilt.y) * scale + normal * tilt.z;
}

// Without an environment they are those of metal.wgsl, so that adding shadows changes nothing else.
fn ambient_albedos(n_dot_v: f32, roughness: f32) -> Albedos {
    if HAS_ENVIRONMENT {
        return albedos(abs(n_dot_v), roughness);
    }
    let grazing: f32 = fifth_power(saturate(1.0 - abs(n_dot_v))) * (1.0 - roughness);
    return Albedos(1.0 - grazing, grazing, 0.0);
}

// What a Fresnel term returns of ambient light, with any film over it.
fn ambient_reflectance(surface: LookSurface, fresnel: Fresnel) -> vec3f {
    let once: vec3f = fresnel.head_on * surface.albedos.head_on + fresnel.grazing * surface.albedos.grazing;
    // Light that bounces between the facets of a rough surface comes out too, tinted again by each bounce.
    let returned: vec3f = once + once * fresnel.head_on * (1.0 / (surface.albedos.head_on + surface.albedos.grazing) - 1.0);
    return mix(returned, surface.film.reflectance, surface.film.strength);
}

// The share of the base colour's light that is scattered or passes through, given what a non-metal would mirror.
fn entering(surface: LookSurface, mirrored: vec3f) -> f32 {
    return (1.0 - surface.metallic) * saturate(1.0 - greatest_of(mirrored));
}

// `normal` is the one that is lit with.
fn anisotropy_at(in: Varyings, normal: vec3f) -> Anisotropy {
    let has_map: bool = extensions.slots[ANISOTROPY_SLOT].x != NO_MAP;
    let texel: vec3f = select(vec3f(1.0, 0.5, 1.0), extension_texel(ANISOTROPY_SLOT).rgb, has_map);
    // It is turned, and then written as a texel of a normal map that lies flat in the surface.
    let turn: vec2f = extensions.anisotropy_turn;
    let turned: vec2f = mat2x2f(turn.x, turn.y, -turn.y, turn.x) * (texel.xy - 0.5) + 0.5;
    let along: vec3f = tilted(in.normal, in.tangent, vec3f(turned, 0.5), 1.0);
    let direction: vec3f = unit_or_zero(along - normal * dot(normal, along), 1e-8);
    // Where there is no direction, there is no anisotropy.
    return Anisotropy(direction, extensions.anisotropy * texel.b * dot(direction, direction));
}

fn extended(plain: LookSurface, in: Varyings, is_front: bool) -> LookSurface {
    var surface: LookSurface = plain;
    let to_viewer: vec3f = surface.point.to_viewer;
    let n_dot_v: f32 = dot(surface.point.normal, to_viewer);
    if HAS_ANISOTROPY {
        surface.anisotropy = anisotropy_at(in, surface.point.normal);
    }
    if HAS_IRIDESCENCE {
        let range: vec2f = extensions.iridescence_thickness;
        let thickness: f32 = mix(range.x, range.y, extension_value(IRIDESCENCE_THICKNESS_SLOT));
        let reflectance: vec3f = film_reflectance(extensions.iridescence_ior, thickness, surface.fresnel.head_on, n_dot_v);
        surface.film = Film(extensions.iridescence * extension_value(IRIDESCENCE_SLOT), reflectance);
    }
    if HAS_SHEEN {
        let color: vec3f = extensions.sheen_color * extension_texel(SHEEN_COLOR_SLOT).rgb;
        let roughness: f32 = extensions.sheen_roughness * extension_value(SHEEN_ROUGHNESS_SLOT);
        surface.sheen = Sheen(color, roughness, albedos(n_dot_v, roughness).sheen);
        surface.uncovered = saturate(1.0 - greatest_of(color) * surface.sheen.albedo);
    }
    if HAS_CLEARCOAT {
        let strength: f32 = extensions.clearcoat * extension_value(CLEARCOAT_SLOT);
        let roughness: f32 = extensions.clearcoat_roughness * extension_value(CLEARCOAT_ROUGHNESS_SLOT);
        var normal: vec3f = in.normal;
        if extensions.slots[CLEARCOAT_NORMAL_SLOT].x != NO_MAP {
            normal = tilted(normal, in.tangent, extension_texel(CLEARCOAT_NORMAL_SLOT).rgb, extensions.clearcoat_normal_scale);
        }
        normal = facing(normal, is_front, to_viewer);
        let stopped: f32 = strength * schlick(CLEARCOAT_HEAD_ON, dot(normal, to_viewer));
        surface.clearcoat = Clearcoat(strength, max(roughness, LEAST_ROUGHNESS), normal, stopped);
        surface.uncovered *= 1.0 - stopped;
    }
    if HAS_TRANSMISSION {
        let transmission: f32 = extensions.transmission * extension_value(TRANSMISSION_SLOT);
        let passing: f32 = transmission * entering(surface, ambient_reflectance(surface, surface.non_metal)) * surface.uncovered;
        // This undoes the least roughness, so that polished glass does not blur.
        let roughness: f32 = surface.roughness * saturate((surface.roughness - LEAST_ROUGHNESS) * 25.0);
        surface.glass = Glass(transmission, extensions.thickness * extension_value(THICKNESS_SLOT), roughness, surface.base * passing);
    }
    return surface;
}

// `tint` is the texture and vertex colour.
fn new_surface(in: Varyings, is_front: bool, tint: vec3f, footprint: Footprint) -> LookSurface {
    var surface: LookSurface;
    surface.point = new_point(in.position, map_normal(in.normal, in.tangent, footprint), is_front);
    surface.base = material.kd * tint;
    surface.ambient = material.ka * tint;
    surface.openness = mapped_openness(footprint);
    surface.uncovered = 1.0;
    if IS_METALLIC_ROUGHNESS {
        surface.metallic = material.metallic;
        surface.roughness = material.roughness;
        if HAS_METALLIC_MAP {
            surface.metallic *= sample_channel(metallic_texture, material.metallic_map, footprint);
        }
        if HAS_ROUGHNESS_MAP {
            surface.roughness *= sample_channel(roughness_texture, material.roughness_map, footprint);
        }
        surface.roughness = max(surface.roughness, LEAST_ROUGHNESS);
        extension_texels[NO_MAP] = vec4f(1.0);
        sample_extension_maps(footprint);
        let strength: f32 = extensions.specular_strength * extension_value(SPECULAR_STRENGTH_SLOT);
        let head_on: vec3f = min(extensions.head_on * extension_texel(SPECULAR_COLOR_SLOT).rgb, vec3f(1.0));
        surface.non_metal = Fresnel(head_on * strength, strength);
    } else {
        surface.ks = material.ks;
        surface.shininess = material.ns;
        if HAS_SPECULAR_MAP {
            surface.ks *= sample_map(specular_texture, material.specular_map, footprint).rgb;
        }
        if HAS_SHININESS_MAP {
            surface.shininess = max(material.ns * sample_channel(shininess_texture, material.shininess_map, footprint), 1.0);
        }
        // This is the roughness whose highlight is as wide. Phong's is as narrow as Blinn's of 4 times the power.
        surface.roughness = sqrt(sqrt(2.0 / (surface.shininess * select(4.0, 1.0, IS_BLINN) + 2.0)));
        let head_on: vec3f = min(surface.ks * HEAD_ON_PER_KS, vec3f(1.0));
        surface.non_metal = Fresnel(head_on, saturate(50.0 * greatest_of(head_on)));
    }
    let whole_head_on: vec3f = mix(surface.non_metal.head_on, surface.base, surface.metallic);
    surface.fresnel = Fresnel(whole_head_on, mix(surface.non_metal.grazing, 1.0, surface.metallic));
    surface.albedos = ambient_albedos(dot(surface.point.normal, surface.point.to_viewer), surface.roughness);
    return extended(surface, in, is_front);
}

fn mapped_openness(footprint: Footprint) -> f32 {
    if !HAS_OCCLUSION_MAP {
        return 1.0;
    }
    return mix(1.0, sample_channel(occlusion_texture, material.occlusion_map, footprint), material.occlusion_strength);
}
