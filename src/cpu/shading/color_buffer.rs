//! A tile's colour buffer: shading what is nearest, laying the later passes over it, and resolving the samples into pixels.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::shader::{ENOUGH_FRAGMENTS, FragmentShader, Fragments, TileTriangles};
use crate::cpu::raster::grid::{Buffer, TILE_PIXELS, TILE_WIDTH};
use crate::cpu::raster::rasterizer::Rasterizer;
use crate::cpu::raster::triangle_table::NO_TRIANGLE;
use crate::cpu::raster::visibility_buffer::VisibilityBuffer;
use crate::cpu::simd::lanes::{Ints, LANES, bits, ints, lane_numbers};
use crate::cpu::simd::transpose::gather;
use crate::frame::Frame;
use crate::scene::Pass;
use crate::shade::over;

/// A run is sixteen pixels of a row.
const RUNS: usize = TILE_PIXELS / LANES;

/// A finished tile.
pub struct TileColors<'a> {
    /// Row by row. Each is four premultiplied bytes, red the lowest.
    pub pixels: &'a [i32],
    /// How many of them something was drawn in.
    pub covered: usize,
}

pub struct ColorBuffer<S: Simd> {
    shader: FragmentShader<S>,
    /// The first sample of every pixel, then the second of every pixel, and so on.
    buffer: Box<Buffer>,
    /// The fragments that wait for shading, tagged with their places in the buffer. Those of first samples mostly lie
    /// side by side, so they have the first queue to themselves.
    queues: [Fragments; 2],
    /// A bit for each pixel that something has been drawn in.
    drawn: Vec<u16>,
}

/// The keys of each sample of a run.
#[cfg_attr(optimized, inline(always))]
fn keys_of_run<S: Simd, const SAMPLES: usize>(simd: S, visibility: &VisibilityBuffer, run: usize) -> [Ints<S>; 4] {
    let (row, column) = (run * LANES / TILE_WIDTH, run * LANES % TILE_WIDTH);
    let keys = &visibility.keys.values()[visibility.grid.row_start(row) + column * SAMPLES..][..LANES * SAMPLES];
    if SAMPLES == 1 {
        return [Ints::from_slice(simd, keys); 4];
    }
    let pixels = bytemuck::cast_slice::<i32, f32>(keys).as_chunks().0;
    let [a, b, c, d] = gather(simd, |lane| &pixels[lane]);
    [a.bitcast(), b.bitcast(), c.bitcast(), d.bitcast()]
}

impl<S: Simd> ColorBuffer<S> {
    pub fn new(simd: S) -> Self {
        Self {
            shader: FragmentShader::new(simd),
            buffer: bytemuck::zeroed_box(),
            queues: Zeroable::zeroed(),
            drawn: vec![0; RUNS],
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn run(&mut self, sample: usize, run: usize) -> &mut [i32; LANES] {
        &mut self.buffer.values_mut().as_chunks_mut().0[(sample * RUNS + run) % (4 * RUNS)]
    }

    /// Shades each triangle once in each pixel where it is nearest at some sample.
    #[cfg_attr(optimized, inline(always))]
    pub fn shade_visible(&mut self, simd: S, frame: &Frame, raster: &Rasterizer) {
        match frame.samples {
            1 => self.shade_samples::<1>(simd, frame, raster),
            _ => self.shade_samples::<4>(simd, frame, raster),
        }
    }

    #[inline(never)]
    #[simd]
    fn shade_samples<const SAMPLES: usize>(&mut self, simd: S, frame: &Frame, raster: &Rasterizer) {
        let triangles = TileTriangles::new(frame, &raster.table, raster.visibility.grid);
        for run in 0..RUNS {
            let keys = keys_of_run::<S, SAMPLES>(simd, &raster.visibility, run);
            let pixels = lane_numbers(simd) + (run * LANES) as i32;
            self.drawn[run] = 0;
            for sample in 0..SAMPLES {
                let mut is_new = keys[sample].simd_ne(NO_TRIANGLE);
                for &earlier in &keys[..sample] {
                    is_new &= keys[sample].simd_ne(earlier);
                }
                self.drawn[run] |= bits(is_new) as u16;
                *self.run(sample, run) = *ints(simd, i32::from_le_bytes(frame.background));
                let (queue, fragments) = (sample.min(1), [pixels + (sample * TILE_PIXELS) as i32, keys[sample]]);
                if !is_new.any_true() {
                    continue;
                }
                self.queues[queue].append(bits(is_new), fragments);
                if self.queues[queue].count >= ENOUGH_FRAGMENTS {
                    self.shade_queue(simd, triangles, queue);
                }
            }
        }
        self.shade_queue(simd, triangles, 0);
        self.shade_queue(simd, triangles, 1);

        // A sample whose triangle was shaded for an earlier one takes that one's colour.
        for run in 0..if SAMPLES > 1 { RUNS } else { 0 } {
            if self.drawn[run] == 0 {
                continue;
            }
            let keys = keys_of_run::<S, SAMPLES>(simd, &raster.visibility, run);
            for sample in 1..SAMPLES {
                let mut color = Ints::simd_from(simd, *self.run(sample, run));
                for earlier in 0..sample {
                    color = keys[sample]
                        .simd_eq(keys[earlier])
                        .select(Ints::simd_from(simd, *self.run(earlier, run)), color);
                }
                *self.run(sample, run) = *color;
            }
        }
    }

    #[inline(never)]
    #[simd]
    fn shade_queue(&mut self, simd: S, triangles: TileTriangles, queue: usize) {
        let (fragments, buffer) = (&mut self.queues[queue], &mut *self.buffer);
        if fragments.count == 0 {
            return;
        }
        self.shader.shade(simd, triangles, fragments);
        let [places, colors] = fragments.padded();
        for (places, colors) in places.iter().zip(&*colors) {
            // Sixteen colours that lie side by side are stored at once.
            if (lane_numbers(simd) + places[0]).simd_eq(*places).all_true() {
                buffer.values_mut()[places[0] as usize..][..LANES].copy_from_slice(colors);
                continue;
            }
            for (&place, &color) in places.iter().zip(colors) {
                *buffer.sample_mut(place) = color;
            }
        }
        fragments.count = 0;
    }

    /// Shades the cut-out or blended fragments that the rasteriser has listed, and lays each on its samples in turn.
    #[simd]
    pub fn merge_fragments(&mut self, simd: S, frame: &Frame, raster: &mut Rasterizer, pass: Pass) {
        let triangles = TileTriangles::new(frame, &raster.table, raster.visibility.grid);
        let grid = raster.visibility.grid;
        for fragments in raster.fragments.chunks(ENOUGH_FRAGMENTS) {
            let (queue, mut colors) = (&mut self.queues[0], [0; ENOUGH_FRAGMENTS]);
            // Shading may reorder the queue, so each tag has the fragment's index above its pixel.
            for (index, fragment) in fragments.iter().enumerate() {
                queue.push([(index * TILE_PIXELS + grid.pixel_of(fragment.sample)) as i32, fragment.key]);
            }
            self.shader.shade(simd, triangles, queue);
            for (&tag, &color) in queue.list(0).iter().zip(queue.list(1)) {
                colors[tag as usize / TILE_PIXELS] = color;
            }
            queue.count = 0;
            for (fragment, color) in fragments.iter().zip(colors) {
                let (pixel, color @ [.., alpha]) = (grid.pixel_of(fragment.sample), color.to_le_bytes());
                let held_depths = &mut raster.visibility.depths.values_mut()[fragment.sample..][..frame.samples];
                for (sample, (held, &depth)) in held_depths.iter_mut().zip(&fragment.depths).enumerate() {
                    // A blended fragment shows over an opaque one at the very same depth.
                    let wins_tie = pass == Pass::Blended && depth == *held && depth > 0;
                    if (depth > *held || wins_tie) && alpha > 0 {
                        let stored = &mut self.buffer.values_mut()[sample * TILE_PIXELS + pixel];
                        let behind = if pass == Pass::CutOut { [0; 4] } else { stored.to_le_bytes() };
                        *stored = i32::from_le_bytes(over(color, behind));
                        if pass == Pass::CutOut {
                            *held = depth;
                            *raster.visibility.keys.sample_mut((fragment.sample + sample) as i32) = fragment.key;
                        }
                        self.drawn[pixel / LANES] |= 1 << (pixel % LANES);
                    }
                }
            }
        }
        raster.fragments.clear();
    }

    /// Makes each pixel's first sample the mean of its four.
    #[simd]
    pub fn resolve(&mut self, simd: S) {
        /// This mask picks red and blue, or green and alpha, and leaves a free byte above each for the sum to grow into.
        const TWO_BYTES: i32 = 0x00ff_00ff;
        for run in 0..RUNS {
            // Each sum starts at 2, so that dividing it by 4 rounds to the nearest.
            let (mut red_blue, mut green_alpha) = (ints(simd, 0x0002_0002), ints(simd, 0x0002_0002));
            for sample in 0..4 {
                let color = Ints::simd_from(simd, *self.run(sample, run));
                red_blue += color & TWO_BYTES;
                green_alpha += color >> 8 & TWO_BYTES;
            }
            *self.run(0, run) = *(red_blue >> 2 & TWO_BYTES | (green_alpha >> 2 & TWO_BYTES) << 8);
        }
    }

    /// Makes each pixel the bits of its depth, for a frame that has one sample in each and no colour.
    #[simd]
    pub fn take_depths(&mut self, simd: S, visibility: &VisibilityBuffer) {
        for run in 0..RUNS {
            let first = visibility.grid.row_start(run * LANES / TILE_WIDTH) + run * LANES % TILE_WIDTH;
            let depths = Ints::from_slice(simd, &visibility.depths.values()[first..][..LANES]);
            (*self.run(0, run), self.drawn[run]) = (*depths, bits(depths.simd_gt(0)) as u16);
        }
    }

    pub fn finished(&self) -> TileColors<'_> {
        let covered = self.drawn.iter().map(|run| run.count_ones() as usize).sum();
        TileColors { pixels: &self.buffer.values()[..TILE_PIXELS], covered }
    }
}
