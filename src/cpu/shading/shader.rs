//! Shades a list of fragments, whichever draws and triangles they are of.

use bytemuck::zeroed_box;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::interpolation::{Interpolator, centres};
use super::packing::packed;
use super::spans::Spans;
use super::stages::Stages;
use crate::cpu::geometry::assembly::{halves, segment_vertices};
use crate::cpu::raster::grid::TileGrid;
use crate::cpu::raster::triangle_table::TriangleTable;
use crate::cpu::simd::lanes::{Floats, Group, Ints, LANES, MOST_GROUPS, bits, floats};
use crate::cpu::simd::queue::Queue;
use crate::frame::{Draw, Frame, Shape, Stroke};
use crate::shade::{Uniforms, along_line, fragment_output, shade_stroke};

/// A list of fragments must be shaded once it has this many, since it has room for only one more group.
pub const ENOUGH_FRAGMENTS: usize = (MOST_GROUPS - 1) * LANES;

/// A list of fragments. Each has a *tag*, which says where it is, and the key of its triangle. The tag's low bits are
/// its pixel of the tile, and the rest are for the caller's own use.
pub type Fragments = Queue<2>;

/// The triangles that fragments' keys refer to.
#[derive(Clone, Copy)]
pub struct TileTriangles<'a> {
    frame: &'a Frame,
    table: &'a TriangleTable,
    /// The tile's top left, in pixels.
    corner: [i32; 2],
    /// The draw that all of them belong to, if there is one.
    only_draw: Option<usize>,
}

impl<'a> TileTriangles<'a> {
    pub fn new(frame: &'a Frame, table: &'a TriangleTable, grid: TileGrid) -> Self {
        Self { frame, table, corner: grid.corner, only_draw: table.only_draw(frame) }
    }
}

pub struct FragmentShader<S: Simd> {
    of_one_draw: Box<Fragments>,
    /// Fragments with their triangles' ids: those that are still to be shaded, and room for the next such list.
    unshaded: Box<[Queue<3>; 2]>,
    draw_shader: DrawShader<S>,
}

/// Shades fragments that are all of one draw.
struct DrawShader<S: Simd> {
    spans: Box<Spans>,
    stages: Box<Stages<S>>,
}

impl<S: Simd> FragmentShader<S> {
    pub fn new(simd: S) -> Self {
        let draw_shader = DrawShader { spans: zeroed_box(), stages: Box::new(Stages::new(simd)) };
        Self { of_one_draw: zeroed_box(), unshaded: zeroed_box(), draw_shader }
    }

    /// Replaces each key with the colour of its triangle at the centre of its pixel. The fragments may change places.
    #[inline(never)]
    #[simd]
    pub fn shade(&mut self, simd: S, triangles: TileTriangles, fragments: &mut Fragments) {
        let frame = triangles.frame;
        if let Some(draw) = triangles.only_draw {
            return self.draw_shader.shade(simd, triangles, &frame.draws[draw], fragments);
        }

        let [mut unshaded, mut others] = self.unshaded.each_mut();
        unshaded.count = 0;
        for (live, [tags, keys]) in fragments.groups() {
            let ids = triangles.table.ids_of(keys);
            unshaded.append::<S>(live, [tags.simd_into(simd), keys.simd_into(simd), ids.simd_into(simd)]);
        }
        fragments.count = 0;
        // Each round takes out the fragments that share a draw with the first, and shades those.
        while let Some(&id) = unshaded.list(2).first() {
            let draw = &frame.draws[frame.draw_of(id as u32)];
            (self.of_one_draw.count, others.count) = (0, 0);
            for (live, [tags, keys, ids]) in unshaded.groups() {
                let [tags, keys, ids]: [Ints<S>; 3] = [tags.simd_into(simd), keys.simd_into(simd), ids.simd_into(simd)];
                let in_draw = bits(ids.simd_ge(draw.ids.start as i32) & ids.simd_lt(draw.ids.end as i32));
                self.of_one_draw.append(live & in_draw, [tags, keys]);
                others.append(live & !in_draw, [tags, keys, ids]);
            }
            self.draw_shader.shade(simd, triangles, draw, &mut self.of_one_draw);
            fragments.extend(&self.of_one_draw);
            std::mem::swap(&mut unshaded, &mut others);
        }
    }
}

impl<S: Simd> DrawShader<S> {
    #[inline(never)]
    #[simd]
    fn shade(&mut self, simd: S, triangles: TileTriangles, draw: &Draw, fragments: &mut Fragments) {
        let TileTriangles { frame, table, corner, .. } = triangles;
        let (uniforms, [tags, keys]) = (Uniforms { frame, draw }, fragments.padded());
        let Shape::Stroke(style) = draw.shape else {
            self.spans.fetch(simd, keys, table, uniforms);
            return self.stages.run(simd, &Interpolator::new(uniforms, &self.spans, tags, corner), keys);
        };
        for (tags, keys) in tags.iter().zip(keys) {
            let ids = table.ids_of(*keys).simd_into(simd);
            *keys = shade_strokes(simd, uniforms, ids, style, centres(simd, tags, corner));
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn shade_strokes<S: Simd>(simd: S, uniforms: Uniforms, ids: Ints<S>, style: Stroke, place: [Floats<S>; 2]) -> Group {
    let ends = segment_vertices(uniforms.draw, ids);
    let mut along = [floats(simd, 0.0); 3];
    if ends[0] != ends[1] && (uniforms.draw.is_textured || !uniforms.draw.mesh.colors.is_empty()) {
        let halves = halves(simd, uniforms, ids, style);
        along = along_line(uniforms, &halves.corners, halves.shares, place);
    }
    packed(fragment_output(uniforms, shade_stroke(uniforms, &ends, along, &mut None), 0.0))
}
