//! The vertex stage: from the mesh to eye space, and on to clip space.

use fearless_simd::prelude::*;

use super::Pipeline;
use super::batch::Batch;
use super::lanes::{LANES, Vec3s, Vec4s};
use super::stroke;
use crate::scene::{Draw, Shape};

/// The vertex of the mesh that each lane has at one corner.
pub type Indices = [u32; LANES];

#[inline(always)]
pub fn corner_indices<S: Simd>(batch: &Batch<S>) -> [Indices; 3] {
    let triangles = &batch.draw.mesh.triangles[batch.draw.range.start as usize..];
    let (offsets, mut corners) = (batch.offsets(), [[0; LANES]; 3]);
    for lane in 0..LANES {
        [corners[0][lane], corners[1][lane], corners[2][lane]] = triangles[offsets[lane] as usize];
    }
    corners
}

#[inline(always)]
pub fn eye_position<S: Simd>(simd: S, draw: &Draw, vertices: &Indices) -> Vec3s<S> {
    Vec4s::gather(simd, &draw.mesh.positions, vertices).xyz().transformed_point(&draw.modelview).xyz()
}

#[inline(always)]
pub fn clip_position<S: Simd>(simd: S, pipeline: &Pipeline, draw: &Draw, vertices: &Indices) -> Vec4s<S> {
    eye_position(simd, draw, vertices).transformed_point(&pipeline.clip_from_eye)
}

/// A normal that a flattening matrix has taken to nothing stays zero; `lighting::facing` deals with it.
#[inline(always)]
pub fn eye_normal<S: Simd>(simd: S, draw: &Draw, vertices: &Indices) -> Vec3s<S> {
    Vec4s::gather(simd, &draw.mesh.normals, vertices).xyz().transformed(&draw.normal_matrix).unit_or_zero(1e-12)
}

#[inline(always)]
pub fn vertex_color<S: Simd>(simd: S, draw: &Draw, vertices: &Indices) -> Vec3s<S> {
    match &draw.mesh.colors[..] {
        [] => Vec3s::splat(simd, glam::Vec3::ONE),
        colors => Vec4s::gather(simd, colors, vertices).xyz(),
    }
}

/// The three corners of each triangle in clip space.
#[inline(always)]
pub fn assemble<S: Simd>(simd: S, pipeline: &Pipeline, batch: &Batch<S>) -> [Vec4s<S>; 3] {
    if let Shape::Stroke(style) = batch.draw.shape {
        return stroke::expand(simd, pipeline, batch, style).corners;
    }
    let [a, b, c] = &corner_indices(batch);
    let draw = batch.draw;
    [
        clip_position(simd, pipeline, draw, a),
        clip_position(simd, pipeline, draw, b),
        clip_position(simd, pipeline, draw, c),
    ]
}
