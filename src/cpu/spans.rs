//! Fetches the corners of fragments' triangles from the table.
//!
//! A *span* is fragments of one triangle that follow each other in the list. Its corners are fetched once, and spread
//! over its fragments' lanes by one instruction. A processor without that instruction makes each fragment a span.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::gather::{Row, can_spread, gather_half, spread};
use super::lanes::{Floats, Group, HALF, Ints, LANES, MOST_GROUPS, Vectors, bits, ints};
use super::queue::Queue;
use super::table::Table;
use crate::shade::{Vector, Weights};

/// A number for each span, with room to read eight from any of them.
type Column = [f32; MOST_GROUPS * LANES + HALF];

const MOST_ROWS: usize = 4;
pub type Field = (usize, usize);
#[repr(C, align(64))]
pub struct Spans {
    /// The bits of each one's entry in the table: its id and its three corners.
    entries: [Column; 4],
    /// By a vertex's row, the number in that, and the corner.
    corners: [[[Column; 3]; 4]; MOST_ROWS],
    /// The key of each.
    keys: Queue<1>,
    /// For each half of a group of fragments.
    halves: [[Half; 2]; MOST_GROUPS],
}

#[derive(Clone, Copy, Default)]
struct Half {
    /// The span of its first fragment.
    first: usize,
    /// A bit for each of the others that starts a span.
    starts: u8,
}

impl Spans {
    pub fn new() -> Self {
        Self {
            keys: Queue::new(),
            halves: Default::default(),
            entries: [[0.0; _]; _],
            corners: [[[[0.0; _]; _]; _]; _],
        }
    }

    /// Fetches the first `rows` of each of the vertices that these fragments' triangles have.
    #[inline(never)]
    #[simd]
    pub fn fetch<S: Simd>(&mut self, simd: S, keys: &[Group], table: &Table, with_rest: bool) {
        self.find(simd, keys);
        let (count, [keys]) = (self.keys.count, self.keys.padded());
        let keys = keys.as_flattened().as_chunks::<HALF>().0;
        let chunks = count.div_ceil(HALF).min(2 * MOST_GROUPS);
        for (chunk, keys) in keys[..chunks].iter().enumerate() {
            let entries = rows_of(table.entries(), *keys);
            for (column, values) in self.entries.iter_mut().zip(gather_half(simd, |lane| entries[lane])) {
                column.as_chunks_mut().0[chunk] = *values;
            }
        }
        let arenas = [&table.vertices.main[..], &table.vertices.rest[..]];
        for (corner, numbers) in self.entries[1..].iter().enumerate() {
            let numbers = &numbers.as_chunks::<HALF>().0[..chunks];
            for (arena, rows) in
                arenas.into_iter().zip(self.corners.as_chunks_mut::<2>().0).take(1 + usize::from(with_rest))
            {
                for (chunk, &numbers) in numbers.iter().enumerate() {
                    let vertices = rows_of(arena, bytemuck::cast(numbers));
                    for (row, fields) in rows.iter_mut().enumerate() {
                        for (columns, values) in fields.iter_mut().zip(gather_half(simd, |lane| &vertices[lane].0[row]))
                        {
                            columns[corner].as_chunks_mut().0[chunk] = *values;
                        }
                    }
                }
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn find<S: Simd>(&mut self, simd: S, keys: &[Group]) {
        self.keys.count = 0;
        let mut before = ints(simd, -1);
        for (halves, &keys) in self.halves.iter_mut().zip(keys) {
            let keys = Ints::simd_from(simd, keys);
            let earlier = if can_spread(simd) { before.slide::<{ LANES - 1 }>(keys) } else { !keys };
            let (is_start, known) = (keys.simd_ne(earlier), self.keys.count);
            let starts = bits(is_start);
            let span_of = |lane: usize| known + (starts & ((2 << lane) - 1)).count_ones() as usize - 1;
            *halves = [0, HALF].map(|lane| Half { first: span_of(lane), starts: (starts >> lane) as u8 });
            self.keys.append(starts, [keys]);
            before = keys;
        }
    }

    /// The triangles' ids for a group of fragments. An id's bits are flipped if the back is seen.
    #[cfg_attr(optimized, inline(always))]
    pub fn signed_ids<S: Simd>(&self, simd: S, group: usize) -> Ints<S> {
        self.spread(simd, &self.entries[0], group).bitcast()
    }

    /// One number of one row of the three corners, for a group of fragments.
    #[cfg_attr(optimized, inline(always))]
    pub fn at_corners<S: Simd>(&self, simd: S, group: usize, (row, component): Field) -> [Floats<S>; 3] {
        let [a, b, c] = &self.corners[row][component];
        [self.spread(simd, a, group), self.spread(simd, b, group), self.spread(simd, c, group)]
    }

    /// The first three numbers of a row, interpolated.
    #[cfg_attr(optimized, inline(always))]
    pub fn mix<S: Simd>(&self, simd: S, group: usize, row: usize, weights: Weights<Floats<S>>) -> Vectors<S> {
        Vector {
            x: weights.mix(self.at_corners(simd, group, (row, 0))),
            y: weights.mix(self.at_corners(simd, group, (row, 1))),
            z: weights.mix(self.at_corners(simd, group, (row, 2))),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn spread<S: Simd>(&self, simd: S, column: &Column, group: usize) -> Floats<S> {
        let [low, high] = self.halves[group % MOST_GROUPS];
        let eight_from = |first: usize| *column[first % (MOST_GROUPS * LANES)..].first_chunk().unwrap_or(&[0.0; HALF]);
        spread(simd, eight_from(low.first), low.starts).combine(spread(simd, eight_from(high.first), high.starts))
    }
}

#[cfg_attr(optimized, inline(always))]
fn rows_of<T>(table: &[T], numbers: [i32; HALF]) -> [&T; HALF] {
    let row = |lane: usize| &table[numbers[lane] as u32 as usize];
    [row(0), row(1), row(2), row(3), row(4), row(5), row(6), row(7)]
}
