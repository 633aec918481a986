//! Judging the GPU's picture by the reference's.

use std::fmt;

use super::renderer::Renderer;
use crate::error::Result;
use crate::frame::{Frame, Purpose, Rules};
use crate::passes::Passes;
use crate::picture::{Picture, Rgba, TOLERANCE, channel_difference, difference_picture};
use crate::reference::{self, Explanation};
use crate::scene::Scene;
use crate::view::View;

/// Close decisions are rare, so when more than one covered pixel in this many needs explaining, something is wrong.
const COVERED_PER_EXPLAINED: usize = 100;
/// In a tiny picture a handful of pixels is a large share by chance.
const ALWAYS_PLAUSIBLE: usize = 16;
/// Two depths are the same if they are within this share of each other, or a tenth of it of the whole range.
const DEPTH_TOLERANCE: f32 = 1e-4;
const EXPLAINED_COLOR: Rgba = [255, 200, 40, 255];

/// The GPU's picture of a frame, judged pixel by pixel by the reference's under the rules measured on that adapter.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// True if every differing pixel is explained, and they are no more than 1% of those covered; and if the same
    /// holds in each pass.
    pub agree: bool,
    /// Pixels in which either back end drew something.
    pub covered: usize,
    /// Pixels with a channel off by more than 2.
    pub differing: usize,
    /// Differing pixels where no tiny nudge makes the CPU pipeline give the GPU's colour.
    pub unexplained: usize,
    /// The most that any channel is off by.
    pub max_difference: u8,
    /// The first unexplained pixel, to trace.
    pub first_unexplained: Option<[u32; 2]>,
    /// The GPU adapter.
    pub adapter: String,
    /// The frames that were drawn before the picture, such as shadow maps.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub passes: Vec<PassComparison>,
    /// The GPU's picture.
    #[serde(skip)]
    pub gpu: Picture,
    /// The reference's picture, under the adapter's rules.
    #[serde(skip)]
    pub cpu: Picture,
    /// The picture in grey, with unexplained pixels in red and explained ones in yellow.
    #[serde(skip)]
    pub difference: Picture,
}

/// One of the passes before a picture, judged as the picture is. In all but the backdrop, a pixel is a depth.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PassComparison {
    /// `shadow map`, `depth for occlusion`, `depth for the floor` or `backdrop`.
    pub name: &'static str,
    /// True if every differing pixel is explained, and they are no more than 1% of those covered.
    pub agree: bool,
    /// Pixels in which either back end drew something.
    pub covered: usize,
    /// Pixels whose colour is off by more than 2, or whose depth is off by more than rounding can take it.
    pub differing: usize,
    /// Differing pixels that no tiny nudge explains.
    pub unexplained: usize,
}

impl Renderer {
    /// Draws on both back ends and judges the difference. The renderer must have a GPU.
    pub fn compare(&mut self, scene: &Scene, view: &View) -> Result<Comparison> {
        let mut whole = Comparison { adapter: self.adapter(), ..Comparison::default() };
        let mut pictures: [Vec<Picture>; 3] = Default::default();
        for (index, frame) in (0..).zip(&Frame::panes(scene, view)?) {
            let pane = self.compare_frame(frame, usize::MAX)?;
            whole.passes.extend(pane.passes);
            whole.covered += pane.covered;
            whole.differing += pane.differing;
            whole.unexplained += pane.unexplained;
            whole.max_difference = whole.max_difference.max(pane.max_difference);
            let unexplained = pane.first_unexplained.map(|[x, y]| [x + index * frame.size[0], y]);
            whole.first_unexplained = whole.first_unexplained.or(unexplained);
            pictures.iter_mut().zip([pane.gpu, pane.cpu, pane.difference]).for_each(|(panes, pane)| panes.push(pane));
        }
        [whole.gpu, whole.cpu, whole.difference] = pictures.map(|panes| Picture::side_by_side(panes).unpremultiplied());
        Ok(whole.judged())
    }

    /// Its pictures stay premultiplied. If more than `most_explained` pixels differ, none is tried for an explanation.
    /// Any such limit also leaves out the slow search for corners that were snapped the other way.
    ///
    /// Each pass is judged on its own, and both back ends then go on from the GPU's. So one rounding in a shadow map
    /// does not spread over the picture, and a wrong shader is named by its pass.
    pub(crate) fn compare_frame(&mut self, frame: &Frame, most_explained: usize) -> Result<Comparison> {
        let mut passes = Vec::new();
        let finished = Passes::default().run(frame, &mut |pass: &Frame, picture: &mut Picture| {
            let Comparison { agree, covered, differing, unexplained, gpu, .. } =
                self.compare_finished(pass, most_explained)?;
            passes.push(PassComparison { name: pass.purpose.name(), agree, covered, differing, unexplained });
            *picture = gpu;
            Ok(())
        })?;
        Ok(Comparison { passes, ..self.compare_finished(&finished, most_explained)? }.judged())
    }

    fn compare_finished(&mut self, frame: &Frame, most_explained: usize) -> Result<Comparison> {
        let mut gpu = Picture::default();
        self.gpu()?.draw_finished(frame, &mut gpu)?;
        let rules = self.gpu()?.rules()?;
        Ok(self.judge(frame, rules, gpu, most_explained))
    }

    /// Judges a picture that was drawn under these rules.
    fn judge(&mut self, frame: &Frame, rules: Rules, gpu: Picture, most_explained: usize) -> Comparison {
        let found = self.judge_pixels(frame, rules, gpu, most_explained);
        let is_limited = most_explained < usize::MAX;
        if found.agree || !rules.interpolates_snapped || is_limited {
            return found;
        }
        // One corner that is snapped the other way changes all of its triangles' pixels, yet is one close decision.
        let differing =
            |ours: &Picture| differing_pixels(frame, &found.gpu, ours).into_iter().map(|(pixel, _)| pixel).collect();
        let flipped = reference::flip_corners(frame, rules, &found.cpu, differing);
        if flipped == rules {
            return found;
        }
        let again = self.judge_pixels(frame, flipped, found.gpu.clone(), most_explained);
        if again.agree { again } else { found }
    }

    fn judge_pixels(&mut self, frame: &Frame, rules: Rules, gpu: Picture, most_explained: usize) -> Comparison {
        let mut cpu = Picture::default();
        // Under its own rules the fast pipeline gives the reference's bytes sooner. Most frames blend nothing.
        let blending = if frame.blended.is_empty() { Rules::STANDARD.blending } else { rules.blending };
        let covered = match (Rules { blending, ..rules }) == Rules::STANDARD {
            true => self.draw_finished_on_cpu(frame, &mut cpu),
            false => reference::draw(frame, &rules, &mut cpu),
        };
        let pairs = gpu.pixels().iter().zip(cpu.pixels()).filter(|(theirs, ours)| theirs != ours);
        let max_difference = pairs.map(|(&theirs, &ours)| channel_difference(theirs, ours)).max().unwrap_or(0);
        let differing = differing_pixels(frame, &gpu, &cpu);
        let only_on_gpu = differing.iter().filter(|&&([x, y], _)| cpu.pixel(x, y) == Some(frame.background)).count();
        let mut found = Comparison { covered: covered + only_on_gpu, max_difference, ..Comparison::default() };
        let is_depth_only = frame.purpose.is_depth_only();
        let is_worth_trying = (1..=most_explained).contains(&differing.len());
        let explanations =
            if is_worth_trying { reference::explain(frame, &rules, &differing) } else { vec![None; differing.len()] };
        // A steep triangle's depths round by more than the tolerance, and that is no close decision.
        let is_rounded_depth =
            |explanation: &&Option<Explanation>| is_depth_only && **explanation == Some(Explanation::Rounding);
        found.differing = differing.len() - explanations.iter().filter(is_rounded_depth).count();
        let mut difference = (frame.purpose == Purpose::Picture).then(|| difference_picture(&cpu, &gpu, TOLERANCE));
        for (&([x, y], _), explanation) in differing.iter().zip(explanations) {
            if explanation.is_none() {
                found.unexplained += 1;
                found.first_unexplained.get_or_insert([x, y]);
            } else if let Some(difference) = &mut difference {
                difference.pixels_mut()[y as usize * frame.size[0] as usize + x as usize] = EXPLAINED_COLOR;
            }
        }
        Comparison { gpu, cpu, difference: difference.unwrap_or_default(), ..found }.judged()
    }
}

/// The places where two pictures of a frame differ, in reading order, each with what the GPU has there.
fn differing_pixels(frame: &Frame, gpu: &Picture, cpu: &Picture) -> Vec<([u32; 2], Rgba)> {
    let differ = |theirs: Rgba, ours: Rgba| match frame.purpose.is_depth_only() {
        true => depths_differ(theirs, ours),
        false => channel_difference(theirs, ours) > TOLERANCE,
    };
    let pairs = gpu.pixels().iter().zip(cpu.pixels()).enumerate();
    let differing = pairs.filter(|&(_, (&theirs, &ours))| theirs != ours && differ(theirs, ours));
    differing.map(|(index, (&theirs, _))| (gpu.position(index), theirs)).collect()
}

/// For two pixels of a depth-only frame. NaN differs from everything.
fn depths_differ(first: Rgba, second: Rgba) -> bool {
    let [first, second] = [first, second].map(f32::from_le_bytes);
    let is_close = (first - second).abs() <= DEPTH_TOLERANCE * (second + 0.1);
    !is_close
}

impl Comparison {
    fn judged(self) -> Self {
        Self { agree: self.unexplained == 0 && self.is_plausible() && self.wrong_pass().is_none(), ..self }
    }

    fn is_plausible(&self) -> bool {
        self.differing <= ALWAYS_PLAUSIBLE.max(self.covered / COVERED_PER_EXPLAINED)
    }

    pub(crate) fn wrong_pass(&self) -> Option<&PassComparison> {
        self.passes.iter().find(|pass| !pass.agree)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { covered, differing, unexplained, max_difference, .. } = *self;
        let close = 100.0 * (1.0 - differing as f64 / covered.max(1) as f64);
        writeln!(f, "{}: {} and the CPU pipeline", if self.agree { "agree" } else { "DIFFER" }, self.adapter)?;
        writeln!(f, "{covered} pixels covered, {close:.4}% of them within {TOLERANCE} levels")?;
        write!(f, "{differing} differ, {unexplained} unexplained; the largest difference is {max_difference}")?;
        for PassComparison { name, agree, covered, differing, unexplained } in &self.passes {
            let verdict = if *agree { "agrees" } else { "DIFFERS" };
            write!(
                f,
                "\nthe {name} {verdict}: {covered} pixels covered, {differing} differ, {unexplained} unexplained"
            )?;
        }
        match self.first_unexplained {
            Some([x, y]) => {
                write!(f, "\nto see why, use `pinhole trace --backend gpu --pixel {x},{y}` with the same flags")
            }
            None if self.is_plausible() => Ok(()),
            None => write!(f, "\neach could be rounding, but not so many; the model may have surfaces that coincide"),
        }
    }
}

#[cfg(test)]
mod tests;
