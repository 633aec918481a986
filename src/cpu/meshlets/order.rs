//! Occlusion culling. A tile draws its meshlets from the nearest on, and skips each that is behind what it has drawn.

use std::cmp::Reverse;
use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::build::{MESHLET_VERTICES, Meshlets};
use super::draw::{Projected, draw_meshlet};
use crate::cpu::binning::{BinnedMeshlet, Bins};
use crate::cpu::raster::rasterizer::Rasterizer;
use crate::frame::Frame;
use crate::shade::Uniforms;

/// A frame, and the meshlets of each of its draws.
#[derive(Clone, Copy)]
pub struct FrameMeshlets<'a> {
    pub frame: &'a Frame,
    pub meshlets: &'a [Option<Arc<Meshlets>>],
}

pub struct MeshletPass {
    sorted: Vec<BinnedMeshlet>,
    projected: Box<Projected>,
    /// How many meshlets have been drawn, and not skipped as hidden, since this was made.
    pub meshlets_drawn: usize,
}

impl MeshletPass {
    pub fn new() -> Self {
        Self { sorted: Vec::new(), projected: Box::new([[0.0; 4]; MESHLET_VERTICES]), meshlets_drawn: 0 }
    }

    /// `place` is the tile's column and row.
    #[inline(never)]
    #[simd]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        input: FrameMeshlets,
        bins: &Bins,
        place: [usize; 2],
        raster: &mut Rasterizer,
    ) {
        self.sorted.clear();
        bins.of_tile(place).for_each(|bin| self.sorted.extend_from_slice(&bin.meshlets));
        // The bits of positive floats are in the same order as their values.
        self.sorted.sort_unstable_by_key(|entry| Reverse(entry.screen_bounds.nearest.to_bits()));

        for entry in &self.sorted {
            if let Some(meshlets) = &input.meshlets[entry.draw as usize]
                && !raster.visibility.occludes(simd, &entry.screen_bounds)
            {
                let uniforms = Uniforms { frame: input.frame, draw: &input.frame.draws[entry.draw as usize] };
                draw_meshlet(simd, uniforms, &meshlets.all[entry.meshlet as usize], &mut self.projected, raster);
                self.meshlets_drawn += 1;
            }
        }
    }
}
