//! The vertices of a tile's triangles, ready to be interpolated. Each is two rows of four numbers, or four rows.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::arena::Arena;
use crate::cpu::shading::lights::is_plainly_lit;
use crate::cpu::simd::lanes::{Floats, HALF, LANES, Vector4s, Vectors};
use crate::cpu::simd::transpose::{Row, scatter_half};
use crate::frame::Shape;
use crate::shade::{Terms, Uniforms, Vector4, Vertex};
use crate::view::Shading;

/// What the rows of a draw's vertices hold. x, y and w are those of clip space.
#[derive(Clone, Copy, PartialEq)]
pub enum VertexFormat {
    /// For every shading but Gouraud's: the eye position and x; the normal and y.
    Geometry,
    /// Gouraud's terms: diffuse and x; specular and y; ambient and w; emission.
    Terms,
    /// The same in half the room, where nothing is emitted and the ambient term is the same everywhere: ambient +
    /// diffuse, and x; the highlight's strength, w, a spare number and y.
    ShortTerms,
}

#[cfg_attr(optimized, inline(always))]
pub fn is_gouraud(uniforms: Uniforms) -> bool {
    matches!(uniforms.draw.shape, Shape::Surface(Shading::Gouraud))
}

impl VertexFormat {
    pub fn of(uniforms @ Uniforms { draw, .. }: Uniforms) -> Self {
        if !is_gouraud(uniforms) {
            return Self::Geometry;
        }
        // A negative term would let the clamp at the vertex change the ambient one.
        let material = &draw.material;
        let only_adds = material.kd.min(material.ks).min_element() >= 0.0;
        let is_short = only_adds && material.ke == Vec3::ZERO && draw.mesh.colors.is_empty() && is_plainly_lit(draw);
        if is_short { Self::ShortTerms } else { Self::Terms }
    }
}

/// It is aligned so that it never lies across two cache lines.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct TwoRows(pub [Row; 2]);

/// Vertices are given their numbers first, and are set sixteen at a time, if any triangle that shows has them.
#[derive(Default)]
pub struct Vertices {
    pub first_rows: Arena<TwoRows>,
    /// Only [`VertexFormat::Terms`] has these.
    pub last_rows: Arena<TwoRows>,
}

impl Vertices {
    #[cfg_attr(optimized, inline(always))]
    pub fn count(&self) -> usize {
        self.first_rows.used
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn grow(&mut self, count: usize) {
        self.first_rows.take(count);
    }

    pub fn clear(&mut self) {
        self.first_rows.used = 0;
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn set_geometry<S: Simd>(&mut self, first: usize, uniforms: Uniforms, vertex: &Vertex<Floats<S>>) {
        let clip = uniforms.clip_position(vertex.position);
        put(&mut self.first_rows[first..], [vertex.position.extend(clip.x), vertex.normal.extend(clip.y)]);
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn set_terms<S: Simd>(&mut self, first: usize, clip: Vector4s<S>, terms: Terms<Floats<S>>) {
        put(&mut self.first_rows[first..], [terms.diffuse.extend(clip.x), terms.specular.extend(clip.y)]);
        self.last_rows.used = first;
        put(self.last_rows.take(LANES), [terms.ambient.extend(clip.w), terms.emission.extend(clip.w)]);
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn set_short_terms<S: Simd>(
        &mut self,
        first: usize,
        clip: Vector4s<S>,
        tinted: Vectors<S>,
        highlight: Floats<S>,
    ) {
        put(&mut self.first_rows[first..], [tinted.extend(clip.x), [highlight, clip.w, clip.w, clip.y].into()]);
    }
}

#[cfg_attr(optimized, inline(always))]
fn put<S: Simd>(vertices: &mut [TwoRows], rows: [Vector4s<S>; 2]) {
    let halves = vertices[..LANES].as_chunks_mut::<HALF>().0;
    for (index, Vector4 { x, y, z, w }) in rows.into_iter().enumerate() {
        let (x, y, z, w) = (x.split(), y.split(), z.split(), w.split());
        for (vertices, half) in halves.iter_mut().zip([[x.0, y.0, z.0, w.0], [x.1, y.1, z.1, w.1]]) {
            for (vertex, row) in vertices.iter_mut().zip(scatter_half(half)) {
                vertex.0[index] = row;
            }
        }
    }
}
