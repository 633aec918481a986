//! What the user has chosen, and what each action and each load does to it.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::background::automatic_background;
use super::documents::{Documents, LoadResult, Summary, name_of};
use super::faster::FasterPipeline;
use super::mode::Mode;
use super::options::Options;
use super::playback::Playback;
use super::ruler::Ruler;
use super::{choices, navigate};
use crate::error::Error;
use crate::math::{Axis, Camera, Projection, Transform};
use crate::render::Backend;
use crate::scene::Scene;
use crate::view::{Background, Layout, NamedView, Shading, Specular, View, Viewpoint, bulk_viewpoint};
use crate::viewer::platform::{Task, Wake};

/// What a key or a button does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Shade(Shading),
    Highlight,
    NextBackend,
    Look(NamedView),
    Orthographic,
    NextUpAxis,
    Reset,
    Edges,
    Grid,
    Axes,
    Bounds,
    Normals,
    VanishingPoints,
    FrameTime,
    Ruler,
    Observer,
    SideBySide,
    Play,
    Step { forwards: bool },
    Reload,
    Open,
    CopyCommand,
    Screenshot,
    Panel,
    Help,
    Close,
    Quit,
}

/// Why the session has started a task.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Making the view suit a scene that has just loaded. The scene is not drawn until that is done.
    Prepare,
    /// Fitting a camera to a whole animation. Time stands still until that is done.
    HoldCamera,
    /// Answering a click.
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
    camera_key: CameraKey,
    pub mode: Mode,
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
    has_real_size: bool,
    /// False once a flag, a key or a failure has chosen the mode.
    is_mode_automatic: bool,
    /// Chooses the mode while that is automatic, on a software adapter.
    pub faster: Option<FasterPipeline>,
    /// What the viewer last chose for a model. Any other background is the user's, and stays.
    pub automatic_background: Option<Background>,
    /// Their changes are made in the order that they were started in.
    tasks: VecDeque<(Purpose, Task<Change>)>,
    pub wake: Wake,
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

fn gpu_failure_message(failure: &Error) -> String {
    format!("The GPU cannot draw, so the CPU pipeline does: {failure}")
}

fn flip(switch: &mut bool) {
    *switch = !*switch;
}

impl Session {
    pub fn new(options: Options, wake: Wake) -> Self {
        Self {
            documents: Documents::new(&options, wake.clone()),
            view: options.view.clone(),
            camera: None,
            camera_key: CameraKey::of(&options.view),
            mode: Mode::of(options.backend),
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
            tasks: VecDeque::new(),
            wake,
            options,
        }
    }

    pub fn title(&self) -> String {
        format!("pinhole - {} - {} - {}", name_of(&self.documents.shown), self.shading_name(), self.mode.name())
    }

    pub fn shading_name(&self) -> String {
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
    fn is_camera_outdated(&self) -> bool {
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
    fn leave_file_camera(&mut self) {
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

    pub fn model_key(&self) -> ModelKey {
        let View { transform, time, play, .. } = &self.view;
        ModelKey { revision: self.revision, transform: transform.clone(), time: *time, play: play.clone() }
    }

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

    /// Hides all but one node or object.
    pub fn isolate(&mut self, name: String) {
        let others = move |scene: &Scene, _: &View| scene.all_but(&name);
        self.in_background(Purpose::Click, others, |session, others| session.view.hidden = others);
    }

    pub fn set_up_axis(&mut self, up: Axis) {
        self.view.viewpoint = Viewpoint::fitted(up);
        self.say(format!("{up:?} is up"));
    }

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
        let (before, scene_choice) = (self.documents.scene.clone(), self.documents.shown_loader.scene.clone());
        let Some(result) = self.documents.poll(now) else { return has_changed };
        let is_reload = matches!(result, LoadResult::Reloaded);
        self.take_load(result, before);
        // Another of a file's scenes may be anywhere, so the camera is fitted again.
        if is_reload && self.documents.shown_loader.scene != scene_choice {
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
            self.choose_background();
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

    fn choose_background(&mut self) {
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

    fn choose_mode(&mut self) {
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

    /// Actions that need a window do nothing here; the interface performs them.
    pub fn perform(&mut self, action: Action) {
        let view = &mut self.view;
        match action {
            Action::Shade(shading) => self.shade(shading),
            Action::Highlight => {
                view.specular = if view.specular == Specular::Phong { Specular::Blinn } else { Specular::Phong }
            }
            Action::NextBackend => match self.why_no_gpu.clone() {
                Some(why) => self.say(why),
                None => self.set_mode(self.mode.next()),
            },
            Action::Look(side) => {
                view.viewpoint = view.viewpoint.with_angles(side.angles());
                view.projection = if side == NamedView::Isometric { Projection::Orthographic } else { view.projection };
            }
            Action::Orthographic => {
                let is_perspective = self.projection() == Projection::Perspective;
                self.set_projection(if is_perspective { Projection::Orthographic } else { Projection::Perspective });
            }
            Action::NextUpAxis => {
                let next = [Axis::Y, Axis::Z, Axis::X][view.viewpoint.up as usize];
                self.set_up_axis(next);
            }
            Action::Reset => self.reset_camera(),
            Action::Edges => flip(&mut view.overlays.edges),
            Action::Grid => flip(&mut view.overlays.grid),
            Action::Axes => flip(&mut view.overlays.axes),
            Action::Bounds => flip(&mut view.overlays.bounds),
            Action::Normals => flip(&mut view.overlays.normals),
            Action::VanishingPoints => flip(&mut view.overlays.vanishing_points),
            Action::Observer => {
                view.layout = if matches!(view.layout, Layout::Observer(_)) { Layout::Single } else { Layout::OBSERVER }
            }
            Action::SideBySide => {
                view.layout = if view.layout == Layout::Shadings { Layout::Single } else { Layout::Shadings }
            }
            Action::FrameTime => flip(&mut self.shows_frame_time),
            Action::Panel => flip(&mut self.shows_panel),
            Action::Help => flip(&mut self.shows_help),
            Action::Ruler if self.ruler.is_some() => self.ruler = None,
            Action::Ruler => {
                (self.ruler, self.picked) = (Some(Ruler::default()), None);
                self.say("Click two points of the surface".into());
            }
            Action::Close => (self.shows_help, self.picked, self.ruler) = (false, None, None),
            Action::Play => self.play_or_pause(),
            Action::Reload => self.documents.load(false),
            Action::Step { forwards } => self.documents.step(forwards),
            Action::Open | Action::CopyCommand | Action::Screenshot | Action::Quit => {}
        }
    }

    fn shade(&mut self, shading: Shading) {
        self.view.shading = shading;
        if self.view.layout == Layout::Shadings {
            self.view.layout = Layout::Single;
        }
    }

    /// Goes back to the command line's camera if its model is still shown, and otherwise to the fitted camera.
    fn reset_camera(&mut self) {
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

    fn play_or_pause(&mut self) {
        if !self.is_animated() {
            return self.say("Nothing moves: give a transform a range, as in `rotate-y 0..90`".into());
        }
        self.prepare_to_move();
        self.playback = if self.is_playing() { None } else { Some(Playback::start(&self.view, Instant::now())) };
    }
}
