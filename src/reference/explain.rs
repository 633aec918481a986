//! Whether the reference itself gives another back end's colour under a tiny nudge.
//!
//! The adapter's rules are measured, but not the last bits of its arithmetic, so a correct GPU may differ wherever a decision was close.
//! Each close decision is taken the other way here, by the code that draws. Being near an edge explains nothing.

use glam::Vec4;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::pixel_query::{pieces, triangles_near};
use super::setup::{Nudge, STEPS, Setup};
use super::target::{Pixel, Sample};
use super::triangle::{Shader, Triangle};
use crate::frame::{Blending, Frame, Rules};
use crate::picture::{Rgba, TOLERANCE, channel_difference};
use crate::scene::Pass;
use crate::shade::{Vector, average};

const DIRECTIONS: [[i8; 2]; 8] = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [1, -1], [-1, 1]];
/// How far corners are moved before they are snapped, in pixels: about the rounding of the vertex stage.
const CORNER_STEPS: [f32; 2] = [Rules::CORNER_ROUNDING / 8.0, Rules::CORNER_ROUNDING];
/// How far samples are moved, in pixels. It allows for a guard band: edges that are snapped outside the picture.
const SAMPLE_STEPS: [f32; 2] = [1.0 / 256.0, 1.0 / 128.0];
/// How far the shaded point is moved, in pixels.
const SHADING_STEPS: [f32; 3] = [1.0 / 2048.0, 1.0 / 512.0, 1.0 / 128.0];
const THRESHOLD_SHIFT: f32 = 0.002;
/// How far a blended fragment's colour is moved before it is multiplied by its alpha, in levels.
const COLOR_STEPS: [f32; 2] = [1.0 / 8.0, 1.0 / 2.0];
/// How far its alpha is moved, in levels.
const ALPHA_STEP: f32 = 1.0 / 256.0;
/// Bounds the work where very many candidates tie.
const MOST_TIED: usize = 12;
/// Bounds the combinations that are tried for four samples.
const MOST_COLORS: usize = 8;

/// Why a pixel may differ between correct back ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Explanation {
    /// The CPU gives the GPU's colour with its sample, or a corner, moved by at most 1/128 of a pixel.
    SamplePosition,
    /// Two surfaces are at the same depth but for rounding, and the GPU kept the other.
    DepthTie,
    /// A toon band, toon highlight, cut-out or change of texture filter is within 0.002 of its threshold.
    Threshold,
    /// Transparent layers round the other way when their colour moves by half a level, and the differences add up.
    Rounding,
}

/// A small change to the fragment stage. The default changes nothing.
#[derive(Clone, Copy, Default)]
struct ShadingNudge {
    /// The shaded point moves by so many pixels.
    place: [f32; 2],
    threshold: f32,
    /// So many levels are added to each blended fragment's red, green and blue, before its alpha multiplies them.
    color: [f32; 3],
    /// So many are added to its alpha.
    alpha: f32,
    /// Whether every second layer keeps its output, as when only some of them round the other way.
    spares_every_second: bool,
}

/// A triangle that covers a sample, and so may show in it.
#[derive(Clone, Copy)]
struct Candidate {
    /// Which of the pixel's shaders colours it.
    shader: usize,
    pass: Pass,
    depth: f32,
    /// How far a correct rasteriser's depth may be from that.
    error_bound: f32,
}

/// The candidates that may show in one sample, in drawing order, each as its shader and its rank in depth.
type Stack = Vec<(usize, u16)>;
/// A triangle's pieces under each nudge, each with the bound on the error in its depths.
type Nudged<'a> = Vec<Vec<(f32, Setup<'a>)>>;

/// Each of the steps in each of the eight directions.
fn moves(steps: &[f32]) -> impl Iterator<Item = [f32; 2]> + '_ {
    steps.iter().flat_map(|step| DIRECTIONS.map(|direction| direction.map(|sign| f32::from(sign) * step)))
}

/// For each pixel, in reading order, and the premultiplied colour or the depth that the GPU gave it: what explains that.
pub fn explain(frame: &Frame, rules: &Rules, pixels: &[(Pixel, Rgba)]) -> Vec<Option<Explanation>> {
    // How a clipped polygon is cut into triangles is the clipper's choice, and decides where the slivers are.
    let fans = (0..4).map(|fan_apex| Nudge { fan_apex, ..Nudge::NONE });
    let nudges: Vec<Nudge> = fans.chain(moves(&CORNER_STEPS).map(|corners| Nudge { corners, ..Nudge::NONE })).collect();
    let set_up = |id: u32| -> Nudged {
        let Some(triangle) = Triangle::transform(frame, id) else { return Vec::new() };
        let under = |&nudge: &Nudge| {
            let all = pieces(&triangle, rules, nudge).into_iter();
            all.map(|(window, setup)| (depth_error_bound(window, &setup), setup)).collect()
        };
        nudges.iter().map(under).collect()
    };
    let near = triangles_near(frame, &pixels.iter().map(|&(pixel, _)| pixel).collect::<Vec<Pixel>>());
    let explain_run = |(pixels, near): (&[(Pixel, Rgba)], &[Vec<u32>])| {
        // Neighbouring pixels have mostly the same triangles.
        let mut known: FxHashMap<u32, Nudged> = FxHashMap::default();
        let explain_one = |(&(pixel, wanted), ids): (&(Pixel, Rgba), &Vec<u32>)| {
            known.retain(|id, _| ids.contains(id));
            ids.iter().for_each(|&id| _ = known.entry(id).or_insert_with(|| set_up(id)));
            let triangles: Vec<&Nudged> = ids.iter().map(|id| &known[id]).collect();
            match frame.purpose.is_depth_only() {
                true => depth_giving(frame, pixel, &triangles, nudges.len(), f32::from_le_bytes(wanted)),
                false => Possibilities::at(frame, rules, pixel, &triangles, nudges.len()).giving(wanted),
            }
        };
        pixels.iter().zip(near).map(explain_one).collect::<Vec<Option<Explanation>>>()
    };
    pixels.par_chunks(256).zip(near.par_chunks(256)).flat_map_iter(explain_run).collect()
}

/// Each nudge of the corners by its number, and then each shift of the samples.
fn placements(nudges: usize) -> impl Iterator<Item = (usize, [i64; 2])> {
    let shifted = moves(&SAMPLE_STEPS).map(|shift| (0, shift.map(|pixels| (pixels * STEPS as f32) as i64)));
    (0..nudges).map(|nudge| (nudge, [0; 2])).chain(shifted)
}

/// For a depth-only frame: whether under some nudge a triangle has the wanted depth, and none is surely nearer.
/// If that needs no nudge at all, the depths differ only by rounding.
fn depth_giving(frame: &Frame, pixel: Pixel, triangles: &[&Nudged], nudges: usize, wanted: f32) -> Option<Explanation> {
    let is_given_under = |(nudge, shift): (usize, [i64; 2])| {
        let mut is_found = wanted == 0.0;
        for (error_bound, setup) in triangles.iter().filter_map(|nudged| nudged.get(nudge)).flatten() {
            let Some(depth) = setup.depths_in(pixel, shift)[0] else { continue };
            let (bound, [may_be_there, may_be_cut]) =
                (error_bound + depth_rounding(frame, depth), cut_out_cases(setup, pixel));
            if depth - bound > wanted && !may_be_cut {
                return false;
            }
            is_found |= may_be_there && (depth - wanted).abs() <= bound;
        }
        is_found
    };
    let found = placements(nudges).position(is_given_under)?;
    Some(if found == 0 { Explanation::Rounding } else { Explanation::SamplePosition })
}

/// Whether some nudge of the shading leaves the triangle in the pixel, and whether some cuts it away.
fn cut_out_cases(setup: &Setup, pixel: Pixel) -> [bool; 2] {
    if setup.triangle.draw().pass != Pass::CutOut {
        return [true, false];
    }
    let (shader, mut cases) = (setup.shader(), [false; 2]);
    let thresholds = [THRESHOLD_SHIFT, -THRESHOLD_SHIFT].map(|shift| ([0.0; 2], shift));
    for (moved, shift) in moves(&SHADING_STEPS).map(|moved| (moved, 0.0)).chain(thresholds) {
        let [.., alpha] = shader.color_at([0, 1].map(|axis| pixel[axis] as f32 + 0.5 + moved[axis]), shift, None);
        cases[usize::from(alpha == 0.0)] = true;
    }
    cases
}

/// Every way that one pixel may come to be drawn.
struct Possibilities<'a> {
    frame: &'a Frame,
    blending: Blending,
    pixel: Pixel,
    /// Each distinct way that a triangle is shaded, and a piece that is shaded so.
    shaders: Vec<(Shader<'a>, &'a Setup<'a>)>,
    /// For each sample, every stack that some nudge gives, and the kind of that nudge. The first needs no nudge.
    stacks: Vec<Vec<(Stack, Explanation)>>,
}

impl<'a> Possibilities<'a> {
    fn at(frame: &'a Frame, rules: &Rules, pixel: Pixel, triangles: &[&'a Nudged<'a>], nudges: usize) -> Self {
        let mut found = Self {
            frame,
            blending: rules.blending,
            pixel,
            shaders: Vec::new(),
            stacks: vec![Vec::new(); frame.samples],
        };
        let mut candidates: [Vec<Candidate>; 4] = Default::default();
        for (nudge, shift) in placements(nudges) {
            candidates.iter_mut().for_each(Vec::clear);
            for (error_bound, setup) in triangles.iter().filter_map(|nudged| nudged.get(nudge)).flatten() {
                for (candidates, depth) in candidates.iter_mut().zip(setup.depths_in(pixel, shift)) {
                    let Some(depth) = depth else { continue };
                    let (shader, pass) = (found.shader_for(setup), setup.triangle.draw().pass);
                    candidates.push(Candidate {
                        shader,
                        pass,
                        depth,
                        error_bound: error_bound + depth_rounding(frame, depth),
                    });
                }
            }
            found
                .stacks
                .iter_mut()
                .zip(&mut candidates)
                .for_each(|(stacks, candidates)| add_orders(candidates, stacks));
        }
        found
    }

    /// The index of the piece's shader, which is added if it is new.
    fn shader_for(&mut self, setup: &'a Setup<'a>) -> usize {
        let is_same = |known: &Setup| {
            let is_same_triangle = std::ptr::eq(known.triangle.draw(), setup.triangle.draw())
                && known.triangle.primitive == setup.triangle.primitive;
            is_same_triangle && known.side == setup.side && known.corners == setup.corners
        };
        self.shaders.iter().position(|(_, known)| is_same(known)).unwrap_or_else(|| {
            self.shaders.push((setup.shader(), setup));
            self.shaders.len() - 1
        })
    }

    /// The nudge, if there is one, under which the pixel gets the wanted colour.
    fn giving(&self, wanted: Rgba) -> Option<Explanation> {
        let none = ShadingNudge::default();
        let under =
            |nudge: ShadingNudge| combination_giving(wanted, &self.outcomes(nudge, wanted), &mut [[0; 4]; 4], 0);
        let mut thresholds =
            [THRESHOLD_SHIFT, -THRESHOLD_SHIFT].into_iter().map(|threshold| ShadingNudge { threshold, ..none });
        under(none)
            .or_else(|| thresholds.find_map(under).and(Some(Explanation::Threshold)))
            .or_else(|| moves(&SHADING_STEPS).find_map(|place| under(ShadingNudge { place, ..none })))
            .or_else(|| self.output_nudges(wanted).into_iter().find_map(under).and(Some(Explanation::Rounding)))
    }

    /// Layers that look alike are close to rounding the other way together, and then each adds a level to the difference.
    /// These nudges move each colour channel that is too far off towards the wanted one, and the alpha either way.
    fn output_nudges(&self, wanted: Rgba) -> Vec<ShadingNudge> {
        if self.shaders.iter().all(|(_, setup)| setup.triangle.draw().pass != Pass::Blended) {
            return Vec::new();
        }
        let (none, mut shaded) = (ShadingNudge::default(), vec![None; self.shaders.len()]);
        let samples: Vec<Rgba> =
            self.stacks.iter().map(|stacks| self.color_of(&stacks[0].0, none, &mut shaded)).collect();
        let ours = average(samples.into_iter());
        let signs = [0, 1, 2].map(|i| match ours[i].abs_diff(wanted[i]) > TOLERANCE {
            true => (f32::from(wanted[i]) - f32::from(ours[i])).signum(),
            false => 0.0,
        });
        let colors = COLOR_STEPS.into_iter().map(|step| signs.map(|sign| sign * step));
        let nudges =
            colors.flat_map(|color| [0.0, ALPHA_STEP, -ALPHA_STEP].map(|alpha| ShadingNudge { color, alpha, ..none }));
        nudges.flat_map(|nudge| [nudge, ShadingNudge { spares_every_second: true, ..nudge }]).collect()
    }

    /// For each sample, the colours that its stacks come to. Of very many, those nearest the wanted one are kept.
    fn outcomes(&self, nudge: ShadingNudge, wanted: Rgba) -> Vec<Vec<(Rgba, Explanation)>> {
        let mut shaded = vec![None; self.shaders.len()];
        let of_sample = |stacks: &Vec<(Stack, Explanation)>| {
            let mut outcomes: Vec<(Rgba, Explanation)> =
                stacks.iter().map(|(stack, cause)| (self.color_of(stack, nudge, &mut shaded), *cause)).collect();
            outcomes.sort_unstable();
            outcomes.dedup_by_key(|outcome| outcome.0);
            if self.stacks.len() > 1 && outcomes.len() > MOST_COLORS {
                outcomes.sort_by_key(|&(color, _)| channel_difference(color, wanted));
                outcomes.truncate(MOST_COLORS);
            }
            outcomes
        };
        self.stacks.iter().map(of_sample).collect()
    }

    /// Draws a stack into one sample. `shaded` remembers each shader's output under this nudge.
    fn color_of(&self, stack: &Stack, nudge: ShadingNudge, shaded: &mut [Option<[f32; 4]>]) -> Rgba {
        let place = [0, 1].map(|axis| self.pixel[axis] as f32 + 0.5 + nudge.place[axis]);
        let mut sample = Sample::cleared(self.frame);
        for (layer, &(index, rank)) in stack.iter().enumerate() {
            let (shader, setup) = &self.shaders[index];
            let pass = setup.triangle.draw().pass;
            let mut color = *shaded[index].get_or_insert_with(|| shader.color_at(place, nudge.threshold, None));
            if pass == Pass::Blended && !(nudge.spares_every_second && layer % 2 == 1) {
                let [r, g, b] = nudge.color.map(|levels| levels * color[3]);
                color = (Vec4::from(color) + Vec4::new(r, g, b, nudge.alpha) / 255.0).into();
            }
            sample.merge(Some(rank.into()), color, pass, self.blending);
        }
        sample.color
    }
}

/// Adds the order that a sample's candidates are in, and each that a close tie in depth would give if it went the other way.
fn add_orders(candidates: &mut [Candidate], found: &mut Vec<(Stack, Explanation)>) {
    let mut add = |candidates: &[Candidate], cause: Explanation| {
        let stack = stack(candidates);
        if found.len() < MOST_TIED * MOST_TIED && found.iter().all(|known| known.0 != stack) {
            found.push((stack, cause));
        }
    };
    add(candidates, Explanation::SamplePosition);
    let opaque = candidates.iter().filter(|candidate| candidate.pass == Pass::Opaque);
    let opaque_depth = opaque.map(|candidate| candidate.depth - candidate.error_bound).fold(0.0, f32::max);
    let may_show: Vec<usize> = (0..candidates.len())
        .filter(|&index| candidates[index].depth + candidates[index].error_bound >= opaque_depth)
        .take(MOST_TIED)
        .collect();
    for &index in &may_show {
        let candidate = candidates[index];
        for &rival in may_show.iter().filter(|&&rival| rival != index) {
            let rival = candidates[rival];
            if candidate.depth <= rival.depth
                && rival.depth - candidate.depth <= candidate.error_bound + rival.error_bound
            {
                candidates[index].depth = rival.depth.next_up();
                add(candidates, Explanation::DepthTie);
            }
        }
        candidates[index] = candidate;
    }
}

/// The stack of the candidates, without those that are behind the nearest opaque one.
fn stack(candidates: &[Candidate]) -> Stack {
    let opaque_depth = candidates
        .iter()
        .filter(|candidate| candidate.pass == Pass::Opaque)
        .map(|candidate| candidate.depth)
        .fold(0.0, f32::max);
    let showing = || candidates.iter().filter(|candidate| candidate.depth >= opaque_depth);
    let rank = |depth: f32| 1 + showing().filter(|other| other.depth < depth).count() as u16;
    showing().map(|candidate| (candidate.shader, rank(candidate.depth))).collect()
}

/// How far a correct rasteriser's depths may be from this triangle's: by its slope over 1/256 of a pixel, and by the
/// rounding of its plane. The area is a difference of two products, so a thinner triangle has a less certain plane.
fn depth_error_bound([a, b, c]: [Vector<f32>; 3], setup: &Setup) -> f32 {
    let (ab, ac) = (b - a, c - a);
    let (first, second) = (ab.x * ac.y, ac.x * ab.y);
    let extent = ab.x.abs() + ab.y.abs() + ac.x.abs() + ac.y.abs();
    let rounding = (first.abs() + second.abs()) * (8.0 * f32::EPSILON) + extent * 1e-4;
    let of_plane = (ab.z.abs() + ac.z.abs()) * rounding / (first - second).abs().max(1e-20);
    of_plane + (setup.depth.slope[0].abs() + setup.depth.slope[1].abs()) / 256.0
}

/// The rounding of a depth itself, which is a few units in the last place of the numbers that it is computed from.
fn depth_rounding(frame: &Frame, depth: f32) -> f32 {
    // What is added to get the depth: the constant term in a parallel projection, and otherwise the term in z over w.
    let offset = match (frame.viewer.w == 0.0, frame.eye_shift == 0.0) {
        (true, _) => frame.clip_from_eye.w_axis.z,
        (false, true) => frame.clip_from_eye.z_axis.z,
        (false, false) => 1.0,
    };
    4.0 * f32::EPSILON * (depth + offset.abs())
}

/// Looks for a colour for each sample, out of its `outcomes`, such that their average is the wanted one. Those before
/// `sample` are `chosen` already.
fn combination_giving(
    wanted: Rgba,
    outcomes: &[Vec<(Rgba, Explanation)>],
    chosen: &mut [Rgba; 4],
    sample: usize,
) -> Option<Explanation> {
    let Some(choices) = outcomes.get(sample) else {
        let color = average(chosen[..sample].iter().copied());
        return (channel_difference(color, wanted) <= TOLERANCE).then_some(Explanation::SamplePosition);
    };
    choices.iter().find_map(|&(color, cause)| {
        chosen[sample] = color;
        combination_giving(wanted, outcomes, chosen, sample + 1).map(|later| later.max(cause))
    })
}
