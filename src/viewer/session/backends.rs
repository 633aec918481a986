//! Which back end the session draws with, as the user, a failure or the timing of frames decides.

use std::time::Duration;

use super::documents::Summary;
use super::faster::FasterPipeline;
use super::mode::Mode;
use super::state::Session;
use crate::error::Error;
use crate::render::Backend;
use crate::view::View;

fn gpu_failure_message(failure: &Error) -> String {
    format!("The GPU cannot draw, so the CPU pipeline does: {failure}")
}

impl Session {
    /// Whether the user has insisted on the GPU, so that its failures are errors.
    pub fn needs_gpu(&self) -> bool {
        self.options.backend == Backend::Gpu || self.options.shaders.is_some()
    }

    /// Leaves a GPU that has opened, but cannot draw.
    pub fn fall_back_to_cpu(&mut self, failure: &Error) {
        self.set_mode(Mode::Cpu);
        self.say(gpu_failure_message(failure));
    }

    /// Leaves for good a GPU that cannot even show the window.
    pub fn give_up_gpu(&mut self, failure: &Error) {
        self.do_without_gpu(gpu_failure_message(failure));
    }

    /// Chooses a mode that stays, for later models too.
    pub fn set_mode(&mut self, mode: Mode) {
        (self.mode, self.is_mode_automatic, self.faster) = (mode, false, None);
    }

    pub fn do_without_gpu(&mut self, why: String) {
        self.why_no_gpu = Some(why.clone());
        self.set_mode(if self.mode.needs_gpu() { Mode::Cpu } else { self.mode });
        self.say(why);
    }

    pub(super) fn choose_mode(&mut self) {
        let Summary { triangles, lines, points, .. } = self.documents.summary;
        let is_timed = self.is_mode_automatic && self.is_gpu_software;
        self.faster = is_timed.then(|| FasterPipeline::new(self.mode, triangles + lines + points));
        if self.follow_faster_pipeline() {
            self.say(
                "The adapter is software and the model is large, so it starts on the CPU pipeline; C switches".into(),
            );
        }
    }

    /// Takes note of how long a frame of the current scene took.
    pub fn record_frame(&mut self, mode: Mode, view: &View, time: Duration) {
        self.faster.iter_mut().for_each(|faster| faster.record(mode, view, time));
        if self.follow_faster_pipeline() {
            let name = self.mode.name();
            self.say(format!("The adapter is software, and the {name} pipeline is faster here; C switches"));
        }
    }

    /// Returns whether the mode has changed.
    fn follow_faster_pipeline(&mut self) -> bool {
        let before = self.mode;
        self.mode = self.faster.as_ref().map_or(before, FasterPipeline::chosen);
        self.mode != before
    }
}
