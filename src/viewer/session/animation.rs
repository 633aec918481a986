//! The session's time: what is played, and a camera that holds still meanwhile.

use std::time::Instant;

use super::navigate;
use super::playback::Playback;
use super::state::{Purpose, Session};
use crate::math::{Camera, Projection};
use crate::scene::Scene;
use crate::view::View;

impl Session {
    pub fn is_animated(&self) -> bool {
        self.documents
            .scene
            .as_ref()
            .is_some_and(|scene| self.view.is_animated(scene) || !scene.animations().is_empty())
    }

    pub fn is_playing(&self) -> bool {
        self.playback.is_some()
    }

    pub fn advance(&mut self, now: Instant) {
        // Whatever key, drag or field has changed the viewpoint or the projection, it is no longer the file's.
        if self.view.placing_camera().is_none() || self.view.projection != Projection::default() {
            self.leave_file_camera();
        }
        self.playback = self.playback.filter(|_| self.is_animated());
        if self.is_waiting_for(Purpose::HoldCamera) {
            self.playback = self.playback.map(|_| Playback::start(&self.view, now));
        } else if let (Some(playback), Some(scene)) = (self.playback, &self.documents.scene) {
            self.view.time = playback.time(scene, &self.view, now);
        }
    }

    /// Chooses one of the file's animations, from its start, or with `None` the model at rest.
    pub fn choose_animation(&mut self, choice: Option<String>) {
        (self.view.play, self.view.time) = (choice, 0.0);
        self.playback = self.playback.and(self.view.play.as_ref()).map(|_| Playback::start(&self.view, Instant::now()));
        self.tasks.retain(|task| task.0 != Purpose::HoldCamera);
        self.hold_camera();
    }

    /// Called before time is changed. It takes the file's first animation unless one is chosen, and holds the camera.
    pub fn prepare_to_move(&mut self) {
        if self.documents.scene.as_ref().is_some_and(|scene| !scene.animations().is_empty()) {
            self.view.play.get_or_insert_with(|| "0".into());
        }
        self.hold_camera();
    }

    /// Fixes a camera that is still fitted, so that it does not follow the model when time changes.
    fn hold_camera(&mut self) {
        let (viewpoint, size) = (self.view.viewpoint, self.view.size);
        let is_pinned = self.camera.is_some_and(|camera| viewpoint == viewpoint.with_camera(camera));
        if is_pinned || self.view.camera.is_some() || self.is_waiting_for(Purpose::HoldCamera) {
            return;
        }
        let fit = |scene: &Scene, view: &View| view.steady_camera(scene, false, true).ok();
        self.in_background(Purpose::HoldCamera, fit, move |session, camera| {
            // The user may have moved the camera meanwhile, or resized the window.
            if let Some(camera) = camera.filter(|_| session.view.viewpoint == viewpoint) {
                let window = navigate::resized(camera.window, size, session.view.size);
                session.set_camera(Camera { window, ..camera });
            }
        });
    }

    pub(super) fn play_or_pause(&mut self) {
        if !self.is_animated() {
            return self.say("Nothing moves: give a transform a range, as in `rotate-y 0..90`".into());
        }
        self.prepare_to_move();
        self.playback = if self.is_playing() { None } else { Some(Playback::start(&self.view, Instant::now())) };
    }
}
