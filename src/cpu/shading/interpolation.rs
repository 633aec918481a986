//! Interpolates vertices over a list of fragments, a group of sixteen at a time.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::spans::{Field, Spans};
use crate::cpu::raster::grid::{TILE_HEIGHT, TILE_WIDTH};
use crate::cpu::raster::vertices::is_gouraud;
use crate::cpu::simd::lanes::{Floats, Group, Ints, MOST_GROUPS, Vector4s, Vectors};
use crate::shade::{Footprint, Terms, Uniforms, Vector, Weights, footprint_at};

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
    tags: &'a [Group],
    /// The tile's top left, in pixels.
    corner: [i32; 2],
    /// Only lit vertices store their clip w; the others get it from their z in eye space. Either way it is this field,
    /// times a factor, plus an offset.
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
    pub fn groups(&self) -> Range<usize> {
        // The limit changes nothing, but spares a check of each index.
        0..self.tags.len().min(MOST_GROUPS)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn place<S: Simd>(&self, simd: S, group: usize) -> [Floats<S>; 2] {
        centres(simd, &self.tags[group], self.corner)
    }

    /// The triangles' corners in clip space. Shading does not need their z, so w stands in its place.
    #[cfg_attr(optimized, inline(always))]
    pub fn corners<S: Simd>(&self, simd: S, group: usize) -> [Vector4s<S>; 3] {
        let (spans, (field, factor, offset)) = (self.spans, self.w);
        let [a, b, c] = spans.at_corners(simd, group, field);
        let w = [a * factor + offset, b * factor + offset, c * factor + offset];
        let (x, y) =
            (spans.at_corners(simd, group, &spans.rows[0][3]), spans.at_corners(simd, group, &spans.rows[1][3]));
        [[x[0], y[0], w[0], w[0]].into(), [x[1], y[1], w[1], w[1]].into(), [x[2], y[2], w[2], w[2]].into()]
    }

    /// The texture coordinates of one of the two sets, and how they change to the next pixels.
    #[cfg_attr(optimized, inline(always))]
    pub fn footprint<S: Simd>(
        &self,
        simd: S,
        group: usize,
        set: usize,
        weights: Weights<Floats<S>>,
    ) -> Footprint<Floats<S>> {
        let [u, v] = &self.spans.uvs[set];
        let (u, v) = (self.spans.at_corners(simd, group, u), self.spans.at_corners(simd, group, v));
        let uvs = [[u[0], v[0]], [u[1], v[1]], [u[2], v[2]]];
        footprint_at(&self.corners(simd, group), self.place(simd, group), self.uniforms.frame.extent(), weights, uvs)
    }

    /// The first three numbers of an attribute.
    #[cfg_attr(optimized, inline(always))]
    pub fn mix3<S: Simd>(
        &self,
        simd: S,
        group: usize,
        [x, y, z, _]: &[Field; 4],
        weights: Weights<Floats<S>>,
    ) -> Vectors<S> {
        Vector {
            x: weights.mix(self.spans.at_corners(simd, group, x)),
            y: weights.mix(self.spans.at_corners(simd, group, y)),
            z: weights.mix(self.spans.at_corners(simd, group, z)),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn mix4<S: Simd>(
        &self,
        simd: S,
        group: usize,
        fields: &[Field; 4],
        weights: Weights<Floats<S>>,
    ) -> Vector4s<S> {
        self.mix3(simd, group, fields, weights).extend(weights.mix(self.spans.at_corners(simd, group, &fields[3])))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn vertex_color<S: Simd>(&self, simd: S, group: usize, weights: Weights<Floats<S>>) -> Option<Vector4s<S>> {
        if self.uniforms.draw.mesh.colors.is_empty() {
            return None;
        }
        Some(self.mix4(simd, group, &self.spans.colors, weights))
    }

    /// The terms of vertices that Gouraud shading has lit.
    #[cfg_attr(optimized, inline(always))]
    pub fn terms<S: Simd>(&self, simd: S, group: usize, weights: Weights<Floats<S>>) -> Terms<Floats<S>> {
        let [diffuse, specular, ambient, emission] = &self.spans.rows;
        Terms {
            diffuse: self.mix3(simd, group, diffuse, weights),
            specular: self.mix3(simd, group, specular, weights),
            ambient: self.mix3(simd, group, ambient, weights),
            emission: self.mix3(simd, group, emission, weights),
        }
    }
}
