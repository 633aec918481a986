//! What the user has chosen, and the tasks that will change it. The files beside this one give it its behaviour.

use std::collections::VecDeque;
use std::time::Instant;

use super::documents::{Documents, name_of};
use super::faster::FasterPipeline;
use super::mode::Mode;
use super::options::Options;
use super::playback::Playback;
use super::ruler::Ruler;
use crate::math::{Camera, Transform};
use crate::render::{Backend, Layer};
use crate::scene::Scene;
use crate::view::{Background, Layout, Look, Specular, View, Viewpoint};
use crate::viewer::platform::{Task, Wake};

/// Why the session has started a task.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Making the view suit a scene that has just loaded. The scene is not drawn until that is done.
    Prepare,
    /// Fitting a camera to a whole animation. Time stands still until that is done.
    HoldCamera,
    /// Answering a click or a key.
    Click,
}

/// What a finished task does to the session.
type Change = Box<dyn FnOnce(&mut Session) + Send>;

pub struct Session {
    pub options: Options,
    pub documents: Documents,
    /// The view may be impossible while it is being edited; the canvas then keeps its last picture.
    pub view: View,
    /// The last camera that could be drawn.
    pub camera: Option<Camera>,
    /// What the view asked for when `camera` was set. A slow frame leaves that behind for a while.
    pub(super) camera_key: CameraKey,
    pub mode: Mode,
    /// The layer that the camera's pane shows in place of its colours.
    pub layer: Option<Layer>,
    /// What to tell the user, if the GPU cannot be chosen at all.
    pub why_no_gpu: Option<String>,
    pub is_gpu_software: bool,
    /// Counts the changes that the view does not show: other geometry, other shaders.
    pub revision: u64,
    pub shows_panel: bool,
    pub shows_help: bool,
    pub shows_frame_time: bool,
    /// The pixel being traced, counted across all the panes.
    pub picked: Option<[u32; 2]>,
    /// While there is a ruler, clicks measure instead of tracing.
    pub ruler: Option<Ruler>,
    pub message: Option<(String, Instant)>,
    pub playback: Option<Playback>,
    /// False until the window has been laid out once.
    pub(super) has_real_size: bool,
    /// False once a flag, a key or a failure has chosen the mode.
    pub(super) is_mode_automatic: bool,
    /// Chooses the mode while that is automatic, on a software adapter.
    pub faster: Option<FasterPipeline>,
    /// What the viewer last chose for a model. Any other background is the user's, and stays.
    pub automatic_background: Option<Background>,
    /// The look that the viewer last chose for a model. Any other is the user's, and stays.
    pub(super) automatic_look: Look,
    pub(super) other_look: Option<OtherLook>,
    /// Their changes are made in the order that they were started in.
    pub(super) tasks: VecDeque<(Purpose, Task<Change>)>,
    pub wake: Wake,
}

/// The look that was left with the key, which brings it back as it was.
pub struct OtherLook {
    pub look: Look,
    pub showed_environment: bool,
}

/// All that decides where the model's points are in the world. While it is equal, they have not moved.
#[derive(Clone, PartialEq)]
pub struct ModelKey {
    pub revision: u64,
    transform: Transform,
    time: f64,
    play: Option<String>,
}

/// What a view asks of its camera.
#[derive(PartialEq)]
pub struct CameraKey {
    viewpoint: Viewpoint,
    file_camera: Option<String>,
}

impl CameraKey {
    pub fn of(view: &View) -> Self {
        Self { viewpoint: view.viewpoint, file_camera: view.placing_camera().map(String::from) }
    }
}

impl Session {
    pub fn new(options: Options, wake: Wake) -> Self {
        Self {
            documents: Documents::new(&options, wake.clone()),
            view: options.view.clone(),
            camera: None,
            camera_key: CameraKey::of(&options.view),
            mode: Mode::of(options.backend),
            layer: None,
            why_no_gpu: None,
            revision: 0,
            shows_panel: false,
            shows_help: false,
            shows_frame_time: false,
            picked: None,
            ruler: None,
            message: None,
            playback: None,
            has_real_size: false,
            is_gpu_software: false,
            is_mode_automatic: options.backend == Backend::Auto && options.shaders.is_none(),
            faster: None,
            automatic_background: (!options.is_background_given).then(Background::default),
            automatic_look: options.view.look.clone(),
            other_look: None,
            tasks: VecDeque::new(),
            wake,
            options,
        }
    }

    pub fn title(&self) -> String {
        format!("pinhole - {} - {} - {}", name_of(&self.documents.shown), self.shading_name(), self.mode.name())
    }

    pub fn shading_name(&self) -> String {
        if let Some(layer) = self.layer {
            return format!("{layer:?} layer");
        }
        let highlight = if self.view.specular == Specular::Blinn { ", Blinn highlight" } else { "" };
        match self.view.layout {
            Layout::Shadings => format!("Gouraud, Phong and Toon{highlight}"),
            _ => format!("{:?}{highlight}", self.view.shading),
        }
    }

    /// Shows a message in the status line for a while, and repeats it in the terminal.
    pub fn say(&mut self, message: String) {
        (self.options.report)(&message);
        self.message = Some((message, Instant::now()));
    }

    /// Runs `work` on another thread, with the scene and the view as they are now. `then` later gets its result.
    pub fn in_background<T: Send + 'static>(
        &mut self,
        purpose: Purpose,
        work: impl FnOnce(&Scene, &View) -> T + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        let Some(scene) = self.documents.scene.clone() else { return };
        let view = self.view.clone();
        let task = Task::start(&self.wake, move || {
            let result = work(&scene, &view);
            Ok(Box::new(move |session: &mut Self| then(session, result)) as Change)
        });
        self.tasks.push_back((purpose, task));
    }

    pub fn has_tasks(&self) -> bool {
        !self.tasks.is_empty()
    }

    pub fn is_waiting_for(&self, purpose: Purpose) -> bool {
        self.tasks.iter().any(|task| task.0 == purpose)
    }

    pub fn model_key(&self) -> ModelKey {
        let View { transform, time, play, .. } = &self.view;
        ModelKey { revision: self.revision, transform: transform.clone(), time: *time, play: play.clone() }
    }

    /// Hides all but one node or object.
    pub fn isolate(&mut self, name: String) {
        let others = move |scene: &Scene, _: &View| scene.all_but(&name);
        self.in_background(Purpose::Click, others, |session, others| session.view.hidden = others);
    }
}
