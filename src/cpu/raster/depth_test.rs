//! The depth tests for large shapes, which are rasterised a strip of eight samples at a time.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};

use super::grid::{Buffer, STRIP};
use super::triangle_table::TriangleTable;
use super::visibility_buffer::VisibilityBuffer;
use crate::cpu::simd::lanes::each_lane;

pub trait DepthTest<S: Simd> {
    /// `first` is the strip's first sample. A depth is negative where the shape does not cover the sample.
    fn take(&mut self, first: usize, depth: i32x8<S>);
}

/// The test for opaque shapes: a nearer one replaces the depth and the key. A tie is only noted, to keep the loop short.
pub struct KeepNearest<'a, S: Simd> {
    depths: &'a mut Buffer,
    keys: &'a mut Buffer,
    key: i32,
    pub won: mask32x8<S>,
    pub tied: mask32x8<S>,
}

impl<'a, S: Simd> KeepNearest<'a, S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, visibility: &'a mut VisibilityBuffer, key: i32) -> Self {
        let nowhere = mask32x8::splat(simd, false);
        Self { depths: &mut visibility.depths, keys: &mut visibility.keys, key, won: nowhere, tied: nowhere }
    }
}

impl<S: Simd> DepthTest<S> for KeepNearest<'_, S> {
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

/// A second run over a shape that tied with another in [`KeepNearest`]. The one that is first in drawing order stays.
pub struct SettleTies<'a> {
    pub visibility: &'a mut VisibilityBuffer,
    pub table: &'a TriangleTable,
    pub key: i32,
}

impl<S: Simd> DepthTest<S> for SettleTies<'_> {
    #[cfg_attr(optimized, inline(always))]
    fn take(&mut self, first: usize, depth: i32x8<S>) {
        let tied = depth.simd_eq(self.visibility.depths.strip(first)).to_bitmask() as u32;
        let holders = self.visibility.keys.strip_mut(first);
        for lane in each_lane(tied) {
            if self.table.wins_tie(self.key, holders[lane % STRIP]) {
                holders[lane % STRIP] = self.key;
            }
        }
    }
}

/// The part of a cut-out or blended triangle in one pixel.
#[derive(Clone, Copy)]
pub struct OrderedFragment {
    /// The pixel's first sample.
    pub sample: usize,
    pub key: i32,
    /// The depth at each sample. It is 0 where it is not covered, or is hidden.
    pub depths: [i32; 4],
}

/// The test for cut-outs and blended triangles: it writes nothing, and lists each fragment that is not hidden.
pub struct ListFragments<'a> {
    pub visibility: &'a VisibilityBuffer,
    pub fragments: &'a mut Vec<OrderedFragment>,
    pub key: i32,
}

impl<S: Simd> DepthTest<S> for ListFragments<'_> {
    #[cfg_attr(optimized, inline(always))]
    fn take(&mut self, first: usize, depth: i32x8<S>) {
        let in_front = depth.simd_ge(self.visibility.depths.strip(first));
        let (depths, per_pixel) =
            (*in_front.select(depth, i32x8::splat(depth.simd, 0)), self.visibility.grid.per_pixel);
        let all: &[[i32; 4]] = match per_pixel {
            1 => &depths.map(|only| [only, 0, 0, 0]),
            _ => depths.as_chunks().0,
        };
        for (pixel, &depths) in all.iter().enumerate() {
            if depths != [0; 4] {
                self.fragments.push(OrderedFragment { sample: first + pixel * per_pixel, key: self.key, depths });
            }
        }
    }
}
