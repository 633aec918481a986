// The look's entry points. The twin of src/shade/look/fragment.rs. Most take their vertices from surface_vertex.

fn new_receiver(position: vec3f, normal: vec3f, is_front: bool) -> Receiver {
    // With four samples, a pixel's centre may lie beyond the triangle's edge, and so inside the solid next to it.
    let pixel_size: f32 = (frame.projection * vec4f(position, 1.0)).w * 2.0 / (frame.size.y * frame.projection[1].y);
    return Receiver(position, new_point(position, normal, is_front).normal, select(0.0, 2.0 * pixel_size, SAMPLE_COUNT > 1));
}

fn emission_at(footprint: Footprint) -> vec3f {
    if HAS_EMISSION_MAP {
        return mapped_emission(footprint);
    }
    return material.ke;
}

// Every shading but Gouraud's.
fn shade_look(in: Varyings, is_front: bool) -> vec4f {
    let footprint: Footprint = footprint_of(in.uv);
    let tint: vec4f = color_texel(footprint) * vertex_color(in.color);
    if SHADING == UNLIT {
        return finish_look(tint.rgb * material.kd, tint.a, vec3f(0.0));
    }
    let surface: LookSurface = new_surface(in, is_front, tint.rgb, footprint);
    let receiver: Receiver = new_receiver(in.position, in.normal, is_front);
    let direct: Returned = reflect_colored_lights(surface, receiver, true);
    let around: Returned = reflect_surroundings(surface, key_shadow(receiver));
    var light: vec3f = emission_at(footprint) * (1.0 - surface.clearcoat.stopped) + direct.diffuse + direct.specular;
    light += (around.diffuse + around.specular) * screen_openness(in.position);
    var through: Transmitted;
    if HAS_TRANSMISSION {
        through = transmitted(surface.point, surface.glass);
    }
    return finish_look(light + through.light, tint.a, through.see_through);
}

// Gouraud shading lights both sides of each vertex. Shadows and occlusion have detail that vertices lack, so they dim
// the interpolated colours at each pixel.
struct LookGouraudVaryings {
    @builtin(position) clip: vec4f,
    // The vertex's alpha is in w.
    @location(0) position: vec4f,
    @location(1) normal: vec3f,
    @location(2) uv: vec4f,
    @location(3) front_diffuse: vec3f,
    @location(4) front_specular: vec3f,
    @location(5) front_ambient: vec3f,
    @location(6) front_reflection: vec3f,
    @location(7) back_diffuse: vec3f,
    @location(8) back_specular: vec3f,
    @location(9) back_ambient: vec3f,
    @location(10) back_reflection: vec3f,
}

// What a vertex returns if nothing is in the way: diffuse and specular light of the lights, and then of its surroundings.
fn light_corner(eye: Varyings, is_front: bool) -> array<vec3f, 4> {
    let surface: LookSurface = new_surface(eye, is_front, vertex_color(eye.color).rgb, Footprint(eye.uv, vec4f(0.0), vec4f(0.0)));
    let direct: Returned = reflect_colored_lights(surface, Receiver(), false);
    let around: Returned = reflect_surroundings(surface, 0.0);
    // A texture multiplies only the diffuse light, so what a metal mirrors goes there.
    var diffuse: vec3f = direct.diffuse + direct.specular * surface.metallic;
    var specular: vec3f = direct.specular * (1.0 - surface.metallic);
    var ambient: vec3f = around.diffuse + around.specular * surface.metallic;
    var reflection: vec3f = around.specular * (1.0 - surface.metallic);
    if TONE_MAPPING == NO_TONE_MAPPING && look.exposure == 1.0 {
        // As in the course, the terms are clamped at the vertex, each to what those before it leave.
        ambient = min(ambient, vec3f(1.0));
        diffuse = min(diffuse, 1.0 - ambient);
        reflection = min(reflection, 1.0 - ambient - diffuse);
        specular = min(specular, 1.0 - ambient - diffuse - reflection);
    }
    return array(diffuse, specular, ambient, reflection);
}

fn look_gouraud(vertex: Vertex) -> LookGouraudVaryings {
    let eye: Varyings = transform(vertex);
    let front: array<vec3f, 4> = light_corner(eye, true);
    let back: array<vec3f, 4> = light_corner(eye, false);
    let position: vec4f = vec4f(eye.position, vertex_color(eye.color).a);
    return LookGouraudVaryings(
        eye.clip, position, eye.normal, eye.uv, front[0], front[1], front[2], front[3], back[0], back[1], back[2], back[3],
    );
}

fn shade_look_gouraud(in: LookGouraudVaryings, is_front: bool) -> vec4f {
    let footprint: Footprint = footprint_of(in.uv);
    let texel: vec4f = color_texel(footprint);

    // Each light's shadow counts for as much as that light gives the point.
    let receiver: Receiver = new_receiver(in.position.xyz, in.normal, is_front);
    var visible: f32 = 1e-9;
    var whole: f32 = 1e-9;
    for (var index: u32 = 0; index < look.light_count; index++) {
        let light: ColoredLight = look.lights[index];
        let incoming: vec4f = arriving(light, receiver.position);
        let given: f32 = (saturate(dot(receiver.normal, incoming.xyz)) + 0.01) * incoming.w * dot(light.color, vec3f(1.0));
        visible += given * shadow_visibility(light.shadows, receiver, incoming.xyz);
        whole += given;
    }
    var open: f32 = screen_openness(receiver.position);
    if HAS_ENVIRONMENT {
        open *= 1.0 - irradiance(receiver.normal).a * key_shadow(receiver);
    }

    let diffuse: vec3f = select(in.back_diffuse, in.front_diffuse, is_front) * texel.rgb;
    let ambient: vec3f = select(in.back_ambient, in.front_ambient, is_front) * texel.rgb;
    let direct: vec3f = diffuse + select(in.back_specular, in.front_specular, is_front);
    let around: vec3f = ambient + select(in.back_reflection, in.front_reflection, is_front);
    return finish_look(emission_at(footprint) + direct * (visible / whole) + around * open, texel.a * in.position.w, vec3f(0.0));
}

// A depth-only frame's pixel is the four bytes of its depth, the lowest in red.
fn shade_depth(in: Varyings) -> vec4f {
    let alpha: f32 = color_texel(footprint_of(in.uv)).a * vertex_color(in.color).a * material.opacity;
    if PASS == CUT_OUT && alpha < material.alpha_cutoff {
        discard;
    }
    // Beside the near plane, a snapped triangle may reach a little past it.
    let depth: f32 = clamp(in.clip.z, 0.0, 1.0);
    return vec4f((vec4u(bitcast<u32>(depth)) >> vec4u(0, 8, 16, 24)) & vec4u(255)) / 255.0;
}

@fragment
fn look_fragment(in: Varyings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    return shade_look(in, is_front);
}

@vertex
fn look_gouraud_vertex(vertex: Vertex) -> LookGouraudVaryings {
    return look_gouraud(vertex);
}

@fragment
fn look_gouraud_fragment(in: LookGouraudVaryings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    return shade_look_gouraud(in, is_front);
}

@fragment
fn depth_fragment(in: Varyings) -> @location(0) vec4f {
    return shade_depth(in);
}

// It is 1 in the middle of the picture, and falls smoothly to 0 at its edges, which are at -1 and 1.
fn edge_fade(place: f32) -> f32 {
    return smoothstep(0.0, 0.25, 1.0 - abs(place));
}

// The floor and the sky show the background. The floor's occlusion map is its shadow, which is laid over that.
@fragment
fn scenery_fragment(in: Varyings) -> @location(0) vec4f {
    let place: vec4f = look.fade_from_eye * vec4f(in.position, 1.0);
    let shadow: f32 = 1.0 - mapped_openness(footprint_of(in.uv));
    let lit: f32 = 1.0 - shadow * edge_fade(place.x / place.w) * edge_fade(place.y / place.w);
    var behind: vec4f = look.cleared;
    if HAS_SKY {
        let to_viewer: vec3f = new_point(in.position, in.normal, true).to_viewer;
        behind = to_target(tone_mapped(radiance(-to_viewer, 0.0).rgb), 1.0);
    }
    let passed: f32 = select(lit, lit * lit, look.has_linear_alpha != 0u);
    return vec4f(behind.rgb * lit, 1.0 - (1.0 - behind.a) * passed);
}
