//! Runs the pipeline's own stages for chosen pixels, keeping every fragment instead of the nearest.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::Pipeline;
use super::batch::Batch;
use super::bin::Bins;
use super::lanes::{Floats, LANES, Mask, ints};
use super::raster::{Output, rasterise};
use super::surface::{Fragments, Record, shade};
use super::tile::{Fragment, TILE_HEIGHT, TILE_WIDTH, Tile, slot_at};
use crate::frame::{Draw, Frame};

/// The most that a sample is ever nudged, in sub-pixels.
pub const MOST_NUDGE: i32 = 2;

/// A small change to how triangles are rasterised.
#[derive(Clone, Copy, Default)]
pub struct CoverageNudge {
    /// Of every sample, in sub-pixels.
    pub offset: [i32; 2],
    pub fan_apex: usize,
}

/// A small change to where, and against what thresholds, a fragment is shaded.
#[derive(Clone, Copy, Default)]
pub struct ShadingNudge {
    pub offset: [f32; 2],
    pub threshold_shift: f32,
}

pub struct Probe<'a> {
    pub(super) pipeline: Pipeline<'a>,
    bins: Bins,
}

/// The column and row of a pixel's tile.
pub fn tile_of([x, y]: [u32; 2]) -> [usize; 2] {
    [x as usize / TILE_WIDTH, y as usize / TILE_HEIGHT]
}

pub fn slot_of([x, y]: [u32; 2]) -> usize {
    slot_at([x as usize % TILE_WIDTH, y as usize % TILE_HEIGHT])
}

impl<'a> Probe<'a> {
    pub fn new(frame: &'a Frame) -> Self {
        let (pipeline, mut bins) = (Pipeline::new(frame, Level::new()), Bins::default());
        bins.fill(&pipeline, MOST_NUDGE);
        Self { pipeline, bins }
    }

    /// The fragments of some pixels of one tile, by slot and then in drawing order.
    pub(super) fn fragments(&self, tile: &mut Tile, pixels: &[[u32; 2]], nudge: CoverageNudge) -> Vec<Fragment> {
        let (pipeline, place) = (&self.pipeline, tile_of(pixels[0]));
        let samples: Vec<[i32; 2]> =
            pipeline.samples.iter().map(|[x, y]| [x + nudge.offset[0], y + nudge.offset[1]]).collect();
        tile.clear(place, samples.len());
        tile.clipper.fan_apex = nudge.fan_apex;
        tile.wanted.fill(0);
        pixels.iter().map(|&pixel| slot_of(pixel)).for_each(|slot| tile.wanted[slot / LANES] |= 1 << (slot % LANES));
        let mut latest_draw = 0;
        for mut list in self.bins.lists(pipeline, place) {
            dispatch!(pipeline.level, simd => {
                while let Some(batch) = Batch::take(simd, pipeline.frame, &mut latest_draw, &mut list) {
                    rasterise(simd, pipeline, &batch, &samples, Output::Fragments, tile);
                }
            });
        }
        let mut fragments = std::mem::take(&mut tile.fragments);
        fragments.sort_by_key(|fragment| fragment.slot);
        fragments
    }

    pub(super) fn draw_of(&self, key: i32) -> &'a Draw {
        &self.pipeline.frame.draws[self.pipeline.frame.draw_of(key as u32 >> 1)]
    }

    /// One triangle in every lane.
    pub(super) fn batch<S: Simd>(&self, simd: S, key: i32) -> Batch<'a, S> {
        Batch { draw: self.draw_of(key), ids: ints(simd, key >> 1), live: 1 }
    }

    /// The colour of a triangle in a pixel, under each nudge.
    pub(super) fn shade(
        &self,
        key: i32,
        pixel: [u32; 2],
        nudges: &[ShadingNudge; LANES],
        record: Option<&mut Record>,
    ) -> [i32; LANES] {
        let along = |axis: usize| nudges.map(|nudge| pixel[axis] as f32 + 0.5 + nudge.offset[axis]);
        dispatch!(self.pipeline.level, simd => {
            let fragments = Fragments {
                batch: self.batch(simd, key),
                is_clockwise: Mask::splat(simd, key & 1 == 1),
                x: Floats::simd_from(simd, along(0)),
                y: Floats::simd_from(simd, along(1)),
                threshold_shift: Floats::simd_from(simd, nudges.map(|nudge| nudge.threshold_shift)),
            };
            *shade(simd, &self.pipeline, &fragments, record)
        })
    }
}
