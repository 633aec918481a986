//! Binning: which triangles may cover a sample of each tile.

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use rayon::prelude::*;

use super::Pipeline;
use super::batch::Batch;
use super::clipping::{Clipper, Clipping, Inside};
use super::lanes::{LANES, Mask, bits, each_lane};
use super::setup::{Projected, SUBPIXELS, offset_range};
use super::tile::{TILE_HEIGHT, TILE_WIDTH};

/// Fewer triangles than this are not worth another thread.
const LEAST_PER_JOB: usize = 2048;

#[derive(Default)]
pub struct Bins {
    jobs: Vec<Job>,
    jobs_used: usize,
}

/// One thread's stretch of the drawing order.
#[derive(Default)]
struct Job {
    /// Ids for each tile.
    lists: Vec<Vec<i32>>,
    clipper: Clipper,
}

impl Bins {
    /// `slack` is how many sub-pixels the samples may later be moved by.
    pub fn fill(&mut self, pipeline: &Pipeline, slack: i32) {
        let total = pipeline.frame.draws.last().map_or(0, |draw| draw.ids.end as usize);
        self.jobs_used = total.div_ceil(LEAST_PER_JOB).min(2 * rayon::current_num_threads());
        self.jobs.resize_with(self.jobs.len().max(self.jobs_used), Job::default);
        let share = total.div_ceil(self.jobs_used.max(1));
        self.jobs[..self.jobs_used].par_iter_mut().enumerate().for_each(|(index, job)| {
            job.lists.resize_with(pipeline.tiles[0] * pipeline.tiles[1], Vec::new);
            job.lists.iter_mut().for_each(Vec::clear);
            let stretch = index * share..total.min((index + 1) * share);
            dispatch!(pipeline.level, simd => job.run(simd, pipeline, stretch, slack));
        });
    }

    /// The ids for a tile, in drawing order.
    pub fn lists(&self, pipeline: &Pipeline, [column, row]: [usize; 2]) -> impl Iterator<Item = &[i32]> + Clone {
        let tile = row * pipeline.tiles[0] + column;
        self.jobs[..self.jobs_used].iter().map(move |job| &job.lists[tile][..]).filter(|list| !list.is_empty())
    }
}

impl Job {
    #[simd]
    fn run<S: Simd>(&mut self, simd: S, pipeline: &Pipeline, stretch: Range<usize>, slack: i32) {
        let frame = pipeline.frame;
        // Blended triangles have the last ids, and an order of their own.
        let first_blended = frame.draws.last().map_or(0, |draw| draw.ids.end as usize) - frame.blended.len();
        let reach =
            [0, 1].map(|axis| offset_range(pipeline.samples, axis)).map(|[least, most]| [least - slack, most + slack]);
        let (mut ids, mut latest_draw) = ([0; 64 * LANES], 0);
        for first in stretch.clone().step_by(ids.len()) {
            let count = ids.len().min(stretch.end - first);
            ids.iter_mut().zip(first as i32..).for_each(|(id, place)| *id = place);
            for place in first.max(first_blended)..first + count {
                ids[place - first] = frame.blended[place - first_blended] as i32;
            }
            let mut list = &ids[..count];
            while let Some(batch) = Batch::take(simd, frame, &mut latest_draw, &mut list) {
                let mut clipping = Clipping::new(simd, pipeline, &batch);
                while let Some(inside) = clipping.next(simd, &mut self.clipper) {
                    self.add(simd, pipeline, &inside, reach);
                }
            }
        }
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, pipeline: &Pipeline, inside: &Inside<S>, reach: [[i32; 2]; 2]) {
        let projected = Projected::new(inside.corners, pipeline.size);
        let ([left, right], [top, bottom]) = (projected.pixel_span(0, reach[0]), projected.pixel_span(1, reach[1]));
        // A triangle that falls between the samples goes no further.
        let live = inside.live & bits(left.simd_le(right) & top.simd_le(bottom));
        if live == 0 {
            return;
        }
        let [left, right] = [left >> TILE_WIDTH.ilog2(), right >> TILE_WIDTH.ilog2()];
        let [top, bottom] = [top >> TILE_HEIGHT.ilog2(), bottom >> TILE_HEIGHT.ilog2()];
        let across = pipeline.tiles[0] as i32;

        let (first_tiles, last_tiles) = (top * across + left, bottom * across + right);
        let tile = first_tiles[live.trailing_zeros() as usize % LANES];
        let are_distinct = inside.ids[0] != inside.ids[1];
        if are_distinct && live & !bits(first_tiles.simd_eq(tile) & last_tiles.simd_eq(tile)) == 0 {
            // In a dense mesh, a whole batch usually lands in one tile.
            let list = &mut self.lists[tile as usize];
            list.extend_from_slice(&*inside.ids.compress(Mask::from_bitmask(simd, live.into())));
            return list.truncate(list.len() - LANES + live.count_ones() as usize);
        }
        let is_long = bits((right - left).simd_gt(1) | (bottom - top).simd_gt(1));
        for lane in each_lane(live) {
            let (id, edges) = (inside.ids[lane], if is_long >> lane & 1 == 1 { projected.edges(lane) } else { None });
            for row in top[lane]..bottom[lane] + 1 {
                for column in left[lane]..right[lane] + 1 {
                    let list = &mut self.lists[(row * across + column) as usize];
                    let corner = |column: i32, row: i32| {
                        [column * TILE_WIDTH as i32, row * TILE_HEIGHT as i32].map(|pixel| i64::from(pixel * SUBPIXELS))
                    };
                    // The pieces of a clipped triangle share its id, which is listed once.
                    if list.last() != Some(&id)
                        && edges
                            .as_ref()
                            .is_none_or(|edges| edges.may_touch(corner(column, row), corner(column + 1, row + 1)))
                    {
                        list.push(id);
                    }
                }
            }
        }
    }
}
