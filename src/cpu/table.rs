//! The triangles that a tile has met, each with its vertices ready for shading.
//!
//! A sample holds only a *key*: a triangle's number in this table. Shading waits until the nearest is known.

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;
use glam::Vec3;

use super::gather::{Row, gather, gather_half, scatter, scatter_half};
use super::lanes::{HALF, HalfFloats, Ints, LANES, Mask};
use crate::frame::{Frame, Shape};
use crate::shade::{Terms, Uniforms, Vector, Vector4, Vertex, light_vertex};
use crate::view::Shading;

/// The key of a sample that no triangle covers.
pub const NO_TRIANGLE: i32 = -1;

/// Sixteen triangles, as shading needs them.
pub struct Triangles<S: Simd> {
    pub ids: Ints<S>,
    /// Into the table's vertices.
    pub corners: [Ints<S>; 3],
    pub is_front: Mask<S>,
}

type Corner<S> = (Vector4<HalfFloats<S>>, Vector<HalfFloats<S>>, Vector<HalfFloats<S>>);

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
    geometry: Arena<[Row; 2]>,
    /// Under Gouraud shading: ambient and clip x; diffuse and clip y; specular and clip w; emission.
    lit: Arena<[Row; 4]>,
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

    #[cfg_attr(optimized, inline(always))]
    pub fn triangles<S: Simd>(&self, simd: S, keys: &[i32; LANES]) -> Triangles<S> {
        let entries = self.entries.as_flattened();
        let [id, a, b, c] = gather(simd, |lane| &entries[keys[lane] as u32 as usize]);
        let id: Ints<S> = id.bitcast();
        Triangles { ids: id.max(!id), corners: [a.bitcast(), b.bitcast(), c.bitcast()], is_front: id.simd_gt(-1) }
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

    /// The clip position (without its z), eye position and normal of eight vertices.
    #[cfg_attr(optimized, inline(always))]
    pub fn geometry<S: Simd>(&self, simd: S, frame: &Frame, vertices: [i32; HALF]) -> Corner<S> {
        let rows = rows_of(&self.geometry, vertices);
        let first = Vector4::from(gather_half(simd, |lane| &rows[lane][0]));
        let second = Vector4::from(gather_half(simd, |lane| &rows[lane][1]));
        // No projection makes w depend on x or y.
        let w = first.z * frame.clip_from_eye.z_axis.w + frame.clip_from_eye.w_axis.w;
        (Vector4 { x: first.w, y: second.w, z: w, w }, first.xyz(), second.xyz())
    }

    /// The clip position (without its z) and the lit terms of eight vertices.
    #[cfg_attr(optimized, inline(always))]
    pub fn lit<S: Simd>(
        &self,
        simd: S,
        emits: bool,
        vertices: [i32; HALF],
    ) -> (Vector4<HalfFloats<S>>, Terms<HalfFloats<S>>) {
        let rows = rows_of(&self.lit, vertices);
        let ambient = Vector4::from(gather_half(simd, |lane| &rows[lane][0]));
        let diffuse = Vector4::from(gather_half(simd, |lane| &rows[lane][1]));
        let specular = Vector4::from(gather_half(simd, |lane| &rows[lane][2]));
        let emission = match emits {
            true => Vector4::from(gather_half(simd, |lane| &rows[lane][3])).xyz(),
            false => ambient.xyz().constant(Vec3::ZERO),
        };
        let clip = Vector4 { x: ambient.w, y: diffuse.w, z: specular.w, w: specular.w };
        (clip, Terms { emission, ambient: ambient.xyz(), diffuse: diffuse.xyz(), specular: specular.xyz() })
    }
}

#[cfg_attr(optimized, inline(always))]
fn rows_of<T>(table: &[T], vertices: [i32; HALF]) -> [&T; HALF] {
    let row = |lane: usize| &table[vertices[lane] as u32 as usize];
    [row(0), row(1), row(2), row(3), row(4), row(5), row(6), row(7)]
}

#[cfg_attr(optimized, inline(always))]
fn put<S: Simd, const N: usize>(vertices: &mut [[Row; N]], values: [Vector4<HalfFloats<S>>; N]) {
    for (index, value) in values.into_iter().enumerate() {
        for (vertex, row) in vertices[..HALF].iter_mut().zip(scatter_half(value.to_array())) {
            vertex[index] = row;
        }
    }
}
