//! One tile, from its bins to its colours.
//!
//! Opaque triangles leave only a depth and a key in each sample, and what is left at the end is shaded once.
//! Cut-outs and blended triangles come after that, each fragment shaded and merged in turn.

use std::sync::Arc;

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::assemble::triangle_vertices;
use super::batch::Batch;
use super::bin::{Bin, Visit};
use super::clipping::{Clipper, Clipping};
use super::clusters::{CLUSTER_VERTICES, Cluster, Clusters};
use super::colors::Colors;
use super::cover::{Raster, is_one_color};
use super::gather::prefetch;
use super::ink::Ink;
use super::lanes::{LANES, floats, ints, lane_numbers, mask};
use super::layout::{Layout, TILE_PIXELS};
use super::shading::Sorting;
use super::table::{Triangles, is_gouraud};
use super::vertices::Unlit;
use super::visit::{Projected, visit};
use crate::frame::{Frame, Shape};
use crate::scene::Pass;
use crate::shade::Uniforms;

pub struct Tile {
    pub colors: Colors,
    raster: Raster,
    clipper: Clipper,
    sorting: Sorting,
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
            sorting: Sorting::new(),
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
        self.raster.samples.clear(Layout { corner, per_pixel: frame.samples });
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
            let first_vertex = self.raster.table.vertices.count();
            let covered = self.raster.cover(simd, uniforms, &inside);
            let (Some(sides), Shape::Surface(_)) = (covered, uniforms.draw.shape) else { continue };
            let first = lane_numbers(simd) + first_vertex as i32;
            let corners = [first, first + LANES as i32, first + 2 * LANES as i32];
            self.raster.table.describe(Triangles { ids: inside.ids, corners, is_front: mask(simd, sides.fronts) });
            let (vertices, kind) = (&mut self.raster.table.vertices, floats(simd, 0.0));
            vertices.grow(3 * LANES);
            let corners = triangle_vertices(uniforms.draw, inside.ids);
            if is_gouraud(uniforms) {
                let mut unlit = Unlit::new(simd);
                for (corner, indices) in corners.iter().enumerate() {
                    unlit.push(
                        simd,
                        uniforms,
                        vertices,
                        first_vertex + corner * LANES,
                        uniforms.vertex(kind, indices),
                        sides.fronts,
                    );
                }
                unlit.light(simd, vertices);
                continue;
            }
            for (corner, indices) in corners.iter().enumerate() {
                vertices.set_geometry(uniforms, first_vertex + corner * LANES, &uniforms.vertex(kind, indices));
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
            (Pass::Opaque, 1) => self.colors.shade_nearest::<S, 1>(simd, frame, &self.raster, &mut self.sorting),
            (Pass::Opaque, _) => self.colors.shade_nearest::<S, 4>(simd, frame, &self.raster, &mut self.sorting),
            _ => self.colors.merge_fragments(simd, frame, &mut self.raster, &mut self.sorting, pass),
        }
        self.raster.table.clear();
    }

    /// The near ones first, so that they hide the far ones. Ink comes last, a draw at a time.
    #[cfg_attr(optimized, inline(always))]
    fn draw_clusters<S: Simd>(&mut self, simd: S, frame: &Frame, clusters: &[Option<Arc<Clusters>>]) {
        let uniforms = |draw: u32| Uniforms { frame, draw: &frame.draws[draw as usize] };
        let ink_of = |visit: &Visit| is_one_color(uniforms(visit.draw)).then_some(visit.draw);
        let mut visits = std::mem::take(&mut self.visits);
        if !visits.is_empty() {
            let farthest = self.raster.samples.farthest(simd);
            visits.retain(|visit| visit.footprint.nearest >= farthest);
        }
        visits.sort_unstable_by_key(|visit| visit.order);
        let (others, inks) = visits.split_at(visits.partition_point(|visit| ink_of(visit).is_none()));
        self.visit_all(simd, frame, clusters, others);
        self.raster.cover_waiting(simd);
        for visits in inks.chunk_by(|a, b| a.draw == b.draw) {
            let (mut first, mut last) = ([i32::MAX; 2], [0; 2]);
            for Visit { footprint, .. } in visits {
                first = [0, 1].map(|axis| first[axis].min(footprint.first[axis]));
                last = [0, 1].map(|axis| last[axis].max(footprint.last[axis]));
            }
            let Some(region) = self.raster.samples.layout.region(first, last) else { continue };
            let key = self.raster.enter(uniforms(visits[0].draw), ints(simd, 0))[0];
            self.raster.ink.begin(simd, &mut self.raster.samples, region);
            self.raster.is_inking = true;
            self.raster.ink.is_last = inks.last().is_some_and(|last| last.draw == visits[0].draw)
                && frame.draws.last().is_some_and(|draw| draw.pass == Pass::Opaque);
            self.visit_all(simd, frame, clusters, visits);
            self.raster.is_inking = false;
            self.raster.ink.finish(simd, &mut self.raster.samples, region, &self.raster.table, key);
        }
        self.visits = visits;
    }

    #[inline(never)]
    #[simd]
    fn visit_all<S: Simd>(&mut self, simd: S, frame: &Frame, clusters: &[Option<Arc<Clusters>>], visits: &[Visit]) {
        // Each is drawn only once the next is known, so that the next is on its way from memory meanwhile.
        let mut waiting: Option<(Uniforms, &Cluster, f32)> = None;
        let (mut visits, mut unlit) = (visits.iter(), Unlit::new(simd));
        loop {
            let mut next = None;
            for Visit { draw, cluster, footprint, .. } in visits.by_ref() {
                if let (false, Some(clusters)) = (self.raster.samples.hide(simd, footprint), &clusters[*draw as usize])
                {
                    let cluster = &clusters.all[*cluster as usize];
                    match frame.draws[*draw as usize].shape {
                        Shape::Surface(_) => prefetch(simd, &cluster.vertices),
                        Shape::Stroke(_) => cluster.vertices.iter().for_each(|block| prefetch(simd, &block.positions)),
                    }
                    prefetch(simd, &cluster.primitives);
                    next = Some((Uniforms { frame, draw: &frame.draws[*draw as usize] }, cluster, footprint.nearest));
                    break;
                }
            }
            if let Some((uniforms, cluster, nearest)) = std::mem::replace(&mut waiting, next) {
                visit(simd, uniforms, &mut unlit, cluster, nearest, &mut self.projected, &mut self.raster);
                self.clusters_drawn += 1;
            }
            if waiting.is_none() {
                return unlit.light(simd, &mut self.raster.table.vertices);
            }
        }
    }
}
