//! One frame: bins its triangles, and shares its tiles among the threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::binning::{Bin, Bins};
use super::meshlets::cache::MeshletCache;
use super::meshlets::order::FrameMeshlets;
use super::raster::grid::{TILE_HEIGHT, TILE_WIDTH, tile_counts};
use super::tile::{DrawTile, Tile};
use crate::frame::Frame;
use crate::instruction_set;
use crate::limits::PICTURE_SIDE;
use crate::picture::{Picture, Rgba};

/// Draws frames. It keeps its meshlets, bins and tiles, so once they have grown a frame allocates nothing.
pub struct CpuRenderer {
    pub(super) level: Level,
    pub(super) meshlets: MeshletCache,
    bins: Bins,
    /// One for each thread.
    pub(super) tiles: Vec<Box<dyn DrawTile>>,
}

impl Default for CpuRenderer {
    fn default() -> Self {
        Self {
            level: instruction_set::chosen(),
            meshlets: MeshletCache::default(),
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

    /// Returns once the meshlets that earlier frames asked for are built, so that a benchmark times steady frames.
    #[cfg(any(test, feature = "cli"))]
    pub fn wait_for_meshlets(&mut self) {
        self.meshlets.wait();
    }

    /// Draws premultiplied colours into `picture`, and returns how many pixels something was drawn in.
    pub fn draw(&mut self, frame: &Frame, picture: &mut Picture) -> usize {
        picture.resize(frame.size);
        let meshlets = self.meshlets.for_draws_of(frame);
        self.bins.fill(self.level, frame, meshlets);

        // Each row of tiles has a lock. Tiles are taken column by column, so threads seldom want the same one.
        let (width, [across, down]) = (frame.size[0] as usize, tile_counts(frame));
        let mut bands = picture.pixels_mut().chunks_mut(width * TILE_HEIGHT);
        let bands: [Mutex<&mut [Rgba]>; PICTURE_SIDE as usize / TILE_HEIGHT] =
            std::array::from_fn(|_| Mutex::new(bands.next().unwrap_or_default()));
        let band = |row: usize| bands[row].lock().unwrap_or_else(PoisonError::into_inner);

        let next_job = AtomicUsize::new(0);
        let draw_tiles = |tile: &mut Box<dyn DrawTile>| {
            let mut covered = 0;
            loop {
                let job = next_job.fetch_add(1, Relaxed);
                let (column, row) = (job / down, job % down);
                let is_empty = |column: usize| self.bins.of_tile([column, row]).all(Bin::is_empty);
                if column > across {
                    return covered;
                } else if column == across {
                    // The jobs of one more column each give a row's empty tiles their background.
                    fill_empty_tiles(&mut band(row), width, is_empty, frame.background);
                } else if !is_empty(column) {
                    let drawn = tile.draw(FrameMeshlets { frame, meshlets }, &self.bins, [column, row]);
                    copy_tile(&mut band(row), width, column, drawn.pixels);
                    covered += drawn.covered;
                }
            }
        };
        let new_tile = || dispatch!(self.level, simd => Tile::boxed(simd));
        self.tiles.resize_with(rayon::current_num_threads().min(across * down), new_tile);
        self.tiles.par_iter_mut().map(draw_tiles).sum()
    }
}

/// The pixels of a row of the picture that some columns of tiles take up.
fn pixels_of(columns: Range<usize>, width: usize) -> Range<usize> {
    columns.start * TILE_WIDTH..width.min(columns.end * TILE_WIDTH)
}

/// `band` is the rows of the picture that the tile is in.
fn copy_tile(band: &mut [Rgba], width: usize, column: usize, colors: &[i32]) {
    for (row, colors) in band.chunks_exact_mut(width).zip(colors.chunks_exact(TILE_WIDTH)) {
        let pixels = &mut row[pixels_of(column..column + 1, width)];
        pixels.iter_mut().zip(colors).for_each(|(pixel, color)| *pixel = color.to_le_bytes());
    }
}

/// Memory is written faster in long runs, so empty tiles that follow each other are filled together.
fn fill_empty_tiles(band: &mut [Rgba], width: usize, is_empty: impl Fn(usize) -> bool, background: Rgba) {
    let (mut start, across) = (0, width.div_ceil(TILE_WIDTH));
    while start < across {
        let end = (start..across).find(|&column| !is_empty(column)).unwrap_or(across);
        band.chunks_exact_mut(width).for_each(|row| row[pixels_of(start..end, width)].fill(background));
        start = end + 1;
    }
}
