//! What the session does when a load has finished.

use std::time::Instant;

use super::defaults as suit;
use super::documents::{Arrival, name_of};
use super::mode::Mode;
use super::state::Session;
use crate::math::Axis;
use crate::view::{Background, Viewpoint};

impl Session {
    /// Takes in finished loads. Returns whether there is something new to show.
    pub fn poll(&mut self, now: Instant) -> bool {
        let last_up = self.documents.scene.as_ref().map(|scene| scene.up);
        let Some(arrival) = self.documents.poll(now) else { return false };
        match arrival {
            Arrival::Failed => {
                self.documents.error.iter().for_each(|error| (self.options.report)(&format!("error: {error}")));
                return true;
            }
            Arrival::Reloaded => {
                self.camera.into_iter().for_each(|camera| self.set_camera(camera));
                self.say(format!("Reloaded {}", name_of(&self.documents.shown)));
            }
            Arrival::New => {
                if last_up.is_some() {
                    self.forget_last_model();
                }
                self.follow_up_axis(last_up);
                self.suit_background();
            }
        }
        self.suit_mode();
        let warnings = self.documents.scene.iter().flat_map(|scene| scene.warnings());
        warnings.for_each(|warning| (self.options.report)(&format!("warning: {warning}")));
        if !self.documents.is_watched {
            self.say("The files cannot be watched, so they will not reload by themselves; F5 reloads".into());
        }
        self.revision += 1;
        true
    }

    /// What was measured or named on it means nothing on the next.
    fn forget_last_model(&mut self) {
        self.view.viewpoint = Viewpoint { up: self.view.viewpoint.up, ..Viewpoint::default() };
        (self.view.near, self.view.far, self.camera, self.picked) = (None, None, None, None);
        (self.view.play, self.playback) = (None, None);
        self.view.hidden.clear();
        self.view.section_planes.clear();
    }

    /// An axis that was chosen in the window stays for as long as the formats agree on theirs.
    fn follow_up_axis(&mut self, last_up: Option<Axis>) {
        let Some(scene) = self.documents.scene.as_ref().filter(|_| !self.options.is_up_given) else { return };
        if last_up != Some(scene.up) {
            self.view.viewpoint.up = scene.up;
        }
        if last_up.is_none() {
            self.options.view.viewpoint.up = scene.up;
        }
    }

    fn suit_background(&mut self) {
        let is_ours = self.suited_background == Some(self.view.background);
        let Some(scene) = self.documents.scene.as_ref().filter(|_| is_ours) else { return };
        self.view.background = suit::background(scene, &self.view);
        self.suited_background = Some(self.view.background);
        if self.view.background != Background::default() {
            self.say("The model is dark, so the background is light".into());
        }
    }

    fn suit_mode(&mut self) {
        let is_ours = self.is_gpu_software && self.suited_mode == Some(self.mode);
        let Some(scene) = self.documents.scene.as_ref().filter(|_| is_ours) else { return };
        let before = std::mem::replace(&mut self.mode, suit::mode_without_hardware(scene));
        self.suited_mode = Some(self.mode);
        if (before, self.mode) == (Mode::Gpu, Mode::Cpu) {
            self.say(
                "The GPU adapter is software, so the faster CPU pipeline draws this large model; C switches".into(),
            );
        }
    }
}
