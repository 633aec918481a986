//! The layout of the window: the picture, one status line, and whatever has been asked for over them.

use std::time::{Duration, Instant};

use egui::{Align2, Color32, Ui, vec2};

use super::chooser::Chooser;
use super::inspector::Inspector;
use super::panel::Panel;
use super::{help, panes, status};
use crate::error::place;
use crate::import::folder::stem_of;
use crate::output::write_new_png;
use crate::view::{Layout, Look, View};
use crate::viewer::drawing::{Canvas, Devices};
use crate::viewer::input::pointer::Pointer;
use crate::viewer::platform::{GpuAccess, Screen, Task};
use crate::viewer::session::command::{Model, command_line};
use crate::viewer::session::ruler::Ruler;
use crate::viewer::session::{Action, ModelKey, Purpose, Session, name_of};

/// How long quitting waits for a screenshot to be saved, or for the GPU to finish.
const PATIENCE_AT_EXIT: Duration = Duration::from_secs(30);

pub struct Interface {
    pub context: egui::Context,
    canvas: Canvas,
    pointer: Pointer,
    panel: Panel,
    inspector: Inspector,
    chooser: Chooser,
    /// Where the model was in the last frame.
    model_key: Option<ModelKey>,
    /// Screenshots and copied commands that are being made.
    exports: Vec<Task<Export>>,
}

enum Export {
    /// The path that it was saved to.
    Screenshot(String),
    Command(String),
}

impl Interface {
    pub fn new(gpu: GpuAccess) -> Self {
        let context = egui::Context::default();
        context.set_theme(egui::Theme::Dark);
        context.all_styles_mut(|style| {
            style.animation_time = 0.0;
            style.interaction.selectable_labels = false;
            style.spacing.scroll = egui::style::ScrollStyle::thin();
            style.visuals.panel_fill = Color32::from_rgb(0x20, 0x24, 0x2b);
            style.visuals.window_fill = style.visuals.panel_fill;
            style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(190);
            style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(215);
        });
        let (pointer, panel, inspector, chooser) = Default::default();
        Self {
            context,
            canvas: Canvas::new(Devices::new(gpu)),
            pointer,
            panel,
            inspector,
            chooser,
            model_key: None,
            exports: Vec::new(),
        }
    }

    pub fn perform(&mut self, action: Action, session: &mut Session) {
        match action {
            Action::Open => self.chooser.open(&session.documents, &session.wake),
            Action::CopyCommand | Action::Screenshot => self.export(action, session),
            _ => session.perform(action),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, screen: &mut Screen) {
        // Once the model has moved or changed, the ruler's ends are no longer on it.
        let model_key = Some(session.model_key());
        if self.model_key != model_key {
            self.model_key = model_key;
            session.ruler.iter_mut().for_each(|ruler| *ruler = Ruler::default());
        }
        self.finish_exports(session, Duration::ZERO);
        self.canvas.collect(Duration::ZERO, &self.context, session, screen);
        let mut actions: Vec<Action> = Vec::new();
        egui::Panel::bottom("status")
            .exact_size(status::HEIGHT)
            .resizable(false)
            .show(ui, |ui| status::show(ui, session, &self.canvas, &mut self.panel.page, &mut actions));
        if session.shows_panel {
            let matrices = self.canvas.shown.as_ref().map(|shown| shown.matrices);
            self.panel.show(ui, session, matrices, &mut actions);
        }
        for action in actions {
            self.perform(action, session);
            self.context.request_repaint();
        }

        let area = ui.available_rect_before_wrap();
        let pixels = (area.size() * ui.pixels_per_point()).round();
        session.resize([pixels.x as u32 / session.view.layout.panes(), pixels.y as u32].map(|side| side.max(1)));
        let picture = ui.allocate_rect(area, egui::Sense::CLICK | egui::Sense::DRAG);
        let has_moved = self.pointer.handle(&picture, session);
        session.advance(Instant::now());
        let is_moving = has_moved || session.is_playing() || ui.input(|input| input.pointer.any_down());
        self.canvas.update(&self.context, session, screen, is_moving);
        // The status line was laid out before this frame was started, and must be again if it takes long.
        if let Some(left) =
            self.canvas.drawing_since().and_then(|since| status::LONG_FRAME.checked_sub(since.elapsed()))
        {
            self.context.request_repaint_after(left);
        }
        // The end of a frame, or of any other task, wakes the window anyway.
        if session.is_playing() && !self.is_drawing() && !session.has_tasks() {
            self.context.request_repaint();
        }
        let shown = self.canvas.shown.as_ref();
        if shown.is_none_or(|shown| shown.view.size != session.view.size || shown.panes.len() > 1) {
            let [r, g, b, _] = session.view.background.bytes();
            ui.painter().rect_filled(area, 0.0, Color32::from_rgb(r, g, b));
        }
        if let Some(shown) = shown {
            panes::paint(&ui.painter_at(area), area, shown, session.ruler.as_ref());
        }
        if session.ruler.is_some() && picture.hovered() {
            self.context.set_cursor_icon(egui::CursorIcon::Crosshair);
        }
        self.notices(area, session);
        self.inspector.show(&self.context, area, session, &self.canvas);
        self.chooser.show(&self.context, &mut session.documents, &session.wake);
        help::show(&self.context, area, &mut session.shows_help);
    }

    pub fn is_drawing(&self) -> bool {
        self.canvas.drawing_since().is_some()
    }

    /// When a frame is needed to finish a draft.
    pub fn due_at(&self, session: &Session) -> Option<Instant> {
        // While a button is held, it is the release that brings that frame; and while a task runs, its end.
        let must_wait = self.context.input(|input| input.pointer.any_down()) || session.has_tasks();
        self.canvas.due_at().filter(|_| !must_wait)
    }

    /// Waits for what must not be cut short when the window closes.
    pub fn finish(mut self, session: &mut Session) {
        self.finish_exports(session, PATIENCE_AT_EXIT);
        self.inspector.finish(PATIENCE_AT_EXIT);
        self.canvas.finish(PATIENCE_AT_EXIT);
    }

    /// Starts a screenshot, or the copying of a command. Both are of the finished picture, even while a draft shows.
    fn export(&mut self, action: Action, session: &Session) {
        let Some(scene) = session.documents.scene.clone() else { return };
        let last_good = self.canvas.shown.as_ref().filter(|_| self.canvas.view_error.is_some());
        let view = last_good.map_or(&session.view, |shown| &shown.view);
        // The last good picture may be a draft.
        let View { samples, look: Look { shadows, occlusion, floor, .. }, .. } = session.view;
        let view = View { samples, look: Look { shadows, occlusion, floor, ..view.look.clone() }, ..view.clone() };
        let (files, loader) = (session.documents.shown.clone(), session.documents.shown_loader.clone());
        let (devices, mode, shaders) = (self.canvas.devices.clone(), session.mode, session.options.shaders.clone());
        let layer = session.layer;
        self.exports.push(Task::start(&session.wake, move || {
            if action == Action::CopyCommand {
                let model = Model { files: &files, loader: &loader, up: scene.up };
                let mut line = command_line(&model, shaders.as_deref(), &view, mode.backend());
                // `render` writes layers only for a single pane.
                if let (Some(layer), Layout::Single) = (layer, view.layout) {
                    line += &format!(" --layers={}", layer.name());
                }
                return Ok(Export::Command(line));
            }
            let png = devices.screenshot(&scene, &view, mode, layer)?.to_png()?;
            let path = write_new_png(&format!("{}-screenshot", stem_of(&files)), &png)?;
            Ok(Export::Screenshot(place(&std::path::absolute(&path).unwrap_or(path), None)))
        }));
    }

    fn finish_exports(&mut self, session: &mut Session, patience: Duration) {
        self.exports.retain(|task| {
            match task.wait(patience) {
                None => return true,
                Some(Ok(Export::Screenshot(path))) => session.say(format!("Saved {path}")),
                Some(Ok(Export::Command(line))) => {
                    session.say(format!("Copied: {line}"));
                    self.context.copy_text(line);
                }
                Some(Err(error)) => session.say(format!("error: {error}")),
            }
            false
        });
    }

    /// Errors and progress, over the top of the picture.
    fn notices(&self, area: egui::Rect, session: &Session) {
        let kept = if self.canvas.shown.is_some() { "The last good picture stays." } else { "" };
        let errors = [
            (session.documents.error.as_ref().map(ToString::to_string), kept),
            (self.canvas.view_error.clone(), kept),
            (self.canvas.shader_error.clone(), "The last good shaders keep running."),
            (
                self.canvas.emptiness.cause.as_ref().map(|why| format!("Nothing shows: {why}")),
                "Enter resets the camera.",
            ),
            (self.canvas.emptiness.stray.clone(), "The panel's Scene page hides objects."),
        ];
        // A model that has loaded is not drawn until it has been prepared, so its bar stays meanwhile.
        let preparing = session.is_waiting_for(Purpose::Prepare).then(|| (name_of(&session.documents.shown), 1.0));
        let progress = session.documents.progress().or(preparing);
        let is_dropping = self.context.input(|input| !input.raw.hovered_files.is_empty());
        if progress.is_none() && !is_dropping && errors.iter().all(|error| error.0.is_none()) {
            return;
        }
        let width = (area.width() - 40.0).clamp(100.0, 640.0);
        let notices = egui::Area::new(egui::Id::unique("notices"))
            .order(egui::Order::Foreground)
            .interactable(false)
            .default_width(width);
        notices.pivot(Align2::CENTER_TOP).fixed_pos(area.center_top() + vec2(0.0, 44.0)).show(&self.context, |ui| {
            egui::Frame::popup(ui.style()).inner_margin(10).show(ui, |ui| {
                ui.set_width(width);
                for (error, consequence) in
                    errors.into_iter().filter_map(|(error, consequence)| Some((error?, consequence)))
                {
                    ui.colored_label(Color32::from_rgb(255, 150, 140), error);
                    ui.label(consequence);
                }
                if is_dropping {
                    ui.strong("Drop to open");
                }
                if let Some((name, fraction)) = progress {
                    ui.add(egui::ProgressBar::new(fraction).text(format!("Loading {name}")));
                    self.context.request_repaint_after(Duration::from_millis(100));
                }
            });
        });
    }
}
