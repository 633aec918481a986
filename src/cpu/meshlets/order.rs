//! The order in which a tile draws its clusters: the near ones first, so that they hide the far ones, and ink last.

use std::cmp::Reverse;
use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::build::{CLUSTER_VERTICES, Cluster, Clusters};
use super::draw::{Projected, visit};
use crate::cpu::binning::Visit;
use crate::cpu::raster::rasterizer::Raster;
use crate::cpu::shading::gouraud::Unlit;
use crate::cpu::simd::lanes::ints;
use crate::cpu::simd::transpose::prefetch;
use crate::frame::{Frame, Shape};
use crate::scene::Pass;
use crate::shade::Uniforms;

pub struct ClusterOrder {
    projected: Box<Projected>,
    /// How many clusters have been transformed, and not skipped as hidden, since this was made.
    pub clusters_drawn: usize,
}

/// A frame, and the clusters of each of its draws.
#[derive(Clone, Copy)]
pub struct Clustered<'a> {
    pub frame: &'a Frame,
    pub clusters: &'a [Option<Arc<Clusters>>],
}

impl<'a> Clustered<'a> {
    #[cfg_attr(optimized, inline(always))]
    fn uniforms(self, visit: &Visit) -> Uniforms<'a> {
        Uniforms { frame: self.frame, draw: &self.frame.draws[visit.draw as usize] }
    }
}

impl ClusterOrder {
    pub fn new() -> Self {
        Self { projected: Box::new([[0.0; 4]; CLUSTER_VERTICES]), clusters_drawn: 0 }
    }

    /// Completes the opaque pass.
    #[cfg_attr(optimized, inline(always))]
    pub fn draw<S: Simd>(&mut self, simd: S, scene: Clustered, visits: &mut Vec<Visit>, raster: &mut Raster) {
        if !visits.is_empty() {
            let farthest = raster.samples.farthest(simd);
            visits.retain(|visit| visit.footprint.nearest >= farthest);
        }
        visits.sort_unstable_by_key(|visit| (visit.layer, Reverse(visit.footprint.nearest.to_bits())));
        let (others, inks) = visits.split_at(visits.partition_point(|visit| visit.layer == 0));
        self.visit_all(simd, scene, others, raster);
        raster.draw_waiting(simd);

        let is_last_pass = scene.frame.draws.last().is_some_and(|draw| draw.pass == Pass::Opaque);
        for ink in inks.chunk_by(|a, b| a.layer == b.layer) {
            let (mut first, mut last) = ([i32::MAX; 2], [0; 2]);
            for Visit { footprint, .. } in ink {
                first = [0, 1].map(|axis| first[axis].min(footprint.first[axis]));
                last = [0, 1].map(|axis| last[axis].max(footprint.last[axis]));
            }
            let Some(region) = raster.samples.layout.region(first, last) else { continue };
            let key = raster.enter(scene.uniforms(&ink[0]), ints(simd, 0))[0];
            let is_last = is_last_pass && ink[0].layer == inks[inks.len() - 1].layer;
            raster.ink.begin(simd, &mut raster.samples, region, is_last);
            self.visit_all(simd, scene, ink, raster);
            raster.ink.finish(simd, &mut raster.samples, region, &raster.table, key);
        }
    }

    /// Skips each that is behind all that is drawn already.
    #[inline(never)]
    #[simd]
    fn visit_all<S: Simd>(&mut self, simd: S, scene: Clustered, visits: &[Visit], raster: &mut Raster) {
        if visits.is_empty() {
            return;
        }
        let (mut visits, mut unlit) = (visits.iter(), Unlit::new(simd));
        // Each is drawn only once the next is known, so that the next is on its way from memory meanwhile.
        let mut waiting: Option<(Uniforms, &Cluster, f32)> = None;
        loop {
            let mut next = None;
            for visit in visits.by_ref() {
                if let Some(clusters) = &scene.clusters[visit.draw as usize]
                    && !raster.samples.hide(simd, &visit.footprint)
                {
                    let (uniforms, cluster) = (scene.uniforms(visit), &clusters.all[visit.cluster as usize]);
                    send_for(simd, cluster, uniforms.draw.shape);
                    next = Some((uniforms, cluster, visit.footprint.nearest));
                    break;
                }
            }
            if let Some((uniforms, cluster, nearest)) = std::mem::replace(&mut waiting, next) {
                visit(simd, uniforms, cluster, nearest, &mut self.projected, raster, &mut unlit);
                self.clusters_drawn += 1;
            }
            if waiting.is_none() {
                return unlit.light(simd, &mut raster.table.vertices);
            }
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn send_for<S: Simd>(simd: S, cluster: &Cluster, shape: Shape) {
    for block in &cluster.vertices {
        prefetch(simd, &block.positions);
        if matches!(shape, Shape::Surface(_)) {
            prefetch(simd, &block.normals);
        }
    }
    prefetch(simd, &cluster.primitives);
}
