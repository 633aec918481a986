//! Fetches the corners of fragments' triangles from the table.
//!
//! A *span* is fragments of one triangle that follow each other in the list. Its corners are fetched once, and spread
//! over its fragments' lanes by one instruction. A processor without that instruction makes each fragment a span.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::cpu::raster::triangle_table::TriangleTable;
use crate::cpu::raster::vertices::is_gouraud;
use crate::cpu::simd::lanes::{Floats, Group, HALF, Ints, LANES, MOST_GROUPS, Mask, bits, ints};
use crate::cpu::simd::permute::{can_spread, spread};
use crate::cpu::simd::queue::Queue;
use crate::cpu::simd::transpose::gather_half;
use crate::shade::Uniforms;

/// A number for each span, with room to read eight from any of them.
type Column = [f32; MOST_GROUPS * LANES + HALF];
/// One of a vertex's numbers, at each of the three corners.
pub type Field = [Column; 3];

#[derive(Zeroable)]
#[repr(C, align(64))]
pub struct Spans {
    /// The vertices' rows, as the table has them.
    pub rows: [[Field; 4]; 4],
    /// The bits of each span's entry in the table: its id and its three corners.
    entries: [Column; 4],
    keys: Queue<1>,
    /// For each half of each group of fragments.
    halves: [[Half; 2]; MOST_GROUPS],
}

#[derive(Clone, Copy, Zeroable)]
struct Half {
    /// The span of its first fragment.
    first: usize,
    /// A bit for each fragment that starts a span.
    starts: u8,
}

impl Spans {
    #[inline(never)]
    #[simd]
    pub fn fetch<S: Simd>(&mut self, simd: S, keys: &[Group], table: &TriangleTable, uniforms: Uniforms) {
        self.find(simd, keys);
        // Spans are fetched in chunks of eight.
        let (chunks, [keys]) = (self.keys.count.div_ceil(HALF).min(2 * MOST_GROUPS), self.keys.padded());
        for (chunk, &keys) in keys.as_flattened().as_chunks().0[..chunks].iter().enumerate() {
            let entries = eight_of(table.entries(), keys);
            for (column, values) in self.entries.iter_mut().zip(gather_half(simd, |lane| entries[lane])) {
                column.as_chunks_mut().0[chunk] = *values;
            }
        }

        let sources = [&table.vertices.first_rows[..], &table.vertices.last_rows[..]];
        let sources = &sources[..if is_gouraud(uniforms) { 2 } else { 1 }];
        for (source, two_rows) in sources.iter().zip(self.rows.as_chunks_mut::<2>().0) {
            for (corner, numbers) in self.entries[1..].iter().enumerate() {
                for (chunk, &numbers) in numbers.as_chunks::<HALF>().0[..chunks].iter().enumerate() {
                    let vertices = eight_of(source, bytemuck::cast(numbers));
                    for (row, fields) in two_rows.iter_mut().enumerate() {
                        for (field, values) in fields.iter_mut().zip(gather_half(simd, |lane| &vertices[lane].0[row])) {
                            field[corner].as_chunks_mut().0[chunk] = *values;
                        }
                    }
                }
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn find<S: Simd>(&mut self, simd: S, keys: &[Group]) {
        self.keys.count = 0;
        let mut group_before = ints(simd, -1);
        for (halves, &keys) in self.halves.iter_mut().zip(keys) {
            let keys = Ints::simd_from(simd, keys);
            let keys_before = if can_spread(simd) { group_before.slide::<{ LANES - 1 }>(keys) } else { !keys };
            let (starts, known) = (bits(keys.simd_ne(keys_before)), self.keys.count);
            let span_of = |lane: usize| known + (starts & ((2 << lane) - 1)).count_ones() as usize - 1;
            *halves = [0, HALF].map(|lane| Half { first: span_of(lane), starts: (starts >> lane) as u8 });
            self.keys.append(starts, [keys]);
            group_before = keys;
        }
    }

    /// The ids of a group of fragments' triangles, and whether their fronts are seen.
    #[cfg_attr(optimized, inline(always))]
    pub fn triangles<S: Simd>(&self, simd: S, group: usize) -> (Ints<S>, Mask<S>) {
        let marked: Ints<S> = self.spread(simd, group, &self.entries[0]).bitcast();
        (marked.max(!marked), marked.simd_gt(-1))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn at_corners<S: Simd>(&self, simd: S, group: usize, [a, b, c]: &Field) -> [Floats<S>; 3] {
        [self.spread(simd, group, a), self.spread(simd, group, b), self.spread(simd, group, c)]
    }

    #[cfg_attr(optimized, inline(always))]
    fn spread<S: Simd>(&self, simd: S, group: usize, column: &Column) -> Floats<S> {
        // The remainders change nothing, but spare a check of each index.
        let [low, high] = self.halves[group % MOST_GROUPS];
        let eight_from = |first: usize| column[first % (MOST_GROUPS * LANES)..].as_chunks().0[0];
        spread(simd, eight_from(low.first), low.starts).combine(spread(simd, eight_from(high.first), high.starts))
    }
}

#[cfg_attr(optimized, inline(always))]
fn eight_of<T>(table: &[T], numbers: [i32; HALF]) -> [&T; HALF] {
    let item = |lane: usize| &table[numbers[lane] as u32 as usize];
    [item(0), item(1), item(2), item(3), item(4), item(5), item(6), item(7)]
}
