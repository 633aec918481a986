//! One tile, from its bins to its colours.
//!
//! Opaque triangles leave only a depth and a key in each sample, and what is left at the end is shaded once.
//! Cut-outs and blended triangles come after that, each fragment shaded and merged in turn.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::binning::{Bin, BinnedMeshlet};
use super::geometry::assembly::triangle_vertices;
use super::geometry::batch::Batch;
use super::geometry::clipping::{Clipper, Clipping};
use super::meshlets::order::{FrameMeshlets, MeshletPass};
use super::raster::grid::{TILE_PIXELS, TileGrid};
use super::raster::rasterizer::Rasterizer;
use super::raster::triangle_table::TableEntries;
use super::raster::triangles::rasterize;
use super::raster::vertices::is_gouraud;
use super::shading::color_buffer::ColorBuffer;
use super::shading::gouraud::GouraudQueue;
use super::shading::shader::Workspace;
use super::simd::lanes::{LANES, floats, lane_numbers, mask};
use crate::frame::Shape;
use crate::scene::Pass;

pub struct Tile {
    pub colors: ColorBuffer,
    pub meshlet_pass: MeshletPass,
    raster: Rasterizer,
    clipper: Clipper,
    binned: Vec<BinnedMeshlet>,
    workspace: Box<Workspace>,
}

impl Tile {
    pub fn new() -> Self {
        Self {
            colors: ColorBuffer::new(),
            meshlet_pass: MeshletPass::new(),
            raster: Rasterizer::new(),
            clipper: Clipper::default(),
            binned: Vec::new(),
            workspace: bytemuck::zeroed_box(),
        }
    }

    /// `corner` is in pixels.
    #[simd]
    pub fn draw<'b, S: Simd>(
        &mut self,
        simd: S,
        scene: FrameMeshlets,
        bins: impl Iterator<Item = &'b Bin> + Clone,
        corner: [i32; 2],
    ) {
        let frame = scene.frame;
        self.raster.visibility.clear(TileGrid { corner, per_pixel: frame.samples });
        self.raster.table.clear();
        self.binned.clear();
        bins.clone().for_each(|bin| self.binned.extend_from_slice(&bin.meshlets));

        let (mut pass, mut latest_draw, mut gouraud) = (Pass::Opaque, 0, GouraudQueue::new(simd));
        for bin in bins {
            let mut ids = &bin.ids[..];
            while let Some(batch) = Batch::take(simd, frame, &mut latest_draw, &mut ids) {
                if batch.uniforms.draw.pass != pass || self.raster.fragments.len() >= TILE_PIXELS {
                    self.finish(simd, scene, &mut gouraud, std::mem::replace(&mut pass, batch.uniforms.draw.pass));
                }
                self.draw_batch(simd, &batch, &mut gouraud);
            }
        }
        self.finish(simd, scene, &mut gouraud, pass);
        if frame.samples > 1 {
            self.colors.average(simd);
        }
    }

    /// Triangles that are in no meshlet.
    #[cfg_attr(optimized, inline(always))]
    fn draw_batch<'a, S: Simd>(&mut self, simd: S, batch: &Batch<'a, S>, gouraud: &mut GouraudQueue<'a, S>) {
        let (uniforms, mut clipping) = (batch.uniforms, Clipping::new(simd, batch));
        while let Some(inside) = clipping.next(simd, &mut self.clipper) {
            let covered = rasterize(simd, &mut self.raster, uniforms, &inside);
            let (Some(sides), Shape::Surface(_)) = (covered, uniforms.draw.shape) else { continue };
            let (first_vertex, table) = (self.raster.table.vertices.count(), &mut self.raster.table);
            let first = lane_numbers(simd) + first_vertex as i32;
            let corners = [first, first + LANES as i32, first + 2 * LANES as i32];
            table.describe(TableEntries { ids: inside.ids, corners, is_front: mask(simd, sides.fronts) });
            table.vertices.grow(3 * LANES);
            for (corner, indices) in triangle_vertices(uniforms.draw, inside.ids).iter().enumerate() {
                let (first, vertex) = (first_vertex + corner * LANES, uniforms.vertex(floats(simd, 0.0), indices));
                match is_gouraud(uniforms) {
                    true => gouraud.push(&mut table.vertices, first, uniforms, vertex, sides.fronts),
                    false => table.vertices.set_geometry(first, uniforms, &vertex),
                }
            }
        }
    }

    /// Turns what a pass has rasterised so far into colours.
    #[inline(never)]
    #[simd]
    fn finish<S: Simd>(&mut self, simd: S, scene: FrameMeshlets, gouraud: &mut GouraudQueue<S>, pass: Pass) {
        let Self { colors, raster, workspace, .. } = self;
        gouraud.light(simd, &mut raster.table.vertices);
        if pass == Pass::Opaque {
            self.meshlet_pass.draw(simd, scene, &mut self.binned, raster);
        }
        match (pass, scene.frame.samples) {
            (Pass::Opaque, 1) => colors.shade_nearest::<S, 1>(simd, scene.frame, raster, workspace),
            (Pass::Opaque, _) => colors.shade_nearest::<S, 4>(simd, scene.frame, raster, workspace),
            _ => colors.merge_fragments(simd, scene.frame, raster, workspace, pass),
        }
        raster.table.clear();
    }
}
