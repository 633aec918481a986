// What a surface returns of each light, and of the light from all round. The twin of src/shade/look/lighting.rs.

// The light that a surface scatters, and the light that it mirrors.
struct Returned {
    diffuse: vec3f,
    specular: vec3f,
}

// What it returns of a white light of strength 1, and the same before its material colours that.
struct OfOneLight {
    colored: Returned,
    white: Reflectance,
}

// The unit direction to a light, and in w how much of its colour arrives at a point if nothing is in the way.
fn arriving(light: ColoredLight, position: vec3f) -> vec4f {
    let to_light: vec3f = direction_to(light.place, position);
    let inside: f32 = saturate(dot(vec4f(to_light, 1.0), light.cone));
    var share: f32 = inside * inside;
    if light.falloff >= 0.0 {
        let squared: f32 = max(dot(light.place.xyz - position, light.place.xyz - position), 1e-12);
        let near_end: f32 = saturate(squared * light.falloff);
        share *= (1.0 - near_end * near_end) / squared;
    }
    return vec4f(to_light, share);
}

// The share of the base colour that comes back as diffuse light, given what a non-metal would mirror.
fn scattered_share(surface: LookSurface, mirrored: vec3f) -> f32 {
    return entering(surface, mirrored) * surface.uncovered * (1.0 - surface.glass.transmission);
}

fn reflect_by_course(surface: LookSurface, light: ColoredLight) -> OfOneLight {
    let white: Reflectance = reflect_light(Light(light.place, 1.0), surface.point, surface.shininess);
    return OfOneLight(Returned(surface.base * white.diffuse, surface.ks * white.specular), white);
}

// The metallic-roughness formula, with the sheen over it and the clearcoat over both.
fn reflect_off_layers(surface: LookSurface, l: vec3f) -> OfOneLight {
    let n: vec3f = surface.point.normal;
    let v: vec3f = surface.point.to_viewer;
    let h: vec3f = unit_or_zero(l + v, 1e-12);
    let matt: f32 = saturate(dot(n, l));
    let fresnel: vec3f = mix(fresnel_at(surface.fresnel, dot(v, h)), surface.film.reflectance, surface.film.strength);
    let non_metal: vec3f = mix(fresnel_at(surface.non_metal, dot(v, h)), surface.film.reflectance, surface.film.strength);
    let mirrored: f32 = highlight(n, l, v, h, surface.roughness, surface.anisotropy) * matt;
    var over_base: vec3f = vec3f(0.0);
    if HAS_SHEEN {
        over_base = surface.sheen.color * sheen_lobe(surface.sheen.roughness, dot(n, h), dot(n, l), dot(n, v)) * matt;
    }
    if HAS_CLEARCOAT {
        let coat: Clearcoat = surface.clearcoat;
        let off_coat: f32 = schlick(CLEARCOAT_HEAD_ON, dot(v, h)) * highlight(coat.normal, l, v, h, coat.roughness, Anisotropy());
        over_base = over_base * (1.0 - coat.stopped) + off_coat * coat.strength * saturate(dot(coat.normal, l));
    }
    let diffuse: vec3f = surface.base * scattered_share(surface, non_metal) * matt;
    let if_white: f32 = mirrored * mix(dot(non_metal, vec3f(1.0 / 3.0)), 1.0, surface.metallic);
    return OfOneLight(Returned(diffuse, fresnel * mirrored * surface.uncovered + over_base), Reflectance(matt, if_white));
}

// The sum over the lights.
fn reflect_colored_lights(surface: LookSurface, receiver: Receiver, casts_shadows: bool) -> Returned {
    var sum: Returned;
    // Toon shading takes only how bright the lights are.
    var grey: Reflectance;
    for (var index: u32 = 0; index < look.light_count; index++) {
        let light: ColoredLight = look.lights[index];
        let incoming: vec4f = arriving(light, surface.point.position);
        var color: vec3f = light.color * incoming.w;
        if casts_shadows {
            color *= shadow_visibility(light.shadows, receiver, incoming.xyz);
        }
        var one: OfOneLight;
        if IS_METALLIC_ROUGHNESS {
            one = reflect_off_layers(surface, incoming.xyz);
        } else {
            one = reflect_by_course(surface, light);
        }
        sum = Returned(sum.diffuse + one.colored.diffuse * color, sum.specular + one.colored.specular * color);
        let brightness: f32 = dot(color, vec3f(1.0 / 3.0));
        grey = Reflectance(grey.diffuse + one.white.diffuse * brightness, grey.specular + one.white.specular * brightness);
    }
    if SHADING != TOON {
        return sum;
    }
    let banded: Reflectance = toon(grey);
    return Returned(surface.base * banded.diffuse, select(surface.ks, vec3f(TOON_KS), IS_METALLIC_ROUGHNESS) * banded.specular);
}

// The share of the environment's key light that is blocked.
fn key_shadow(receiver: Receiver) -> f32 {
    if !HAS_ENVIRONMENT || SHADING == TOON {
        return 0.0;
    }
    return 1.0 - shadow_visibility(look.key_shadows, receiver, look.key);
}

// A texel of the environment, less the key light's share of it as far as that is in shadow.
fn shadowed(texel: vec4f, shadow: f32) -> vec3f {
    return texel.rgb * (1.0 - texel.a * shadow);
}

// The light that a layer with this normal and roughness mirrors.
fn mirrored_light(point: Point, normal: vec3f, roughness: f32, anisotropy: Anisotropy, shadow: f32) -> vec3f {
    let mirrored: vec3f = mirror_direction(normal, point.to_viewer, roughness, anisotropy);
    if !HAS_ENVIRONMENT {
        return vec3f(studio(mirrored, roughness) * look.ambient);
    }
    // A rough surface's lobe leans towards its normal.
    let alpha: f32 = roughness * roughness;
    return shadowed(radiance(mix(mirrored, normal, alpha * alpha), roughness), shadow);
}

// What the surface returns of the environment, or of the ambient light. `shadow` is as key_shadow gives it.
fn reflect_surroundings(surface: LookSurface, shadow: f32) -> Returned {
    if SHADING == TOON || (!IS_METALLIC_ROUGHNESS && !HAS_ENVIRONMENT) {
        return Returned(surface.ambient * surface.openness * look.ambient, vec3f(0.0));
    }
    let point: Point = surface.point;
    var from_all_round: vec3f = vec3f(studio(point.normal, 1.0) * DIFFUSE_SHARE * look.ambient);
    var body: vec3f = surface.ambient;
    if HAS_ENVIRONMENT {
        from_all_round = shadowed(irradiance(point.normal), shadow);
        body = surface.base;
    }
    let diffuse: vec3f = body * from_all_round * scattered_share(surface, ambient_reflectance(surface, surface.non_metal));

    let mirrored: vec3f = mirrored_light(point, point.normal, surface.roughness, surface.anisotropy, shadow);
    var over_base: vec3f = surface.sheen.color * from_all_round * surface.sheen.albedo;
    if HAS_CLEARCOAT {
        let coat: Clearcoat = surface.clearcoat;
        let returned: Albedos = ambient_albedos(dot(coat.normal, point.to_viewer), coat.roughness);
        let light: vec3f = mirrored_light(point, coat.normal, coat.roughness, Anisotropy(), shadow);
        over_base = over_base * (1.0 - coat.stopped) + light * coat.strength * (returned.head_on * CLEARCOAT_HEAD_ON + returned.grazing);
    }
    let specular: vec3f = mirrored * ambient_reflectance(surface, surface.fresnel) * surface.uncovered + over_base;
    return Returned(diffuse * surface.openness, specular * surface.openness);
}
