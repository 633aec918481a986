//! Shades a list of fragments, whichever draws and triangles they are of.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::assemble::{halves, segment_vertices};
use super::cover::is_one_color;
use super::lanes::{Floats, Group, Ints, LANES, MOST_GROUPS, bits, floats};
use super::queue::Queue;
use super::spans::Spans;
use super::stages::{Batch, Stages, centres, packed};
use super::table::Table;
use crate::frame::{Frame, Shape, Stroke};
use crate::shade::{Uniforms, Weights, shade_stroke};

/// A list of fragments is shaded once it has this many. It may have gained up to a group too much by then.
pub const ENOUGH_FRAGMENTS: usize = (MOST_GROUPS - 1) * LANES;

/// Each has a tag and a key. The tag's low bits are its pixel of the tile, and the rest are for the caller's own use.
pub type Fragments = Queue<2>;
pub const TAGS: usize = 0;
pub const KEYS: usize = 1;

/// Room to sort fragments by their draws in.
pub struct Sorting {
    spans: Box<Spans>,
    own: Fragments,
    /// With their triangles' ids.
    waiting: [Queue<3>; 2],
}

impl Sorting {
    pub fn new() -> Self {
        Self { spans: Box::new(Spans::new()), own: Queue::new(), waiting: [(); 2].map(|()| Queue::new()) }
    }
}

pub struct Shader<'a, S: Simd> {
    frame: &'a Frame,
    table: &'a Table,
    /// The tile's, in pixels.
    corner: [i32; 2],
    /// The draw that all of the table's triangles are of, if there is one.
    only_draw: Option<usize>,
    sorting: &'a mut Sorting,
    stages: Stages<S>,
}

impl<'a, S: Simd> Shader<'a, S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, frame: &'a Frame, table: &'a Table, corner: [i32; 2], sorting: &'a mut Sorting) -> Self {
        let only_draw = table.only_draw(frame);
        Self { frame, table, corner, only_draw, sorting, stages: Stages::new(simd) }
    }

    /// Replaces each key with the colour of its triangle at the centre of its pixel: four premultiplied bytes, red the
    /// lowest. The fragments may change places.
    #[inline(never)]
    #[simd]
    pub fn shade(&mut self, simd: S, fragments: &mut Fragments) {
        let Self { frame, table, corner, sorting, stages, .. } = self;
        let Sorting { spans, own, waiting: [waiting, others] } = &mut **sorting;
        if let Some(draw) = self.only_draw {
            return shade_draw(
                simd,
                Uniforms { frame, draw: &frame.draws[draw] },
                table,
                *corner,
                spans,
                stages,
                fragments,
            );
        }
        let (mut waiting, mut others) = (waiting, others);
        waiting.count = 0;
        for (live, [tags, keys]) in fragments.groups() {
            let ids = table.ids_of(keys);
            waiting.append(live, [tags.simd_into(simd), keys.simd_into(simd), ids.simd_into(simd)]);
        }
        fragments.count = 0;
        while let Some(&id) = waiting.list(2).first() {
            let draw = &frame.draws[frame.draw_of(id as u32)];
            (own.count, others.count) = (0, 0);
            for (live, [tags, keys, ids]) in waiting.groups() {
                let (tags, keys, ids): (Ints<S>, _, Ints<S>) =
                    (tags.simd_into(simd), keys.simd_into(simd), ids.simd_into(simd));
                let is_own = bits(ids.simd_ge(draw.ids.start as i32) & ids.simd_lt(draw.ids.end as i32));
                own.append(live & is_own, [tags, keys]);
                others.append(live & !is_own, [tags, keys, ids]);
            }
            shade_draw(simd, Uniforms { frame, draw }, table, *corner, spans, stages, own);
            fragments.extend(own);
            std::mem::swap(&mut waiting, &mut others);
        }
    }
}

#[inline(never)]
#[simd]
fn shade_draw<'a, S: Simd>(
    simd: S,
    uniforms: Uniforms<'a>,
    table: &Table,
    corner: [i32; 2],
    spans: &mut Spans,
    stages: &mut Stages<S>,
    fragments: &mut Fragments,
) {
    let [tags, keys] = fragments.padded();
    match uniforms.draw.shape {
        Shape::Surface(_) => stages.run(simd, Batch { uniforms, tags, corner }, table, spans, keys),
        Shape::Stroke(style) => {
            let count = if is_one_color(uniforms) { 1 } else { keys.len() };
            for (tags, keys) in tags.iter().zip(&mut keys[..count]) {
                let ids = table.ids_of(*keys).simd_into(simd);
                *keys = shade_strokes(simd, uniforms, ids, style, centres(simd, tags, corner));
            }
            let first = keys[0];
            keys[count..].fill(first);
        }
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
