//! Interpolates vertices over a list of fragments, a group of sixteen at a time.

use fearless_simd::prelude::*;

use super::spans::{Field, Spans};
use crate::cpu::geometry::assembly::triangle_vertices;
use crate::cpu::raster::grid::{TILE_HEIGHT, TILE_WIDTH};
use crate::cpu::raster::vertices::is_gouraud;
use crate::cpu::simd::lanes::{Floats, Group, Ints, Vector4s, Vectors};
use crate::shade::{Fragment, Terms, Uniforms, Vector, Weights};

/// The centres of pixels in the picture. `tags` have the pixels of the tile at `corner` in their low bits.
#[cfg_attr(optimized, inline(always))]
pub fn centres<S: Simd>(simd: S, tags: &Group, corner: [i32; 2]) -> [Floats<S>; 2] {
    let tags = Ints::simd_from(simd, *tags);
    let (x, y) = (tags & (TILE_WIDTH as i32 - 1), tags >> TILE_WIDTH.ilog2() & (TILE_HEIGHT as i32 - 1));
    [x.to_float::<Floats<S>>() + (corner[0] as f32 + 0.5), y.to_float::<Floats<S>>() + (corner[1] as f32 + 0.5)]
}

/// Fragments of one draw's triangles, whose corners have been fetched.
#[derive(Clone, Copy)]
pub struct Interpolator<'a> {
    pub uniforms: Uniforms<'a>,
    pub spans: &'a Spans,
    pub tags: &'a [Group],
    /// The tile's, in pixels.
    corner: [i32; 2],
    /// Clip w is this field, times a factor, plus an offset.
    w: (&'a Field, f32, f32),
}

impl<'a> Interpolator<'a> {
    pub fn new(uniforms: Uniforms<'a>, spans: &'a Spans, tags: &'a [Group], corner: [i32; 2]) -> Self {
        let projection = &uniforms.frame.clip_from_eye;
        let w = match is_gouraud(uniforms) {
            // No projection makes w depend on x or y.
            false => (&spans.rows[0][2], projection.z_axis.w, projection.w_axis.w),
            true => (&spans.rows[2][3], 1.0, 0.0),
        };
        Self { uniforms, spans, tags, corner, w }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn place<S: Simd>(&self, simd: S, group: usize) -> [Floats<S>; 2] {
        centres(simd, &self.tags[group], self.corner)
    }

    /// In clip space, but without their z.
    #[cfg_attr(optimized, inline(always))]
    pub fn corners<S: Simd>(&self, simd: S, group: usize) -> [Vector4s<S>; 3] {
        let (spans, (field, factor, offset)) = (self.spans, self.w);
        let [a, b, c] = spans.at_corners(simd, group, field);
        let w = [a * factor + offset, b * factor + offset, c * factor + offset];
        let (x, y) =
            (spans.at_corners(simd, group, &spans.rows[0][3]), spans.at_corners(simd, group, &spans.rows[1][3]));
        [[x[0], y[0], w[0], w[0]].into(), [x[1], y[1], w[1], w[1]].into(), [x[2], y[2], w[2], w[2]].into()]
    }

    /// What maps and vertex colours are read with. `vertices` is only room.
    #[cfg_attr(optimized, inline(always))]
    pub fn fragment<'v, S: Simd>(
        &self,
        simd: S,
        group: usize,
        vertices: &'v mut [Group; 3],
    ) -> Fragment<'v, Floats<S>> {
        let (ids, is_front) = self.spans.triangles(simd, group);
        if !self.is_bare() {
            *vertices = triangle_vertices(self.uniforms.draw, ids);
        }
        let (corners, place) = (self.corners(simd, group), self.place(simd, group));
        Fragment { corners, vertices, is_front, place, threshold_shift: 0.0 }
    }

    /// Whether shading needs nothing of the mesh but what is in the table.
    #[cfg_attr(optimized, inline(always))]
    pub fn is_bare(&self) -> bool {
        !self.uniforms.draw.is_textured && self.uniforms.draw.mesh.colors.is_empty()
    }

    /// The first three numbers of a row.
    #[cfg_attr(optimized, inline(always))]
    pub fn row<S: Simd>(&self, simd: S, group: usize, row: usize, weights: Weights<Floats<S>>) -> Vectors<S> {
        let (spans, [x, y, z, _]) = (self.spans, &self.spans.rows[row]);
        Vector {
            x: weights.mix(spans.at_corners(simd, group, x)),
            y: weights.mix(spans.at_corners(simd, group, y)),
            z: weights.mix(spans.at_corners(simd, group, z)),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn terms<S: Simd>(&self, simd: S, group: usize, weights: Weights<Floats<S>>) -> Terms<Floats<S>> {
        Terms {
            diffuse: self.row(simd, group, 0, weights),
            specular: self.row(simd, group, 1, weights),
            ambient: self.row(simd, group, 2, weights),
            emission: self.row(simd, group, 3, weights),
        }
    }
}
