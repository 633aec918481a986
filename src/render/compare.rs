//! Judging the GPU's picture by the reference's.

use std::fmt;

use super::renderer::Renderer;
use crate::error::Result;
use crate::frame::{Frame, Rules};
use crate::picture::{Picture, Rgba, TOLERANCE, channel_difference, difference_picture};
use crate::reference;
use crate::scene::Scene;
use crate::view::View;

/// Close decisions are rare, so when more than one covered pixel in this many needs explaining, something is wrong.
const COVERED_PER_EXPLAINED: usize = 100;
/// In a tiny picture a handful of pixels is a large share by chance.
const ALWAYS_PLAUSIBLE: usize = 16;
const EXPLAINED_COLOR: Rgba = [255, 200, 40, 255];

/// The GPU's picture of a frame, judged pixel by pixel by the reference's under the rules measured on that adapter.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// True if every differing pixel is explained, and they are no more than 1% of those covered.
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

impl Renderer {
    /// Draws on both back ends and judges the difference. The renderer must have a GPU.
    pub fn compare(&mut self, scene: &Scene, view: &View) -> Result<Comparison> {
        let mut whole = Comparison { adapter: self.adapter(), ..Comparison::default() };
        let mut pictures: [Vec<Picture>; 3] = Default::default();
        for (index, frame) in (0..).zip(&Frame::panes(scene, view)?) {
            let pane = self.compare_frame(frame, usize::MAX)?;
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
    pub(crate) fn compare_frame(&mut self, frame: &Frame, most_explained: usize) -> Result<Comparison> {
        let (gpu, mut cpu) = (self.gpu()?.draw(frame)?, Picture::default());
        let rules = self.gpu()?.rules()?;
        // Under its own rules the fast pipeline gives the reference's bytes sooner. Most frames blend nothing.
        let blending = if frame.blended.is_empty() { Rules::STANDARD.blending } else { rules.blending };
        let covered = match (Rules { blending, ..rules }) == Rules::STANDARD {
            true => self.draw_on_cpu(frame, &mut cpu),
            false => reference::draw(frame, &rules, &mut cpu),
        };
        let mut found = Comparison { covered, ..Comparison::default() };
        let mut difference = difference_picture(&cpu, &gpu, TOLERANCE);
        let mut differing: Vec<([u32; 2], Rgba)> = Vec::new();
        for (index, (&theirs, &ours)) in gpu.pixels().iter().zip(cpu.pixels()).enumerate().filter(|(_, (a, b))| a != b)
        {
            found.max_difference = found.max_difference.max(channel_difference(theirs, ours));
            if channel_difference(theirs, ours) > TOLERANCE {
                found.covered += usize::from(ours == frame.background);
                differing.push((gpu.position(index), theirs));
            }
        }
        let is_worth_trying = (1..=most_explained).contains(&differing.len());
        let explanations =
            if is_worth_trying { reference::explain(frame, &rules, &differing) } else { vec![None; differing.len()] };
        for (&([x, y], _), explanation) in differing.iter().zip(explanations) {
            if explanation.is_some() {
                difference.pixels_mut()[y as usize * frame.size[0] as usize + x as usize] = EXPLAINED_COLOR;
            } else {
                found.unexplained += 1;
                found.first_unexplained.get_or_insert([x, y]);
            }
        }
        Ok(Comparison { differing: differing.len(), gpu, cpu, difference, ..found }.judged())
    }
}

impl Comparison {
    fn judged(self) -> Self {
        let is_plausible = self.differing <= ALWAYS_PLAUSIBLE.max(self.covered / COVERED_PER_EXPLAINED);
        Self { agree: self.unexplained == 0 && is_plausible, ..self }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { covered, differing, unexplained, max_difference, .. } = *self;
        let close = 100.0 * (1.0 - differing as f64 / covered.max(1) as f64);
        writeln!(f, "{}: {} and the CPU pipeline", if self.agree { "agree" } else { "DIFFER" }, self.adapter)?;
        writeln!(f, "{covered} pixels covered, {close:.4}% of them within {TOLERANCE} levels")?;
        write!(f, "{differing} differ, {unexplained} unexplained; the largest difference is {max_difference}")?;
        match self.first_unexplained {
            Some([x, y]) => {
                write!(f, "\nto see why, use `pinhole trace --backend gpu --pixel {x},{y}` with the same flags")
            }
            None if self.agree => Ok(()),
            None => write!(f, "\neach could be rounding, but not so many; the model may have surfaces that coincide"),
        }
    }
}
