// A frame of ids: each pixel gets the id of its nearest triangle. It is joined to the built-in files of `shaders/`.

struct Ids {
    // The id that the chunk's first triangle would have in the first instance.
    first: u32,
    // How many triangles each instance has.
    per_instance: u32,
    // How many times wider the target is than the picture.
    @size(8) magnification: f32,
}

@group(3) @binding(0) var<uniform> ids: Ids;

struct IdVaryings {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat, either) id: u32,
    @location(1) uv: vec4f,
    @location(2) alpha: f32,
    // The clip position again, since the fragment stage gets `clip` in window coordinates.
    @location(3) place: vec4f,
}

// Not every adapter tells a shader which triangle it draws. So each triangle has three vertices of its own, in order.
@vertex
fn id_surface_vertex(vertex: Vertex, @builtin(vertex_index) index: u32) -> IdVaryings {
    let out: Varyings = transform(vertex);
    let id: u32 = ids.first + vertex.instance * ids.per_instance + index / 3;
    return IdVaryings(out.clip, id, out.uv, vertex_color(out.color).a, out.clip);
}

// A segment has two ids, one for each half of its quad. Both halves get the first, which is enough to find the segment.
@vertex
fn id_stroke_vertex(segment: Segment, @builtin(instance_index) index: u32) -> IdVaryings {
    let out: StrokeVaryings = widen_segment(segment);
    return IdVaryings(out.clip, ids.first + 2 * index, out.uv, out.color.a, out.clip);
}

fn id_unless_cut_out(in: IdVaryings) -> vec4f {
    // A cut-out has the shape that it has in the picture, so its texture is read for the picture's pixels.
    let own: Footprint = footprint_of(in.uv);
    let footprint: Footprint = Footprint(own.uv, own.across * ids.magnification, own.down * ids.magnification);
    let alpha: f32 = color_texel(footprint).a * in.alpha * material.opacity;
    if PASS == CUT_OUT && alpha < material.alpha_cutoff {
        discard;
    }
    let bytes: vec4u = (vec4u(in.id) >> vec4u(0, 8, 16, 24)) & vec4u(255);
    return vec4f(bytes) / 255.0;
}

@fragment
fn id_surface_fragment(in: IdVaryings) -> @location(0) vec4f {
    let id: vec4f = id_unless_cut_out(in);
    if IS_SECTIONED {
        for (var plane: u32 = 0; plane < 8; plane++) {
            if dot(frame.section_planes[plane], in.place) < 0.0 {
                discard;
            }
        }
    }
    return id;
}

// The section planes have cut the segment already.
@fragment
fn id_stroke_fragment(in: IdVaryings) -> @location(0) vec4f {
    return id_unless_cut_out(in);
}
