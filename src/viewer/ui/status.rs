//! The line at the foot of the window.

use std::time::Duration;

use egui::{Align, Color32, RichText, Ui};
use glam::DVec3;

use super::panel::Page;
use super::panes::RULER_COLOR;
use crate::viewer::drawing::Canvas;
use crate::viewer::session::ruler::{length_text, with_unit};
use crate::viewer::session::{Action, Session, Summary, name_of};

pub const HEIGHT: f32 = 26.0;
/// The line says that a frame is being drawn once it has taken this long.
pub const LONG_FRAME: Duration = Duration::from_millis(700);
const MESSAGE_TIME: Duration = Duration::from_secs(4);

pub fn show(ui: &mut Ui, session: &mut Session, canvas: &Canvas, page: &mut Page, actions: &mut Vec<Action>) {
    let shown = canvas.shown.as_ref();
    ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        for (name, key, action) in [
            ("Help", "H", Action::Help),
            ("Panel", "Tab", Action::Panel),
            ("Ruler", "R", Action::Ruler),
            ("Open", "Ctrl+O", Action::Open),
        ] {
            let is_on = action == Action::Ruler && session.ruler.is_some();
            let text = if is_on { RichText::new(name).color(RULER_COLOR) } else { name.into() };
            actions.extend(ui.add(egui::Button::new(text).frame(false)).on_hover_text(key).clicked().then_some(action));
        }
        let warnings = session.documents.scene.as_ref().map_or(0, |scene| scene.warnings().len());
        let text = RichText::new(format!("{warnings} warning{}", if warnings == 1 { "" } else { "s" }))
            .color(ui.visuals().warn_fg_color);
        if warnings > 0 && ui.add(egui::Button::new(text).frame(false)).clicked() {
            (session.shows_panel, *page) = (true, Page::Scene);
        }
        if let Some(shown) = shown.filter(|_| session.shows_frame_time) {
            ui.monospace(format!("{:.1} ms", shown.frame_time.as_secs_f64() * 1e3));
        }
        if canvas.drawing_since().is_some_and(|since| since.elapsed() >= LONG_FRAME) {
            ui.label("Drawing…");
        }
        session.message.take_if(|(_, at)| at.elapsed() >= MESSAGE_TIME);
        let text = match &session.message {
            Some((message, at)) => {
                ui.ctx().request_repaint_after(MESSAGE_TIME.saturating_sub(at.elapsed()));
                RichText::new(message).strong()
            }
            None => {
                RichText::new(summary(session, shown.and_then(|shown| shown.model_size))).color(Color32::from_gray(160))
            }
        };
        ui.with_layout(egui::Layout::left_to_right(Align::Center), |ui| ui.add(egui::Label::new(text).truncate()));
    });
}

fn summary(session: &Session, size: Option<DVec3>) -> String {
    let mut parts = vec![name_of(&session.documents.shown)];
    let Summary { triangles, lines, points, .. } = session.documents.summary;
    let counts = [(triangles, "triangles"), (lines, "lines"), (points, "points")];
    parts.extend(counts.iter().filter(|count| count.0 > 0).map(|(count, what)| format!("{count} {what}")));
    let unit = session.documents.scene.as_ref().and_then(|scene| scene.unit);
    parts.extend(size.map(|size| with_unit(size.to_array().map(length_text).join(" × "), unit)));
    parts.extend([session.shading_name(), session.mode.name().into()]);
    parts.extend((session.is_animated() && !session.is_playing()).then(|| "Space plays".into()));
    parts.join("   ·   ")
}
