//! When frames are slow, a moving picture is drawn with one sample, and finished once it rests.

use std::time::{Duration, Instant};

/// Frames are slow under twenty a second.
const SLOW: Duration = Duration::from_millis(50);
/// A picture rests after this long without a change. It is longer than the pause between the notches of a wheel.
const REST: Duration = Duration::from_millis(200);

/// What the user is doing in this frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Resting,
    /// Dragging, scrolling or playing.
    Moving,
    /// Taking a screenshot or copying the command, which need the finished picture.
    Capturing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quality {
    Draft,
    Full,
}

#[derive(Default)]
pub struct Pace {
    /// The times of the last two frames that were drawn in full. One alone may be slow from uploading or compiling.
    full_times: [Duration; 2],
    /// What is being drawn in this frame.
    drawing: Option<Quality>,
    /// When the draft on show is to be finished.
    finish_at: Option<Instant>,
}

impl Pace {
    /// What to draw now, if anything.
    pub fn plan(&mut self, has_changed: bool, activity: Activity, now: Instant) -> Option<Quality> {
        let is_slow = self.full_times.iter().all(|&time| time > SLOW);
        self.drawing = match (has_changed, activity, self.finish_at) {
            (true, Activity::Moving, _) if is_slow => Some(Quality::Draft),
            (true, ..) | (false, Activity::Capturing, Some(_)) => Some(Quality::Full),
            (false, Activity::Resting, Some(due)) if due <= now => Some(Quality::Full),
            _ => None,
        };
        self.drawing
    }

    /// Takes note of how long the frame took to reach the screen.
    pub fn end_frame(&mut self, took: Duration, now: Instant) {
        match self.drawing.take() {
            Some(Quality::Full) => (self.full_times, self.finish_at) = ([self.full_times[1], took], None),
            Some(Quality::Draft) => self.finish_at = Some(now + REST),
            None => {}
        }
    }

    /// When a frame will be needed to finish a draft, unless input brings one before.
    pub fn due_at(&self) -> Option<Instant> {
        self.finish_at
    }
}

#[cfg(test)]
mod tests {
    use super::Activity::{Capturing, Moving, Resting};
    use super::Quality::{Draft, Full};
    use super::*;

    /// What is drawn in each frame, given as its time and duration in milliseconds, a change or not, and an activity.
    fn drawn(frames: &[(u64, u64, bool, Activity)]) -> Vec<Option<Quality>> {
        let (mut pace, start) = (Pace::default(), Instant::now());
        let draw = |&(at, took, has_changed, activity): &(u64, u64, bool, Activity)| {
            let (at, took) = (start + Duration::from_millis(at), Duration::from_millis(took));
            let quality = pace.plan(has_changed, activity, at);
            pace.end_frame(took, at + took);
            quality
        };
        frames.iter().map(draw).collect()
    }

    #[test]
    fn a_slow_start_alone_brings_no_drafts() {
        assert_eq!(
            drawn(&[(0, 900, true, Resting), (1000, 9, true, Moving), (1016, 9, true, Moving)]),
            [Some(Full); 3]
        );
    }

    #[test]
    fn slow_frames_are_drafted_in_motion_and_finished_at_rest_or_for_a_screenshot() {
        let (frames, expected): (Vec<_>, Vec<_>) = [
            ((0, 90, true, Resting), Some(Full)),
            ((100, 90, true, Moving), Some(Full)),
            ((200, 20, true, Moving), Some(Draft)),
            ((300, 1, false, Resting), None),
            ((900, 1, false, Moving), None),
            ((910, 90, false, Resting), Some(Full)),
            ((2000, 1, false, Resting), None),
            ((2100, 20, true, Moving), Some(Draft)),
            ((2130, 90, false, Capturing), Some(Full)),
            ((2300, 90, true, Resting), Some(Full)),
        ]
        .into_iter()
        .unzip();
        assert_eq!(drawn(&frames), expected);
    }
}
