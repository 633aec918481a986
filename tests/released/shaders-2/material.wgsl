// A point lit through its material: the maps that vary each term, then one reflection model or the other.
// The twin of src/shade/material.rs.

// The colour map's texel, with the opacity map's alpha if there is one. White without either.
fn color_texel(footprint: Footprint) -> vec4f {
    var texel: vec4f = vec4f(1.0);
    if HAS_DIFFUSE_MAP {
        texel = sample_map(diffuse_texture, material.diffuse_map, footprint);
    }
    if HAS_OPACITY_MAP {
        texel.a = sample_map(opacity_texture, material.opacity_map, footprint).a;
    }
    return texel;
}

fn mapped_emission(footprint: Footprint) -> vec3f {
    return material.ke * sample_map(emission_texture, material.emission_map, footprint).rgb;
}

// Tilts a normal as its map says. The map's x runs along the tangent, its z along the normal, and its y across both.
fn map_normal(smooth_normal: vec3f, tangent: vec4f, footprint: Footprint) -> vec3f {
    if !HAS_NORMAL_MAP {
        return smooth_normal;
    }
    let tilt: vec3f = 2.0 * sample_map(normal_texture, material.normal_map, footprint).rgb - 1.0;
    let normal: vec3f = unit_or_zero(smooth_normal, 1e-12);
    let along_u: vec3f = unit_or_zero(tangent.xyz - normal * dot(normal, tangent.xyz), 1e-8);
    let along_v: vec3f = cross(normal, along_u) * select(-1.0, 1.0, tangent.w >= 0.0);
    return (along_u * tilt.x + along_v * tilt.y) * material.normal_scale + normal * tilt.z;
}

// The terms at a point, with every map but those of colour and emission.
fn light_point(point: Point, tint: vec3f, footprint: Footprint) -> Terms {
    var openness: f32 = 1.0;
    if HAS_OCCLUSION_MAP {
        let mapped: f32 = sample_channel(occlusion_texture, material.occlusion_map, footprint);
        openness = mix(1.0, mapped, material.occlusion_strength);
    }
    if IS_METALLIC_ROUGHNESS {
        var surface: Finish = Finish(material.metallic, material.roughness, openness);
        if HAS_METALLIC_MAP {
            surface.metallic *= sample_channel(metallic_texture, material.metallic_map, footprint);
        }
        if HAS_ROUGHNESS_MAP {
            surface.roughness *= sample_channel(roughness_texture, material.roughness_map, footprint);
        }
        return metal_terms(point, surface, tint);
    }

    var shininess: f32 = material.ns;
    if HAS_SHININESS_MAP {
        shininess = max(shininess * sample_channel(shininess_texture, material.shininess_map, footprint), 1.0);
    }
    var light: Reflectance = reflect_lights(point, shininess);
    if SHADING == TOON {
        light = toon(light);
    }
    var lit: Terms = terms(light, tint);
    lit.ambient *= openness;
    if HAS_SPECULAR_MAP {
        lit.specular *= sample_map(specular_texture, material.specular_map, footprint).rgb;
    }
    return lit;
}
