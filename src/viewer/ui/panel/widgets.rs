//! The rows that the pages are made of.

use std::fmt::Debug;

use egui::{DragValue, RichText, Ui};

use crate::viewer::session::Session;

const LABEL_WIDTH: f32 = 70.0;
const NUMBER_WIDTH: f32 = 55.0;

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(5.0);
    ui.label(RichText::new(text).strong());
}

/// Widgets after a label of fixed width. `hint` shows over the label.
pub fn row<R>(ui: &mut Ui, label: &str, hint: &str, widgets: impl FnOnce(&mut Ui) -> R) -> R {
    let inside = |ui: &mut Ui| {
        let label = ui.label(label);
        ui.add_space((LABEL_WIDTH - label.rect.width()).max(0.0));
        if !hint.is_empty() {
            label.on_hover_text(hint);
        }
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.horizontal_wrapped(widgets).inner
    };
    ui.horizontal(inside).inner
}

/// Numbers to drag or type, which a drag of one point changes by `speed`. Returns whether any changed.
pub fn numbers(ui: &mut Ui, values: &mut [f64], speed: f64) -> bool {
    ui.spacing_mut().interact_size.x = NUMBER_WIDTH;
    let mut changed = false;
    for value in values {
        let mut edited = *value;
        let field = DragValue::new(&mut edited).speed(speed).custom_formatter(|value, _| short(value));
        if ui.add(field).changed() && edited.is_finite() {
            (*value, changed) = (edited, true);
        }
    }
    changed
}

/// About four significant digits.
fn short(value: f64) -> String {
    match value.abs() {
        size if size < 1e-12 => "0".into(),
        size if size < 1e-3 => format!("{value:.1e}"),
        size if size < 100.0 => format!("{value:.3}").trim_end_matches('0').trim_end_matches('.').into(),
        _ => format!("{value:.1}"),
    }
}

/// A button for each value, named as its variant is. Returns whether the choice changed.
pub fn choice<T: Copy + PartialEq + Debug>(ui: &mut Ui, chosen: &mut T, values: &[T]) -> bool {
    let name = |value: T| format!("{value:?}").replace("Srgb", "sRGB");
    values.iter().filter(|&&value| ui.selectable_value(chosen, value, name(value)).changed()).count() > 0
}

/// A [`choice`] that has the whole width.
pub fn choice_row<T: Copy + PartialEq + Debug>(ui: &mut Ui, chosen: &mut T, values: &[T]) -> bool {
    let inside = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        choice(ui, chosen, values)
    };
    ui.horizontal_wrapped(inside).inner
}

pub fn remove_button(ui: &mut Ui) -> bool {
    ui.small_button("×").on_hover_text("Remove").clicked()
}

/// How much a length changes when it is dragged by one point.
pub fn drag_speed(session: &Session) -> f64 {
    session.camera.map_or(0.01, |camera| camera.window.size().y / 300.0)
}
