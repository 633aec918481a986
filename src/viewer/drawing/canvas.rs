//! The pictures in the window. They are drawn again only when something that they depend on has changed.
//!
//! One frame is drawn at a time. Changes that come meanwhile are all taken up by the next.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use egui::{TextureHandle, TextureId, TextureOptions};
use glam::DVec3;

use super::pace::Pace;
use super::painter::{Devices, Drawn, Image, Painter, Request, Verdict};
use crate::error::{Error, Result, place};
use crate::render::{stray_warning, why_nothing_shows};
use crate::view::{Matrices, Samples, View};
use crate::viewer::platform::{Screen, Task, lock, take_finished};
use crate::viewer::session::{CameraKey, Mode, Purpose, Session};

/// While frames are quicker than this, the window waits for each, so that it shows an input's effect at once.
const QUICK: Duration = Duration::from_millis(8);
/// Checking for an empty picture costs a frame on the CPU, so it waits until the view has rested this long.
const SETTLED: Duration = Duration::from_millis(400);

/// What is in the window, which may lag behind what the session asks for.
pub struct Shown {
    pub view: View,
    pub mode: Mode,
    pub revision: u64,
    pub panes: Vec<(TextureId, Option<Verdict>)>,
    pub matrices: Matrices,
    pub model_size: Option<DVec3>,
    pub frame_time: Duration,
}

/// What is wrong with a picture that shows next to nothing.
#[derive(Default)]
pub struct Emptiness {
    pub cause: Option<String>,
    /// Names an object so far off that the fitted picture is nearly empty.
    pub stray: Option<String>,
}

/// The frame that is being drawn.
struct Drawing {
    request: Request,
    since: Instant,
    task: Task<Drawn>,
}

pub struct Canvas {
    pub devices: Arc<Devices>,
    pub shown: Option<Shown>,
    /// Why the session's view is not the one shown.
    pub view_error: Option<String>,
    pub shader_error: Option<String>,
    pub emptiness: Emptiness,
    /// Counts the times that the pictures have changed.
    pub generation: u64,
    pace: Pace,
    painter: Arc<Mutex<Painter>>,
    drawing: Option<Drawing>,
    /// What the session asked for when the last frame was started.
    asked: Option<Request>,
    loading_shaders: Option<Task<()>>,
    warming_up: Option<Task<()>>,
    /// The revision that the adapter was last warmed up for.
    warm_revision: Option<u64>,
    /// When the pictures changed, until a check has been started that they show something.
    unchecked_since: Option<Instant>,
    /// The check answers with the generation that it was started for.
    checking: Option<Task<(u64, Emptiness)>>,
    textures: [Option<TextureHandle>; 3],
}

impl Canvas {
    pub fn new(devices: Devices) -> Self {
        Self {
            devices: Arc::new(devices),
            shown: None,
            view_error: None,
            shader_error: None,
            emptiness: Emptiness::default(),
            pace: Pace::default(),
            generation: 0,
            painter: Arc::default(),
            drawing: None,
            asked: None,
            loading_shaders: None,
            warming_up: None,
            warm_revision: None,
            unchecked_since: None,
            checking: None,
            textures: Default::default(),
        }
    }

    /// When the frame that is being drawn was started, if there is one.
    pub fn drawing_since(&self) -> Option<Instant> {
        self.drawing.as_ref().map(|drawing| drawing.since)
    }

    /// When a frame is needed to finish a draft. None can start while shaders load, and their end wakes the window.
    pub fn due_at(&self) -> Option<Instant> {
        self.pace.due_at().filter(|_| self.loading_shaders.is_none())
    }

    /// Starts the next frame, if one is needed and the last has been collected.
    pub fn update(&mut self, context: &egui::Context, session: &mut Session, screen: &mut Screen, is_moving: bool) {
        self.follow_shaders(session);
        self.warm_up_for_trial(session);
        self.pace.note_motion(is_moving);
        if self.start_frame(session) && self.shown.as_ref().is_some_and(|shown| shown.frame_time < QUICK) {
            self.collect(QUICK, context, session, screen);
        }
        self.check_for_emptiness(context, session);
    }

    /// Lets work on the GPU end, because a driver may crash if the program exits in the middle of it.
    pub fn finish(self, patience: Duration) {
        self.loading_shaders.iter().chain(&self.warming_up).for_each(|task| _ = task.wait(patience));
        self.drawing.filter(|drawing| drawing.request.mode.needs_gpu()).map(|drawing| drawing.task.wait(patience));
    }

    fn follow_shaders(&mut self, session: &mut Session) {
        let Some(folder) = session.options.shaders.clone() else { return };
        if let Some(loaded) = take_finished(&mut self.loading_shaders) {
            self.shader_error = loaded.err().map(|error| error.to_string());
            match &self.shader_error {
                Some(error) => (session.options.report)(&format!("error: {error}")),
                None => session.say(format!("Shaders loaded from {}", place(&folder, None))),
            }
            session.revision += 1;
        }
        if self.loading_shaders.is_none() && std::mem::take(&mut session.documents.shaders_changed) {
            let devices = self.devices.clone();
            self.loading_shaders = Some(Task::start(&session.wake, move || devices.load_shaders(&folder)));
        }
    }

    /// The adapter's first frames open its device, compile shaders and upload the model. Before a trial they are drawn
    /// unseen, while the CPU pipeline keeps the picture moving.
    fn warm_up_for_trial(&mut self, session: &mut Session) {
        let (Some(faster), Some(scene)) = (&mut session.faster, &session.documents.scene) else { return };
        if take_finished(&mut self.warming_up).is_some() {
            // The frames that were timed are old by now.
            faster.forget_times();
            self.asked = None;
        }
        let is_on_trial = (faster.chosen(), faster.next()) == (Mode::Cpu, Mode::Gpu);
        if is_on_trial && self.warming_up.is_none() && self.warm_revision != Some(session.revision) {
            self.warm_revision = Some(session.revision);
            let (devices, scene, view) = (self.devices.clone(), scene.clone(), session.view.clone());
            let draw =
                move |samples| devices.renderer(Mode::Gpu)?.draw_unread(&scene, &View { samples, ..view.clone() });
            let warm_up = move || [Samples::One, Samples::Four].into_iter().try_for_each(draw);
            self.warming_up = Some(Task::start(&session.wake, warm_up));
        }
    }

    /// Whether a picture at rest must be drawn again: to time it, or because a pipeline that lost its trial drew it.
    fn must_repeat(&self, session: &Session) -> bool {
        let (Some(faster), Some(shown)) = (&session.faster, &self.shown) else { return false };
        // A layer's frames are not timed, since the pipeline does only part of their work.
        if session.layer.is_some() {
            return false;
        }
        let is_finished = self.pace.due_at().is_none() && self.view_error.is_none() && self.warming_up.is_none();
        is_finished && (faster.is_measuring() || shown.mode != session.mode)
    }

    /// Returns whether it started one.
    fn start_frame(&mut self, session: &Session) -> bool {
        let must_wait =
            self.drawing.is_some() || self.loading_shaders.is_some() || session.is_waiting_for(Purpose::Prepare);
        let Some(scene) = session.documents.scene.clone().filter(|_| !must_wait) else { return false };
        // A layer comes from one pipeline, so it is never split or compared.
        let mode = if session.layer.is_some() { Mode::of(session.mode.backend()) } else { session.mode };
        let mut request =
            Request { view: session.view.clone(), mode, layer: session.layer, model: session.model_key() };
        let has_changed = self.asked.as_ref() != Some(&request) || self.must_repeat(session);
        let Some(quality) = self.pace.plan(has_changed, Instant::now()) else { return false };
        let last_revision = self.asked.replace(request.clone()).map(|asked| asked.model.revision);
        let checks_shaders = session.options.shaders.is_some() && last_revision != Some(session.revision);
        quality.reduce(&mut request.view);
        if let Some(faster) = session.faster.as_ref().filter(|_| self.warming_up.is_none() && session.layer.is_none()) {
            request.mode = faster.next();
        }

        let (devices, painter, wanted) = (self.devices.clone(), self.painter.clone(), request.clone());
        let report = session.options.report;
        let task = Task::start(&session.wake, move || {
            if checks_shaders
                && let Some(warning) = devices.renderer(wanted.mode)?.shader_warning_for(&scene, &wanted.view)
            {
                report(&format!("warning: {warning}"));
            }
            lock(&painter).draw(&devices, &scene, &wanted)
        });
        self.drawing = Some(Drawing { request, since: Instant::now(), task });
        true
    }

    /// Takes in the frame that is being drawn, if it is finished within this time.
    pub fn collect(&mut self, patience: Duration, context: &egui::Context, session: &mut Session, screen: &mut Screen) {
        let Some(result) = self.drawing.as_ref().and_then(|drawing| drawing.task.wait(patience)) else { return };
        let Some(Drawing { request, .. }) = self.drawing.take() else { return };
        self.pace.end_frame(result.as_ref().map_or(Duration::ZERO, |drawn| drawn.frame_time), Instant::now());
        if let Err(failure @ Error::Gpu(_)) = &result
            && !session.needs_gpu()
        {
            self.asked = None;
            return session.fall_back_to_cpu(failure);
        }
        self.view_error = result.as_ref().err().map(ToString::to_string);
        let Ok(Drawn { panes, bulk, camera, matrices, model_size, shows_model, frame_time }) = result else { return };
        let Request { mut view, mode, layer, model } = request;
        // The camera of a frame that the session has moved on from would undo part of a drag.
        let is_same_camera = CameraKey::of(&view) == CameraKey::of(&session.view);
        if is_same_camera && model.revision == session.revision && view.size == session.view.size {
            if let Some(bulk) = bulk {
                session.view.viewpoint = bulk;
                self.asked.iter_mut().for_each(|asked| asked.view.viewpoint = bulk);
                session.say("A few points are far from the rest, so the camera frames the rest".into());
            }
            session.record_camera(camera);
        }
        view.viewpoint = bulk.unwrap_or(view.viewpoint);
        if model.revision == session.revision && layer.is_none() {
            session.record_frame(mode, &view, frame_time);
        }
        let panes = panes.into_iter().enumerate();
        let panes =
            panes.map(|(index, (image, verdict))| (self.texture(index, image, context, screen), verdict)).collect();
        self.shown = Some(Shown { view, mode, revision: model.revision, panes, matrices, model_size, frame_time });
        (self.emptiness, self.unchecked_since) = (Emptiness::default(), (!shows_model).then(Instant::now));
        self.generation += 1;
    }

    /// Hands a pane's image to egui.
    fn texture(&mut self, pane: usize, image: Image, context: &egui::Context, screen: &mut Screen) -> TextureId {
        match (image, &mut self.textures[pane]) {
            (Image::Texture(texture), _) => screen.register_pane(pane, &texture),
            (Image::Pixels(pixels), Some(texture)) if texture.resolution() == pixels.resolution() => {
                texture.set_partial([0, 0], pixels, TextureOptions::NEAREST);
                texture.id()
            }
            (Image::Pixels(pixels), slot) => {
                slot.insert(context.load_texture("pane", pixels, TextureOptions::NEAREST)).id()
            }
        }
    }

    fn check_for_emptiness(&mut self, context: &egui::Context, session: &Session) {
        if let Some(Ok((generation, emptiness))) = take_finished(&mut self.checking)
            && generation == self.generation
        {
            self.emptiness = emptiness;
        }
        let is_idle = self.checking.is_none() && self.drawing.is_none();
        let Some(since) = self.unchecked_since.filter(|_| is_idle) else { return };
        if since.elapsed() < SETTLED {
            return context.request_repaint_after(SETTLED.saturating_sub(since.elapsed()));
        }
        self.unchecked_since = None;
        let shown = self.shown.as_ref().filter(|shown| shown.revision == session.revision);
        let Some((scene, shown)) = session.documents.scene.clone().zip(shown) else { return };
        let (view, generation) = (shown.view.clone(), self.generation);
        let check = move || -> Result<(u64, Emptiness)> {
            Ok((
                generation,
                Emptiness { cause: why_nothing_shows(&scene, &view)?, stray: stray_warning(&scene, &view)? },
            ))
        };
        self.checking = Some(Task::start(&session.wake, check));
    }
}
