//! The triangles that a tile has met, each with its vertices ready for shading.
//!
//! A sample holds only a *key*: a triangle's number in this table. Shading waits until the nearest is known.

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;
use glam::Vec3;

use super::gather::{Row, gather, gather_half, scatter, scatter_half};
use super::lanes::{Floats, HALF, HalfFloats, Ints, LANES, Mask, Vector4s, Vectors};
use crate::frame::{Frame, Shape};
use crate::shade::{Terms, Uniforms, Vector, Vector4, Vertex, light_vertex};
use crate::view::Shading;

/// The key of a sample that no triangle covers.
pub const NO_TRIANGLE: i32 = -1;

/// The most rows of four numbers that a vertex has.
pub const MOST_ROWS: usize = 4;

/// A row of a vertex, and one of the four numbers in that.
pub type Field = (usize, usize);

/// Sixteen triangles, as shading needs them.
pub struct Triangles<S: Simd> {
    pub ids: Ints<S>,
    /// Into the table's vertices.
    pub corners: [Ints<S>; 3],
    pub is_front: Mask<S>,
}

/// A list that keeps its memory and what was in it, so that room can be taken without writing to it.
#[derive(Default)]
pub struct Arena<T> {
    items: Vec<T>,
    pub used: usize,
}

impl<T: Copy + Default> Arena<T> {
    #[cfg_attr(optimized, inline(always))]
    pub fn take(&mut self, count: usize) -> &mut [T] {
        self.used += count;
        if self.items.len() < self.used {
            self.items.resize(self.used, T::default());
        }
        &mut self.items[self.used - count..self.used]
    }
}

impl<T> std::ops::Deref for Arena<T> {
    type Target = [T];

    #[cfg_attr(optimized, inline(always))]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> std::ops::DerefMut for Arena<T> {
    #[cfg_attr(optimized, inline(always))]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

#[derive(Default)]
pub struct Table {
    /// Sixteen at a time. A triangle is here from when it is covered.
    pub ids: Arena<[i32; LANES]>,
    /// The bits of its id, and of its three corners. The id's are flipped if its back is seen. They are written once
    /// it turns out that any of the sixteen shows.
    entries: Arena<[Row; LANES]>,
    /// The eye position and clip x; the normal and clip y.
    pub geometry: Arena<[Row; 2]>,
    /// Under Gouraud shading: ambient and clip x; diffuse and clip y; specular and clip w; emission.
    pub lit: Arena<[Row; MOST_ROWS]>,
}

#[cfg_attr(optimized, inline(always))]
pub fn is_gouraud(uniforms: Uniforms) -> bool {
    matches!(uniforms.draw.shape, Shape::Surface(Shading::Gouraud))
}

impl Table {
    pub fn clear(&mut self) {
        (self.ids.used, self.geometry.used, self.lit.used) = (0, 0, 0);
    }

    /// Completes the latest sixteen triangles.
    #[cfg_attr(optimized, inline(always))]
    pub fn describe<S: Simd>(&mut self, Triangles { ids, corners: [a, b, c], is_front }: Triangles<S>) {
        self.entries.used = self.ids.used - 1;
        scatter(
            [is_front.select(ids, !ids).bitcast(), a.bitcast(), b.bitcast(), c.bitcast()],
            &mut self.entries.take(1)[0],
        );
    }

    /// By their keys.
    #[cfg_attr(optimized, inline(always))]
    pub fn entries(&self) -> &[Row] {
        self.entries.as_flattened()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn ids_of(&self, keys: [i32; LANES]) -> [i32; LANES] {
        let ids = self.ids.as_flattened();
        keys.map(|key| ids[key as u32 as usize])
    }

    /// The draw that all the triangles are of, if they are.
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

    /// The number that the next vertex of this draw will get.
    #[cfg_attr(optimized, inline(always))]
    pub fn next_vertex(&self, uniforms: Uniforms) -> i32 {
        (if is_gouraud(uniforms) { self.lit.used } else { self.geometry.used }) as i32
    }

    /// Adds eight vertices. Under Gouraud shading they are lit, on the side that `is_front` says.
    #[cfg_attr(optimized, inline(always))]
    pub fn add_vertices<S: Simd>(&mut self, uniforms: Uniforms, vertex: &Vertex<HalfFloats<S>>, is_front: mask32x8<S>) {
        if is_gouraud(uniforms) {
            return self.add_lit(vertex.position.x.simd, uniforms, vertex, is_front);
        }
        let clip = uniforms.clip_position(vertex.position);
        put(self.geometry.take(HALF), [vertex.position.extend(clip.x), vertex.normal.extend(clip.y)]);
    }

    #[inline(never)]
    #[fearless_simd_macros::simd]
    fn add_lit<S: Simd>(&mut self, simd: S, uniforms: Uniforms, vertex: &Vertex<HalfFloats<S>>, is_front: mask32x8<S>) {
        let Terms { emission, ambient, diffuse, specular } = light_vertex(uniforms, vertex, is_front);
        let clip = uniforms.clip_position(vertex.position);
        put(
            self.lit.take(HALF),
            [ambient.extend(clip.x), diffuse.extend(clip.y), specular.extend(clip.w), emission.extend(clip.w)],
        );
    }

    /// Leaves room for lit vertices that no triangle shows.
    pub fn skip_lit(&mut self, count: usize) {
        self.lit.take(count);
    }
}

#[cfg_attr(optimized, inline(always))]
fn put<S: Simd, const N: usize>(vertices: &mut [[Row; N]], values: [Vector4<HalfFloats<S>>; N]) {
    for (index, value) in values.into_iter().enumerate() {
        for (vertex, row) in vertices[..HALF].iter_mut().zip(scatter_half(value.to_array())) {
            vertex[index] = row;
        }
    }
}
