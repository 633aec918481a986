use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::binning::{Bin, Bins};
use super::meshlets::cache::MeshletCache;
use super::meshlets::order::FrameMeshlets;
use super::raster::grid::{TILE_HEIGHT, TILE_WIDTH, tile_counts};
use super::simd::instruction_set;
use super::tile::{DrawTile, Tile};
use crate::frame::Frame;
use crate::limits::PICTURE_SIDE;
use crate::picture::{Margin, Picture, Rgba};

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
        let known = picture.margin().filter(|margin| margin.color == frame.background);
        let mut bands = picture.pixels_mut().chunks_mut(width * TILE_HEIGHT);
        let bands: [Mutex<&mut [Rgba]>; PICTURE_SIDE as usize / TILE_HEIGHT] =
            std::array::from_fn(|_| Mutex::new(bands.next().unwrap_or_default()));
        let band = |row: usize| bands[row].lock().unwrap_or_else(PoisonError::into_inner);
        let is_empty = |column: usize, row: usize| self.bins.of_tile([column, row]).all(Bin::is_empty);
        let pixels_of = |columns: Range<usize>| columns.start * TILE_WIDTH..width.min(columns.end * TILE_WIDTH);

        let draw_tile = |tile: &mut Box<dyn DrawTile>, column: usize, row: usize| {
            let drawn = tile.draw(FrameMeshlets { frame, meshlets }, &self.bins, [column, row]);
            for (pixels, colors) in band(row).chunks_exact_mut(width).zip(drawn.pixels.chunks_exact(TILE_WIDTH)) {
                let pixels = &mut pixels[pixels_of(column..column + 1)];
                pixels.iter_mut().zip(colors).for_each(|(pixel, color)| *pixel = color.to_le_bytes());
            }
            drawn.covered
        };
        let is_background_already = |column: usize, row: usize| {
            known.as_ref().is_some_and(|known| {
                !(known.columns.contains(&(column * TILE_WIDTH)) && known.rows.contains(&(row * TILE_HEIGHT)))
            })
        };
        // Memory takes long runs faster, so empty tiles that follow each other are filled together.
        let fill_empty_tiles = |row: usize| {
            let mut column = 0;
            while column < across {
                let is_left_alone = |&column: &usize| !is_empty(column, row) || is_background_already(column, row);
                let end = (column..across).find(is_left_alone).unwrap_or(across);
                if end > column {
                    band(row)
                        .chunks_exact_mut(width)
                        .for_each(|pixels| pixels[pixels_of(column..end)].fill(frame.background));
                }
                column = end + 1;
            }
        };
        let next = AtomicUsize::new(0);
        let draw_tiles = |tile: &mut Box<dyn DrawTile>| {
            let mut drawn = 0;
            loop {
                let job = next.fetch_add(1, Relaxed);
                match (job / down, job % down) {
                    (column, row) if column < across && !is_empty(column, row) => drawn += draw_tile(tile, column, row),
                    (column, _) if column < across => {}
                    (column, row) if column == across => fill_empty_tiles(row),
                    _ => return drawn,
                }
            }
        };
        self.tiles.resize_with(
            rayon::current_num_threads().min(across * down),
            || dispatch!(self.level, simd => Tile::boxed(simd)),
        );
        let drawn = self.tiles.par_iter_mut().map(draw_tiles).sum();

        let columns = reach(across, TILE_WIDTH, |column| (0..down).any(|row| !is_empty(column, row)));
        let rows = reach(down, TILE_HEIGHT, |row| (0..across).any(|column| !is_empty(column, row)));
        picture.set_margin(Margin { color: frame.background, columns, rows });
        drawn
    }
}

/// In pixels, from the first to the last of a row of tiles that is used.
fn reach(tiles: usize, side: usize, is_used: impl Fn(usize) -> bool) -> Range<usize> {
    match ((0..tiles).find(|&tile| is_used(tile)), (0..tiles).rfind(|&tile| is_used(tile))) {
        (Some(first), Some(last)) => first * side..(last + 1) * side,
        _ => 0..0,
    }
}
