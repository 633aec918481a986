//! One tile, from its bins to its colours. [`Tile::draw_passes`] is the whole of its life.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::binning::Bins;
use super::geometry::assembly::triangle_vertices;
use super::geometry::batch::Batch;
use super::geometry::clipping::{ClippedTriangles, Clipper, Clipping};
use super::meshlets::order::{FrameMeshlets, MeshletPass};
use super::raster::grid::{TILE_PIXELS, TileGrid};
use super::raster::ids::TileIds;
use super::raster::rasterizer::Rasterizer;
use super::raster::triangle_table::TableEntries;
use super::raster::triangles::{Sides, rasterize};
use super::shading::color_buffer::{ColorBuffer, TileColors};
use super::simd::lanes::{LANES, floats, lane_numbers, mask};
use crate::frame::{Frame, Shape};
use crate::scene::Pass;
use crate::shade::Uniforms;

/// A [`Tile`] of any instruction set. That is chosen once, when the tile is made.
pub trait DrawTile: Send + Sync {
    /// `place` is the tile's column and row in the picture.
    fn draw(&mut self, input: FrameMeshlets, bins: &Bins, place: [usize; 2]) -> TileColors<'_>;

    /// How many meshlets have been drawn, and not culled, since this was made.
    #[cfg(test)]
    fn meshlets_drawn(&self) -> usize;
}

/// The buffers in which one thread draws tile after tile.
pub struct Tile<S: Simd> {
    simd: S,
    clipper: Clipper,
    meshlet_pass: MeshletPass,
    raster: Rasterizer,
    colors: ColorBuffer<S>,
    ids: TileIds,
}

impl<S: Simd> DrawTile for Tile<S> {
    fn draw(&mut self, input: FrameMeshlets, bins: &Bins, place: [usize; 2]) -> TileColors<'_> {
        if input.frame.shows_ids() {
            self.draw_ids(self.simd, input, bins, place);
            return TileColors { pixels: &self.ids.pixels, covered: self.ids.covered };
        }
        self.draw_passes(self.simd, input, bins, place);
        self.colors.finished()
    }

    #[cfg(test)]
    fn meshlets_drawn(&self) -> usize {
        self.meshlet_pass.meshlets_drawn
    }
}

impl<S: Simd> Tile<S> {
    pub fn boxed(simd: S) -> Box<dyn DrawTile> {
        Box::new(Self {
            simd,
            clipper: Clipper::default(),
            meshlet_pass: MeshletPass::new(),
            raster: Rasterizer::new(),
            colors: ColorBuffer::new(simd),
            ids: TileIds::default(),
        })
    }

    #[simd]
    fn draw_passes(&mut self, simd: S, input: FrameMeshlets, bins: &Bins, place: [usize; 2]) {
        let frame = input.frame;
        self.raster.clear(TileGrid::new(place, frame.samples));

        // Opaque triangles leave only a depth and a key in each sample. Those that remain are then shaded, once.
        for bin in bins.of_tile(place) {
            self.rasterize_triangles(simd, frame, &mut bin.ids_in(frame, Pass::Opaque));
        }
        self.meshlet_pass.draw(simd, input, bins, place, &mut self.raster);
        if !frame.purpose.is_depth_only() {
            self.colors.shade_visible(simd, frame, &self.raster);
        }

        // What a cut-out or a blended triangle hides depends on its alpha, so all their fragments are shaded, in order.
        for pass in [Pass::CutOut, Pass::Blended] {
            for bin in bins.of_tile(place) {
                let mut ids = bin.ids_in(frame, pass);
                while !ids.is_empty() {
                    self.raster.table.clear();
                    self.rasterize_triangles(simd, frame, &mut ids);
                    self.colors.merge_fragments(simd, frame, &mut self.raster, pass);
                }
            }
        }

        if frame.purpose.is_depth_only() {
            self.colors.take_depths(simd, &self.raster.visibility);
        } else if frame.samples > 1 {
            self.colors.resolve(simd);
        }
    }

    /// The passes for a frame of ids. Nothing is blended, and only cut-outs are shaded, for their alpha.
    #[inline(never)]
    #[simd]
    fn draw_ids(&mut self, simd: S, input: FrameMeshlets, bins: &Bins, place: [usize; 2]) {
        let frame = input.frame;
        self.raster.clear(TileGrid::new(place, frame.samples));
        self.ids.clear();
        for bin in bins.of_tile(place) {
            self.rasterize_triangles(simd, frame, &mut bin.ids_in(frame, Pass::Opaque));
        }
        self.meshlet_pass.draw(simd, input, bins, place, &mut self.raster);
        self.ids.take_from(&mut self.raster);

        for bin in bins.of_tile(place) {
            let mut ids = bin.ids_in(frame, Pass::CutOut);
            while !ids.is_empty() {
                self.raster.table.clear();
                self.rasterize_triangles(simd, frame, &mut ids);
                self.colors.merge_fragments(simd, frame, &mut self.raster, Pass::CutOut);
                self.ids.take_from(&mut self.raster);
            }
        }
    }

    /// Takes triangles from the front of the list, until it is empty or a tile's worth of fragments waits for shading.
    #[inline(never)]
    #[simd]
    fn rasterize_triangles(&mut self, simd: S, frame: &Frame, ids: &mut &[i32]) {
        let mut latest_draw = 0;
        while self.raster.fragments.len() < TILE_PIXELS
            && let Some(batch) = Batch::take(simd, frame, &mut latest_draw, ids)
        {
            let mut clipping = Clipping::new(simd, &batch);
            while let Some(triangles) = clipping.next(simd, &mut self.clipper) {
                let shown = rasterize(simd, &mut self.raster, batch.uniforms, &triangles);
                if let (Some(sides), Shape::Surface(_)) = (shown, batch.uniforms.draw.shape) {
                    self.store_vertices(simd, batch.uniforms, &triangles, sides);
                }
            }
        }
    }

    /// Runs the vertex stage for triangles that may show, and keeps its results for shading.
    #[cfg_attr(optimized, inline(always))]
    fn store_vertices(&mut self, simd: S, uniforms: Uniforms, triangles: &ClippedTriangles<S>, sides: Sides) {
        let table = &mut self.raster.table;
        let first_vertex = table.vertices.count();
        let first = lane_numbers(simd) + first_vertex as i32;
        let corners = [first, first + LANES as i32, first + 2 * LANES as i32];
        table.describe(TableEntries { ids: triangles.ids, corners, is_front: mask(simd, sides.fronts) });
        table.vertices.grow(3 * LANES);
        for (corner, indices) in triangle_vertices(uniforms.draw, triangles.ids).iter().enumerate() {
            let vertex = uniforms.vertex(floats(simd, 0.0), indices);
            table.vertices.set(simd, first_vertex + corner * LANES, uniforms, &vertex, sides.fronts);
        }
    }
}
