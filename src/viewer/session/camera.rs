//! The session's camera: moving it, pinning it, and going to and from a file's own.

use super::navigate;
use super::state::{CameraKey, Session};
use crate::math::{Axis, Camera, Projection};
use crate::view::{View, Viewpoint, bulk_viewpoint};

impl Session {
    pub fn set_camera(&mut self, camera: Camera) {
        self.view.viewpoint = self.view.viewpoint.with_camera(camera);
        self.camera = camera.eye_from_world().map_or(self.camera, |_| Some(camera));
        self.camera_key = CameraKey::of(&self.view);
    }

    /// Takes note of the camera that the current view has come to.
    pub fn record_camera(&mut self, camera: Camera) {
        self.camera = Some(camera);
        self.camera_key = CameraKey::of(&self.view);
    }

    /// Whether the view has asked for another camera, which no frame has brought yet.
    pub(super) fn is_camera_outdated(&self) -> bool {
        self.camera.is_some() && self.camera_key != CameraKey::of(&self.view)
    }

    /// The camera that the next frame will have. Fitting it walks the model, so this is for when that cannot wait.
    fn next_camera(&self) -> Option<Camera> {
        let scene = self.documents.scene.as_ref()?;
        let viewpoint = bulk_viewpoint(scene, &self.view).ok()?.unwrap_or(self.view.viewpoint);
        View { viewpoint, ..self.view.clone() }.camera(scene).ok()
    }

    pub fn move_camera(&mut self, change: impl FnOnce(Camera) -> Camera) {
        let next = if self.is_camera_outdated() { self.next_camera() } else { None };
        if let Some(camera) = next.or(self.camera) {
            self.set_camera(change(camera));
        }
    }

    /// Keeps the camera where it is, so that it is no longer fitted to the model.
    pub fn pin_camera(&mut self) {
        if self.view.camera.is_none() {
            self.move_camera(|camera| camera);
        }
    }

    /// Looks through one of the file's cameras. `None` frees the camera where it is.
    pub fn choose_camera(&mut self, choice: Option<String>) {
        if choice.is_none() {
            return self.leave_file_camera();
        }
        self.view.viewpoint = Viewpoint::fitted(self.view.viewpoint.up);
        (self.view.camera, self.view.projection) = (choice, Projection::default());
        (self.view.near, self.view.far) = (None, None);
    }

    /// Makes the file's camera the user's own, with its place and projection unless those have just been changed.
    pub(super) fn leave_file_camera(&mut self) {
        if self.view.placing_camera().is_some() {
            self.move_camera(|camera| camera);
        }
        let Some(wanted) = self.view.camera.take() else { return };
        let lens = self.documents.scene.as_ref().and_then(|scene| scene.lens(&wanted).ok());
        if let Some(lens) = lens.filter(|_| self.view.projection == Projection::default()) {
            self.view.projection = lens.projection;
        }
    }

    /// The projection that is drawn with. A file's camera has its own, which overrides the view's.
    pub fn projection(&self) -> Projection {
        let drawn = self.documents.scene.as_ref().and_then(|scene| self.view.projection_and_planes(scene).ok());
        drawn.map_or(self.view.projection, |(projection, _)| projection)
    }

    pub fn set_projection(&mut self, projection: Projection) {
        self.leave_file_camera();
        // Only perspective has intrinsics, so they become the window that they stand for.
        if self.view.viewpoint.intrinsics.is_some() {
            self.pin_camera();
        }
        self.view.projection = projection;
    }

    /// Sets the size of each pane, and reshapes the camera's window to match. The first size leaves a `--window` as given.
    pub fn resize(&mut self, size: [u32; 2]) {
        let before = std::mem::replace(&mut self.view.size, size);
        if std::mem::replace(&mut self.has_real_size, true) && before != size {
            let resized = |window| navigate::resized(window, before, size);
            self.view.viewpoint = navigate::resized_viewpoint(self.view.viewpoint, before, size);
            self.camera = self.camera.map(|camera| Camera { window: resized(camera.window), ..camera });
            self.picked = None;
        } else if before != size {
            self.options.view.size = size;
        }
    }

    pub fn set_up_axis(&mut self, up: Axis) {
        self.view.viewpoint = Viewpoint::fitted(up);
        self.say(format!("{up:?} is up"));
    }

    /// Goes back to the command line's camera if its model is still shown, and otherwise to the fitted camera.
    pub(super) fn reset_camera(&mut self) {
        let (plain, up) = (View::default(), self.view.viewpoint.up);
        let is_as_started = self.documents.shown == self.options.files && up == self.options.view.viewpoint.up;
        let home = if is_as_started { &self.options.view } else { &plain };
        self.view.viewpoint =
            Viewpoint { up, ..navigate::resized_viewpoint(home.viewpoint, home.size, self.view.size) };
        let is_there = |wanted: &String| self.documents.scene.as_ref().is_some_and(|scene| scene.lens(wanted).is_ok());
        self.view.camera = home.camera.clone().filter(is_there);
        (self.view.projection, self.view.dolly, self.view.near, self.view.far) =
            (home.projection, home.dolly, home.near, home.far);
    }
}
