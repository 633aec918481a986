//! A tile's depth buffer, and the key of the nearest triangle in each sample.
//!
//! Samples lie row by row, and those of one pixel side by side. Depths are held as the bits of their floats, which for
//! positive numbers are in the same order.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};

use super::lanes::{Ints, LANES, each_lane};
use super::setup::Extent;
use super::table::{NO_TRIANGLE, Table};
use super::visibility::Footprint;
use crate::frame::Frame;

pub const TILE_WIDTH: usize = 128;
pub const TILE_HEIGHT: usize = 64;
pub const TILE_PIXELS: usize = TILE_WIDTH * TILE_HEIGHT;
pub const MOST_SAMPLES: usize = 4 * TILE_PIXELS;
/// Large shapes are covered this many samples of a row at a time.
pub const STRIP: usize = 8;

/// How many tiles there are across the picture, and down it.
pub fn tile_counts(frame: &Frame) -> [usize; 2] {
    [(frame.size[0] as usize).div_ceil(TILE_WIDTH), (frame.size[1] as usize).div_ceil(TILE_HEIGHT)]
}

/// A number for each sample of a tile.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Buffer(pub [[i32; 4096]; MOST_SAMPLES / 4096]);

impl Buffer {
    #[cfg_attr(optimized, inline(always))]
    pub fn values(&self) -> &[i32] {
        self.0.as_flattened()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn values_mut(&mut self) -> &mut [i32] {
        self.0.as_flattened_mut()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn strip(&mut self, index: usize) -> &mut [i32; STRIP] {
        &mut self.values_mut().as_chunks_mut().0[index % (MOST_SAMPLES / STRIP)]
    }
}

pub struct Samples {
    pub depths: Box<Buffer>,
    pub keys: Box<Buffer>,
    /// In pixels from the picture's top left.
    pub corner: [i32; 2],
    pub per_pixel: usize,
}

impl Samples {
    pub fn new() -> Self {
        Self { depths: bytemuck::zeroed_box(), keys: bytemuck::zeroed_box(), corner: [0; 2], per_pixel: 1 }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn clear(&mut self, corner: [i32; 2], per_pixel: usize) {
        (self.corner, self.per_pixel) = (corner, per_pixel);
        self.depths.values_mut()[..TILE_PIXELS * per_pixel].fill(0);
        self.keys.values_mut()[..TILE_PIXELS * per_pixel].fill(NO_TRIANGLE);
    }

    /// What a count of pixels is shifted by to count their samples.
    #[cfg_attr(optimized, inline(always))]
    pub fn shift(&self) -> u32 {
        self.per_pixel.trailing_zeros()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn strips_per_row(&self) -> usize {
        TILE_WIDTH * self.per_pixel / STRIP
    }

    /// Along one axis, the first and last pixel of the tile that has a sample in each box, counted from its corner.
    #[cfg_attr(optimized, inline(always))]
    pub fn span<S: Simd>(&self, extent: &Extent<S>, axis: usize, offsets: [i32; 2]) -> [Ints<S>; 2] {
        let [first, last] = extent.pixel_span(axis, offsets);
        [(first - self.corner[axis]).max(0), (last - self.corner[axis]).min([TILE_WIDTH, TILE_HEIGHT][axis] as i32 - 1)]
    }

    /// The depth test, for one triangle in a strip. Returns where it won.
    #[cfg_attr(optimized, inline(always))]
    pub fn keep_nearest<S: Simd>(
        &mut self,
        table: &Table,
        strip: usize,
        covered: mask32x8<S>,
        depth: i32x8<S>,
        key: i32,
    ) -> mask32x8<S> {
        let (simd, depths, keys) = (depth.simd, self.depths.strip(strip), self.keys.strip(strip));
        let held = i32x8::simd_from(simd, *depths);
        let (mut wins, ties) = (covered & depth.simd_gt(held), covered & depth.simd_eq(held));
        if ties.any_true() {
            let won = each_lane(ties.to_bitmask() as u32).filter(|&lane| table.wins_tie(key, keys[lane % STRIP]));
            wins |= mask32x8::from_bitmask(simd, won.map(|lane| 1 << lane).sum());
        }
        *depths = *wins.select(depth, held);
        *keys = *wins.select(i32x8::splat(simd, key), i32x8::simd_from(simd, *keys));
        wins
    }

    /// The same test for any samples. They may repeat, so they go one at a time. Returns whether any won.
    #[cfg_attr(optimized, inline(always))]
    pub fn keep_nearest_of(&mut self, table: &Table, [samples, keys, depths]: [&[i32]; 3]) -> bool {
        let (held_depths, held_keys, mut has_won) = (self.depths.values_mut(), self.keys.values_mut(), false);
        for ((&sample, &key), &depth) in samples.iter().zip(keys).zip(depths) {
            let sample = sample as usize % MOST_SAMPLES;
            let (held, holder) = (held_depths[sample], held_keys[sample]);
            if depth == held && table.wins_tie(key, holder) {
                (held_keys[sample], has_won) = (key, true);
                continue;
            }
            held_depths[sample] = depth.max(held);
            held_keys[sample] = std::hint::select_unpredictable(depth > held, key, holder);
            has_won |= depth > held;
        }
        has_won
    }

    /// Whether everything that is drawn already in the footprint's part of the tile is nearer than it.
    #[cfg_attr(optimized, inline(always))]
    pub fn hide<S: Simd>(&self, simd: S, &Footprint { first, last, nearest }: &Footprint) -> bool {
        let [left, top] = [(first[0] - self.corner[0]).max(0), (first[1] - self.corner[1]).max(0)];
        let right = (last[0] - self.corner[0]).min(TILE_WIDTH as i32 - 1);
        let bottom = (last[1] - self.corner[1]).min(TILE_HEIGHT as i32 - 1);
        if left > right || top > bottom {
            return true;
        }
        let columns = left as usize * self.per_pixel / STRIP..((right as usize + 1) * self.per_pixel).div_ceil(STRIP);
        let strips = self.depths.values().as_chunks::<STRIP>().0;
        for row in top as usize..bottom as usize + 1 {
            let mut farthest = i32x8::splat(simd, i32::MAX);
            for &strip in &strips[row * self.strips_per_row()..][columns.clone()] {
                farthest = farthest.min(strip);
            }
            if !farthest.simd_gt(nearest.to_bits() as i32).all_true() {
                return false;
            }
        }
        true
    }

    /// The least depth in the tile.
    #[cfg_attr(optimized, inline(always))]
    pub fn farthest<S: Simd>(&self, simd: S) -> f32 {
        let mut farthest = Ints::splat(simd, i32::MAX);
        for row in self.depths.values()[..TILE_PIXELS * self.per_pixel].chunks(TILE_WIDTH * self.per_pixel) {
            for &run in row.as_chunks::<LANES>().0 {
                farthest = farthest.min(run);
            }
            if farthest.simd_eq(0).any_true() {
                return 0.0;
            }
        }
        f32::from_bits(farthest.reduce_min() as u32)
    }
}
