//! An image whose rows are stored as every fourth column, four times over.
//!
//! Occlusion gives each pixel of a 4×4 block its own pattern of samples. Pixels that are four apart share a pattern, so
//! here they lie side by side, and so do their samples: eight are read at once. Nvidia's HBAO+ arranges its depths so too.
//!
//! ```text
//! columns   0 1 2 3 4 5 6 7 8 …   are stored as   0 4 8 … │ 1 5 9 … │ 2 6 10 … │ 3 7 11 …
//! ```

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

/// The side of the block in which patterns repeat.
pub const PERIOD: usize = 4;
/// A *run* is this many pixels of a row, each [`PERIOD`] from the last.
pub const RUN: usize = 8;

/// Where an image's pixels are in its values. There is a margin left and right, and one row above and below.
#[derive(Clone, Copy)]
pub struct Interleaving {
    height: usize,
    /// In pixels.
    margin: usize,
    /// The number of values in each quarter of a row.
    quarter: usize,
}

impl Interleaving {
    /// Runs may start up to `reach` pixels outside the image.
    pub fn new([width, height]: [usize; 2], reach: usize) -> Self {
        let margin = reach.next_multiple_of(PERIOD);
        Self { height, margin, quarter: (width + 2 * margin).div_ceil(PERIOD) + RUN }
    }

    pub fn row_length(self) -> usize {
        PERIOD * self.quarter
    }

    pub fn length(self) -> usize {
        (self.height + 2) * self.row_length()
    }

    /// The rows of the image itself.
    pub fn rows(self, values: &mut [f32]) -> &mut [f32] {
        &mut values[self.row_length()..][..self.height * self.row_length()]
    }

    /// Where a column is within its row.
    #[inline(always)]
    pub fn in_row(self, x: isize) -> usize {
        let column = x.wrapping_add_unsigned(self.margin) as usize;
        column % PERIOD * self.quarter + column / PERIOD
    }

    /// All the rows above the image are one row of margin, and so are all those below it.
    #[inline(always)]
    pub fn index(self, x: isize, y: isize) -> usize {
        (y.clamp(-1, self.height as isize) + 1) as usize * self.row_length() + self.in_row(x)
    }
}

#[cfg_attr(optimized, inline(always))]
pub fn run_at<S: Simd>(simd: S, values: &[f32], index: usize) -> f32x8<S> {
    f32x8::from_slice(simd, &values[index..][..RUN])
}
