//! The triangles that a tile has met, each with its vertices ready for shading.
//!
//! A triangle's *id* is its number in the whole frame, and its *key* is its number in this table. A sample holds only
//! a key, because shading waits until the nearest triangle is known.

use fearless_simd::prelude::*;

use super::arena::Arena;
use super::vertices::Vertices;
use crate::cpu::simd::lanes::{Group, Ints, LANES, Mask};
use crate::cpu::simd::transpose::{Row, scatter};
use crate::frame::Frame;

/// The key of a sample that no triangle covers.
pub const NO_TRIANGLE: i32 = -1;

/// Sixteen triangles, as shading needs them.
pub struct TableEntries<S: Simd> {
    pub ids: Ints<S>,
    /// The number of each corner among the table's vertices.
    pub corners: [Ints<S>; 3],
    pub is_front: Mask<S>,
}

#[derive(Default)]
pub struct TriangleTable {
    /// The triangles' ids, sixteen at a time. They are entered before rasterising, since they settle ties in depth.
    pub ids: Arena<Group>,
    /// For each triangle, four integers held as the bits of floats: its id, inverted if its back is seen, and its three
    /// corners. They are written only once it turns out that one of the sixteen may show.
    entries: Arena<[Row; LANES]>,
    pub vertices: Vertices,
}

impl TriangleTable {
    pub fn clear(&mut self) {
        self.ids.used = 0;
        self.vertices.clear();
    }

    /// Completes the latest sixteen triangles.
    #[cfg_attr(optimized, inline(always))]
    pub fn describe<S: Simd>(&mut self, TableEntries { ids, corners: [a, b, c], is_front }: TableEntries<S>) {
        self.entries.used = self.ids.used - 1;
        scatter(
            [is_front.select(ids, !ids).bitcast(), a.bitcast(), b.bitcast(), c.bitcast()],
            &mut self.entries.take(1)[0],
        );
    }

    /// A triangle's key is the index of its entry.
    #[cfg_attr(optimized, inline(always))]
    pub fn entries(&self) -> &[Row] {
        self.entries.as_flattened()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn ids_of(&self, keys: Group) -> Group {
        let ids = self.ids.as_flattened();
        keys.map(|key| ids[key as u32 as usize])
    }

    /// The one draw that all the triangles belong to, if there is one.
    pub fn only_draw(&self, frame: &Frame) -> Option<usize> {
        let mut ids = self.ids[..self.ids.used].iter().map(|ids| ids[0] as u32);
        let draw = frame.draw_of(ids.next()?);
        ids.all(|id| frame.draws[draw].ids.contains(&id)).then_some(draw)
    }

    /// Of two at the same depth, the one drawn first stays, in whatever order they are tested.
    #[cold]
    pub fn wins_tie(&self, key: i32, holder: i32) -> bool {
        let ids = self.ids.as_flattened();
        holder != NO_TRIANGLE && ids[key as usize] < ids[holder as usize]
    }
}
