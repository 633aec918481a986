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
        let is_in_a_hurry = most_explained < usize::MAX;
        if found.agree || !rules.interpolates_snapped || is_in_a_hurry {
            return found;
        }
        // One corner that is snapped the other way changes all of its triangles' pixels, yet is one close decision.
        let differing = |ours: &Picture| differing_pixels(frame, &found.gpu, ours);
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
        let (mut found, is_depth_only) =
            (Comparison { covered, ..Comparison::default() }, frame.purpose.is_depth_only());
        let mut differing: Vec<([u32; 2], Rgba)> = Vec::new();
        for (index, (&theirs, &ours)) in gpu.pixels().iter().zip(cpu.pixels()).enumerate().filter(|(_, (a, b))| a != b)
        {
            found.max_difference = found.max_difference.max(channel_difference(theirs, ours));
            if pixels_differ(frame, theirs, ours) {
                found.covered += usize::from(ours == frame.background);
                differing.push((gpu.position(index), theirs));
            }
        }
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

/// The places where two pictures of a frame differ, in reading order.
fn differing_pixels(frame: &Frame, theirs: &Picture, ours: &Picture) -> Vec<[u32; 2]> {
    let pairs = theirs.pixels().iter().zip(ours.pixels()).enumerate();
    let differing = pairs.filter(|(_, (theirs, ours))| pixels_differ(frame, **theirs, **ours));
    differing.map(|(index, _)| ours.position(index)).collect()
}

fn pixels_differ(frame: &Frame, theirs: Rgba, ours: Rgba) -> bool {
    match frame.purpose.is_depth_only() {
        true => depths_differ(theirs, ours),
        false => channel_difference(theirs, ours) > TOLERANCE,
    }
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
mod tests {
    use super::*;
    use crate::testing::{model, open_files};
    use crate::testing_frames::{frame, pixel_view};
    use crate::view::Shading;

    const SNAPPED: Rules = Rules { subpixel_bits: 4, interpolates_snapped: true, ..Rules::STANDARD };
    const PURPOSES: [Purpose; 2] = [Purpose::Picture, Purpose::ShadowMap];
    const TINY: f64 = 1e-5;

    /// A bent square with a sharp texture. The left corner's x and y and the right corner's x are each this far from
    /// the boundary between two steps of the grid.
    fn square([left_x, left_y, right_x]: [f64; 3], purpose: Purpose) -> Frame {
        let noise = (0..32 * 32).map(|texel: u32| (texel * texel).wrapping_mul(2_654_435_761).to_be_bytes()[0]);
        let texels: Vec<Rgba> = noise.map(|grey| [grey, grey, grey, 255]).collect();
        let png = Picture::from_pixels([32, 32], texels).unwrap().to_png().unwrap();
        let [left_x, left_y, right_x] = [2.5 + left_x, 2.0 + left_y, 29.0 + right_x].map(|at| at + 1.0 / 32.0);
        let obj = format!(
            "mtllib a.mtl\nusemtl a\nv {left_x} {left_y} 0\nv {right_x} 2 1\nv 30 30 2.5\nv 2.5 30 1.5\n\
             vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3\nf 1/1 3/3 4/4\n"
        );
        let mtl = b"newmtl a\nKd 1 1 1\nmap_Kd a.png\n";
        let scene = open_files(&[("a.obj", obj.as_bytes()), ("a.mtl", mtl), ("a.png", &png)]).unwrap();
        let view = View { near: Some(1.0), far: Some(8.0), shading: Shading::Unlit, ..pixel_view(32) };
        let mut frame = frame(&scene, &view);
        frame.purpose = purpose;
        frame
    }

    fn drawn(offsets: [f64; 3], purpose: Purpose) -> Picture {
        let mut picture = Picture::default();
        reference::draw(&square(offsets, purpose), &SNAPPED, &mut picture);
        picture
    }

    /// The verdicts without the search for flipped corners, and with it.
    fn judged(ours: [f64; 3], theirs: Picture, purpose: Purpose) -> [Comparison; 2] {
        let (mut renderer, frame) = (Renderer::on(None), square(ours, purpose));
        let first = renderer.judge_pixels(&frame, SNAPPED, theirs.clone(), usize::MAX);
        [first, renderer.judge(&frame, SNAPPED, theirs, usize::MAX)]
    }

    #[test]
    fn corners_that_are_snapped_the_other_way_are_found_among_those_that_could_be() {
        let ours = [TINY, -TINY, -TINY];
        for theirs in [[-TINY; 3], [TINY, TINY, -TINY], [-TINY, -TINY, TINY], [-TINY, TINY, TINY]] {
            for purpose in PURPOSES {
                let [first, found] = judged(ours, drawn(theirs, purpose), purpose);
                assert!(!first.agree, "{theirs:?}: {first}");
                assert!(found.agree && found.differing == 0, "{theirs:?}: {found}");
            }
        }
    }

    #[test]
    fn a_corner_is_flipped_for_all_of_its_pixels_or_the_first_verdict_stands() {
        for purpose in PURPOSES {
            let [ours, mut mixed] = [[-TINY; 3], [TINY, -TINY, -TINY]].map(|offsets| drawn(offsets, purpose));
            mixed.pixels_mut().iter_mut().zip(ours.pixels()).step_by(3).for_each(|(theirs, ours)| *theirs = *ours);
            let [first, found] = judged([-TINY; 3], mixed, purpose);
            assert!(!found.agree, "{found}");
            assert_eq!((found.differing, found.unexplained), (first.differing, first.unexplained));
        }
    }

    #[test]
    fn a_flipped_edge_may_gain_or_lose_a_column_unless_the_explanations_are_limited() {
        let rectangle = |offset: f64| {
            let x = 2.5 + 1.0 / 32.0 + offset;
            frame(&model(&format!("v {x} 2 0\nv 30 2 0\nv 30 30 0\nv {x} 30 0\nf 1 2 3 4\n")), &pixel_view(32))
        };
        for offset in [TINY, -TINY] {
            let (mut renderer, mut theirs) = (Renderer::on(None), Picture::default());
            reference::draw(&rectangle(-offset), &SNAPPED, &mut theirs);
            let limited = renderer.judge(&rectangle(offset), SNAPPED, theirs.clone(), 100);
            assert!(!limited.agree && limited.differing == 28, "{limited}");
            assert!(renderer.judge(&rectangle(offset), SNAPPED, theirs, usize::MAX).agree);
        }
    }

    #[test]
    fn a_corner_that_rounding_cannot_have_moved_is_wrong() {
        let too_far = [-2.0 * f64::from(Rules::CORNER_ROUNDING), -TINY, -TINY];
        for (ours, their_x) in [(too_far, TINY), ([-TINY; 3], -0.1), ([-TINY; 3], 0.1)] {
            for purpose in PURPOSES {
                let [_, found] = judged(ours, drawn([their_x, -TINY, -TINY], purpose), purpose);
                assert!(!found.agree && found.unexplained > 0, "{ours:?}, {their_x}: {found}");
            }
        }
    }
}
