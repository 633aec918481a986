//! Fetches the attributes at the corners of fragments' triangles.
//!
//! A *span* is fragments of one triangle that follow each other in the list. Its corners are fetched once, and spread
//! over its fragments' lanes by one instruction. A processor without that instruction makes each fragment a span.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::cpu::geometry::assembly::triangle_vertices;
use crate::cpu::raster::triangle_table::TriangleTable;
use crate::cpu::raster::vertices::is_gouraud;
use crate::cpu::simd::lanes::{Floats, Group, HALF, Ints, LANES, MOST_GROUPS, Mask, bits, floats, ints};
use crate::cpu::simd::permute::{can_spread, spread};
use crate::cpu::simd::queue::Queue;
use crate::cpu::simd::transpose::gather_half;
use crate::shade::{Real, Uniforms, uv_sets};

/// A number for each span, with room to read eight from any of them.
type Column = [f32; MOST_GROUPS * LANES + HALF];
/// One of a vertex's numbers, at each of the three corners.
pub type Field = [Column; 3];

#[derive(Zeroable)]
#[repr(C, align(64))]
pub struct Spans {
    /// The vertices' rows of four numbers. `raster::vertices` lists what each row holds.
    pub rows: [[Field; 4]; 4],
    /// The attributes that come straight from the mesh: u and v of each set, the colour, and the tangent in eye space.
    pub uvs: [[Field; 2]; 2],
    pub colors: [Field; 4],
    pub tangents: [Field; 4],
    /// Each span's entry in the table: its id and its three corners. They are integers, held as the bits of floats.
    entries: [Column; 4],
    /// The key of each span's triangle.
    keys: Queue<1>,
    halves: [[Half; 2]; MOST_GROUPS],
}

/// Which spans the eight fragments of half a group are in.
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
        if uniforms.draw.is_textured || !uniforms.draw.mesh.colors.is_empty() || uniforms.draw.is_anisotropic() {
            self.fetch_attributes(simd, table, uniforms);
        }
    }

    #[inline(never)]
    #[simd]
    fn fetch_attributes<S: Simd>(&mut self, simd: S, table: &TriangleTable, uniforms: Uniforms) {
        let (draw, kind, [keys]) = (uniforms.draw, floats(simd, 0.0), self.keys.padded());
        for (group, &keys) in keys.iter().enumerate() {
            let vertices = triangle_vertices::<S>(draw, table.ids_of(keys).simd_into(simd));
            for (corner, vertices) in vertices.iter().enumerate() {
                for (fields, uvs) in self.uvs.iter_mut().zip(uv_sets(uniforms)) {
                    if let Some(uvs) = uvs {
                        store(fields, corner, group, kind.fetch_uv(uvs, vertices));
                    }
                }
                if !draw.mesh.colors.is_empty() {
                    store(&mut self.colors, corner, group, kind.fetch(&draw.mesh.colors, vertices));
                }
                if draw.uses_tangents() {
                    store(&mut self.tangents, corner, group, uniforms.eye_tangent(kind, vertices).to_array());
                }
            }
        }
    }

    /// Starts a span wherever a fragment's key differs from the one before it.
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

    /// Whether the front of each fragment's triangle is seen. The table has inverted the ids of the others.
    #[cfg_attr(optimized, inline(always))]
    pub fn is_front<S: Simd>(&self, simd: S, group: usize) -> Mask<S> {
        self.spread(simd, group, &self.entries[0]).bitcast::<Ints<S>>().simd_gt(-1)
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

/// Stores an attribute at one corner of sixteen spans.
#[cfg_attr(optimized, inline(always))]
fn store<S: Simd, const N: usize>(fields: &mut [Field; N], corner: usize, group: usize, values: [Floats<S>; N]) {
    for (field, values) in fields.iter_mut().zip(values) {
        field[corner].as_chunks_mut().0[group] = *values;
    }
}

#[cfg_attr(optimized, inline(always))]
fn eight_of<T>(table: &[T], numbers: [i32; HALF]) -> [&T; HALF] {
    let item = |lane: usize| &table[numbers[lane] as u32 as usize];
    [item(0), item(1), item(2), item(3), item(4), item(5), item(6), item(7)]
}
