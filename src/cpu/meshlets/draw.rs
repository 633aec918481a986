//! Draws one meshlet into a tile. It lies inside every plane, so nothing is clipped.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::build::{MESHLET_VERTICES, Meshlet, PrimitiveBlock, VertexBlock};
use crate::cpu::geometry::clipping::ClippedTriangles;
use crate::cpu::raster::points::rasterize_points;
use crate::cpu::raster::rasterizer::Rasterizer;
use crate::cpu::raster::triangle_table::TableEntries;
use crate::cpu::raster::triangles::{Sides, rasterize};
use crate::cpu::raster::vertices::is_gouraud;
use crate::cpu::simd::lanes::{ALL_LANES, Floats, Ints, LANES, Vector4s, each_lane, floats, ints, mask, vectors};
use crate::cpu::simd::transpose::{Row, gather, scatter};
use crate::frame::{Shape, Stroke};
use crate::shade::{Uniforms, Vertex, to_window, widen};

/// A meshlet's vertices, each transformed once: to the window for triangles, and to clip space for strokes.
pub type Projected = [Row; MESHLET_VERTICES];

#[simd]
pub fn draw_meshlet<S: Simd>(
    simd: S,
    uniforms: Uniforms,
    meshlet: &Meshlet,
    projected: &mut Projected,
    raster: &mut Rasterizer,
) {
    let shape = uniforms.draw.shape;
    for (block, rows) in meshlet.vertices.iter().zip(projected.as_chunks_mut::<LANES>().0) {
        let clip = uniforms.clip_position(uniforms.eye_position(vectors(simd, &block.positions)));
        let position = match shape {
            Shape::Surface(_) => to_window(clip, uniforms.frame.extent()).extend(clip.w),
            Shape::Stroke(_) => clip,
        };
        scatter(position.to_array(), rows);
    }
    match shape {
        Shape::Surface(_) => draw_triangles(simd, uniforms, meshlet, projected, raster),
        Shape::Stroke(style) => draw_strokes(simd, uniforms, meshlet, style, projected, raster),
    }
}

#[cfg_attr(optimized, inline(always))]
fn corner<S: Simd>(simd: S, projected: &Projected, block: &PrimitiveBlock, corner: usize) -> Vector4s<S> {
    gather(simd, |lane| &projected[usize::from(block.corners[corner][lane])]).into()
}

#[cfg_attr(optimized, inline(always))]
fn draw_triangles<S: Simd>(
    simd: S,
    uniforms: Uniforms,
    meshlet: &Meshlet,
    projected: &Projected,
    raster: &mut Rasterizer,
) {
    let (first_front, vertex_count) = (raster.table.vertices.count(), meshlet.vertices.len() * LANES);
    // Gouraud shading lights the two sides of a vertex differently, so the table gets a second copy for the backs.
    let first_back = first_front + if is_gouraud(uniforms) { vertex_count } else { 0 };
    // Only the blocks of vertices that a triangle which may show uses are stored. Each has a bit here.
    let (mut front_blocks, mut back_blocks) = (0, 0);
    for block in &meshlet.primitives {
        let corners = [
            corner(simd, projected, block, 0).xyz(),
            corner(simd, projected, block, 1).xyz(),
            corner(simd, projected, block, 2).xyz(),
        ];
        let ids = Ints::simd_from(simd, block.places) + uniforms.draw.ids.start as i32;
        let clipped = ClippedTriangles { corners, ids, live: block.live, are_pieces: false };
        let Some(Sides { fronts, backs }) = rasterize(simd, raster, uniforms, &clipped) else { continue };
        let is_front = mask(simd, fronts);
        let mut corners = [is_front.select(ints(simd, first_front as i32), ints(simd, first_back as i32)); 3];
        for (corner, own) in corners.iter_mut().zip(&block.corners) {
            *corner += Ints::simd_from(simd, own.map(i32::from));
        }
        raster.table.describe(TableEntries { ids, corners, is_front });
        front_blocks |= if fronts != 0 { block.vertex_blocks } else { 0 };
        back_blocks |= if backs != 0 { block.vertex_blocks } else { 0 };
    }

    let vertices = &mut raster.table.vertices;
    if front_blocks | back_blocks == 0 {
        return;
    }
    vertices.grow(vertex_count + if back_blocks == 0 { 0 } else { first_back - first_front });
    if first_back == first_front {
        (front_blocks, back_blocks) = (front_blocks | back_blocks, 0);
    }
    for (blocks, first, fronts) in [(front_blocks, first_front, ALL_LANES), (back_blocks, first_back, 0)] {
        for block in each_lane(blocks) {
            let vertex = in_eye_space(simd, uniforms, &meshlet.vertices[block]);
            vertices.set(simd, first + block * LANES, uniforms, &vertex, fronts);
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn in_eye_space<S: Simd>(simd: S, uniforms: Uniforms, block: &VertexBlock) -> Vertex<Floats<S>> {
    Vertex {
        index: block.indices,
        position: uniforms.eye_position(vectors(simd, &block.positions)),
        normal: uniforms.eye_normal(vectors(simd, &block.normals)),
    }
}

#[cfg_attr(optimized, inline(always))]
fn draw_strokes<S: Simd>(
    simd: S,
    uniforms: Uniforms,
    meshlet: &Meshlet,
    style: Stroke,
    projected: &Projected,
    raster: &mut Rasterizer,
) {
    let size = uniforms.frame.extent();
    for block in &meshlet.primitives {
        let line = [corner(simd, projected, block, 0), corner(simd, projected, block, 1)];
        let [a, b, c, d] = widen(line, [floats(simd, 0.0), floats(simd, 1.0)], style, size).corners;
        let ids = (Ints::simd_from(simd, block.places) << 1) + uniforms.draw.ids.start as i32;
        let (a, d) = (to_window(a, size), to_window(d, size));
        if block.corners[0] == block.corners[1] {
            rasterize_points(simd, raster, uniforms, &[a, d], ids, block.live);
            continue;
        }
        let (b, c, live) = (to_window(b, size), to_window(c, size), block.live);
        for (corners, ids) in [([a, b, c], ids), ([d, b, c], ids + 1)] {
            rasterize(simd, raster, uniforms, &ClippedTriangles { corners, ids, live, are_pieces: false });
        }
    }
}
