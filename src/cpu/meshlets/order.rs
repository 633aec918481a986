//! The order in which a tile draws its meshlets: the near ones first, so that they hide the far ones, and ink last.

use std::cmp::Reverse;
use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::build::{MESHLET_VERTICES, Meshlet, Meshlets};
use super::draw::{Projected, draw_meshlet};
use crate::cpu::binning::{Bin, BinnedMeshlet};
use crate::cpu::raster::rasterizer::Rasterizer;
use crate::cpu::simd::transpose::prefetch;
use crate::frame::{Frame, Shape};
use crate::shade::Uniforms;

pub struct MeshletPass {
    projected: Box<Projected>,
    sorted: Vec<BinnedMeshlet>,
    /// How many meshlets have been transformed, and not skipped as hidden, since this was made.
    pub meshlets_drawn: usize,
}

/// A frame, and the meshlets of each of its draws.
#[derive(Clone, Copy)]
pub struct FrameMeshlets<'a> {
    pub frame: &'a Frame,
    pub meshlets: &'a [Option<Arc<Meshlets>>],
}

impl<'a> FrameMeshlets<'a> {
    #[cfg_attr(optimized, inline(always))]
    fn uniforms(self, entry: &BinnedMeshlet) -> Uniforms<'a> {
        Uniforms { frame: self.frame, draw: &self.frame.draws[entry.draw as usize] }
    }
}

impl MeshletPass {
    pub fn new() -> Self {
        Self { projected: Box::new([[0.0; 4]; MESHLET_VERTICES]), sorted: Vec::new(), meshlets_drawn: 0 }
    }

    /// Completes the opaque pass.
    #[cfg_attr(optimized, inline(always))]
    pub fn draw<'b, S: Simd>(
        &mut self,
        simd: S,
        scene: FrameMeshlets,
        bins: impl Iterator<Item = &'b Bin>,
        raster: &mut Rasterizer,
    ) {
        let mut binned = std::mem::take(&mut self.sorted);
        binned.clear();
        bins.for_each(|bin| binned.extend_from_slice(&bin.meshlets));
        if !binned.is_empty() {
            let farthest = raster.visibility.farthest(simd);
            binned.retain(|entry| entry.screen_bounds.nearest >= farthest);
        }
        binned.sort_unstable_by_key(|entry| Reverse(entry.screen_bounds.nearest.to_bits()));
        self.draw_unoccluded(simd, scene, &binned, raster);
        self.sorted = binned;
    }

    /// Skips each that is behind all that is drawn already.
    #[inline(never)]
    #[simd]
    fn draw_unoccluded<S: Simd>(
        &mut self,
        simd: S,
        scene: FrameMeshlets,
        binned: &[BinnedMeshlet],
        raster: &mut Rasterizer,
    ) {
        if binned.is_empty() {
            return;
        }
        let mut binned = binned.iter();
        // Each is drawn only once the next is known, so that the next is on its way from memory meanwhile.
        let mut waiting: Option<(Uniforms, &Meshlet, f32)> = None;
        loop {
            let mut next = None;
            for entry in binned.by_ref() {
                if let Some(meshlets) = &scene.meshlets[entry.draw as usize]
                    && !raster.visibility.occludes(simd, &entry.screen_bounds)
                {
                    let (uniforms, meshlet) = (scene.uniforms(entry), &meshlets.all[entry.meshlet as usize]);
                    prefetch_meshlet(simd, meshlet, uniforms.draw.shape);
                    next = Some((uniforms, meshlet, entry.screen_bounds.nearest));
                    break;
                }
            }
            if let Some((uniforms, meshlet, nearest)) = std::mem::replace(&mut waiting, next) {
                draw_meshlet(simd, uniforms, meshlet, nearest, &mut self.projected, raster);
                self.meshlets_drawn += 1;
            }
            if waiting.is_none() {
                return;
            }
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn prefetch_meshlet<S: Simd>(simd: S, meshlet: &Meshlet, shape: Shape) {
    for block in &meshlet.vertices {
        prefetch(simd, &block.positions);
        if matches!(shape, Shape::Surface(_)) {
            prefetch(simd, &block.normals);
        }
    }
    prefetch(simd, &meshlet.primitives);
}
