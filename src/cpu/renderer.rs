use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::bin::Bins;
use super::cluster_cache::ClusterCache;
use super::instructions;
use super::samples::{TILE_HEIGHT, TILE_WIDTH, tile_counts};
use super::tile::Tile;
use crate::frame::Frame;
use crate::limits::PICTURE_SIDE;
use crate::picture::{Picture, Rgba};

/// Draws frames. It keeps its clusters, bins and tiles, so once they have grown a frame allocates nothing.
pub struct CpuRenderer {
    pub(super) level: Level,
    pub(super) clusters: ClusterCache,
    bins: Bins,
    /// One for each thread.
    pub(super) tiles: Vec<Tile>,
}

impl Default for CpuRenderer {
    fn default() -> Self {
        Self {
            level: instructions::chosen(),
            clusters: ClusterCache::default(),
            bins: Bins::default(),
            tiles: Vec::new(),
        }
    }
}

impl CpuRenderer {
    pub fn name(&self) -> String {
        let instructions: String = format!("{:?}", self.level).chars().take_while(|&c| c != '(').collect();
        format!("CPU pipeline ({}, {} threads)", instructions.to_uppercase(), rayon::current_num_threads())
    }

    /// Draws premultiplied colours into `picture`, and returns how many pixels something was drawn in.
    pub fn draw(&mut self, frame: &Frame, picture: &mut Picture) -> usize {
        picture.resize(frame.size);
        let clusters = self.clusters.for_draws_of(frame);
        self.bins.fill(self.level, frame, clusters);

        // Each row of tiles has a lock. Tiles are taken column by column, so threads seldom want the same one.
        let (width, [across, down]) = (frame.size[0] as usize, tile_counts(frame));
        let mut bands = picture.pixels_mut().chunks_mut(width * TILE_HEIGHT);
        let bands: [Mutex<&mut [Rgba]>; PICTURE_SIDE as usize / TILE_HEIGHT] =
            std::array::from_fn(|_| Mutex::new(bands.next().unwrap_or_default()));
        let next = AtomicUsize::new(0);
        let draw_tiles = |tile: &mut Tile| {
            let mut drawn = 0;
            while let Some(number) = Some(next.fetch_add(1, Relaxed)).filter(|&number| number < across * down) {
                let (column, row) = (number / down, number % down);
                let (bins, left) = (self.bins.of_tile(row * across + column), column * TILE_WIDTH);
                let is_empty = bins.clone().all(|bin| bin.ids.is_empty() && bin.visits.is_empty());
                if !is_empty {
                    let corner = [left as i32, (row * TILE_HEIGHT) as i32];
                    dispatch!(self.level, simd => tile.draw(simd, frame, clusters, bins, corner));
                    drawn += tile.colors.pixels_drawn();
                }
                let mut band = bands[row].lock().unwrap_or_else(PoisonError::into_inner);
                for (pixels, colors) in band.chunks_exact_mut(width).zip(tile.colors.rows()) {
                    let pixels = &mut pixels[left..width.min(left + TILE_WIDTH)];
                    match is_empty {
                        true => pixels.fill(frame.background),
                        false => pixels.iter_mut().zip(colors).for_each(|(pixel, color)| *pixel = color),
                    }
                }
            }
            drawn
        };
        self.tiles.resize_with(rayon::current_num_threads().min(across * down), Tile::new);
        self.tiles.par_iter_mut().map(draw_tiles).sum()
    }
}
