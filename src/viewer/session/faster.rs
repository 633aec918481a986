//! Finding the faster pipeline on a software adapter, by timing frames.
//!
//! Both pipelines then run on the same processor, and which is faster depends on the model. When the one in use is slow,
//! the other draws the next few frames as a trial. Their pictures agree, so the trial cannot be seen.
//!
//! Each is judged by its quickest frame. Compiling shaders, uploading and other programs only ever add time.

use std::time::Duration;

use super::mode::Mode;
use crate::view::{Look, Samples, View};

/// Frames this quick keep up with the screen, so there is nothing to gain.
const QUICK_ENOUGH: Duration = Duration::from_millis(16);
/// How many frames each pipeline is timed for.
const FRAMES: usize = 3;
/// The other pipeline wins only if it takes less than this share of the time, so that chance decides nothing.
const WINNING_SHARE: f64 = 0.8;
/// A software adapter takes at least about this long for each triangle, line or point.
const ADAPTER_SECONDS_PER_PRIMITIVE: f64 = 100e-9;
/// A model starts on the adapter only if that comes to less than this.
const LONGEST_FIRST_GUESS: Duration = Duration::from_millis(5);

pub struct FasterPipeline {
    chosen: Mode,
    /// The least time that a frame of this model could take on the adapter.
    adapter_bound: Duration,
    /// Frames slower than this start a trial. Each trial raises it, so that the choice cannot go back and forth.
    too_slow: Duration,
    /// The size, samples and costly parts of the frames that were timed. Frames with others cannot be compared with them.
    workload: Option<([u32; 2], Samples, [bool; 4])>,
    /// The chosen pipeline's latest frames, for as long as each has been too slow.
    slow_times: Vec<Duration>,
    trial_times: Vec<Duration>,
}

impl FasterPipeline {
    /// For a model of so many primitives. It starts on the pipeline in use, unless it is too large for the adapter.
    pub fn new(in_use: Mode, primitives: u64) -> Self {
        let adapter_bound = Duration::from_secs_f64(primitives as f64 * ADAPTER_SECONDS_PER_PRIMITIVE);
        Self {
            chosen: if adapter_bound > LONGEST_FIRST_GUESS { Mode::Cpu } else { in_use },
            adapter_bound,
            too_slow: QUICK_ENOUGH,
            workload: None,
            slow_times: Vec::new(),
            trial_times: Vec::new(),
        }
    }

    pub fn chosen(&self) -> Mode {
        self.chosen
    }

    /// The pipeline that is to draw the next frame.
    pub fn next(&self) -> Mode {
        match self.chosen {
            chosen if self.slow_times.len() < FRAMES => chosen,
            Mode::Cpu => Mode::Gpu,
            _ => Mode::Cpu,
        }
    }

    /// Whether it needs more frames to decide, even if nothing changes.
    pub fn is_measuring(&self) -> bool {
        !self.slow_times.is_empty()
    }

    pub fn forget_times(&mut self) {
        self.slow_times.clear();
        self.trial_times.clear();
    }

    /// Takes note of how long a pipeline took to draw a view.
    pub fn record(&mut self, pipeline: Mode, view: &View, time: Duration) {
        let Look { ref environment, shadows, occlusion, floor, .. } = view.look;
        let workload = Some((view.size, view.samples, [environment.is_some(), shadows, occlusion, floor]));
        if self.workload != workload {
            self.workload = workload;
            self.forget_times();
        }
        if pipeline != self.next() {
            return;
        }
        if pipeline != self.chosen {
            return self.record_trial(time);
        }
        // A huge model is never tried on the adapter, where a frame might take seconds and could not win.
        let can_be_beaten = self.chosen == Mode::Gpu || self.adapter_bound < time.mul_f64(WINNING_SHARE);
        if time > self.too_slow && can_be_beaten { self.slow_times.push(time) } else { self.slow_times.clear() }
    }

    fn record_trial(&mut self, time: Duration) {
        self.trial_times.push(time);
        let to_beat = self.slow_times.iter().min().copied().unwrap_or_default();
        let has_won = time < to_beat.mul_f64(WINNING_SHARE);
        // The first frame may have had one-off costs, but a later one that is far too slow settles it.
        let is_hopeless = self.trial_times.len() > 1 && self.trial_times.iter().all(|&time| time > 2 * to_beat);
        if has_won {
            self.chosen = self.next();
        }
        if has_won || is_hopeless || self.trial_times.len() == FRAMES {
            // The next trial waits until the work has doubled, as it may in a larger window or a closer view.
            self.too_slow = 2 * to_beat;
            self.forget_times();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Mode::{Cpu, Gpu};
    use super::*;

    /// Draws frames, each pipeline taking its next time in milliseconds, and its last over and over. Returns a letter
    /// for the pipeline of each frame.
    fn frames(faster: &mut FasterPipeline, count: usize, gpu: &[u64], cpu: &[u64]) -> String {
        let mut drawn = String::new();
        for _ in 0..count {
            let (letter, times) = if faster.next() == Gpu { ('G', gpu) } else { ('C', cpu) };
            let time = times[drawn.matches(letter).count().min(times.len() - 1)];
            faster.record(faster.next(), &View::default(), Duration::from_millis(time));
            drawn.push(letter);
        }
        drawn
    }

    #[test]
    fn a_small_textured_model_moves_to_the_pipeline_that_is_faster() {
        let mut faster = FasterPipeline::new(Gpu, 1148);
        assert_eq!(frames(&mut faster, 12, &[900, 330], &[400, 110]), "GGGCCCCCCCCC");
        assert!(faster.chosen() == Cpu && !faster.is_measuring());
        assert_eq!(frames(&mut FasterPipeline::new(Cpu, 1148), 9, &[900, 40], &[110]), "CCCGGGGGG");
    }

    #[test]
    fn one_off_costs_start_no_trial() {
        assert_eq!(frames(&mut FasterPipeline::new(Gpu, 100), 9, &[900, 200, 8, 8, 700, 8], &[1]), "GGGGGGGGG");
    }

    #[test]
    fn pipelines_that_are_about_equal_are_tried_once() {
        let mut faster = FasterPipeline::new(Gpu, 100);
        let drawn = frames(&mut faster, 100, &[50, 58, 47, 61].repeat(25), &[44, 52, 41]);
        assert_eq!(drawn, "GGGCCC".to_owned() + &"G".repeat(94));
    }

    #[test]
    fn a_hopeless_trial_is_cut_short_and_repeated_only_when_the_work_has_doubled() {
        let mut faster = FasterPipeline::new(Cpu, 100);
        assert_eq!(frames(&mut faster, 9, &[100], &[30]), "CCCGGCCCC");
        assert_eq!(frames(&mut faster, 5, &[100], &[55]), "CCCCC");
        assert_eq!(frames(&mut faster, 6, &[100], &[200]), "CCCGGG");
        assert_eq!(faster.chosen(), Gpu);
    }

    #[test]
    fn a_huge_model_is_never_tried_on_the_adapter() {
        let mut faster = FasterPipeline::new(Gpu, 10_000_000);
        assert_eq!(frames(&mut faster, 9, &[5000], &[2000, 300]), "CCCCCCCCC");
        assert!(!faster.is_measuring());
    }

    #[test]
    fn a_draft_is_not_compared_with_a_full_frame() {
        let mut faster = FasterPipeline::new(Gpu, 100);
        assert_eq!(frames(&mut faster, 3, &[100], &[]), "GGG");
        faster.record(Cpu, &View { samples: Samples::One, ..View::default() }, Duration::from_millis(40));
        assert_eq!((faster.chosen(), faster.next()), (Gpu, Gpu));
    }
}
