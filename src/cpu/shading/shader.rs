//! Shades a list of fragments, whichever draws and triangles they are of.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::interpolation::{Interpolator, centres};
use super::spans::Spans;
use super::stages::{Stages, packed};
use crate::cpu::geometry::assembly::{halves, segment_vertices};
use crate::cpu::raster::rasterizer::is_one_color;
use crate::cpu::raster::triangle_table::TriangleTable;
use crate::cpu::raster::vertices::VertexFormat;
use crate::cpu::simd::lanes::{Floats, Group, Ints, LANES, MOST_GROUPS, bits, floats};
use crate::cpu::simd::queue::Queue;
use crate::frame::{Frame, Shape, Stroke};
use crate::shade::{Uniforms, Weights, shade_stroke};

/// A list of fragments must be shaded once it has this many, since it has room for only one more group.
pub const ENOUGH_FRAGMENTS: usize = (MOST_GROUPS - 1) * LANES;

/// Each has a tag and a key. The tag's low bits are its pixel of the tile, and the rest are for the caller's own use.
pub type Fragments = Queue<2>;

/// The memory that a shader works in.
#[derive(Zeroable)]
pub struct Workspace {
    spans: Spans,
    of_one_draw: Fragments,
    /// Fragments with their triangles' ids: those that are still to be shaded, and room for the next such list.
    waiting: [Queue<3>; 2],
}

pub struct FragmentShader<'a, S: Simd> {
    /// The draw that all of the table's triangles are of, if there is one.
    only_draw: Option<usize>,
    frame: &'a Frame,
    workspace: &'a mut Workspace,
    of_draw: DrawShader<'a, S>,
}

/// Shades fragments that are all of one draw.
struct DrawShader<'a, S: Simd> {
    table: &'a TriangleTable,
    /// The tile's, in pixels.
    corner: [i32; 2],
    stages: Stages<S>,
}

impl<'a, S: Simd> FragmentShader<'a, S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(
        simd: S,
        frame: &'a Frame,
        table: &'a TriangleTable,
        corner: [i32; 2],
        workspace: &'a mut Workspace,
    ) -> Self {
        let of_draw = DrawShader { table, corner, stages: Stages::new(simd) };
        Self { only_draw: table.only_draw(frame), frame, workspace, of_draw }
    }

    /// Replaces each key with the colour of its triangle at the centre of its pixel. The fragments may change places.
    #[inline(never)]
    #[simd]
    pub fn shade(&mut self, simd: S, fragments: &mut Fragments) {
        let (frame, Workspace { spans, of_one_draw, waiting: [waiting, others] }) = (self.frame, &mut *self.workspace);
        if let Some(draw) = self.only_draw {
            return self.of_draw.shade(simd, Uniforms { frame, draw: &frame.draws[draw] }, spans, fragments);
        }

        let (mut waiting, mut others) = (waiting, others);
        waiting.count = 0;
        for (live, [tags, keys]) in fragments.groups() {
            let ids = self.of_draw.table.ids_of(keys);
            waiting.append::<S, 3>(live, [tags.simd_into(simd), keys.simd_into(simd), ids.simd_into(simd)]);
        }
        fragments.count = 0;
        while let Some(&id) = waiting.list(2).first() {
            let draw = &frame.draws[frame.draw_of(id as u32)];
            (of_one_draw.count, others.count) = (0, 0);
            for (live, [tags, keys, ids]) in waiting.groups() {
                let [tags, keys, ids]: [Ints<S>; 3] = [tags.simd_into(simd), keys.simd_into(simd), ids.simd_into(simd)];
                let in_draw = bits(ids.simd_ge(draw.ids.start as i32) & ids.simd_lt(draw.ids.end as i32));
                of_one_draw.append(live & in_draw, [tags, keys]);
                others.append(live & !in_draw, [tags, keys, ids]);
            }
            self.of_draw.shade(simd, Uniforms { frame, draw }, spans, of_one_draw);
            fragments.extend(of_one_draw);
            std::mem::swap(&mut waiting, &mut others);
        }
    }
}

impl<S: Simd> DrawShader<'_, S> {
    #[inline(never)]
    #[simd]
    fn shade(&mut self, simd: S, uniforms: Uniforms, spans: &mut Spans, fragments: &mut Fragments) {
        let [tags, keys] = fragments.padded();
        let Shape::Stroke(style) = uniforms.draw.shape else {
            let format = VertexFormat::of(uniforms);
            spans.fetch(simd, keys, self.table, format);
            return self.stages.run(simd, &Interpolator::new(uniforms, format, spans, tags, self.corner), keys);
        };
        let (distinct, alike) = keys.split_at_mut(if is_one_color(uniforms) { 1 } else { keys.len() });
        for (tags, keys) in tags.iter().zip(&mut *distinct) {
            let ids = self.table.ids_of(*keys).simd_into(simd);
            *keys = shade_strokes(simd, uniforms, ids, style, centres(simd, tags, self.corner));
        }
        alike.fill(distinct[0]);
    }
}

#[cfg_attr(optimized, inline(always))]
fn shade_strokes<S: Simd>(simd: S, uniforms: Uniforms, ids: Ints<S>, style: Stroke, place: [Floats<S>; 2]) -> Group {
    let ends = segment_vertices(uniforms.draw, ids);
    let mut along = floats(simd, 0.0);
    if ends[0] != ends[1] && !is_one_color(uniforms) {
        let halves = halves(simd, uniforms, ids, style);
        along = Weights::at(&halves.corners, place, uniforms.frame.extent()).mix(halves.shares);
    }
    packed(uniforms, shade_stroke(uniforms, &ends, along))
}
