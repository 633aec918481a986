//! *Ink* is a draw of many lines or points that all have one colour, such as a mesh's edges.
//!
//! It does not matter which of them is the nearest in a sample. So they leave only their depths, and afterwards each
//! sample that has come nearer gets the ink's key.

use fearless_simd::i32x8;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::lanes::each_lane;
use super::layout::{Buffer, Region, STRIP};
use super::samples::Samples;
use super::table::Table;

pub struct Ink {
    depths_before: Box<Buffer>,
    pub is_last: bool,
}

impl Ink {
    pub fn new() -> Self {
        Self { depths_before: bytemuck::zeroed_box(), is_last: false }
    }

    /// The ink must stay inside the region.
    #[simd]
    pub fn begin<S: Simd>(&mut self, _simd: S, samples: &mut Samples, region: Region) {
        for row in samples.layout.rows_of(region) {
            for (before, depth) in
                self.depths_before.values_mut()[row.clone()].iter_mut().zip(&mut samples.depths.values_mut()[row])
            {
                // One step farther, so that ink at the very same depth leaves a mark too.
                (*before, *depth) = (*depth, *depth - 1);
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn is_done_with<S: Simd>(
        &self,
        simd: S,
        samples: &Samples,
        &super::visibility::Footprint { first, last, nearest }: &super::visibility::Footprint,
    ) -> bool {
        let Some(region) = samples.layout.region(first, last) else { return true };
        let nearest = i32x8::splat(simd, nearest.to_bits() as i32);
        for row in samples.layout.rows_of(region) {
            let (mut is_done, mut first) = (fearless_simd::mask32x8::splat(simd, true), row.start);
            while first < row.end {
                let least = if self.is_last { nearest.min(self.depths_before.strip_at(first)) } else { nearest };
                is_done &= least.simd_lt(samples.depths.strip_at(first));
                first += STRIP;
            }
            if !is_done.all_true() {
                return false;
            }
        }
        true
    }

    #[simd]
    pub fn finish<S: Simd>(&mut self, simd: S, samples: &mut Samples, region: Region, table: &Table, key: i32) {
        for first in samples.layout.rows_of(region).flat_map(|row| row.step_by(STRIP)) {
            let (depths, keys) = (samples.depths.strip(first), samples.keys.strip(first));
            let (before, after) =
                (i32x8::simd_from(simd, *self.depths_before.strip(first)), i32x8::simd_from(simd, *depths));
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
