//! What a finished load or task does to the session.

use std::sync::Arc;
use std::time::Instant;

use super::background::automatic_background;
use super::choices;
use super::documents::{LoadResult, name_of};
use super::state::{Purpose, Session};
use crate::math::Axis;
use crate::scene::Scene;
use crate::view::{Background, View, Viewpoint};

impl Session {
    /// Takes in finished tasks and loads. Returns whether there is something new to show.
    pub fn poll(&mut self, now: Instant) -> bool {
        let mut has_changed = false;
        while let Some(finished) = self.tasks.front().and_then(|(_, task)| task.poll()) {
            self.tasks.pop_front();
            match finished {
                Ok(change) => change(self),
                Err(error) => self.say(format!("error: {error}")),
            }
            has_changed = true;
        }
        if let Some(read) = self.documents.poll_environment() {
            self.take_environment(read);
            has_changed = true;
        }
        let (before, loader_before) = (self.documents.scene.clone(), self.documents.shown_loader.clone());
        let Some(result) = self.documents.poll(now) else { return has_changed };
        let is_reload = matches!(result, LoadResult::Reloaded);
        self.take_load(result, before);
        // Another of a file's scenes or plates may be anywhere, so the camera is fitted again.
        let loader = &self.documents.shown_loader;
        if is_reload && (loader.scene != loader_before.scene || loader.plate != loader_before.plate) {
            self.view.viewpoint = Viewpoint::fitted(self.view.viewpoint.up);
        }
        true
    }

    /// `before` is the scene that was shown until now.
    fn take_load(&mut self, result: LoadResult, before: Option<Arc<Scene>>) {
        let last_up = before.as_ref().map(|scene| scene.up);
        match result {
            LoadResult::NoOtherFile => return self.say("There is no other model in this folder".into()),
            LoadResult::Failed => {
                return self.documents.error.iter().for_each(|error| (self.options.report)(&format!("error: {error}")));
            }
            LoadResult::Reloaded => {
                // A view that has not been drawn yet has no place to keep.
                if !self.is_camera_outdated() {
                    self.pin_camera();
                }
                self.say(format!("Reloaded {}", name_of(&self.documents.shown)));
            }
            LoadResult::New => {
                if last_up.is_some() {
                    self.forget_last_model();
                }
                self.follow_up_axis(last_up);
            }
        }
        self.carry_choices_over(before);
        if matches!(result, LoadResult::New) {
            self.choose_look();
        }
        self.choose_mode();
        let warnings = self.documents.scene.iter().flat_map(|scene| scene.warnings());
        warnings.for_each(|warning| (self.options.report)(&format!("warning: {warning}")));
        if !self.documents.is_watched {
            self.say("The files cannot be watched, so they will not reload by themselves; F5 reloads".into());
        }
        self.revision += 1;
    }

    /// The scene `before` is freed in a task, since even that is slow if it is large.
    fn carry_choices_over(&mut self, before: Option<Arc<Scene>>) {
        let Some(scene) = self.documents.scene.clone() else { return };
        let had_animation = self.view.play.is_some();
        let lost = choices::carry_over(&mut self.view, before.as_deref(), &scene);
        for message in lost.into_iter().chain(self.documents.lost_choice.take()) {
            self.say(message);
        }
        if had_animation && self.view.play.is_none() {
            (self.playback, self.view.time) = (None, 0.0);
        }
        let find =
            move |scene: &Scene, view: &View| &view.hidden - &choices::still_hidden(view, before.as_deref(), scene);
        self.in_background(Purpose::Prepare, find, |session, no_longer_hidden| {
            session.view.hidden.retain(|name| !no_longer_hidden.contains(name));
        });
    }

    /// Cameras, planes and names that were chosen for one model mean nothing on the next.
    fn forget_last_model(&mut self) {
        self.view.viewpoint = Viewpoint::fitted(self.view.viewpoint.up);
        (self.view.near, self.view.far, self.camera, self.picked) = (None, None, None, None);
        choices::forget(&mut self.view);
        self.playback = None;
        self.view.section_planes.clear();
        self.tasks.clear();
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

    pub(super) fn choose_background(&mut self) {
        let is_automatic = |session: &Self| session.automatic_background == Some(session.view.background);
        if !is_automatic(self) {
            return;
        }
        self.in_background(Purpose::Prepare, automatic_background, move |session, background| {
            if is_automatic(session) {
                (session.view.background, session.automatic_background) = (background, Some(background));
                if background != Background::default() {
                    session.say("The model is dark, so the background is light".into());
                }
            }
        });
    }
}
