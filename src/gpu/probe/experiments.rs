//! A function for each rule. In what it draws, each pixel is an experiment of its own.

use std::ops::RangeInclusive;

use glam::{Vec2, vec2};

use super::drawing::{Polygon, Probe, SIDE, State, source};
use crate::error::{Error, Result};
use crate::frame::{Blending, Derivative, Rules, SectionCut, Snapping};
use crate::gpu::device::Gpu;
use crate::picture::{Picture, channel_difference};
use crate::shade::blend;

/// A finer grid than these is taken as the finest; `compare` allows for more than the difference.
const SUBPIXEL_BITS: RangeInclusive<u32> = 1..=12;

pub fn measure(gpu: &Gpu) -> Result<Rules> {
    rules_of(&Probe::new(gpu, source(gpu.has_clip_distances))?)
}

/// Later experiments are laid out by the rules that earlier ones found.
pub fn rules_of(probe: &Probe) -> Result<Rules> {
    let mut rules = Rules::STANDARD;
    [rules.covers_left_edges, rules.covers_top_edges] = fill_rule(probe)?;
    (rules.subpixel_bits, rules.snapping[0]) = grid(probe, 0, rules.covers_left_edges, SUBPIXEL_BITS)?;
    (_, rules.snapping[1]) = grid(probe, 1, rules.covers_top_edges, rules.subpixel_bits..=rules.subpixel_bits)?;
    rules.interpolates_snapped = interpolates_snapped(probe, rules.subpixel_bits)?;
    rules.coverage_samples = coverage_samples(probe, &rules)?;
    rules.depth_samples = depth_samples(probe, &rules)?;
    rules.sections = sections(probe)?;
    rules.derivatives = derivatives(probe)?;
    rules.blending = blending(probe)?;
    Ok(rules)
}

/// Whether a shader reads each of two uniforms from its own binding.
pub fn keeps_bindings_apart(gpu: &Gpu) -> Result<bool> {
    let state =
        State { fragment_entry: "fragment_uniforms", uniforms: Some([[0.0; 4], [1.0; 4]]), ..State::ONE_SAMPLE };
    let picture = Probe::new(gpu, source(false))?.draw(state, [Polygon::whole_pixel([1, 1])])?;
    Ok(grey(&picture, [1, 1]) == 255)
}

/// Every pixel of the probe's picture, in reading order.
fn pixels() -> impl Iterator<Item = [u32; 2]> {
    (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| [x, y]))
}

fn grey(picture: &Picture, [x, y]: [u32; 2]) -> u8 {
    picture.pixel(x, y).map_or(0, |pixel| pixel[0])
}

/// Whether a left edge covers a pixel's centre that lies exactly on it, and whether a top edge does.
fn fill_rule(probe: &Probe) -> Result<[bool; 2]> {
    let (left, top) = ([1, 1], [3, 1]);
    let rectangles = [
        Polygon::rectangle(left, vec2(0.5, 0.0), vec2(1.0, 0.75)),
        Polygon::rectangle(top, vec2(0.0, 0.5), vec2(0.75, 1.0)),
    ];
    let picture = probe.draw(State::ONE_SAMPLE, rectangles)?;
    Ok([left, top].map(|pixel| grey(&picture, pixel) > 0))
}

/// The sub-pixel bits, out of `possible_bits`, and the snapping along one axis: 0 for across, or 1 for down.
/// `covers_its_edge` is what the fill rule says of a left edge, or of a top one.
///
/// Each pixel has a triangle with one edge that passes close to the centre, so snapping decides whether the centre is
/// covered. The answer is the grid that predicts the most pixels.
fn grid(
    probe: &Probe,
    axis: usize,
    covers_its_edge: bool,
    possible_bits: RangeInclusive<u32>,
) -> Result<(u32, Snapping)> {
    // These are the distances of the edge's two ends from the centre, along the axis. They halve from row to row.
    let ends_in = |[column, row]: [u32; 2]| {
        let distance = |choice: u32| [-0.9, -0.3, 0.3, 0.9][choice as usize] / (4 << row.min(11)) as f32;
        // Only slanted edges tell truncation from rounding on a grid that is twice as coarse. Down the picture the
        // bits are known, and the edges stay level, because a slanted one is no top edge to the fill rule.
        [distance(column % 4), distance(if axis == 0 { column / 4 } else { column % 4 })]
    };
    let triangle = |pixel: [u32; 2]| {
        let [first, second] = ends_in(pixel);
        let corners = [vec2(0.5 + first, 0.0), vec2(1.0, 0.5), vec2(0.5 + second, 1.0)];
        Polygon::new(pixel, &corners.map(|corner| vec2(corner[axis], corner[1 - axis])))
    };
    let picture = probe.draw(State::ONE_SAMPLE, pixels().map(triangle))?;

    let mispredicted = |&(bits, snapping): &(u32, Snapping)| {
        let is_predicted_covered = |pixel: [u32; 2]| {
            let [first, second] = ends_in(pixel).map(|end| snapping.snap(end, bits));
            let middle = first.midpoint(second);
            middle < 0.0 || (middle == 0.0 && covers_its_edge)
        };
        pixels().filter(|&pixel| is_predicted_covered(pixel) != (grey(&picture, pixel) > 0)).count()
    };
    let ways = [Snapping::Nearest, Snapping::Floor, Snapping::Ceiling];
    let grids = ways.into_iter().flat_map(|snapping| possible_bits.clone().map(move |bits| (bits, snapping)));
    Ok(grids.min_by_key(mispredicted).unwrap_or((Rules::STANDARD.subpixel_bits, Snapping::Nearest)))
}

/// Whether attributes are interpolated from the snapped corners, and not from the exact ones.
fn interpolates_snapped(probe: &Probe, bits: u32) -> Result<bool> {
    // The grey is ½ at the centre, and rises by 1 with each step of the grid. Snapping moves the corners by at least ⅜
    // of a step, and if it moves their greys along, the centre's changes by as much.
    let step = 1.0 / (1 << bits) as f32;
    let ramp = Polygon::rectangle([1, 1], vec2(0.5 - 1.625 * step, 0.0), vec2(0.5 + 2.375 * step, 1.0));
    let picture = probe.draw(State::ONE_SAMPLE, [ramp.with_grey(|place| 0.5 + (place.x - 0.5) / step)])?;
    Ok(grey(&picture, [1, 1]).abs_diff(128) > 48)
}

/// A square whose side is a sixteenth of a pixel. Of the positions that a sample can have, it covers only `position`.
fn cell(pixel: [u32; 2], position: [u8; 2], rules: &Rules) -> Polygon {
    let before = vec2(f32::from(!rules.covers_left_edges), f32::from(!rules.covers_top_edges));
    let min = Vec2::from(position.map(f32::from)) - before;
    Polygon::rectangle(pixel, min / 16.0, (min + 1.0) / 16.0)
}

/// Where in a pixel its four samples are tested for coverage.
fn coverage_samples(probe: &Probe, rules: &Rules) -> Result<[[u8; 2]; 4]> {
    // Pixel x, y tries the position x, y.
    let position_in = |pixel: [u32; 2]| pixel.map(|side| side as u8);
    let picture = probe.draw(State::FOUR_SAMPLES, pixels().map(|pixel| cell(pixel, position_in(pixel), rules)))?;
    let found: Vec<[u8; 2]> = pixels().filter(|&pixel| grey(&picture, pixel) > 0).map(position_in).collect();
    found.try_into().map_err(|found: Vec<[u8; 2]>| {
        Error::Gpu(format!("{} cannot be measured: {} of its 4 samples were found", probe.gpu.name(), found.len()))
    })
}

/// Where each of those samples takes its depth.
fn depth_samples(probe: &Probe, rules: &Rules) -> Result<[[u8; 2]; 4]> {
    // A black slope gets nearer along one axis of the pixel. A level white cell over one sample shows only if it is
    // nearer than the slope is where that sample's depth is taken. A row of pixels tries ever nearer cells.
    let depth_at = |share: f32| 0.25 + 0.5 * share;
    let row = |sample: usize, axis: usize| (2 * sample + axis) as u32;
    let mut polygons = Vec::new();
    for (sample, axis) in (0..4).flat_map(|sample| [(sample, 0), (sample, 1)]) {
        for column in 0..SIDE {
            let (pixel, level) = ([column, row(sample, axis)], depth_at((column as f32 + 0.5) / 16.0));
            polygons.push(Polygon::whole_pixel(pixel).with_depth(|place| depth_at(place[axis])).with_grey(|_| 0.0));
            polygons.push(cell(pixel, rules.coverage_samples[sample], rules).with_depth(|_| level));
        }
    }
    let picture = probe.draw(State::FOUR_SAMPLES, polygons)?;
    let hidden_in = |row: u32| (0..SIDE).filter(|&column| grey(&picture, [column, row]) == 0).count() as u8;
    Ok(std::array::from_fn(|sample| [0, 1].map(|axis| hidden_in(row(sample, axis)))))
}

/// Whether a section plane clips triangles, or drops whole samples or pixels.
fn sections(probe: &Probe) -> Result<SectionCut> {
    if !probe.gpu.has_clip_distances {
        // `section_mask.wgsl` then does the cutting.
        return Ok(SectionCut::BySample);
    }
    // The cut keeps the pixel's centre, and drops a sample.
    let cut = Polygon::whole_pixel([1, 1]).with_grey(|place| place.x - 0.4375);
    let picture = probe.draw(State { vertex_entry: "vertex_cut", ..State::FOUR_SAMPLES }, [cut])?;
    Ok(if grey(&picture, [1, 1]) == 255 { SectionCut::ByPixel } else { SectionCut::Clipped })
}

/// Where in a block of 2×2 pixels the derivatives are taken: across, and down.
///
/// The shaders ask for fine derivatives, but Metal and OpenGL before 4.5 have no way to pass that on.
fn derivatives(probe: &Probe) -> Result<[Derivative; 2]> {
    let block = Polygon::rectangle([0, 0], Vec2::ZERO, Vec2::splat(2.0));
    let picture = probe.draw(State { fragment_entry: "fragment_derivatives", ..State::ONE_SAMPLE }, [block])?;
    let [top_left, bottom_right] = [0, 1].map(|side| picture.pixel(side, side).unwrap_or_default());
    Ok([0, 1].map(|axis| match (top_left[axis], bottom_right[axis]) {
        (0, 0) => Derivative::CoarseFirst,
        (0, _) => Derivative::Fine,
        _ => Derivative::CoarseSecond,
    }))
}

/// Each pixel has a transparent grey over an opaque one. The answer is the rounding that predicts them most closely.
fn blending(probe: &Probe) -> Result<Blending> {
    let behind = |[_, row]: [u32; 2]| 255 - 13 * row as u8;
    let front = |[column, row]: [u32; 2]| {
        // Twentieths include the opacities that lie halfway between two bytes, such as 0.3.
        let alpha = (column + 1) as f32 / 20.0;
        let grey = alpha * (row + 1) as f32 / 17.0;
        [grey, grey, grey, alpha]
    };
    let layers = |pixel: [u32; 2]| {
        let [grey, _, _, alpha] = front(pixel);
        let opaque = Polygon::whole_pixel(pixel).with_grey(|_| f32::from(behind(pixel)) / 255.0);
        [opaque, Polygon::whole_pixel(pixel).with_grey(|_| grey).with_alpha(alpha)]
    };
    let picture = probe.draw(State { is_blended: true, ..State::ONE_SAMPLE }, pixels().flat_map(layers))?;

    let levels_off = |&blending: &Blending| -> u32 {
        let predicted = pixels().map(|at| blend(front(at), [behind(at), behind(at), behind(at), 255], blending));
        predicted.zip(picture.pixels()).map(|(ours, &theirs)| u32::from(channel_difference(ours, theirs))).sum()
    };
    let ways = [Blending::Bytes, Blending::BytesTiesToEven, Blending::Floats];
    Ok(ways.into_iter().min_by_key(levels_off).unwrap_or(Blending::Bytes))
}
