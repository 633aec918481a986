//! A tile of a frame of ids, which is the visibility buffer itself with its keys turned back into ids.

use super::grid::{TILE_PIXELS, TILE_WIDTH};
use super::rasterizer::Rasterizer;
use super::triangle_table::NO_TRIANGLE;
use crate::frame::NO_ID;

/// The id of the nearest triangle in each pixel of a tile, row by row.
#[derive(Default)]
pub struct TileIds {
    pub pixels: Vec<i32>,
    /// How many of them have a triangle.
    pub covered: usize,
}

impl TileIds {
    const NONE: i32 = i32::from_le_bytes(NO_ID);

    pub fn clear(&mut self) {
        self.pixels.clear();
        self.pixels.resize(TILE_PIXELS, Self::NONE);
        self.covered = 0;
    }

    /// Takes every key out of the visibility buffer, and keeps its id. The table of triangles may then be cleared.
    pub fn take_from(&mut self, Rasterizer { visibility, table, .. }: &mut Rasterizer) {
        let ids_by_key = table.ids.as_flattened();
        for (row, ids) in self.pixels.chunks_exact_mut(TILE_WIDTH).enumerate() {
            for (id, key) in ids.iter_mut().zip(&mut visibility.keys.values_mut()[visibility.grid.row(row)]) {
                if *key != NO_TRIANGLE {
                    self.covered += usize::from(*id == Self::NONE);
                    (*id, *key) = (ids_by_key[*key as usize], NO_TRIANGLE);
                }
            }
        }
    }
}
