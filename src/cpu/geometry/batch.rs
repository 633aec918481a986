//! A batch is up to sixteen triangles of one draw, one in each lane, which go through the stages together.

use fearless_simd::prelude::*;

use crate::cpu::simd::lanes::{Ints, LANES, Mask, bits, ints};
use crate::frame::Frame;
use crate::shade::Uniforms;

#[derive(Clone, Copy)]
pub struct Batch<'a, S: Simd> {
    pub uniforms: Uniforms<'a>,
    /// Lanes that are not live repeat a live id, so that they can be computed with the rest.
    pub ids: Ints<S>,
    /// A bit is set for each *live* lane: one that holds a triangle of its own.
    pub live: u32,
}

impl<'a, S: Simd> Batch<'a, S> {
    /// Takes ids from the front of a list, as long as they are in one draw, so that their order is kept.
    /// `latest` is the draw of the batch before, which spares most searches.
    #[cfg_attr(optimized, inline(always))]
    pub fn take(simd: S, frame: &'a Frame, latest: &mut usize, list: &mut &[i32]) -> Option<Self> {
        let first = *list.first()?;
        if !frame.draws[*latest].ids.contains(&(first as u32)) {
            *latest = frame.draw_of(first as u32);
        }
        let draw = &frame.draws[*latest];

        // No draw has the id −1, so the end of the list ends the batch too.
        let mut padded = [-1; LANES];
        match list.first_chunk() {
            Some(full) => padded = *full,
            None => padded[..list.len()].copy_from_slice(list),
        }
        let ids = Ints::simd_from(simd, padded);
        let in_draw: Mask<S> = ids.simd_ge(draw.ids.start as i32) & ids.simd_lt(draw.ids.end as i32);
        let count = bits(in_draw).trailing_ones();
        *list = &list[count as usize..];
        let ids = in_draw.select(ids, ints(simd, first));
        Some(Self { uniforms: Uniforms { frame, draw }, ids, live: (1 << count) - 1 })
    }
}
