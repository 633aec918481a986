//! The layout of the window: the picture, one status line, and whatever has been asked for over them.

use std::time::{Duration, Instant};

use egui::{Align2, Color32, Ui, vec2};
use glam::DVec3;

use super::canvas::Canvas;
use super::chooser::Chooser;
use super::inspector::Inspector;
use super::pace::Activity;
use super::panel::Panel;
use super::{help, status};
use crate::error::{Result, place};
use crate::gpu::Gpu;
use crate::import::folder::stem_of;
use crate::output::write_new_png;
use crate::viewer::input::pointer::Pointer;
use crate::viewer::platform::{Screen, Wake};
use crate::viewer::session::command::{Model, command_line};
use crate::viewer::session::ruler::Ruler;
use crate::viewer::session::{Action, Documents, ModelKey, Session};

pub struct Interface {
    pub context: egui::Context,
    canvas: Canvas,
    pointer: Pointer,
    panel: Panel,
    inspector: Inspector,
    chooser: Chooser,
    /// Where the model was when it was last measured, and the sides of its box then.
    model_key: Option<ModelKey>,
    size: Option<DVec3>,
    /// Actions that wait for the picture to be up to date.
    waiting: Vec<Action>,
    wake: Wake,
}

impl Interface {
    pub fn new(gpu: Option<Gpu>, wake: Wake) -> Self {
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
            canvas: Canvas::new(gpu),
            pointer,
            panel,
            inspector,
            chooser,
            model_key: None,
            size: None,
            waiting: Vec::new(),
            wake,
        }
    }

    pub fn perform(&mut self, action: Action, session: &mut Session) {
        match action {
            Action::Open => self.chooser.open(&session.documents, self.wake.clone()),
            Action::CopyCommand | Action::Screenshot => self.waiting.push(action),
            _ => session.perform(action),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, screen: &mut Screen) {
        self.follow_model(session);
        let mut actions: Vec<Action> = Vec::new();
        egui::Panel::bottom("status").exact_size(status::HEIGHT).resizable(false).show(ui, |ui| {
            status::show(ui, session, self.canvas.shown.as_ref(), self.size, &mut self.panel.page, &mut actions)
        });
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
        let generation = self.canvas.generation;
        let is_moving = has_moved || session.is_playing() || ui.input(|input| input.pointer.any_down());
        let activity = match () {
            () if !self.waiting.is_empty() => Activity::Capturing,
            () if is_moving => Activity::Moving,
            () => Activity::Resting,
        };
        self.canvas.update(&self.context, session, screen, activity);
        // The panel and the status line were laid out before the picture changed.
        if session.is_playing()
            || generation != self.canvas.generation && (session.shows_panel || session.shows_frame_time)
        {
            self.context.request_repaint();
        }
        if self.canvas.shown.as_ref().is_none_or(|shown| shown.view != session.view || shown.view.layout.panes() > 1) {
            let [r, g, b, _] = session.view.background.bytes();
            ui.painter().rect_filled(area, 0.0, Color32::from_rgb(r, g, b));
        }
        self.canvas.paint(&ui.painter_at(area), area, session.ruler.as_ref());
        if session.ruler.is_some() && picture.hovered() {
            self.context.set_cursor_icon(egui::CursorIcon::Crosshair);
        }

        for action in std::mem::take(&mut self.waiting) {
            let done =
                if action == Action::Screenshot { self.screenshot(session) } else { Ok(self.copy_command(session)) };
            done.unwrap_or_else(|error| Some(format!("error: {error}")))
                .into_iter()
                .for_each(|message| session.say(message));
            self.context.request_repaint();
        }
        self.notices(area, session);
        self.inspector.show(&self.context, area, session, &mut self.canvas);
        self.chooser.show(&self.context, &mut session.documents);
        help::show(&self.context, area, &mut session.shows_help);
    }

    /// When the model has moved or changed, its size is measured again, and the ruler's ends are no longer on it.
    fn follow_model(&mut self, session: &mut Session) {
        let model_key = Some(session.model_key());
        if self.model_key != model_key {
            self.model_key = model_key;
            let bounds = session.documents.scene.as_ref().and_then(|scene| scene.bounds(&session.view).ok());
            self.size = bounds.filter(|bounds| !bounds.is_empty()).map(|bounds| bounds.max - bounds.min);
            session.ruler.iter_mut().for_each(|ruler| *ruler = Ruler::default());
        }
    }

    /// After a frame has been presented. Returns when the next is needed to finish a draft.
    pub fn end_frame(&mut self, began: Instant) -> Option<Instant> {
        self.canvas.pace.end_frame(began.elapsed(), Instant::now());
        // While a button is held, it is the release that brings that frame.
        self.canvas.pace.due_at().filter(|_| !self.context.input(|input| input.pointer.any_down()))
    }

    fn screenshot(&mut self, session: &Session) -> Result<Option<String>> {
        let Some(scene) = &session.documents.scene else { return Ok(None) };
        let Some(picture) = self.canvas.snapshot(scene)? else { return Ok(None) };
        let path = write_new_png(&format!("{}-screenshot", stem_of(&session.documents.shown)), &picture.to_png()?)?;
        Ok(Some(format!("Saved {}", place(&std::path::absolute(&path).unwrap_or(path), None))))
    }

    fn copy_command(&self, session: &Session) -> Option<String> {
        let shown = self.canvas.shown.as_ref()?;
        let Documents { scene, shown: files, shown_loader: loader, .. } = &session.documents;
        let model = Model { files, loader, up: scene.as_ref()?.up };
        let line = command_line(&model, session.options.shaders.as_deref(), &shown.view, shown.mode.backend());
        self.context.copy_text(line.clone());
        Some(format!("Copied: {line}"))
    }

    /// Errors and progress, over the top of the picture.
    fn notices(&self, area: egui::Rect, session: &Session) {
        let kept = if self.canvas.shown.is_some() { "The last good picture stays." } else { "" };
        let errors = [
            (session.documents.error.as_ref().map(ToString::to_string), kept),
            (self.canvas.view_error.clone(), kept),
            (self.canvas.shader_error.clone(), "The last good shaders keep running."),
            (self.canvas.empty_because.as_ref().map(|why| format!("Nothing shows: {why}")), "Enter resets the camera."),
            (self.canvas.stray.clone(), "The panel's Scene page hides objects."),
        ];
        let (progress, is_dropping) =
            (session.documents.progress(), self.context.input(|input| !input.raw.hovered_files.is_empty()));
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
