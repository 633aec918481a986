//! Whether the CPU pipeline itself gives another back end's colour under a tiny nudge.
//!
//! WebGPU fixes neither the fill rule nor the rounding, so a correct GPU may differ wherever a decision was close.
//! Each close decision is taken the other way here, by the code that renders. Being near an edge explains nothing.

use rayon::prelude::*;

use super::lanes::LANES;
use super::merge::{Sample, resolve};
use super::probe::{CoverageNudge, MOST_NUDGE, Probe, ShadingNudge, slot_of, tile_of};

use super::tile::{Fragment, Tile, UNCOVERED};
use crate::picture::{Rgba, TOLERANCE, channel_difference};
use crate::scene::Pass;

const DIRECTIONS: [[i32; 2]; 8] = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [1, -1], [-1, 1]];
/// How far the shaded point is moved, in pixels.
const SHADING_STEPS: [f32; 3] = [1.0 / 2048.0, 1.0 / 512.0, 1.0 / 128.0];
const THRESHOLD_SHIFT: f32 = 0.002;
/// Bounds the work where very many layers tie.
const MOST_TIED: usize = 12;
/// Bounds the combinations that are tried for four samples.
const MOST_COLORS: usize = 8;

/// Why a pixel may differ between correct back ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Explanation {
    /// The CPU gives the GPU's colour with its sample moved by at most 1/128 of a pixel.
    SamplePosition,
    /// Two surfaces are at the same depth but for rounding, and the GPU kept the other.
    DepthTie,
    /// A toon band, toon highlight or cut-out is within 0.002 of its threshold.
    Threshold,
}

/// The fragments that may show in one sample, in drawing order, each as its key and its rank in depth.
type Stack = Vec<(i32, i32)>;

fn shading_nudges() -> [[ShadingNudge; LANES]; 2] {
    let shifts = [0.0, THRESHOLD_SHIFT, -THRESHOLD_SHIFT]
        .map(|threshold_shift| ShadingNudge { threshold_shift, offset: [0.0; 2] });
    let moves =
        SHADING_STEPS.iter().flat_map(|step| DIRECTIONS.map(|direction| direction.map(|sign| sign as f32 * step)));
    let mut all = shifts.into_iter().chain(moves.map(|offset| ShadingNudge { offset, threshold_shift: 0.0 }));
    std::array::from_fn(|_| std::array::from_fn(|_| all.next().unwrap_or_default()))
}

impl Probe<'_> {
    /// For each pixel and the premultiplied colour that the GPU gave it, what explains that colour, if anything does.
    pub fn explain(&self, pixels: &[([u32; 2], Rgba)]) -> Vec<Option<Explanation>> {
        let mut order: Vec<usize> = (0..pixels.len()).collect();
        order.sort_by_key(|&index| tile_of(pixels[index].0));
        let steps = (1..=MOST_NUDGE).flat_map(|step| DIRECTIONS.map(|direction| direction.map(|sign| sign * step)));
        // How a clipped polygon is cut into triangles is the clipper's choice, and decides where the slivers are.
        let fans = (0..4).map(|fan_apex| CoverageNudge { offset: [0, 0], fan_apex });
        let nudges: Vec<CoverageNudge> =
            fans.chain(steps.map(|offset| CoverageNudge { offset, fan_apex: 0 })).collect();
        let explain_tile = |tile: &mut Box<Tile>, indices: &[usize]| -> Vec<(usize, Option<Explanation>)> {
            let places: Vec<[u32; 2]> = indices.iter().map(|&index| pixels[index].0).collect();
            let by_nudge: Vec<Vec<Fragment>> =
                nudges.iter().map(|&nudge| self.fragments(tile, &places, nudge)).collect();
            let explain = |&index: &usize| {
                let (pixel, wanted) = pixels[index];
                let own: Vec<&[Fragment]> = by_nudge.iter().map(|all| in_slot(all, slot_of(pixel))).collect();
                (index, self.explain_pixel(pixel, wanted, &own))
            };
            indices.iter().map(explain).collect()
        };
        let tiles = order.par_chunk_by(|&a, &b| tile_of(pixels[a].0) == tile_of(pixels[b].0));
        let mut found: Vec<(usize, Option<Explanation>)> =
            tiles.map_init(Tile::new, explain_tile).flatten_iter().collect();
        found.sort_unstable();
        found.into_iter().map(|(_, explanation)| explanation).collect()
    }

    fn explain_pixel(&self, pixel: [u32; 2], wanted: Rgba, by_nudge: &[&[Fragment]]) -> Option<Explanation> {
        let frame = self.pipeline.frame;
        let stacks: Vec<Vec<(Stack, Explanation)>> =
            (0..frame.samples).map(|sample| self.stacks(by_nudge, sample)).collect();
        let mut keys: Vec<i32> =
            stacks.iter().flatten().flat_map(|(stack, _)| stack.iter().map(|layer| layer.0)).collect();
        keys.sort_unstable();
        keys.dedup();
        let passes: Vec<Pass> = keys.iter().map(|&key| self.draw_of(key).pass).collect();

        let mut outcomes: Vec<Vec<(i32, Explanation)>> = vec![Vec::new(); frame.samples];
        for nudges in &shading_nudges() {
            let colors: Vec<[i32; LANES]> = keys.iter().map(|&key| self.shade(key, pixel, nudges, None)).collect();
            for (lane, nudge) in nudges.iter().enumerate() {
                for (outcomes, stacks) in outcomes.iter_mut().zip(&stacks) {
                    outcomes.clear();
                    outcomes.extend(stacks.iter().map(|(stack, cause)| {
                        let mut sample = Sample { depth: 0, color: i32::from_le_bytes(frame.background) };
                        for &(key, depth) in stack {
                            let index = keys.partition_point(|&known| known < key);
                            sample.merge(passes[index], Sample { depth, color: colors[index][lane] });
                        }
                        (sample.color, *cause)
                    }));
                    outcomes.sort_unstable();
                    outcomes.dedup_by_key(|outcome| outcome.0);
                    if frame.samples > 1 {
                        outcomes.truncate(MOST_COLORS);
                    }
                }
                if let Some(cause) = combination_giving(wanted, &outcomes, &mut [0; 4], 0) {
                    return Some(if nudge.threshold_shift == 0.0 { cause } else { Explanation::Threshold });
                }
            }
        }
        None
    }

    /// Every distinct way that a sample's fragments may come to be ordered.
    fn stacks(&self, by_nudge: &[&[Fragment]], sample: usize) -> Vec<(Stack, Explanation)> {
        let mut found: Vec<(Stack, Explanation)> = Vec::new();
        let mut add = |layers: &[(i32, f32)], cause: Explanation| {
            let stack = self.stack(layers);
            if found.len() < MOST_TIED * MOST_TIED && found.iter().all(|known| known.0 != stack) {
                found.push((stack, cause));
            }
        };
        for fragments in by_nudge {
            let covering: Vec<&Fragment> =
                fragments.iter().filter(|fragment| fragment.depths[sample] != UNCOVERED).collect();
            let mut layers: Vec<(i32, f32)> =
                covering.iter().map(|f| (f.key, f32::from_bits(f.depths[sample] as u32))).collect();
            add(&layers, Explanation::SamplePosition);
            let doubts: Vec<f32> =
                covering.iter().zip(&layers).map(|(f, layer)| f.doubt + self.depth_rounding(layer.1)).collect();
            let is_opaque = |index: &usize| self.draw_of(layers[*index].0).pass == Pass::Opaque;
            let floor =
                (0..layers.len()).filter(is_opaque).map(|index| layers[index].1 - doubts[index]).fold(0.0, f32::max);
            let may_show: Vec<usize> =
                (0..layers.len()).filter(|&index| layers[index].1 + doubts[index] >= floor).collect();
            for &index in may_show.iter().take(MOST_TIED) {
                let depth = layers[index].1;
                for &rival in may_show.iter().take(MOST_TIED).filter(|&&rival| rival != index) {
                    let rival_depth = layers[rival].1;
                    if depth <= rival_depth && rival_depth - depth <= doubts[index] + doubts[rival] {
                        layers[index].1 = rival_depth.next_up();
                        add(&layers, Explanation::DepthTie);
                    }
                }
                layers[index].1 = depth;
            }
        }
        found
    }

    /// A few units in the last place of the numbers that a depth is computed from.
    fn depth_rounding(&self, depth: f32) -> f32 {
        let (projection, is_parallel) = (self.pipeline.clip_from_eye, self.pipeline.frame.viewer.w == 0.0);
        // What is added to get the depth: the constant term in a parallel projection, and otherwise the term in z over w.
        let offset = match (is_parallel, self.pipeline.frame.eye_shift == 0.0) {
            (true, _) => projection.w_axis.z,
            (false, true) => projection.z_axis.z,
            (false, false) => 1.0,
        };
        4.0 * f32::EPSILON * (depth + offset.abs())
    }

    /// Drops what is behind the nearest opaque layer.
    fn stack(&self, layers: &[(i32, f32)]) -> Stack {
        let opaque = layers.iter().filter(|layer| self.draw_of(layer.0).pass == Pass::Opaque);
        let floor = opaque.map(|layer| layer.1).fold(0.0, f32::max);
        let mut depths: Vec<f32> = layers.iter().map(|layer| layer.1).filter(|&depth| depth >= floor).collect();
        depths.sort_by(f32::total_cmp);
        let rank = |depth: f32| 1 + depths.partition_point(|&other| other < depth) as i32;
        layers.iter().filter(|layer| layer.1 >= floor).map(|&(key, depth)| (key, rank(depth))).collect()
    }
}

fn in_slot(fragments: &[Fragment], slot: usize) -> &[Fragment] {
    let before = |slot: usize| fragments.partition_point(|fragment| fragment.slot < slot);
    &fragments[before(slot)..before(slot + 1)]
}

/// Tries each outcome of each sample from `sample` on.
fn combination_giving(
    wanted: Rgba,
    outcomes: &[Vec<(i32, Explanation)>],
    chosen: &mut [i32; 4],
    sample: usize,
) -> Option<Explanation> {
    let Some(choices) = outcomes.get(sample) else {
        return (channel_difference(resolve(&chosen[..sample]), wanted) <= TOLERANCE)
            .then_some(Explanation::SamplePosition);
    };
    choices.iter().find_map(|&(color, cause)| {
        chosen[sample] = color;
        combination_giving(wanted, outcomes, chosen, sample + 1).map(|later| later.max(cause))
    })
}
