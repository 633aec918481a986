//! The vertex stage: from the mesh to eye space, and on to clip space.

use fearless_simd::prelude::*;

use super::batch::Batch;
use super::lanes::{LANES, Rows, Vec3s, Vec4s};
use super::{Pipeline, stroke};
use crate::frame::{Draw, Shape};

/// Copies attributes of the `N` vertices of each lane's triangle or segment: `rows[vertex][attribute]`.
///
/// It is kept out of line. On its own it is a short loop with many cache misses in flight at once; inlined, it is
/// unrolled into more indices than there are registers.
#[inline(never)]
pub fn fetch<const N: usize, const A: usize>(
    primitives: &[[u32; N]],
    offsets: &[i32; LANES],
    attributes: [&[[f32; 4]]; A],
    rows: &mut [[Rows; A]; N],
) {
    let attributes = attributes.map(|table| &table[..attributes[0].len()]);
    for (lane, &offset) in offsets.iter().enumerate() {
        for (rows, vertex) in rows.iter_mut().zip(primitives[offset as u32 as usize]) {
            for (rows, table) in rows.iter_mut().zip(attributes) {
                rows.0[lane] = table[vertex as usize];
            }
        }
    }
}

#[inline(always)]
pub fn triangles(draw: &Draw) -> &[[u32; 3]] {
    &draw.mesh.triangles[draw.range.start as usize..]
}

#[inline(always)]
pub fn eye_position<S: Simd>(simd: S, draw: &Draw, positions: &Rows) -> Vec3s<S> {
    Vec4s::from_rows(simd, positions).xyz().transformed_point(&draw.modelview).xyz()
}

#[inline(always)]
pub fn clip_position<S: Simd>(simd: S, pipeline: &Pipeline, draw: &Draw, positions: &Rows) -> Vec4s<S> {
    eye_position(simd, draw, positions).transformed_point(&pipeline.clip_from_eye)
}

/// A normal that a flattening matrix has taken to nothing stays zero; `lighting::facing` deals with it.
#[inline(always)]
pub fn eye_normal<S: Simd>(simd: S, draw: &Draw, normals: &Rows) -> Vec3s<S> {
    Vec4s::from_rows(simd, normals).xyz().transformed(&draw.normal_matrix).unit_or_zero(1e-12)
}

/// The colour of each vertex of each lane's triangle or segment.
#[inline(always)]
pub fn vertex_colors<S: Simd, const N: usize>(
    simd: S,
    draw: &Draw,
    primitives: &[[u32; N]],
    offsets: &[i32; LANES],
) -> [Vec3s<S>; N] {
    let mut colors = [Vec3s::splat(simd, glam::Vec3::ONE); N];
    if !draw.mesh.colors.is_empty() {
        let mut rows = [[Rows::default()]; N];
        fetch(primitives, offsets, [&draw.mesh.colors], &mut rows);
        for (color, [rows]) in colors.iter_mut().zip(&rows) {
            *color = Vec4s::from_rows(simd, rows).xyz();
        }
    }
    colors
}

/// The three corners of each triangle in clip space.
#[inline(always)]
pub fn assemble<S: Simd>(simd: S, pipeline: &Pipeline, batch: &Batch<S>) -> [Vec4s<S>; 3] {
    let draw = batch.draw;
    if let Shape::Stroke(style) = draw.shape {
        let [a, b, c] = stroke::expand(simd, pipeline, batch, style).corners;
        return [a, b, c];
    }
    let mut rows = [[Rows::default()]; 3];
    fetch(triangles(draw), &batch.offsets(), [&draw.mesh.positions], &mut rows);
    let [[a], [b], [c]] = &rows;
    [
        clip_position(simd, pipeline, draw, a),
        clip_position(simd, pipeline, draw, b),
        clip_position(simd, pipeline, draw, c),
    ]
}
