//! Ambient occlusion from the camera's depths, by the horizons of Jimenez and others' ground-truth ambient occlusion.
//!
//! ```text
//!        eye   horizon      A slice is a plane through the eye and the point. Along it, the picture's depths give the
//!         │   ╱             highest thing within reach on each side. The sky between that horizon and the surface is
//!         │ h╱ ███          hidden, and its share of the cosine-weighted whole has a closed form.
//!   ──────●────███──        Neighbouring pixels take different slices, and a blur then averages them.
//! ```

use std::f32::consts::PI;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};
use fearless_simd_macros::simd;
use rayon::prelude::*;

use super::interleaved::{Interleaving, PERIOD, RUN, run_at};
use crate::frame::{Frame, OcclusionImage};
use crate::instruction_set;
use crate::picture::{Picture, Rgba};

const SLICES: usize = 3;
/// The samples on each side of a slice.
const STEPS: usize = 8;
/// The z of a pixel that shows nothing.
const EMPTY: f32 = -1e6;
/// A sample must be this far above the surface to count, as the square of a sine, so that facets do not darken.
const LEAST_ELEVATION: f32 = 0.01;
/// A sample counts less and less between these squared distances. They lie a little beyond the reach, since the side of
/// a thing that the camera sees is seldom the nearest.
const FADE: [f32; 2] = [0.8, 2.0];
/// Between two pixels of one surface, z changes by at most so many of their widths: for its normal, and for the blur.
const STEEPEST: f32 = 32.0;
const STEEPEST_BLURRED: f32 = 5.0;

type Floats<S> = f32x8<S>;
type Vectors<S> = [Floats<S>; 3];

/// The filter's buffers, which are kept from one frame to the next. All lengths in them are in units of the reach.
#[derive(Default)]
pub struct OcclusionFilter {
    /// The z of each pixel in eye space.
    depths: Vec<f32>,
    /// The hidden share of each pixel's sky, and the same after the blur across.
    hidden: [Vec<f32>; 2],
}

/// From a pixel and its z to eye space: (u·w, v·w, z). An oblique projection is taken for an upright one.
#[derive(Clone, Copy)]
struct Unprojection {
    /// The u and v of the top left pixel's centre, and their steps to the next pixel across and down.
    first: [f32; 2],
    step: [f32; 2],
    /// w is z times the first of these, plus the second.
    w: [f32; 2],
}

/// One side of a slice: its unit direction in the picture, with y up, and its samples in pixels across and down.
#[derive(Clone, Copy)]
struct Side {
    direction: [f32; 2],
    samples: [[isize; 2]; STEPS],
}

/// What every row reads.
struct Input<'a> {
    layout: Interleaving,
    depths: &'a [f32],
    unprojection: Unprojection,
}

impl OcclusionFilter {
    /// `drawn` is the depth-only frame's picture. The result is written into `texels`, whatever that holds.
    pub fn run(&mut self, frame: &Frame, drawn: &Picture, reach: f32, mut texels: Vec<[f32; 2]>) -> OcclusionImage {
        let (size @ [width, height], level) = (frame.size.map(|side| side as usize), instruction_set::chosen());
        // In a close view the reach may be wider than the picture. Samples stay within a fair part of that.
        let (unprojection, most_pixels) = (Unprojection::new(frame, reach), ((width + height) / 7).min(width) + 2);
        let layout = Interleaving::new(size, most_pixels + 4);
        let (covered, mean_z) = self.read_depths(frame, drawn, reach, layout);
        let input = Input { layout, depths: &self.depths, unprojection };
        let reach_in_pixels = FADE[1].sqrt() / unprojection.pixel_size(mean_z);
        let patterns = patterns(reach_in_pixels.max(2.0).min(most_pixels as f32));

        let [hidden, blurred] = &mut self.hidden;
        [&mut *hidden, &mut *blurred].into_iter().for_each(|values| values.resize(layout.length(), 0.0));
        layout.rows(hidden).par_chunks_mut(layout.row_length()).enumerate().for_each(|(y, row)| {
            dispatch!(level, simd => input.find_hidden(simd, y, covered[y].clone(), &patterns[y % PERIOD], row));
        });
        let blur = |from: &[f32], to: &mut [f32], step: [isize; 2]| {
            layout.rows(to).par_chunks_mut(layout.row_length()).enumerate().for_each(|(y, row)| {
                dispatch!(level, simd => input.blur(simd, y, covered[y].clone(), from, step, row));
            });
        };
        // One round averages the patterns, and the second smooths what thin things leave of them.
        for _ in 0..2 {
            blur(hidden, blurred, [1, 0]);
            blur(blurred, hidden, [0, 1]);
        }
        texels.resize(width * height, [0.0; 2]);
        let rows = layout.rows(hidden).par_chunks(layout.row_length()).zip(texels.par_chunks_mut(width));
        rows.enumerate().for_each(|(y, (row, texels))| {
            texels.fill([1.0, EMPTY * reach]);
            for x in covered[y].clone() {
                let z = input.depths[layout.index(x as isize, y as isize)];
                texels[x] = [(1.0 - row[layout.in_row(x as isize)]).clamp(0.0, 1.0), z * reach];
            }
        });
        let (image_from_eye, texel_size) = (frame.window_from_eye().as_mat4(), unprojection.step[0]);
        OcclusionImage { size: frame.size, texels, image_from_eye, texel_size }
    }

    /// Returns the columns of each row between its first and last covered pixel, and the mean z of all that are covered.
    fn read_depths(
        &mut self,
        frame: &Frame,
        drawn: &Picture,
        reach: f32,
        layout: Interleaving,
    ) -> (Vec<Range<usize>>, f32) {
        let (z_column, w_column) = (frame.clip_from_eye.z_axis, frame.clip_from_eye.w_axis);
        // A stored depth is clip z over clip w, and both are linear in z.
        let z_of = |depth: f32| (w_column.w * depth - w_column.z) / ((z_column.z - z_column.w * depth) * reach);
        self.depths.clear();
        self.depths.resize(layout.length(), EMPTY);
        let read_row = |(row, pixels): (&mut [f32], &[Rgba])| {
            let is_covered = |pixel: &Rgba| *pixel != [0; 4];
            let start = pixels.iter().position(is_covered).unwrap_or(0);
            let columns = start..pixels.iter().rposition(is_covered).map_or(0, |last| last + 1);
            let (mut sum, mut count) = (0.0, 0.0);
            for x in columns.clone().filter(|&x| is_covered(&pixels[x])) {
                // A shader of the user's own may have written anything.
                let z = z_of(f32::from_le_bytes(pixels[x]));
                let z = if z.abs() < -EMPTY { z } else { EMPTY };
                row[layout.in_row(x as isize)] = z;
                (sum, count) = (sum + z, count + 1.0);
            }
            (columns, [sum, count])
        };
        let rows = layout.rows(&mut self.depths).par_chunks_mut(layout.row_length());
        let (covered, sums): (Vec<Range<usize>>, Vec<[f32; 2]>) =
            rows.zip(drawn.pixels().par_chunks(frame.size[0] as usize)).map(read_row).unzip();
        let [sum, count] = [0, 1].map(|part| sums.iter().map(|row| row[part]).sum::<f32>());
        (covered, sum / count.max(1.0))
    }
}

impl Unprojection {
    fn new(frame: &Frame, reach: f32) -> Self {
        let (projection, [width, height]) = (frame.clip_from_eye, frame.extent());
        let (x_scale, y_scale) = (projection.x_axis.x, projection.y_axis.y);
        let step = [2.0 / (width * x_scale), -2.0 / (height * y_scale)];
        // A window that is off centre matters only in perspective, where w falls as z grows.
        let centre =
            [projection.z_axis.x / x_scale, projection.z_axis.y / y_scale].map(|shift| -shift * projection.z_axis.w);
        let first = [centre[0] + step[0] * (0.5 - width / 2.0), centre[1] + step[1] * (0.5 - height / 2.0)];
        Self { first, step, w: [projection.z_axis.w, projection.w_axis.w / reach] }
    }

    fn pixel_size(&self, z: f32) -> f32 {
        self.step[0] * (z * self.w[0] + self.w[1])
    }

    #[cfg_attr(optimized, inline(always))]
    fn position<S: Simd>(&self, u: Floats<S>, v: f32, z: Floats<S>) -> Vectors<S> {
        let w = z * self.w[0] + self.w[1];
        [u * w, w * v, z]
    }
}

/// For each pixel of a block, row by row: both sides of each of its slices.
fn patterns(reach_in_pixels: f32) -> [[[Side; 2 * SLICES]; PERIOD]; PERIOD] {
    // Bayer's matrix gives neighbours very different numbers, so that the blur finds a fair mix at an outline too.
    const ORDER: [[usize; PERIOD]; PERIOD] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
    let side = |number: usize, index: usize| {
        let turn = (index as f32 + (number as f32 + 0.5) / 16.0) / SLICES as f32;
        let (sine, cosine) = libm::sincosf(PI * turn);
        let jitter = ((number * 7 + index * 5) % 16) as f32 / 16.0;
        // Samples crowd towards the pixel, where a small step is a large angle.
        let sample = |step: usize| {
            let share = (step as f32 + 1.0 - jitter) / STEPS as f32;
            let distance = 1.0 + (reach_in_pixels - 1.0) * share * share.sqrt();
            [(cosine * distance).round() as isize, (-sine * distance).round() as isize]
        };
        Side { direction: [cosine, sine], samples: std::array::from_fn(sample) }
    };
    ORDER.map(|row| row.map(|number| std::array::from_fn(|index| side(number, index))))
}

/// The first column of each run that has any of these columns, and is at this place in its blocks.
fn runs(columns: &Range<usize>, phase: usize) -> impl Iterator<Item = isize> {
    (columns.start / PERIOD * PERIOD + phase..columns.end).step_by(PERIOD * RUN).map(|x| x as isize)
}

impl Input<'_> {
    #[simd]
    fn find_hidden<S: Simd>(
        &self,
        simd: S,
        y: usize,
        columns: Range<usize>,
        patterns: &[[Side; 2 * SLICES]; PERIOD],
        row: &mut [f32],
    ) {
        let (layout, Unprojection { first, step, w }) = (self.layout, self.unprojection);
        let lanes = Floats::simd_from(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) * PERIOD as f32;
        let (v, y, zero) = (first[1] + step[1] * y as f32, y as isize, Floats::splat(simd, 0.0));
        for (phase, sides) in patterns.iter().enumerate() {
            for x in runs(&columns, phase) {
                let (u, z) = ((lanes + x as f32) * step[0] + first[0], run_at(simd, self.depths, layout.index(x, y)));
                let point = self.unprojection.position(u, v, z);
                let to_eye = unit([u * w[0], zero + v * w[0], zero + 1.0]);
                let normal =
                    unit(cross(self.tangent(point, [x, y], u, v, [0, 1]), self.tangent(point, [x, y], u, v, [1, 0])));
                // Within a slice, the normal has a part towards the eye, `facing`, and one along the side, `tilt`.
                let facing = dot(normal, to_eye).max(1e-3);
                let mut hidden = zero;
                for side in sides {
                    let [right, up] = side.direction;
                    let towards_eye = to_eye[0] * right + to_eye[1] * up;
                    let tilt = (normal[0] * right + normal[1] * up - facing * towards_eye)
                        / (-towards_eye * towards_eye + 1.000_001).sqrt();
                    // This is the cosine of the angle from the eye to the surface itself, which is the lowest horizon.
                    let surface = -tilt / (tilt * tilt + facing * facing).sqrt();
                    // A horizon is kept as its cosine times the size of that, which spares each sample a square root.
                    let lowest = surface * surface.abs();
                    let mut horizon = lowest;
                    for [across, down] in side.samples {
                        let z = run_at(simd, self.depths, layout.index(x + across, y + down));
                        let sample =
                            self.unprojection.position(u + step[0] * across as f32, v + step[1] * down as f32, z);
                        let offset = difference(sample, point);
                        let (squared, height, along) = (dot(offset, offset), dot(offset, normal), dot(offset, to_eye));
                        let is_above = (height * height.abs()).simd_gt(squared * LEAST_ELEVATION);
                        let weight = ((-squared + FADE[1]) * (1.0 / (FADE[1] - FADE[0]))).min(1.0).max(0.0);
                        let raised = lowest + (along * along.abs() / squared - lowest) * weight;
                        horizon = horizon.max(is_above.select(raised, lowest));
                    }
                    let horizon = horizon.abs().sqrt().copysign(horizon);
                    hidden += sky_up_to(surface, facing, tilt) - sky_up_to(horizon, facing, tilt);
                }
                let hidden = z.simd_gt(EMPTY).select(hidden * (1.0 / SLICES as f32), zero);
                row[layout.in_row(x)..][..RUN].copy_from_slice(&*hidden);
            }
        }
    }

    /// The surface's step to the next pixel. Of the two neighbours, the one at an outline belongs to something else.
    #[cfg_attr(optimized, inline(always))]
    fn tangent<S: Simd>(
        &self,
        point: Vectors<S>,
        [x, y]: [isize; 2],
        u: Floats<S>,
        v: f32,
        [across, down]: [isize; 2],
    ) -> Vectors<S> {
        let (z, Unprojection { step, w, .. }) = (point[2], self.unprojection);
        let forwards = run_at(z.simd, self.depths, self.layout.index(x + across, y + down)) - z;
        let backwards = z - run_at(z.simd, self.depths, self.layout.index(x - across, y - down));
        let slope = forwards.abs().simd_lt(backwards.abs()).select(forwards, backwards);
        let is_alone = slope.abs().simd_gt((z * w[0] + w[1]) * (step[0] * STEEPEST));
        let next_z = is_alone.select(z, z + slope);
        difference(self.unprojection.position(u + step[0] * across as f32, v + step[1] * down as f32, next_z), point)
    }

    /// Takes the mean over one period, across or down, of the pixels that are on the same surface.
    #[simd]
    fn blur<S: Simd>(
        &self,
        simd: S,
        y: usize,
        columns: Range<usize>,
        values: &[f32],
        [across, down]: [isize; 2],
        row: &mut [f32],
    ) {
        let (layout, Unprojection { step, w, .. }, y) = (self.layout, self.unprojection, y as isize);
        let zero = Floats::splat(simd, 0.0);
        for x in (0..PERIOD).flat_map(|phase| runs(&columns, phase)) {
            let z = run_at(simd, self.depths, layout.index(x, y));
            let tolerance = (z * w[0] + w[1]) * (step[0] * STEEPEST_BLURRED);
            let (mut sum, mut weights) = (run_at(simd, values, layout.index(x, y)), zero + 1.0);
            for (distance, weight) in [(-2, 0.5), (-1, 1.0), (1, 1.0), (2, 0.5)] {
                let index = layout.index(x + distance * across, y + distance * down);
                let opposite = layout.index(x - distance * across, y - distance * down);
                let (ahead, behind) = (run_at(simd, self.depths, index) - z, run_at(simd, self.depths, opposite) - z);
                let is_near = ahead.abs().simd_lt(tolerance * distance.abs() as f32);
                // A plane that is seen edge-on is steep, but falls on one side as much as it rises on the other.
                let is_in_plane = (ahead + behind).abs().simd_lt(tolerance * 0.2);
                let weight = (is_near | is_in_plane).select(zero + weight, zero);
                (sum, weights) = (sum + run_at(simd, values, index) * weight, weights + weight);
            }
            row[layout.in_row(x)..][..RUN].copy_from_slice(&*z.simd_gt(EMPTY).select(sum / weights, zero));
        }
    }
}

/// The cosine-weighted sky in one side of a slice, from the direction of the eye to an angle h that has this cosine:
/// the integral of (`facing` · cos θ + `tilt` · sin θ) · sin θ.
#[cfg_attr(optimized, inline(always))]
fn sky_up_to<S: Simd>(cosine: Floats<S>, facing: Floats<S>, tilt: Floats<S>) -> Floats<S> {
    let size = cosine.abs().min(1.0);
    // This is Abramowitz and Stegun's formula 4.4.45 for the arc cosine.
    let acute = (-size + 1.0).sqrt() * (((size * -0.018_729_3 + 0.074_261) * size - 0.212_114_4) * size + 1.570_728_8);
    let (angle, sine_squared) = (cosine.simd_lt(0.0).select(-acute + PI, acute), -size * size + 1.0);
    (facing * sine_squared + tilt * (angle - sine_squared.sqrt() * cosine)) * 0.5
}

#[cfg_attr(optimized, inline(always))]
fn difference<S: Simd>(a: Vectors<S>, b: Vectors<S>) -> Vectors<S> {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

#[cfg_attr(optimized, inline(always))]
fn dot<S: Simd>(a: Vectors<S>, b: Vectors<S>) -> Floats<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[cfg_attr(optimized, inline(always))]
fn cross<S: Simd>(a: Vectors<S>, b: Vectors<S>) -> Vectors<S> {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[cfg_attr(optimized, inline(always))]
fn unit<S: Simd>(vector: Vectors<S>) -> Vectors<S> {
    let length = (dot(vector, vector) + 1e-36).sqrt();
    [vector[0] / length, vector[1] / length, vector[2] / length]
}
