//! The floor's soft shadow.
//!
//! The model is taken to be solid between its lowest and highest surface over each texel. Light then comes down through
//! it a slice at a time: each slice blocks some, and what is left spreads before it meets the next. So a shadow is sharp
//! and dark where the model touches the floor, and soft and faint where it is far above it.

use std::sync::Arc;

use glam::Vec2;

use crate::frame::{DepthMap, FloorPlan};
use crate::scene::{ColorSpace, Map, MinFilter, MipLevel, Mipmaps, Texture, Wrap};

const SLICES: usize = 10;
/// How widely the light of the whole sky spreads, and that of the main light.
const AMBIENT_SPREAD: f32 = 0.55;
const DIRECT_SPREAD: f32 = 0.16;
/// How dark the floor is where each of them is quite blocked.
const AMBIENT_SHARE: f32 = 0.45;
const DIRECT_SHARE: f32 = 0.25;

/// Light from one part of the sky.
#[derive(Clone, Copy)]
struct Source {
    /// How far it moves sideways for each unit that it comes down.
    lean: Vec2,
    /// The standard deviation of that.
    spread: f32,
}

/// A map of the share of light that reaches the floor.
pub fn soft_shadow(plan: &FloorPlan, from_above: &DepthMap, from_below: &DepthMap) -> Map {
    let side = from_above.size[0] as usize;
    // Seen from below, left and right have changed places. Where there is nothing, the lowest is above the highest.
    let bottoms = from_below.depths.chunks(side).flat_map(|row| row.iter().rev()).map(|depth| 1.0 - depth);
    let (lowest, highest): (Vec<f32>, Vec<f32>) = (bottoms.zip(&from_above.depths))
        .map(|(bottom, &top)| match (bottom < 1.0, top > 0.0) {
            // An upright sheet may be seen by only one of the two.
            (true, false) => (bottom, bottom),
            (false, true) => (top, top),
            (true, true) => (bottom.min(top), bottom.max(top)),
            (false, false) => (bottom, top),
        })
        .unzip();
    let (lowest, highest) = (spread_out(&lowest, side, f32::min), spread_out(&highest, side, f32::max));
    let reaching = |source: Source| light_on_floor(source, [&lowest, &highest], side, plan.height);
    let whole_sky = Source { lean: Vec2::ZERO, spread: AMBIENT_SPREAD };
    let (ambient, direct) =
        rayon::join(|| reaching(whole_sky), || plan.lean.map(|lean| reaching(Source { lean, spread: DIRECT_SPREAD })));
    let direct = direct.as_ref().unwrap_or(&ambient);

    let texel = |index: usize| {
        let shadow = AMBIENT_SHARE * (1.0 - ambient[index]) + DIRECT_SHARE * (1.0 - direct[index]);
        // The shadow fades out before the floor's edge, which must not show.
        let fade = |line: usize| smoothstep(line.min(side - 1 - line) as f32 / (0.16 * side as f32));
        [(255.5 - 255.0 * shadow * fade(index % side) * fade(index / side)) as u8; 4]
    };
    let level = MipLevel { size: from_above.size, texels: (0..side * side).map(texel).collect() };
    let texture = Arc::new(Texture::from_levels(vec![level], ColorSpace::Linear));
    let min_filter = MinFilter { mipmaps: Mipmaps::Unused, is_nearest: false };
    Map { wrap: [Wrap::Clamp; 2], min_filter, ..Map::new(texture) }
}

/// Each height becomes the `extreme` of the 3×3 round it, so that a thin, steep wall is solid from bottom to top.
fn spread_out(heights: &[f32], side: usize, extreme: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    let mut spread = heights.to_vec();
    // The model is nowhere near the floor's edges, so it does no harm that one row runs into the next.
    for step in [1, side] {
        let before = spread.clone();
        for ((height, &first), &last) in spread[step..].iter_mut().zip(&before).zip(&before[2 * step..]) {
            *height = extreme(extreme(first, *height), last);
        }
    }
    spread
}

/// The heights are from 0 at the floor to 1 at the top of the model, which is `height` texels above it.
fn light_on_floor(source: Source, [lowest, highest]: [&[f32]; 2], side: usize, height: f32) -> Vec<f32> {
    let (mut light, mut spare) = (vec![1.0; side * side], vec![0.0; side * side]);
    // Slices are thinner near the floor, where the shadow has its detail.
    let level = |slice: usize| (slice * slice) as f32 / (SLICES * SLICES) as f32;
    for slice in (0..SLICES).rev() {
        let (bottom, top) = (level(slice), level(slice + 1));
        for ((light, &lowest), &highest) in light.iter_mut().zip(lowest).zip(highest) {
            // A surface that comes only part of the way down blocks only part, so that the slices do not show.
            let share = ((top - lowest) / (top - bottom) * 2.0).clamp(0.0, 1.0);
            *light *= if highest > bottom { 1.0 - share } else { 1.0 };
        }
        let next = level(slice.saturating_sub(1));
        let (from, to) = (bottom.midpoint(top) * height, if slice == 0 { 0.0 } else { next.midpoint(bottom) * height });
        // Variances add up, so this leaves each slice's shadow with a spread in proportion to its height.
        let deviation = (source.spread * (from * from - to * to).sqrt()).max(0.6);
        for shift in (source.lean * (from - to)).to_array().into_iter().rev() {
            // Two box filters make a tent, which is close to a Gaussian.
            blur_columns(&light, &mut spare, side, deviation * 1.22, shift);
            blur_columns(&spare, &mut light, side, deviation * 1.22, 0.0);
            transpose(&light, &mut spare, side);
            std::mem::swap(&mut light, &mut spare);
        }
    }
    light
}

/// A box filter that reaches `radius` rows each way, and moves the picture down by `shift`. Beyond its edge all is lit.
fn blur_columns(from: &[f32], to: &mut [f32], side: usize, radius: f32, shift: f32) {
    let (lit, mut sums) = (vec![1.0; side], vec![0.0; side]);
    let row = |y: isize| if (0..side as isize).contains(&y) { &from[y as usize * side..][..side] } else { &lit[..] };
    // For the first row the box starts partway through one row, and ends partway through another.
    let (start, end) = (0.5 - shift - radius, 0.5 - shift + radius);
    let (first, last) = (start.floor() as isize, end.floor() as isize);
    let (before_start, before_end, scale) = (start - start.floor(), end - end.floor(), 0.5 / radius);
    (first..last).for_each(|y| sums.iter_mut().zip(row(y)).for_each(|(sum, value)| *sum += value));
    for (y, blurred) in (0..).zip(to.chunks_exact_mut(side)) {
        for (((blurred, sum), leaving), entering) in
            blurred.iter_mut().zip(&mut sums).zip(row(y + first)).zip(row(y + last))
        {
            *blurred = (*sum - leaving * before_start + entering * before_end) * scale;
            *sum += entering - leaving;
        }
    }
}

fn transpose(from: &[f32], to: &mut [f32], side: usize) {
    for (column, row) in to.chunks_exact_mut(side).enumerate() {
        row.iter_mut().zip(from.chunks_exact(side)).for_each(|(value, source)| *value = source[column]);
    }
}

fn smoothstep(value: f32) -> f32 {
    let t = value.min(1.0);
    t * t * (3.0 - 2.0 * t)
}
