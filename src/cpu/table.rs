//! The triangles that a tile has met, each with its vertices ready for shading.
//!
//! A sample holds only a *key*: a triangle's number in this table. Shading waits until the nearest is known.

use fearless_simd::prelude::*;

use super::gather::{Row, gather, scatter};
use super::lanes::{Floats, LANES, Mask, Vector4s, Vectors, floats};
use crate::frame::{Frame, Shape};
use crate::shade::{Terms, Uniforms, Vector, Vector4, Vertex, light_vertex};
use crate::view::Shading;

/// The key of a sample that no triangle covers.
pub const NO_TRIANGLE: i32 = -1;

/// Sixteen triangles, whose keys follow each other.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Triangles {
    pub ids: [i32; LANES],
    /// Into the table's vertices.
    pub corners: [[i32; LANES]; 3],
    /// A bit for each whose front is seen.
    pub fronts: u32,
    /// Under Gouraud shading, how many places after a vertex its back is.
    pub to_back: i32,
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
    pub triangles: Arena<Triangles>,
    /// The eye position and clip x; the normal and clip y.
    geometry: Arena<[Row; 2]>,
    /// Under Gouraud shading: emission and clip x; ambient and clip y; diffuse and clip w; specular.
    lit: Arena<[Row; 4]>,
}

#[cfg_attr(optimized, inline(always))]
pub fn is_gouraud(uniforms: Uniforms) -> bool {
    matches!(uniforms.draw.shape, Shape::Surface(Shading::Gouraud))
}

impl Table {
    pub fn clear(&mut self) {
        (self.triangles.used, self.geometry.used, self.lit.used) = (0, 0, 0);
    }

    /// The block that a key is in, and its lane there.
    #[cfg_attr(optimized, inline(always))]
    pub fn find(&self, key: i32) -> (&Triangles, usize) {
        (&self.triangles[key as u32 as usize / LANES], key as u32 as usize % LANES)
    }

    /// Of two at the same depth, the one drawn first stays, in whatever order they are tested.
    #[cold]
    pub fn wins_tie(&self, key: i32, holder: i32) -> bool {
        let id_of = |(triangles, lane): (&Triangles, usize)| triangles.ids[lane];
        holder != NO_TRIANGLE && id_of(self.find(key)) < id_of(self.find(holder))
    }

    /// The number that the next vertex of this draw will get.
    #[cfg_attr(optimized, inline(always))]
    pub fn next_vertex(&self, uniforms: Uniforms) -> i32 {
        (if is_gouraud(uniforms) { self.lit.used } else { self.geometry.used }) as i32
    }

    /// Adds sixteen vertices. Under Gouraud shading they are lit, on the side that `is_front` says.
    #[cfg_attr(optimized, inline(always))]
    pub fn add_vertices<S: Simd>(&mut self, uniforms: Uniforms, vertex: &Vertex<Floats<S>>, is_front: Mask<S>) {
        let clip = uniforms.clip_position(vertex.position);
        if is_gouraud(uniforms) {
            return self.add_lit(uniforms, vertex, &clip, is_front);
        }
        let rows = &mut self.geometry.take(LANES)[..LANES];
        scatter(vertex.position.extend(clip.x).to_array(), |lane, row| rows[lane][0] = row);
        scatter(vertex.normal.extend(clip.y).to_array(), |lane, row| rows[lane][1] = row);
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_lit<S: Simd>(
        &mut self,
        uniforms: Uniforms,
        vertex: &Vertex<Floats<S>>,
        clip: &Vector4s<S>,
        is_front: Mask<S>,
    ) {
        let Terms { emission, ambient, diffuse, specular } = light_apart(clip.x.simd, uniforms, vertex, is_front);
        let rows = &mut self.lit.take(LANES)[..LANES];
        scatter(emission.extend(clip.x).to_array(), |lane, row| rows[lane][0] = row);
        scatter(ambient.extend(clip.y).to_array(), |lane, row| rows[lane][1] = row);
        scatter(diffuse.extend(clip.w).to_array(), |lane, row| rows[lane][2] = row);
        scatter(specular.extend(clip.w).to_array(), |lane, row| rows[lane][3] = row);
    }

    /// Leaves room for lit vertices that no triangle shows.
    pub fn skip_lit(&mut self, count: usize) {
        self.lit.take(count);
    }

    /// The clip position (without its z), eye position and normal of sixteen vertices.
    #[cfg_attr(optimized, inline(always))]
    pub fn geometry<S: Simd>(
        &self,
        simd: S,
        frame: &Frame,
        vertices: &[i32; LANES],
    ) -> (Vector4s<S>, Vectors<S>, Vectors<S>) {
        let mut rows = [&[[0.0; 4]; 2]; LANES];
        for (row, &vertex) in rows.iter_mut().zip(vertices) {
            *row = &self.geometry[vertex as u32 as usize];
        }
        let first = Vector4::from(gather(simd, |lane| &rows[lane][0]));
        let second = Vector4::from(gather(simd, |lane| &rows[lane][1]));
        // No projection makes w depend on x or y.
        let w = first.z * frame.clip_from_eye.z_axis.w + frame.clip_from_eye.w_axis.w;
        (Vector { x: first.w, y: second.w, z: floats(simd, 0.0) }.extend(w), first.xyz(), second.xyz())
    }

    /// The clip position (without its z) and the lit terms of sixteen vertices.
    #[cfg_attr(optimized, inline(always))]
    pub fn lit<S: Simd>(&self, simd: S, vertices: &[i32; LANES]) -> (Vector4s<S>, Terms<Floats<S>>) {
        let mut rows = [&[[0.0; 4]; 4]; LANES];
        for (row, &vertex) in rows.iter_mut().zip(vertices) {
            *row = &self.lit[vertex as u32 as usize];
        }
        let emission = Vector4::from(gather(simd, |lane| &rows[lane][0]));
        let ambient = Vector4::from(gather(simd, |lane| &rows[lane][1]));
        let diffuse = Vector4::from(gather(simd, |lane| &rows[lane][2]));
        let specular = Vector4::from(gather(simd, |lane| &rows[lane][3])).xyz();
        let clip = Vector { x: emission.w, y: ambient.w, z: floats(simd, 0.0) }.extend(diffuse.w);
        (clip, Terms { emission: emission.xyz(), ambient: ambient.xyz(), diffuse: diffuse.xyz(), specular })
    }
}

#[inline(never)]
#[fearless_simd_macros::simd]
fn light_apart<S: Simd>(
    simd: S,
    uniforms: Uniforms,
    vertex: &Vertex<Floats<S>>,
    is_front: Mask<S>,
) -> Terms<Floats<S>> {
    light_vertex(uniforms, vertex, is_front)
}
