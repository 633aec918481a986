//! When frames are slow, a moving picture is drawn with one sample and without the costly passes, and finished once it rests.

use std::time::{Duration, Instant};

use crate::view::{Samples, View};

/// Frames are slow under twenty a second.
const SLOW: Duration = Duration::from_millis(50);
/// Shadows that come and go catch the eye, so they are left out only under ten frames a second.
const VERY_SLOW: Duration = Duration::from_millis(100);
/// A picture rests after this long without a change. It is longer than the pause between the notches of a wheel.
const REST: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quality {
    /// A draft without shadows or the floor.
    Rough,
    /// One sample, and no occlusion.
    Draft,
    Full,
}

impl Quality {
    /// Leaves out of a view what this quality lacks.
    pub fn reduce(self, view: &mut View) {
        if self != Self::Full {
            (view.samples, view.look.occlusion) = (Samples::One, false);
        }
        if self == Self::Rough {
            (view.look.shadows, view.look.floor) = (false, false);
        }
    }
}

#[derive(Default)]
pub struct Pace {
    /// The times of the last two frames that were drawn in full. One alone may be slow from uploading or compiling.
    full_times: [Duration; 2],
    /// The same for drafts, but not rough ones.
    draft_times: [Duration; 2],
    /// Whether the user is dragging, scrolling or playing, or has been since the last frame was planned.
    has_moved: bool,
    /// What is being drawn.
    drawing: Option<Quality>,
    /// When the draft on show is to be finished.
    finish_at: Option<Instant>,
}

impl Pace {
    pub fn note_motion(&mut self, is_moving: bool) {
        self.has_moved |= is_moving;
    }

    /// What to draw now, if anything.
    pub fn plan(&mut self, has_changed: bool, now: Instant) -> Option<Quality> {
        let is_slow = self.full_times.iter().all(|&time| time > SLOW);
        let is_very_slow = self.full_times.iter().chain(&self.draft_times).all(|&time| time > VERY_SLOW);
        self.drawing = match (has_changed, std::mem::take(&mut self.has_moved), self.finish_at) {
            (true, true, _) if is_very_slow => Some(Quality::Rough),
            (true, true, _) if is_slow => Some(Quality::Draft),
            (true, ..) => Some(Quality::Full),
            (false, false, Some(due)) if due <= now => Some(Quality::Full),
            _ => None,
        };
        self.drawing
    }

    /// Takes note of how long the planned frame took to draw.
    pub fn end_frame(&mut self, took: Duration, now: Instant) {
        match self.drawing.take() {
            Some(Quality::Full) => (self.full_times, self.finish_at) = ([self.full_times[1], took], None),
            Some(Quality::Draft) => {
                (self.draft_times, self.finish_at) = ([self.draft_times[1], took], Some(now + REST))
            }
            Some(Quality::Rough) => self.finish_at = Some(now + REST),
            None => {}
        }
    }

    /// When a frame will be needed to finish a draft, unless input brings one before.
    pub fn due_at(&self) -> Option<Instant> {
        self.finish_at.filter(|_| self.drawing.is_none())
    }
}

#[cfg(test)]
mod tests {
    use super::Quality::{Draft, Full, Rough};
    use super::*;

    const MOVING: bool = true;
    const RESTING: bool = false;

    /// What is drawn in each frame, given as its time and duration in milliseconds, a change or not, and motion or not.
    fn drawn(frames: &[(u64, u64, bool, bool)]) -> Vec<Option<Quality>> {
        let (mut pace, start) = (Pace::default(), Instant::now());
        let draw = |&(at, took, has_changed, is_moving): &(u64, u64, bool, bool)| {
            let (at, took) = (start + Duration::from_millis(at), Duration::from_millis(took));
            pace.note_motion(is_moving);
            let quality = pace.plan(has_changed, at);
            pace.end_frame(took, at + took);
            quality
        };
        frames.iter().map(draw).collect()
    }

    #[test]
    fn a_slow_start_alone_brings_no_drafts() {
        assert_eq!(
            drawn(&[(0, 900, true, RESTING), (1000, 9, true, MOVING), (1016, 9, true, MOVING)]),
            [Some(Full); 3]
        );
    }

    #[test]
    fn shadows_go_only_while_drafts_are_very_slow_too() {
        let dragged = |took: &[u64]| drawn(&took.iter().map(|&took| (0, took, true, MOVING)).collect::<Vec<_>>());
        assert_eq!(dragged(&[400, 400, 300, 80, 80]), [Full, Full, Draft, Draft, Draft].map(Some));
        assert_eq!(dragged(&[400, 400, 200, 200, 30, 30]), [Full, Full, Draft, Draft, Rough, Rough].map(Some));

        let kept = [Full, Draft, Rough].map(|quality| {
            let mut view = View { look: crate::view::Look::studio_under(None), ..View::default() };
            quality.reduce(&mut view);
            [view.look.occlusion, view.look.shadows, view.look.floor]
        });
        assert_eq!(kept, [[true; 3], [false, true, true], [false; 3]]);
    }

    #[test]
    fn slow_frames_are_drafted_in_motion_and_finished_at_rest() {
        let (frames, expected): (Vec<_>, Vec<_>) = [
            ((0, 90, true, RESTING), Some(Full)),
            ((100, 90, true, MOVING), Some(Full)),
            ((200, 20, true, MOVING), Some(Draft)),
            ((300, 1, false, RESTING), None),
            ((900, 1, false, MOVING), None),
            ((910, 90, false, RESTING), Some(Full)),
            ((2000, 1, false, RESTING), None),
            ((2100, 20, true, MOVING), Some(Draft)),
            ((2300, 90, true, RESTING), Some(Full)),
        ]
        .into_iter()
        .unzip();
        assert_eq!(drawn(&frames), expected);
    }
}
