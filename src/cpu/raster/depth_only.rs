//! *Ink* is a draw of many lines or points that all have one colour, such as a mesh's edges.
//!
//! It does not matter which of them is the nearest in a sample. So they leave only their depths, and afterwards each
//! sample that has come nearer gets the ink's key.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};
use fearless_simd_macros::simd;

use super::grid::{Buffer, PixelRect, STRIP};
use super::triangle_table::TriangleTable;
use super::visibility_buffer::VisibilityBuffer;
use crate::cpu::meshlets::culling::ScreenBounds;
use crate::cpu::simd::lanes::each_lane;

pub struct DepthOnlyPass {
    /// Between [`DepthOnlyPass::begin`] and [`DepthOnlyPass::finish`].
    pub is_active: bool,
    /// Whether nothing is drawn after it, so that its exact depth will never be asked for.
    is_last: bool,
    depths_before: Box<Buffer>,
}

impl DepthOnlyPass {
    pub fn new() -> Self {
        Self { is_active: false, is_last: false, depths_before: bytemuck::zeroed_box() }
    }

    /// The ink must stay inside the region.
    #[simd]
    pub fn begin<S: Simd>(&mut self, _simd: S, visibility: &mut VisibilityBuffer, rect: PixelRect, is_last: bool) {
        (self.is_active, self.is_last) = (true, is_last);
        for row in visibility.grid.rows_of(rect) {
            let depths = &mut visibility.depths.values_mut()[row.clone()];
            for (before, depth) in self.depths_before.values_mut()[row].iter_mut().zip(depths) {
                // One step farther, so that ink at the very same depth leaves a mark too.
                (*before, *depth) = (*depth, *depth - 1);
            }
        }
    }

    /// Whether each sample of the footprint is nearer than it, or is inked for good.
    #[cfg_attr(optimized, inline(always))]
    pub fn would_change_nothing<S: Simd>(
        &self,
        simd: S,
        visibility: &VisibilityBuffer,
        screen_bounds: &ScreenBounds,
    ) -> bool {
        let Some(rect) = visibility.grid.rect(screen_bounds.first, screen_bounds.last) else { return true };
        let nearest = i32x8::splat(simd, screen_bounds.nearest.to_bits() as i32);
        for row in visibility.grid.rows_of(rect) {
            let (mut is_settled, mut first) = (mask32x8::splat(simd, true), row.start);
            while first < row.end {
                let to_beat = if self.is_last { nearest.min(self.depths_before.strip(first)) } else { nearest };
                is_settled &= to_beat.simd_lt(visibility.depths.strip(first));
                first += STRIP;
            }
            if !is_settled.all_true() {
                return false;
            }
        }
        true
    }

    #[simd]
    pub fn finish<S: Simd>(
        &mut self,
        simd: S,
        visibility: &mut VisibilityBuffer,
        rect: PixelRect,
        table: &TriangleTable,
        key: i32,
    ) {
        self.is_active = false;
        for row in visibility.grid.rows_of(rect) {
            for first in row.step_by(STRIP) {
                let (depths, keys) = (visibility.depths.strip_mut(first), visibility.keys.strip_mut(first));
                let (before, after) = (self.depths_before.strip(first), i32x8::simd_from(simd, *depths));
                *depths = *after.max(before);
                *keys = *after.simd_gt(before).select(i32x8::splat(simd, key), i32x8::simd_from(simd, *keys));
                for lane in each_lane(after.simd_eq(before).to_bitmask() as u32) {
                    if table.wins_tie(key, keys[lane % STRIP]) {
                        keys[lane % STRIP] = key;
                    }
                }
            }
        }
    }
}
