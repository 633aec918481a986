//! The vertices of a tile's triangles, ready to be interpolated. Each is a few rows of four numbers.
//!
//! | Row | Gouraud shading | The other shadings |
//! |---|---|---|
//! | 0 | diffuse term, clip x | eye position, clip x |
//! | 1 | specular term, clip y | normal, clip y |
//! | 2 | ambient term, clip w | |
//! | 3 | emission | |

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::arena::Arena;
use crate::cpu::simd::lanes::{Floats, HALF, LANES, Vector4s, mask};
use crate::cpu::simd::transpose::{Row, scatter_half};
use crate::frame::{Program, Shape};
use crate::shade::{Uniforms, Vector4, Vertex, light_vertex};
use crate::view::Shading;

/// Whether the draw's vertices are lit before they are stored. They then hold the four terms of their colour, and
/// otherwise their geometry. The look needs the geometry for its shadows, so there each fragment lights its corners.
#[cfg_attr(optimized, inline(always))]
pub fn is_gouraud(uniforms: Uniforms) -> bool {
    matches!((uniforms.draw.shape, uniforms.draw.program), (Shape::Surface(Shading::Gouraud), Program::Course))
}

/// It is aligned so that it never lies across two cache lines.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct TwoRows(pub [Row; 2]);

/// Vertices are given their numbers first, and are set sixteen at a time, if any triangle that shows has them.
#[derive(Default)]
pub struct Vertices {
    pub first_rows: Arena<TwoRows>,
    /// Only lit vertices have these.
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

    /// Stores sixteen vertices from `first` on. `fronts` has a bit for each whose front is seen, which is the side that
    /// Gouraud shading lights.
    #[cfg_attr(optimized, inline(always))]
    pub fn set<S: Simd>(&mut self, simd: S, first: usize, uniforms: Uniforms, vertex: &Vertex<Floats<S>>, fronts: u32) {
        if is_gouraud(uniforms) {
            return self.set_lit(simd, first, uniforms, vertex, fronts);
        }
        let clip = uniforms.clip_position(vertex.position);
        put(&mut self.first_rows[first..], [vertex.position.extend(clip.x), vertex.normal.extend(clip.y)]);
    }

    #[inline(never)]
    #[simd]
    fn set_lit<S: Simd>(&mut self, simd: S, first: usize, uniforms: Uniforms, vertex: &Vertex<Floats<S>>, fronts: u32) {
        let (clip, terms) =
            (uniforms.clip_position(vertex.position), light_vertex(uniforms, vertex, mask(simd, fronts)));
        put(&mut self.first_rows[first..], [terms.diffuse.extend(clip.x), terms.specular.extend(clip.y)]);
        self.last_rows.used = first;
        put(self.last_rows.take(LANES), [terms.ambient.extend(clip.w), terms.emission.extend(clip.w)]);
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
