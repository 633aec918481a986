//! What the user has chosen, and what each action does to it. Nothing here needs a window.

use std::time::Instant;

use super::documents::{Documents, name_of};
use super::mode::Mode;
use super::navigate;
use super::options::{Options, Wake};
use super::playback::Playback;
use super::ruler::Ruler;
use crate::math::{Axis, Camera, Projection, Transform};
use crate::render::Backend;
use crate::view::{Background, Layout, NamedView, Shading, Specular, View, Viewpoint};
use crate::viewer::input::keys::Action;

pub struct Session {
    pub options: Options,
    pub documents: Documents,
    /// It may be impossible while it is being edited; the canvas then keeps its last picture.
    pub view: View,
    /// The last that could be drawn.
    pub camera: Option<Camera>,
    pub mode: Mode,
    pub has_gpu: bool,
    pub is_gpu_software: bool,
    /// Counts the changes that the view does not show: other geometry, other shaders.
    pub revision: u64,
    pub shows_panel: bool,
    pub shows_help: bool,
    pub shows_frame_time: bool,
    /// The pixel being traced, counted across all the panes.
    pub picked: Option<[u32; 2]>,
    /// While there is one, clicks measure instead of tracing.
    pub ruler: Option<Ruler>,
    pub message: Option<(String, Instant)>,
    pub playback: Option<Playback>,
    has_real_size: bool,
    /// What was last chosen to suit the model. Anything else is the user's choice, and stays.
    pub suited_mode: Option<Mode>,
    pub suited_background: Option<Background>,
}

/// All that decides where the model's points are in the world.
#[derive(PartialEq)]
pub struct Placement {
    revision: u64,
    transform: Transform,
    time: f64,
    play: Option<String>,
}

fn flip(switch: &mut bool) {
    *switch = !*switch;
}

impl Session {
    pub fn new(options: Options, wake: Wake) -> Self {
        Self {
            documents: Documents::new(&options, wake),
            view: options.view.clone(),
            camera: None,
            mode: Mode::of(options.backend),
            has_gpu: true,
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
            suited_mode: (options.backend == Backend::Auto && options.shaders.is_none()).then_some(Mode::Gpu),
            suited_background: (!options.is_background_given).then(Background::default),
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

    pub fn do_without_gpu(&mut self) {
        self.has_gpu = false;
        if self.mode.needs_gpu() {
            self.mode = Mode::Cpu;
        }
        self.say("There is no GPU adapter, so only the CPU pipeline is available".into());
    }

    pub fn set_camera(&mut self, camera: Camera) {
        self.view.viewpoint = self.view.viewpoint.with_camera(camera);
        self.camera = camera.eye_from_world().map_or(self.camera, |_| Some(camera));
    }

    pub fn move_camera(&mut self, change: impl FnOnce(Camera) -> Camera) {
        self.camera.map(change).into_iter().for_each(|camera| self.set_camera(camera));
    }

    /// Sets the size of each pane. A window from the command line fills the first picture as it is.
    pub fn resize(&mut self, size: [u32; 2]) {
        let before = std::mem::replace(&mut self.view.size, size);
        if std::mem::replace(&mut self.has_real_size, true) && before != size {
            let resized = |window| navigate::resized(window, before, size);
            self.view.viewpoint.window = self.view.viewpoint.window.map(resized);
            self.camera = self.camera.map(|camera| Camera { window: resized(camera.window), ..camera });
            self.picked = None;
        } else if before != size {
            self.options.view.size = size;
        }
    }

    pub fn placement(&self) -> Placement {
        let View { transform, time, play, .. } = &self.view;
        Placement { revision: self.revision, transform: transform.clone(), time: *time, play: play.clone() }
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
        self.playback = self.playback.filter(|_| self.is_animated());
        if let (Some(playback), Some(scene)) = (self.playback, &self.documents.scene) {
            self.view.time = playback.time(scene, &self.view, now);
        }
    }

    /// Chooses one of the file's animations, from its start, or with `None` the model at rest.
    pub fn choose_animation(&mut self, number: Option<usize>) {
        (self.view.play, self.view.time) = (number.map(|number| number.to_string()), 0.0);
        self.playback = self.playback.and(number).map(|_| Playback::start(&self.view, Instant::now()));
        self.hold_camera();
    }

    /// Before time is changed: takes the file's first animation unless one is chosen, and holds the camera.
    pub fn prepare_to_move(&mut self) {
        if self.documents.scene.as_ref().is_some_and(|scene| !scene.animations().is_empty()) {
            self.view.play.get_or_insert_with(|| "0".into());
        }
        self.hold_camera();
    }

    /// Fixes a camera that is still fitted, so that it does not follow the model when time changes.
    fn hold_camera(&mut self) {
        if let Some(Ok(camera)) = self.documents.scene.as_ref().map(|scene| self.view.steady_camera(scene, false, true))
        {
            self.set_camera(camera);
        }
    }

    pub fn set_up_axis(&mut self, up: Axis) {
        self.view.viewpoint = Viewpoint { up, ..Viewpoint::default() };
        self.say(format!("{up:?} is up"));
    }

    /// The actions that need more than the session are the interface's.
    pub fn perform(&mut self, action: Action) {
        let view = &mut self.view;
        match action {
            Action::Shade(shading) => self.shade(shading),
            Action::Highlight => {
                view.specular = if view.specular == Specular::Phong { Specular::Blinn } else { Specular::Phong }
            }
            Action::NextBackend if self.has_gpu => self.mode = self.mode.next(),
            Action::NextBackend => self.do_without_gpu(),
            Action::Look(side) => {
                view.viewpoint = view.viewpoint.with_angles(side.angles());
                view.projection = if side == NamedView::Isometric { Projection::Orthographic } else { view.projection };
            }
            Action::Orthographic => {
                let is_perspective = view.projection == Projection::Perspective;
                view.projection = if is_perspective { Projection::Orthographic } else { Projection::Perspective };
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
            Action::Step { forwards } => {
                if !self.documents.step(forwards) {
                    self.say("There is no other model in this folder".into());
                }
            }
            Action::Open | Action::CopyCommand | Action::Screenshot | Action::Quit => {}
        }
    }

    fn shade(&mut self, shading: Shading) {
        self.view.shading = shading;
        if self.view.layout == Layout::Shadings {
            self.view.layout = Layout::Single;
        }
    }

    /// Back to the camera of the command line, while its model is the one shown, and otherwise to the fitted one.
    fn reset_camera(&mut self) {
        let (plain, up) = (View::default(), self.view.viewpoint.up);
        let is_as_started = self.documents.shown == self.options.files && up == self.options.view.viewpoint.up;
        let home = if is_as_started { &self.options.view } else { &plain };
        let window = home.viewpoint.window.map(|window| navigate::resized(window, home.size, self.view.size));
        self.view.viewpoint = Viewpoint { window, up, ..home.viewpoint };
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
