//! The state that the rasterisers share for one tile, and the choice of a depth test for what they cover.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::depth_test::{KeepNearest, ListFragments, OrderedFragment, SettleTies};
use super::grid::TileGrid;
use super::large::{LargeTriangle, Rasterize};
use super::small::CoveredSamples;
use super::triangle_table::TriangleTable;
use super::visibility_buffer::VisibilityBuffer;
use crate::cpu::simd::lanes::{Ints, LANES, lane_numbers};
use crate::scene::Pass;

pub struct Rasterizer {
    pub visibility: VisibilityBuffer,
    pub table: TriangleTable,
    /// The fragments of cut-outs and blended triangles that wait for shading, in drawing order.
    pub fragments: Vec<OrderedFragment>,
    /// The samples that the latest batch of small triangles covers, on their way to the depth test.
    pub covered: Box<CoveredSamples>,
}

impl Rasterizer {
    pub fn new() -> Self {
        Self {
            visibility: VisibilityBuffer::new(),
            table: TriangleTable::default(),
            fragments: Vec::new(),
            covered: bytemuck::zeroed_box(),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn clear(&mut self, grid: TileGrid) {
        self.visibility.clear(grid);
        self.table.clear();
    }

    /// Enters sixteen triangles in the table, and returns their keys.
    #[cfg_attr(optimized, inline(always))]
    pub fn enter<S: Simd>(&mut self, ids: Ints<S>) -> Ints<S> {
        let (simd, first_key) = (ids.simd, (self.table.ids.used * LANES) as i32);
        self.table.ids.take(1)[0] = *ids;
        lane_numbers(simd) + first_key
    }

    /// The depth test for what small triangles have covered. Returns whether any has its key in a sample.
    #[cfg_attr(optimized, inline(always))]
    pub fn test_covered(&mut self) -> bool {
        let (samples, depths) = (self.covered.list(0), self.covered.list(1));
        self.visibility.keep_nearest_of(&self.table, samples, depths, self.covered.list(2))
    }

    /// Returns whether the triangle may show anywhere.
    #[inline(never)]
    #[simd]
    pub fn draw_large<S: Simd>(&mut self, simd: S, triangle: &LargeTriangle, key: i32, pass: Pass) -> bool {
        if pass == Pass::Opaque {
            return self.draw_opaque(simd, triangle, key);
        }
        let (grid, listed_before) = (self.visibility.grid, self.fragments.len());
        triangle.rasterize(
            simd,
            grid,
            &mut ListFragments { visibility: &self.visibility, fragments: &mut self.fragments, key },
        );
        self.fragments.len() > listed_before
    }

    /// Returns whether the shape may have its key in a sample.
    #[cfg_attr(optimized, inline(always))]
    pub fn draw_opaque<S: Simd>(&mut self, simd: S, shape: &impl Rasterize, key: i32) -> bool {
        let grid = self.visibility.grid;
        let mut nearest = KeepNearest::new(simd, &mut self.visibility, key);
        shape.rasterize(simd, grid, &mut nearest);
        let (has_won, has_tied) = (nearest.won.any_true(), nearest.tied.any_true());
        if has_tied {
            shape.rasterize(simd, grid, &mut SettleTies { visibility: &mut self.visibility, table: &self.table, key });
        }
        has_won || has_tied
    }
}
