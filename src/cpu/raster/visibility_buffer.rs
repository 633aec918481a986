//! A tile's visibility buffer: for each sample, the depth and the key of the nearest triangle so far.
//!
//! Depth is reversed, so greater is nearer and 0 is the far plane. Depths are held as the bits of their floats, which
//! for positive numbers are in the same order.

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use super::grid::{BORDER, Buffer, STRIP, TILE_HEIGHT, TileGrid};
use super::triangle_table::{NO_TRIANGLE, TriangleTable};
use crate::cpu::meshlets::culling::ScreenBounds;

pub struct VisibilityBuffer {
    pub depths: Box<Buffer>,
    pub keys: Box<Buffer>,
    pub grid: TileGrid,
}

impl VisibilityBuffer {
    pub fn new() -> Self {
        let grid = TileGrid { corner: [0; 2], per_pixel: 0 };
        Self { depths: bytemuck::zeroed_box(), keys: bytemuck::zeroed_box(), grid }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn clear(&mut self, grid: TileGrid) {
        if grid.per_pixel != self.grid.per_pixel {
            // Nothing is nearer than this, so nothing is ever drawn in the border.
            self.depths.values_mut()[..grid.row_step() * (TILE_HEIGHT + 2 * BORDER)].fill(i32::MAX);
        }
        self.grid = grid;
        for row in 0..TILE_HEIGHT {
            self.depths.values_mut()[grid.row(row)].fill(0);
            self.keys.values_mut()[grid.row(row)].fill(NO_TRIANGLE);
        }
    }

    /// The depth test for a list of samples. They may repeat, so they go one at a time. Returns whether any won.
    #[inline(never)]
    pub fn keep_nearest_of(&mut self, table: &TriangleTable, samples: &[i32], depths: &[i32], keys: &[i32]) -> bool {
        let (held_depths, held_keys, mut has_won) = (&mut *self.depths, &mut *self.keys, false);
        for ((&sample, &depth), &key) in samples.iter().zip(depths).zip(keys) {
            let (held, holder) = (held_depths.sample_mut(sample), held_keys.sample_mut(sample));
            let wins = if depth == *held { table.wins_tie(key, *holder) } else { depth > *held };
            *held = depth.max(*held);
            *holder = std::hint::select_unpredictable(wins, key, *holder);
            has_won |= wins;
        }
        has_won
    }

    /// The occlusion test: whether every sample of the tile within the bounds already holds something nearer.
    #[cfg_attr(optimized, inline(always))]
    pub fn occludes<S: Simd>(&self, simd: S, &ScreenBounds { first, last, nearest }: &ScreenBounds) -> bool {
        let Some(rect) = self.grid.rect(first, last) else { return true };
        for row in self.grid.rows_of(rect) {
            let (mut farthest, mut first) = (i32x8::splat(simd, i32::MAX), row.start);
            while first < row.end {
                farthest = farthest.min(self.depths.strip(first));
                first += STRIP;
            }
            if !farthest.simd_gt(nearest.to_bits() as i32).all_true() {
                return false;
            }
        }
        true
    }
}
