//! One tile, from its bins to its colours.
//!
//! Opaque triangles leave only a depth and a key in each sample, and what is left at the end is shaded once.
//! Cut-outs and blended triangles come after that, each fragment shaded and merged in turn.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::assemble::triangle_vertices;
use super::batch::Batch;
use super::bin::{Bin, Visit};
use super::clipping::{Clipper, Clipping};
use super::clusters::{CLUSTER_VERTICES, Clusters};
use super::colors::Colors;
use super::cover::Raster;
use super::lanes::{LANES, floats, lane_numbers, mask};
use super::samples::TILE_PIXELS;
use super::visit::{Projected, visit};
use crate::frame::{Frame, Shape};
use crate::scene::Pass;
use crate::shade::Uniforms;

pub struct Tile {
    pub colors: Colors,
    raster: Raster,
    clipper: Clipper,
    visits: Vec<Visit>,
    projected: Box<Projected>,
    /// How many clusters have been transformed, and not skipped as hidden, since the tile was made.
    pub clusters_drawn: usize,
}

impl Tile {
    pub fn new() -> Self {
        Self {
            colors: Colors::new(),
            raster: Raster::new(),
            clipper: Clipper::default(),
            visits: Vec::new(),
            projected: Box::new([[0.0; 4]; CLUSTER_VERTICES]),
            clusters_drawn: 0,
        }
    }

    /// `corner` is in pixels, and `clusters` has an entry for each of the frame's draws.
    #[simd]
    pub fn draw<'b, S: Simd>(
        &mut self,
        simd: S,
        frame: &Frame,
        clusters: &[Option<Arc<Clusters>>],
        bins: impl Iterator<Item = &'b Bin> + Clone,
        corner: [i32; 2],
    ) {
        self.raster.samples.clear(corner, frame.samples);
        self.raster.table.clear();
        self.visits.clear();
        bins.clone().for_each(|bin| self.visits.extend_from_slice(&bin.visits));

        let (mut pass, mut latest_draw) = (Pass::Opaque, 0);
        for bin in bins {
            let mut ids = &bin.ids[..];
            while let Some(batch) = Batch::take(simd, frame, &mut latest_draw, &mut ids) {
                if batch.uniforms.draw.pass != pass || self.raster.fragments.len() >= TILE_PIXELS {
                    self.finish(simd, frame, clusters, std::mem::replace(&mut pass, batch.uniforms.draw.pass));
                }
                self.draw_batch(simd, &batch);
            }
        }
        self.finish(simd, frame, clusters, pass);
        if frame.samples > 1 {
            self.colors.average(simd);
        }
    }

    /// Triangles that are in no cluster.
    #[cfg_attr(optimized, inline(always))]
    fn draw_batch<S: Simd>(&mut self, simd: S, batch: &Batch<S>) {
        let (uniforms, mut clipping) = (batch.uniforms, Clipping::new(simd, batch));
        while let Some(inside) = clipping.next(simd, &mut self.clipper) {
            let first_vertex = self.raster.table.next_vertex(uniforms);
            let covered = self.raster.cover(simd, uniforms, &inside);
            let (Some((triangles, _)), Shape::Surface(_)) = (covered, uniforms.draw.shape) else { continue };
            for (index, corners) in triangles.corners.iter_mut().enumerate() {
                *corners = *(lane_numbers(simd) + (first_vertex + (index * LANES) as i32));
            }
            triangles.to_back = 0;
            let is_front = mask(simd, triangles.fronts);
            for vertices in &triangle_vertices(uniforms.draw, inside.ids) {
                self.raster.table.add_vertices(uniforms, &uniforms.vertex(floats(simd, 0.0), vertices), is_front);
            }
        }
    }

    /// Turns what a pass has rasterised so far into colours.
    #[inline(never)]
    #[simd]
    fn finish<S: Simd>(&mut self, simd: S, frame: &Frame, clusters: &[Option<Arc<Clusters>>], pass: Pass) {
        if pass == Pass::Opaque {
            self.draw_clusters(simd, frame, clusters);
        }
        match (pass, frame.samples) {
            (Pass::Opaque, 1) => self.colors.shade_nearest::<S, 1>(simd, frame, &self.raster),
            (Pass::Opaque, _) => self.colors.shade_nearest::<S, 4>(simd, frame, &self.raster),
            _ => self.colors.merge_fragments(simd, frame, &mut self.raster, pass),
        }
        self.raster.table.clear();
    }

    /// The near ones first, so that they hide the far ones.
    #[cfg_attr(optimized, inline(always))]
    fn draw_clusters<S: Simd>(&mut self, simd: S, frame: &Frame, clusters: &[Option<Arc<Clusters>>]) {
        if self.visits.is_empty() {
            return;
        }
        let farthest = self.raster.samples.farthest(simd);
        self.visits.retain(|visit| visit.footprint.nearest >= farthest);
        self.visits.sort_unstable_by_key(|visit| std::cmp::Reverse(visit.footprint.nearest.to_bits()));
        for Visit { draw, cluster, footprint } in &self.visits {
            let Some(clusters) = &clusters[*draw as usize] else { continue };
            if !self.raster.samples.hide(simd, footprint) {
                let (uniforms, cluster) =
                    (Uniforms { frame, draw: &frame.draws[*draw as usize] }, &clusters.all[*cluster as usize]);
                visit(simd, uniforms, cluster, footprint.nearest, &mut self.projected, &mut self.raster);
                self.clusters_drawn += 1;
            }
        }
    }
}
