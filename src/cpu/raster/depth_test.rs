//! What can become of a strip of samples that a large shape covers.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};

use super::grid::{Buffer, STRIP};
use super::triangle_table::Table;
use super::visibility_buffer::Samples;
use crate::cpu::simd::lanes::each_lane;

pub trait DepthTest<S: Simd> {
    /// `first` is the strip's first sample. A depth is negative where the shape does not cover the sample.
    fn take(&mut self, first: usize, depth: i32x8<S>);
}

/// The nearest triangle is kept, to be shaded once at the end. A tie is only noted, to keep the loop short.
pub struct Nearest<'a, S: Simd> {
    depths: &'a mut Buffer,
    keys: &'a mut Buffer,
    key: i32,
    pub won: mask32x8<S>,
    pub tied: mask32x8<S>,
}

impl<'a, S: Simd> Nearest<'a, S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, samples: &'a mut Samples, key: i32) -> Self {
        let nowhere = mask32x8::splat(simd, false);
        Self { depths: &mut samples.depths, keys: &mut samples.keys, key, won: nowhere, tied: nowhere }
    }
}

impl<S: Simd> DepthTest<S> for Nearest<'_, S> {
    #[cfg_attr(optimized, inline(always))]
    fn take(&mut self, first: usize, depth: i32x8<S>) {
        let (simd, depths, keys) = (depth.simd, self.depths.strip_mut(first), self.keys.strip_mut(first));
        let held = i32x8::simd_from(simd, *depths);
        let wins = depth.simd_gt(held);
        self.won |= wins;
        self.tied |= depth.simd_eq(held);
        *depths = *depth.max(held);
        *keys = *wins.select(i32x8::splat(simd, self.key), i32x8::simd_from(simd, *keys));
    }
}

/// Settles the ties that [`Nearest`] left.
pub struct Ties<'a> {
    pub samples: &'a mut Samples,
    pub table: &'a Table,
    pub key: i32,
}

impl<S: Simd> DepthTest<S> for Ties<'_> {
    #[cfg_attr(optimized, inline(always))]
    fn take(&mut self, first: usize, depth: i32x8<S>) {
        let tied = depth.simd_eq(self.samples.depths.strip(first)).to_bitmask() as u32;
        let holders = self.samples.keys.strip_mut(first);
        for lane in each_lane(tied) {
            if self.table.wins_tie(self.key, holders[lane % STRIP]) {
                holders[lane % STRIP] = self.key;
            }
        }
    }
}

/// Only the depth is kept, as [ink](super::depth_only) needs.
pub struct DepthAlone<'a>(pub &'a mut Buffer);

impl<S: Simd> DepthTest<S> for DepthAlone<'_> {
    #[cfg_attr(optimized, inline(always))]
    fn take(&mut self, first: usize, depth: i32x8<S>) {
        let held = self.0.strip_mut(first);
        *held = *depth.max(*held);
    }
}

/// The part of a cut-out or blended triangle in one pixel.
#[derive(Clone, Copy)]
pub struct Fragment {
    /// The pixel's first sample.
    pub sample: usize,
    pub key: i32,
    /// At each sample; 0 where it is not covered, or is hidden.
    pub depths: [i32; 4],
}

/// Each fragment that is not behind the depth so far is listed, in order.
pub struct Listed<'a> {
    pub samples: &'a Samples,
    pub fragments: &'a mut Vec<Fragment>,
    pub key: i32,
}

impl<S: Simd> DepthTest<S> for Listed<'_> {
    #[cfg_attr(optimized, inline(always))]
    fn take(&mut self, first: usize, depth: i32x8<S>) {
        let in_front = depth.simd_ge(self.samples.depths.strip(first));
        let (depths, per_pixel) = (*in_front.select(depth, i32x8::splat(depth.simd, 0)), self.samples.layout.per_pixel);
        let all: &[[i32; 4]] = match per_pixel {
            1 => &depths.map(|only| [only, 0, 0, 0]),
            _ => depths.as_chunks().0,
        };
        for (pixel, &depths) in all.iter().enumerate() {
            if depths != [0; 4] {
                self.fragments.push(Fragment { sample: first + pixel * per_pixel, key: self.key, depths });
            }
        }
    }
}
