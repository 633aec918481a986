//! Sixteen triangles of one draw.

use fearless_simd::prelude::*;

use crate::cpu::simd::lanes::{ALL_LANES, Ints, LANES, Mask, bits, ints};
use crate::frame::Frame;
use crate::shade::Uniforms;

#[derive(Clone, Copy)]
pub struct Batch<'a, S: Simd> {
    pub uniforms: Uniforms<'a>,
    /// Lanes that are not live repeat a live id, so that they can be computed with the rest.
    pub ids: Ints<S>,
    /// A bit for each lane that counts.
    pub live: u32,
}

impl<'a, S: Simd> Batch<'a, S> {
    /// Those of the `wanted` lanes that are in the same draw as the first of them. `latest` is a guess at that draw.
    #[cfg_attr(optimized, inline(always))]
    pub fn of_first_draw(frame: &'a Frame, latest: &mut usize, ids: Ints<S>, wanted: u32) -> Self {
        let first = ids[wanted.trailing_zeros() as usize % LANES];
        if !frame.draws[*latest].ids.contains(&(first as u32)) {
            *latest = frame.draw_of(first as u32);
        }
        let draw = &frame.draws[*latest];
        let in_draw: Mask<S> = ids.simd_ge(draw.ids.start as i32) & ids.simd_lt(draw.ids.end as i32);
        let ids = in_draw.select(ids, ints(ids.simd, first));
        Self { uniforms: Uniforms { frame, draw }, ids, live: wanted & bits(in_draw) }
    }

    /// Takes ids from the front of a list, as long as they are in one draw, so that their order is kept.
    #[cfg_attr(optimized, inline(always))]
    pub fn take(simd: S, frame: &'a Frame, latest: &mut usize, list: &mut &[i32]) -> Option<Self> {
        let (ids, wanted) = up_to_16(list)?;
        let batch = Self::of_first_draw(frame, latest, Ints::simd_from(simd, ids), wanted);
        let count = batch.live.trailing_ones();
        *list = &list[count as usize..];
        Some(Self { live: (1 << count) - 1, ..batch })
    }
}

/// The first values of a list, padded with the very first, and a bit for each that is real.
#[cfg_attr(optimized, inline(always))]
pub fn up_to_16(list: &[i32]) -> Option<([i32; LANES], u32)> {
    if let Some(full) = list.first_chunk() {
        return Some((*full, ALL_LANES));
    }
    let mut padded = [*list.first()?; LANES];
    padded[..list.len()].copy_from_slice(list);
    Some((padded, (1 << list.len()) - 1))
}
