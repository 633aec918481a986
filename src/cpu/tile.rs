//! One tile, from its bins to its pixels.
//!
//! Opaque triangles leave only a depth and a key in each sample, and what is left at the end is shaded once.
//! Cut-outs and blended triangles come after that, each fragment shaded and merged in turn.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Pipeline;
use super::batch::{Batch, load_up_to_16};
use super::bin::Bins;
use super::clipping::Clipper;
use super::lanes::{Floats, Ints, LANES, Mask, bits, floats, ints, lane_numbers};
use super::merge::{self, Sample};
use super::raster::{Output, rasterise};
use super::surface::{Fragments, shade};
use crate::picture::Rgba;
use crate::scene::Pass;

pub const TILE_WIDTH: usize = 64;
pub const TILE_HEIGHT: usize = 32;
pub const TILE_PIXELS: usize = TILE_WIDTH * TILE_HEIGHT;
pub const STAMPS_ACROSS: usize = TILE_WIDTH / 4;
const STAMPS: usize = TILE_PIXELS / LANES;
const QUEUE_LENGTH: usize = 4 * TILE_PIXELS;

/// The key of a sample that no triangle covers. Other keys are a triangle's id × 2, plus 1 if it is clockwise.
const NO_TRIANGLE: i32 = -1;
/// A depth behind everything.
pub const UNCOVERED: i32 = i32::MIN;

/// One value for each pixel, in stamps of 4×4. A pixel's index in it is its slot.
type Plane = [[i32; LANES]; STAMPS];

/// The part of a triangle in one pixel.
#[derive(Clone, Copy)]
pub struct Fragment {
    pub slot: usize,
    pub key: i32,
    /// At each sample, or [`UNCOVERED`].
    pub depths: [i32; 4],
    /// How far the depths could be off, for explaining a difference.
    pub doubt: f32,
}

/// Samples packed together, so that sparse ones still fill the lanes.
#[repr(C)]
pub struct Queue {
    slots: [i32; QUEUE_LENGTH + LANES],
    keys: [i32; QUEUE_LENGTH + LANES],
    /// Depths on their way to the depth test, or colours on their way back from shading.
    values: [i32; QUEUE_LENGTH + LANES],
}

#[repr(C, align(64))]
pub struct Tile {
    pub depths: [Plane; 4],
    keys: [Plane; 4],
    /// The bytes of [`Rgba`], the lowest first.
    colors: [Plane; 4],
    pub queue: Queue,
    /// In pixels from the picture's top left.
    pub corner: [i32; 2],
    pub fragments: Vec<Fragment>,
    /// A bit for each pixel whose fragments are listed.
    pub wanted: [u16; STAMPS],
    /// A bit for each pixel that something has been drawn in.
    covered: [u16; STAMPS],
    pub clipper: Clipper,
}

#[inline(always)]
pub fn slots_at<S: Simd>(x: Ints<S>, y: Ints<S>) -> Ints<S> {
    (y >> 2) << (STAMPS_ACROSS * LANES).ilog2() | (x >> 2) << 4 | (y & 3) << 2 | x & 3
}

pub fn slot_at([x, y]: [usize; 2]) -> usize {
    (y / 4 * STAMPS_ACROSS + x / 4) * LANES + y % 4 * 4 + x % 4
}

impl Queue {
    /// Writes the chosen lanes after the first `count` entries, and returns the new count.
    #[inline(always)]
    pub fn append<S: Simd>(
        &mut self,
        count: usize,
        chosen: Mask<S>,
        slots: Ints<S>,
        keys: Ints<S>,
        values: Ints<S>,
    ) -> usize {
        let place = count % QUEUE_LENGTH..count % QUEUE_LENGTH + LANES;
        slots.compress(chosen).store_slice(&mut self.slots[place.clone()]);
        keys.compress(chosen).store_slice(&mut self.keys[place.clone()]);
        values.compress(chosen).store_slice(&mut self.values[place]);
        count + bits(chosen).count_ones() as usize
    }
}

impl Tile {
    pub fn new() -> Box<Self> {
        let (planes, list) = ([[[0; LANES]; STAMPS]; 4], [0; QUEUE_LENGTH + LANES]);
        Box::new(Self {
            depths: planes,
            keys: planes,
            colors: planes,
            queue: Queue { slots: list, keys: list, values: list },
            corner: [0; 2],
            fragments: Vec::new(),
            wanted: [u16::MAX; STAMPS],
            covered: [0; STAMPS],
            clipper: Clipper::default(),
        })
    }

    #[inline(always)]
    pub fn clear(&mut self, [column, row]: [usize; 2], samples: usize) {
        self.corner = [(column * TILE_WIDTH) as i32, (row * TILE_HEIGHT) as i32];
        self.depths[..samples].as_flattened_mut().as_flattened_mut().fill(0);
        self.keys[..samples].as_flattened_mut().as_flattened_mut().fill(NO_TRIANGLE);
    }

    /// Draws one tile into its row of tiles, and returns how many of its pixels something was drawn in.
    #[simd]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        pipeline: &Pipeline,
        bins: &Bins,
        place: [usize; 2],
        rows: &mut [Rgba],
    ) -> usize {
        let (frame, lists) = (pipeline.frame, bins.lists(pipeline, place));
        let width = frame.size[0] as usize;
        let columns = place[0] * TILE_WIDTH..width.min((place[0] + 1) * TILE_WIDTH);
        if lists.clone().next().is_none() {
            for row in rows.chunks_exact_mut(width) {
                row[columns.clone()].fill(frame.background);
            }
            return 0;
        }
        self.clear(place, frame.samples);
        let (mut pass, mut latest_draw) = (Pass::Opaque, 0);
        for mut list in lists {
            while let Some(batch) = Batch::take(simd, frame, &mut latest_draw, &mut list) {
                if batch.draw.pass != pass || self.fragments.len() >= TILE_PIXELS {
                    self.finish(simd, pipeline, std::mem::replace(&mut pass, batch.draw.pass));
                }
                let output = if pass == Pass::Opaque { Output::Nearest } else { Output::Fragments };
                rasterise(simd, pipeline, &batch, pipeline.samples, output, self);
            }
        }
        self.finish(simd, pipeline, pass);

        if let ([resolved, second, third, fourth], 4) = (&mut self.colors, frame.samples) {
            for stamp in 0..STAMPS {
                for lane in 0..LANES {
                    let samples = [resolved[stamp][lane], second[stamp][lane], third[stamp][lane], fourth[stamp][lane]];
                    resolved[stamp][lane] = merge::average(samples);
                }
            }
        }
        for (y, row) in rows.chunks_exact_mut(width).enumerate() {
            let stamps = &self.colors[0][y / 4 * STAMPS_ACROSS..][..STAMPS_ACROSS];
            let (fours, rest) = row[columns.clone()].as_chunks_mut::<4>();
            let row_of = |stamp: &[i32; LANES]| stamp.as_chunks::<4>().0[y % 4].map(i32::to_le_bytes);
            fours.iter_mut().zip(stamps).for_each(|(four, stamp)| *four = row_of(stamp));
            rest.iter_mut().zip(row_of(&stamps[fours.len() % STAMPS_ACROSS])).for_each(|(pixel, color)| *pixel = color);
        }
        self.covered.iter().map(|pixels| pixels.count_ones() as usize).sum()
    }

    /// The depth test. Of two at the same depth, the one drawn first stays, in whatever order they are tested.
    #[inline(always)]
    pub fn keep_nearest<S: Simd>(&mut self, sample: usize, stamp: usize, covered: Mask<S>, depth: Ints<S>, key: i32) {
        let (depths, keys) = (&mut self.depths[sample][stamp], &mut self.keys[sample][stamp]);
        let (old_depth, old_key) = (Ints::simd_from(depth.simd, *depths), Ints::simd_from(depth.simd, *keys));
        let wins = covered & (depth.simd_gt(old_depth) | depth.simd_eq(old_depth) & old_key.simd_gt(key));
        *depths = *wins.select(depth, old_depth);
        *keys = *wins.select(ints(depth.simd, key), old_key);
    }

    /// The same test for queued samples. They may share a slot, so they go one at a time.
    #[inline(always)]
    pub fn keep_nearest_queued(&mut self, sample: usize, count: usize) {
        let (depths, keys) = (self.depths[sample].as_flattened_mut(), self.keys[sample].as_flattened_mut());
        let Queue { slots, keys: new_keys, values } = &self.queue;
        for ((&slot, &key), &depth) in slots[..count].iter().zip(new_keys).zip(values) {
            let slot = slot as usize % TILE_PIXELS;
            let wins = (depth > depths[slot]) | (depth == depths[slot]) & (key < keys[slot]);
            depths[slot] = select_unpredictable(wins, depth, depths[slot]);
            keys[slot] = select_unpredictable(wins, key, keys[slot]);
        }
    }

    /// Turns what a pass has rasterised so far into colours.
    #[simd]
    fn finish<S: Simd>(&mut self, simd: S, pipeline: &Pipeline, pass: Pass) {
        match (pass, pipeline.frame.samples) {
            (Pass::Opaque, 1) => self.shade_nearest::<S, 1>(simd, pipeline),
            (Pass::Opaque, _) => self.shade_nearest::<S, 4>(simd, pipeline),
            _ => self.merge_fragments(simd, pipeline, pass),
        }
    }

    /// Shades each triangle once in each pixel where it is nearest at some sample.
    #[inline(always)]
    fn shade_nearest<S: Simd, const SAMPLES: usize>(&mut self, simd: S, pipeline: &Pipeline) {
        let mut count = 0;
        for stamp in 0..STAMPS {
            self.covered[stamp] = 0;
            for sample in 0..SAMPLES {
                let keys = Ints::simd_from(simd, self.keys[sample][stamp]);
                let mut is_new = keys.simd_ne(NO_TRIANGLE);
                for earlier in &self.keys[..sample] {
                    is_new &= keys.simd_ne(earlier[stamp]);
                }
                if is_new.any_true() {
                    let slots = lane_numbers(simd) + (sample * TILE_PIXELS + stamp * LANES) as i32;
                    count = self.queue.append(count, is_new, slots, keys, keys);
                    self.covered[stamp] |= bits(is_new) as u16;
                }
            }
        }
        self.shade_queue(simd, pipeline, count);

        let colors = self.colors.as_flattened_mut().as_flattened_mut();
        colors[..SAMPLES * TILE_PIXELS].fill(i32::from_le_bytes(pipeline.frame.background));
        for (&slot, &color) in self.queue.slots[..count].iter().zip(&self.queue.values) {
            colors[slot as usize % QUEUE_LENGTH] = color;
        }
        for (sample, earlier) in (1..SAMPLES).flat_map(|sample| (0..sample).map(move |earlier| (sample, earlier))) {
            for stamp in 0..STAMPS {
                let is_same = Ints::simd_from(simd, self.keys[sample][stamp]).simd_eq(self.keys[earlier][stamp]);
                let [theirs, own] = [self.colors[earlier][stamp], self.colors[sample][stamp]];
                self.colors[sample][stamp] = *is_same.select(Ints::simd_from(simd, theirs), Ints::simd_from(simd, own));
            }
        }
    }

    #[inline(always)]
    fn merge_fragments<S: Simd>(&mut self, simd: S, pipeline: &Pipeline, pass: Pass) {
        let mut fragments = std::mem::take(&mut self.fragments);
        for chunk in fragments.chunks(QUEUE_LENGTH) {
            for (place, fragment) in chunk.iter().enumerate() {
                (self.queue.slots[place], self.queue.keys[place]) = (fragment.slot as i32, fragment.key);
            }
            self.shade_queue(simd, pipeline, chunk.len());
            for (fragment, &color) in chunk.iter().zip(&self.queue.values) {
                let (stamp, lane) = (fragment.slot / LANES, fragment.slot % LANES);
                for index in 0..pipeline.frame.samples {
                    let (depth, stored) = (&mut self.depths[index][stamp][lane], &mut self.colors[index][stamp][lane]);
                    let mut sample = Sample { depth: *depth, color: *stored };
                    let shows = sample.merge(pass, Sample { depth: fragment.depths[index], color });
                    (*depth, *stored) = (sample.depth, sample.color);
                    self.covered[stamp] |= u16::from(shows) << lane;
                }
            }
        }
        fragments.clear();
        self.fragments = fragments;
    }

    /// Shades the first `count` entries of the queue at their pixels' centres, into its values.
    #[simd]
    fn shade_queue<S: Simd>(&mut self, simd: S, pipeline: &Pipeline, count: usize) {
        let (mut start, mut latest_draw) = (0, 0);
        while let Some((keys, mut waiting)) = load_up_to_16(simd, &self.queue.keys[start.min(count)..count]) {
            let slots = Ints::from_slice(simd, &self.queue.slots[start..start + LANES]) & (TILE_PIXELS as i32 - 1);
            let x = ((slots >> 4 & (STAMPS_ACROSS as i32 - 1)) << 2 | slots & 3) + self.corner[0];
            let y = ((slots >> (STAMPS_ACROSS * LANES).ilog2()) << 2 | slots >> 2 & 3) + self.corner[1];
            let (x, y) = (x.to_float::<Floats<S>>() + 0.5, y.to_float::<Floats<S>>() + 0.5);
            let mut colors = keys;
            while waiting != 0 {
                let batch = Batch::of_first_draw(pipeline.frame, &mut latest_draw, keys >> 1, waiting);
                let fragments =
                    Fragments { batch, is_clockwise: (keys & 1).simd_eq(1), x, y, threshold_shift: floats(simd, 0.0) };
                colors =
                    Mask::from_bitmask(simd, batch.live.into()).select(shade(simd, pipeline, &fragments, None), colors);
                waiting &= !batch.live;
            }
            colors.store_slice(&mut self.queue.values[start..start + LANES]);
            start += LANES;
        }
    }
}
