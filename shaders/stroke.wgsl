// Lines and points: each is clipped as a line, then widened into a strip of two triangles.
// The twin of src/shade/stroke.rs. Native lines are not used, because they differ between graphics APIs.

struct Segment {
    @builtin(vertex_index) corner: u32,
    @location(0) start: vec3f,
    @location(1) start_color: vec4f,
    @location(2) end: vec3f,
    @location(3) end_color: vec4f,
    // Both sets.
    @location(4) start_uv: vec4f,
    @location(5) end_uv: vec4f,
}

struct StrokeVaryings {
    @builtin(position) clip: vec4f,
    @location(0) color: vec4f,
    @location(1) uv: vec4f,
}

// One step of Cyrus-Beck: narrows the part of the line that is kept, from kept.x to kept.y.
fn keep_inside(plane: vec4f, start: vec4f, end: vec4f, kept: vec2f) -> vec2f {
    let first: f32 = dot(plane, start);
    let second: f32 = dot(plane, end);
    if first < 0.0 && second < 0.0 {
        return vec2f(kept.x, -1.0);
    }
    let t: f32 = first / (first - second);
    return vec2f(select(kept.x, max(kept.x, t), first < 0.0), select(kept.y, min(kept.y, t), second < 0.0));
}

fn clip_line(start: vec4f, end: vec4f) -> vec2f {
    // A line just outside the picture still reaches into it by its width.
    let reach: vec2f = 1.0 + 2.0 * material.stroke_width / frame.size;
    var kept: vec2f = keep_inside(vec4f(0, 0, -1, 1), start, end, vec2f(0, 1));
    kept = keep_inside(vec4f(0, 0, 1, 0), start, end, kept);
    kept = keep_inside(vec4f(1, 0, 0, reach.x), start, end, kept);
    kept = keep_inside(vec4f(-1, 0, 0, reach.x), start, end, kept);
    kept = keep_inside(vec4f(0, 1, 0, reach.y), start, end, kept);
    kept = keep_inside(vec4f(0, -1, 0, reach.y), start, end, kept);
    if IS_SECTIONED {
        for (var index: u32 = 0; index < 8; index++) {
            kept = keep_inside(frame.section_planes[index], start, end, kept);
        }
    }
    return kept;
}

fn clip_position(position: vec3f) -> vec4f {
    return frame.projection * vec4f((instances[0].modelview * vec4f(position, 1.0)).xyz, 1.0);
}

fn widen_segment(segment: Segment) -> StrokeVaryings {
    let start: vec4f = clip_position(segment.start);
    let end: vec4f = clip_position(segment.end);
    let kept: vec2f = clip_line(start, end);
    if kept.x > kept.y {
        return StrokeVaryings(vec4f(0, 0, -1, 1), vec4f(0), vec4f(0));
    }
    let a: vec4f = start + (end - start) * kept.x;
    let b: vec4f = start + (end - start) * kept.y;
    let span: vec2f = (b.xy / b.w - a.xy / a.w) * frame.size;
    let along: vec2f = select(vec2f(1, 0), span / length(span), length(span) > 0.02);

    let is_end: bool = segment.corner >= 2;
    let forwards: vec2f = select(-along, along, is_end);
    let left: vec2f = vec2f(-along.y, along.x) * select(-1.0, 1.0, (segment.corner & 1) == 1);
    let at: vec4f = select(a, b, is_end);
    let widened: vec2f = at.xy + (forwards + left) * (material.stroke_width / frame.size) * at.w;
    let depth: f32 = clamp(at.z + material.stroke_depth_bias, at.w * 1e-9, at.w * 0.9999);
    let share: f32 = select(kept.x, kept.y, is_end);
    let color: vec4f = mix(segment.start_color, segment.end_color, share);
    let uv: vec4f = segment.start_uv + (segment.end_uv - segment.start_uv) * share;
    return StrokeVaryings(vec4f(widened, depth, at.w), color, uv);
}

@vertex
fn stroke_vertex(segment: Segment) -> StrokeVaryings {
    return widen_segment(segment);
}

// Strokes are not lit: they show their base colour plus their emission.
@fragment
fn stroke_fragment(in: StrokeVaryings) -> @location(0) vec4f {
    let footprint: Footprint = footprint_of(in.uv);
    let tint: vec4f = color_texel(footprint) * in.color;
    var emission: vec3f = material.ke;
    if HAS_EMISSION_MAP {
        emission = mapped_emission(footprint);
    }
    let alpha: f32 = tint.a * material.opacity;
    if PASS == CUT_OUT && alpha < material.alpha_cutoff {
        discard;
    }
    return to_target(tint.rgb * material.kd + emission, select(1.0, saturate(alpha), PASS == BLENDED));
}
