//! Binning: lists, for each tile, the meshlets and the single triangles that may cover one of its samples.
//!
//! The frame's triangles are split into a few *jobs*, each a stretch of the drawing order with bins of its own, so that
//! threads need no locks. A tile then reads its bin of each job in turn.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;
use rayon::prelude::*;

use super::geometry::batch::Batch;
use super::geometry::clipping::{ClippedTriangles, Clipper, Clipping};
use super::geometry::setup::{SUBPIXELS, Snapped, offset_range};
use super::meshlets::build::{MESHLET_PRIMITIVES, Meshlet, Meshlets};
use super::meshlets::culling::{Containment, Culler, ScreenBounds};
use super::raster::grid::{TILE_HEIGHT, TILE_WIDTH, tile_counts};
use super::simd::lanes::{LANES, bits, each_lane};
use crate::frame::{Draw, Frame, Shape};
use crate::scene::Pass;
use crate::shade::Uniforms;

/// Fewer triangles than this are not worth another thread.
const LEAST_PER_JOB: usize = 2048;
/// A meshlet is transformed again for each tile that it reaches, so a larger one is binned triangle by triangle.
const MOST_TILES_PER_MESHLET: i32 = 12;

/// A meshlet that reaches a tile.
#[derive(Clone, Copy)]
pub struct BinnedMeshlet {
    pub draw: u32,
    pub meshlet: u32,
    pub screen_bounds: ScreenBounds,
}

/// What one job found for one tile.
#[derive(Default)]
pub struct Bin {
    /// The triangles' ids, pass by pass. Within the cut-out and the blended pass they are in drawing order.
    pub ids: Vec<i32>,
    pub meshlets: Vec<BinnedMeshlet>,
}

impl Bin {
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty() && self.meshlets.is_empty()
    }

    /// The triangles of one pass.
    pub fn ids_in(&self, frame: &Frame, pass: Pass) -> &[i32] {
        let pass_of = |id: i32| frame.draws[frame.draw_of(id as u32)].pass;
        let start = self.ids.partition_point(|&id| pass_of(id) < pass);
        let end = self.ids.partition_point(|&id| pass_of(id) <= pass);
        &self.ids[start..end]
    }
}

#[derive(Default)]
pub struct Bins {
    tiles_across: usize,
    jobs: Vec<Job>,
    jobs_used: usize,
}

/// One thread's stretch of the drawing order.
#[derive(Default)]
struct Job {
    bins: Vec<Bin>,
    tiles_across: i32,
    clipper: Clipper,
}

impl Bins {
    pub fn fill(&mut self, level: Level, frame: &Frame, meshlets: &[Option<Arc<Meshlets>>]) {
        let (total, [across, down]) = (frame.triangle_count() as usize, tile_counts(frame));
        self.tiles_across = across;
        self.jobs_used = total.div_ceil(LEAST_PER_JOB).min(2 * rayon::current_num_threads());
        self.jobs.resize_with(self.jobs.len().max(self.jobs_used), Job::default);
        let share = total.div_ceil(self.jobs_used.max(1));
        self.jobs[..self.jobs_used].par_iter_mut().enumerate().for_each(|(index, job)| {
            job.tiles_across = across as i32;
            job.bins.resize_with(across * down, Bin::default);
            for bin in &mut job.bins {
                bin.ids.clear();
                bin.meshlets.clear();
            }
            job.run(level, frame, meshlets, (index * share) as u32..total.min((index + 1) * share) as u32);
        });
    }

    /// What each job found for a tile, in drawing order.
    pub fn of_tile(&self, [column, row]: [usize; 2]) -> impl Iterator<Item = &Bin> {
        let tile = row * self.tiles_across + column;
        self.jobs[..self.jobs_used].iter().map(move |job| &job.bins[tile])
    }
}

impl Job {
    fn run(&mut self, level: Level, frame: &Frame, meshlets: &[Option<Arc<Meshlets>>], stretch: Range<u32>) {
        let (mut place, mut ids) = (stretch.start, [0; 64 * LANES]);
        while place < stretch.end {
            let index = frame.draw_of(place);
            let draw = &frame.draws[index];
            let mut end = stretch.end.min(draw.ids.end);
            if let Some(meshlets) = &meshlets[index] {
                // The job takes the same share of the draw's meshlets as it has of its ids.
                let meshlet_at = |id: u32| {
                    (u64::from(id - draw.ids.start) * meshlets.all.len() as u64 / draw.ids.len() as u64) as usize
                };
                self.add_meshlets(level, Uniforms { frame, draw }, index, meshlets, meshlet_at(place)..meshlet_at(end));
            } else {
                end = end.min(place + ids.len() as u32);
                let ids = &mut ids[..(end - place) as usize];
                ids.iter_mut().zip(place..).for_each(|(id, place)| *id = frame.id_at(place) as i32);
                dispatch!(level, simd => self.add_triangles(simd, frame, index, ids));
            }
            place = end;
        }
    }

    fn add_meshlets(
        &mut self,
        level: Level,
        uniforms: Uniforms,
        draw: usize,
        meshlets: &Meshlets,
        range: Range<usize>,
    ) {
        let culler = Culler::new(uniforms, meshlets);
        for (index, meshlet) in range.clone().zip(&meshlets.all[range]) {
            let is_binned = match culler.classify(&meshlet.volume) {
                Containment::Outside => true,
                Containment::Straddling => false,
                Containment::Inside(screen_bounds) => {
                    self.add_to_tiles(BinnedMeshlet { draw: draw as u32, meshlet: index as u32, screen_bounds })
                }
            };
            if !is_binned {
                let mut ids = [0; 2 * MESHLET_PRIMITIVES];
                let count = list_ids(uniforms.draw, meshlet, &mut ids);
                dispatch!(level, simd => self.add_triangles(simd, uniforms.frame, draw, &ids[..count]));
            }
        }
    }

    /// Returns false, and adds nothing, if the meshlet reaches too many tiles.
    fn add_to_tiles(&mut self, entry: BinnedMeshlet) -> bool {
        let ScreenBounds { first, last, .. } = entry.screen_bounds;
        let [left, right] = [first[0], last[0]].map(|x| x >> TILE_WIDTH.ilog2());
        let [top, bottom] = [first[1], last[1]].map(|y| y >> TILE_HEIGHT.ilog2());
        if (right - left + 1) * (bottom - top + 1) > MOST_TILES_PER_MESHLET {
            return false;
        }
        for row in top..bottom + 1 {
            for column in left..right + 1 {
                self.bins[(row * self.tiles_across + column) as usize].meshlets.push(entry);
            }
        }
        true
    }

    /// Bins triangles one by one. `latest_draw` is a guess at the draw that the first of them is in.
    #[simd]
    fn add_triangles<S: Simd>(&mut self, simd: S, frame: &Frame, mut latest_draw: usize, mut ids: &[i32]) {
        while let Some(batch) = Batch::take(simd, frame, &mut latest_draw, &mut ids) {
            let mut clipping = Clipping::new(simd, &batch);
            while let Some(clipped) = clipping.next(simd, &mut self.clipper) {
                self.add_clipped(frame, &clipped);
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_clipped<S: Simd>(&mut self, frame: &Frame, clipped: &ClippedTriangles<S>) {
        let (snapped, offsets) = (Snapped::new(&clipped.corners, frame.extent()), offset_range(frame.samples));
        let ([left, right], [top, bottom]) =
            (snapped.bounds.pixel_span(0, offsets), snapped.bounds.pixel_span(1, offsets));
        // A triangle that falls between the samples goes no further.
        let live = clipped.live & bits(left.simd_le(right) & top.simd_le(bottom));
        if live == 0 {
            return;
        }
        let [left, right] = [left >> TILE_WIDTH.ilog2(), right >> TILE_WIDTH.ilog2()];
        let [top, bottom] = [top >> TILE_HEIGHT.ilog2(), bottom >> TILE_HEIGHT.ilog2()];

        // The box of a long, slanting triangle takes in many tiles that the triangle itself misses.
        let is_long = bits((right - left).simd_gt(1) | (bottom - top).simd_gt(1));
        let corner = |column: i32, row: i32| {
            [column * TILE_WIDTH as i32, row * TILE_HEIGHT as i32].map(|pixel| i64::from(pixel * SUBPIXELS))
        };
        for lane in each_lane(live) {
            let (id, edges) = (clipped.ids[lane], if is_long >> lane & 1 == 1 { snapped.edges(lane) } else { None });
            for row in top[lane]..bottom[lane] + 1 {
                for column in left[lane]..right[lane] + 1 {
                    let list = &mut self.bins[(row * self.tiles_across + column) as usize].ids;
                    let may_touch = edges
                        .as_ref()
                        .is_none_or(|edges| edges.may_touch(corner(column, row), corner(column + 1, row + 1)));
                    // The pieces of a clipped triangle share its id, which is listed once.
                    if may_touch && list.last() != Some(&id) {
                        list.push(id);
                    }
                }
            }
        }
    }
}

/// Writes the ids of a meshlet's triangles, and returns how many there are.
fn list_ids(draw: &Draw, meshlet: &Meshlet, ids: &mut [i32]) -> usize {
    let per_primitive = if matches!(draw.shape, Shape::Stroke(_)) { 2 } else { 1 };
    let places = meshlet.primitives.iter().flat_map(|block| &block.places[..block.live.count_ones() as usize]);
    let all = places
        .flat_map(|place| (0..per_primitive).map(move |half| draw.ids.start as i32 + place * per_primitive + half));
    ids.iter_mut().zip(all).map(|(slot, id)| *slot = id).count()
}
