//! Where a tile's samples lie in its buffers: row by row, and those of one pixel side by side.
//!
//! The tile has a border round it, which is never shown. A small triangle that sticks out then needs no clipping.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;

use crate::cpu::geometry::setup::{BoundingBox, SUBPIXELS, offset_range};
use crate::cpu::simd::lanes::{Ints, Mask};
use crate::frame::Frame;

pub const TILE_WIDTH: usize = 128;
pub const TILE_HEIGHT: usize = 64;
pub const TILE_PIXELS: usize = TILE_WIDTH * TILE_HEIGHT;
/// The width of the border, in pixels.
pub const BORDER: usize = 8;
/// A *strip* is this many samples of a row. Large shapes are rasterised a strip at a time.
pub const STRIP: usize = 8;

/// How many tiles there are across the picture, and down it.
pub fn tile_counts(frame: &Frame) -> [usize; 2] {
    [(frame.size[0] as usize).div_ceil(TILE_WIDTH), (frame.size[1] as usize).div_ceil(TILE_HEIGHT)]
}

/// The first and last pixel across the tile, and the first and last down it, counted from its corner.
pub type PixelRect = [[i32; 2]; 2];

/// A number for each sample of a tile and its border. Any 16-bit index is inside it, and so needs no check.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Buffer([[i32; 4096]; 16]);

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
    pub fn sample_mut(&mut self, index: i32) -> &mut i32 {
        &mut self.values_mut()[usize::from(index as u16)]
    }

    /// The strip that starts at this sample.
    #[cfg_attr(optimized, inline(always))]
    pub fn strip(&self, first: usize) -> [i32; STRIP] {
        self.values().as_chunks().0[usize::from(first as u16) / STRIP]
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn strip_mut(&mut self, first: usize) -> &mut [i32; STRIP] {
        &mut self.values_mut().as_chunks_mut().0[usize::from(first as u16) / STRIP]
    }
}

#[derive(Clone, Copy)]
pub struct TileGrid {
    /// The tile's top left, in pixels from that of the picture.
    pub corner: [i32; 2],
    /// The samples in each pixel: 1 or 4.
    pub per_pixel: usize,
}

impl TileGrid {
    /// The grid of the tile in this column and row of the picture.
    pub fn new([column, row]: [usize; 2], per_pixel: usize) -> Self {
        Self { corner: [(column * TILE_WIDTH) as i32, (row * TILE_HEIGHT) as i32], per_pixel }
    }

    /// Shifting a count of pixels left by this gives the count of their samples.
    #[cfg_attr(optimized, inline(always))]
    pub fn shift(self) -> u32 {
        self.per_pixel.trailing_zeros()
    }

    /// The distance in a buffer from one sample to the one below it.
    #[cfg_attr(optimized, inline(always))]
    pub fn row_step(self) -> usize {
        (TILE_WIDTH + 2 * BORDER) * self.per_pixel
    }

    /// The first sample of a row of the tile.
    #[cfg_attr(optimized, inline(always))]
    pub fn row_start(self, row: usize) -> usize {
        (row + BORDER) * self.row_step() + BORDER * self.per_pixel
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn row(self, row: usize) -> Range<usize> {
        self.row_start(row)..self.row_start(row) + TILE_WIDTH * self.per_pixel
    }

    /// The pixel of the tile, numbered row by row, that a sample is in.
    pub fn pixel_of(self, sample: usize) -> usize {
        let (pixel, width) = ((sample - self.row_start(0)) >> self.shift(), TILE_WIDTH + 2 * BORDER);
        pixel / width * TILE_WIDTH + pixel % width
    }

    /// The strips of a row that these pixels are in.
    #[cfg_attr(optimized, inline(always))]
    pub fn columns(self, [left, right]: [i32; 2]) -> Range<usize> {
        const _: () = assert!(TILE_WIDTH.is_multiple_of(STRIP) && BORDER.is_multiple_of(STRIP));
        ((left as usize) << self.shift()) / STRIP..((right as usize + 1) << self.shift()).div_ceil(STRIP)
    }

    /// For each row of a region, the samples of the strips that it reaches.
    #[cfg_attr(optimized, inline(always))]
    pub fn rows_of(self, [across, [top, bottom]]: PixelRect) -> impl Iterator<Item = Range<usize>> {
        let columns = self.columns(across);
        let starts = (top as usize..bottom as usize + 1).map(move |row| self.row_start(row));
        starts.map(move |start| start + columns.start * STRIP..start + columns.end * STRIP)
    }

    /// The part of the tile that a box of the picture's pixels has, if any.
    #[cfg_attr(optimized, inline(always))]
    pub fn rect(self, first: [i32; 2], last: [i32; 2]) -> Option<PixelRect> {
        let [left, top] = [(first[0] - self.corner[0]).max(0), (first[1] - self.corner[1]).max(0)];
        let right = (last[0] - self.corner[0]).min(TILE_WIDTH as i32 - 1);
        let bottom = (last[1] - self.corner[1]).min(TILE_HEIGHT as i32 - 1);
        (left <= right && top <= bottom).then_some([[left, right], [top, bottom]])
    }

    /// Which boxes overlap the tile.
    #[cfg_attr(optimized, inline(always))]
    pub fn touches<S: Simd>(self, BoundingBox { min, max }: &BoundingBox<S>) -> Mask<S> {
        let [left, top] = self.corner.map(|pixel| pixel * SUBPIXELS);
        let (right, bottom) = (left + TILE_WIDTH as i32 * SUBPIXELS, top + TILE_HEIGHT as i32 * SUBPIXELS);
        min[0].simd_lt(right) & max[0].simd_gt(left) & min[1].simd_lt(bottom) & max[1].simd_gt(top)
    }

    /// Along one axis, the first and last pixel of the tile that has a sample in each box.
    #[cfg_attr(optimized, inline(always))]
    pub fn pixel_range<S: Simd>(self, bounds: &BoundingBox<S>, axis: usize) -> [Ints<S>; 2] {
        let [first, last] = bounds.pixel_span(axis, offset_range(self.per_pixel));
        [(first - self.corner[axis]).max(0), (last - self.corner[axis]).min([TILE_WIDTH, TILE_HEIGHT][axis] as i32 - 1)]
    }
}
