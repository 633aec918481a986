//! Draws one cluster into a tile. It lies inside every plane, so nothing is clipped.

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::clipping::Inside;
use super::clusters::{CLUSTER_VERTICES, Cluster, PrimitiveBlock};
use super::cover::{Raster, Sides};
use super::gather::{Row, gather, scatter};
use super::lanes::{Ints, LANES, Vector4s, floats, half_of, half_vectors, ints, mask, vectors};
use super::table::{Triangles, is_gouraud};
use super::visibility::Footprint;
use crate::frame::{Shape, Stroke};
use crate::shade::{Uniforms, Vector4, Vertex, to_window, widen};

/// A cluster's vertices on their way: in the window for triangles, and in clip space for strokes.
pub type Projected = [Row; CLUSTER_VERTICES];

#[simd]
pub fn visit<S: Simd>(
    simd: S,
    uniforms: Uniforms,
    cluster: &Cluster,
    nearest: f32,
    projected: &mut Projected,
    raster: &mut Raster,
) {
    let stroke = if let Shape::Stroke(style) = uniforms.draw.shape { Some(style) } else { None };
    let (mut min, mut max) = ([floats(simd, f32::INFINITY); 2], [floats(simd, f32::NEG_INFINITY); 2]);
    for (block, rows) in cluster.vertices.iter().zip(projected.as_chunks_mut::<LANES>().0) {
        let clip = uniforms.clip_position(uniforms.eye_position(vectors(simd, &block.positions)));
        let window = to_window(clip, uniforms.frame.extent());
        (min, max) = ([min[0].min(window.x), min[1].min(window.y)], [max[0].max(window.x), max[1].max(window.y)]);
        scatter(if stroke.is_some() { clip } else { window.extend(clip.w) }.to_array(), rows);
    }
    // The vertices give a much tighter box than the cluster's bounds did.
    let margin = stroke.map_or(0.0, |style| 0.75 * style.width) + 0.02;
    let first = [(min[0].reduce_min() - margin) as i32, (min[1].reduce_min() - margin) as i32];
    let last = [(max[0].reduce_max() + margin) as i32, (max[1].reduce_max() + margin) as i32];
    if raster.samples.hide(simd, &Footprint { first, last, nearest }) {
        return;
    }
    match stroke {
        Some(style) => draw_strokes(simd, uniforms, cluster, style, projected, raster),
        None => draw_triangles(simd, uniforms, cluster, projected, raster),
    }
}

#[cfg_attr(optimized, inline(always))]
fn corner<S: Simd>(simd: S, projected: &Projected, block: &PrimitiveBlock, corner: usize) -> Vector4s<S> {
    gather(simd, |lane| &projected[usize::from(block.corners[corner][lane]) % CLUSTER_VERTICES]).into()
}

#[cfg_attr(optimized, inline(always))]
fn draw_triangles<S: Simd>(simd: S, uniforms: Uniforms, cluster: &Cluster, projected: &Projected, raster: &mut Raster) {
    let (first_vertex, vertex_count) = (raster.table.next_vertex(uniforms), cluster.vertices.len() * LANES);
    let (mut shows_front, mut shows_back) = (false, false);
    for block in &cluster.primitives {
        let corners = [
            corner(simd, projected, block, 0).xyz(),
            corner(simd, projected, block, 1).xyz(),
            corner(simd, projected, block, 2).xyz(),
        ];
        let ids = Ints::simd_from(simd, block.places) + uniforms.draw.ids.start as i32;
        let inside = Inside { corners, ids, live: block.live, are_pieces: false };
        let Some(Sides { fronts, backs }) = raster.cover(simd, uniforms, &inside) else { continue };
        // Under Gouraud shading the vertices' backs follow their fronts.
        let (is_front, to_back) = (mask(simd, fronts), if is_gouraud(uniforms) { vertex_count as i32 } else { 0 });
        let mut corners = [is_front.select(ints(simd, first_vertex), ints(simd, first_vertex + to_back)); 3];
        for (corner, own) in corners.iter_mut().zip(&block.corners) {
            *corner += Ints::simd_from(simd, own.map(i32::from));
        }
        raster.table.describe(Triangles { ids, corners, is_front });
        shows_front |= fronts != 0;
        shows_back |= backs != 0;
    }

    let sides: &[(bool, bool)] = match (shows_front || shows_back, is_gouraud(uniforms)) {
        (false, _) => &[],
        (true, false) => &[(true, true)],
        (true, true) => &[(true, shows_front), (false, shows_back)],
    };
    for &(is_front, is_shown) in sides {
        if !is_shown {
            raster.table.skip_lit(if is_front { vertex_count } else { 0 });
            continue;
        }
        for block in &cluster.vertices {
            for half in 0..2 {
                let position = uniforms.eye_position(half_vectors(simd, &block.positions, half));
                let normal = uniforms.eye_normal(half_vectors(simd, &block.normals, half));
                let vertex = Vertex { index: half_of(&block.indices, half), position, normal };
                raster.table.add_vertices(uniforms, &vertex, mask32x8::splat(simd, is_front));
            }
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn draw_strokes<S: Simd>(
    simd: S,
    uniforms: Uniforms,
    cluster: &Cluster,
    style: Stroke,
    projected: &Projected,
    raster: &mut Raster,
) {
    let size = uniforms.frame.extent();
    for block in &cluster.primitives {
        let line: [Vector4<_>; 2] = [corner(simd, projected, block, 0), corner(simd, projected, block, 1)];
        let [a, b, c, d] = widen(line, [floats(simd, 0.0), floats(simd, 1.0)], style, size).corners;
        let ids = (Ints::simd_from(simd, block.places) << 1) + uniforms.draw.ids.start as i32;
        let (a, d) = (to_window(a, size), to_window(d, size));
        if block.corners[0] == block.corners[1] {
            raster.cover_points(simd, uniforms, &[a, d], ids, block.live);
            continue;
        }
        let (b, c) = (to_window(b, size), to_window(c, size));
        raster.cover(simd, uniforms, &Inside { corners: [a, b, c], ids, live: block.live, are_pieces: false });
        raster.cover(simd, uniforms, &Inside { corners: [d, b, c], ids: ids + 1, live: block.live, are_pieces: false });
    }
}
