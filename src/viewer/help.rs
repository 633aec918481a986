//! The keys and the mouse, listed over the picture.

use egui::{Align2, RichText, Vec2};

use super::keys::{Binding, GROUPS};

const MOUSE: [(&str, &str); 6] = [
    ("Drag", "Orbit"),
    ("Shift+drag, middle drag", "Pan"),
    ("Wheel, pinch", "Zoom towards the cursor"),
    ("Two fingers", "Orbit; with Shift, pan"),
    ("Click", "Why has this pixel its colour?"),
    ("Double click", "Set the pivot"),
];

pub fn show(context: &egui::Context, is_open: &mut bool) {
    let window = egui::Window::new("Help").open(is_open).collapsible(false).resizable(false);
    window.anchor(Align2::CENTER_CENTER, Vec2::ZERO).default_size([820.0, 500.0]).show(context, |ui| {
        egui::ScrollArea::both().show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for (title, bindings) in GROUPS {
                    ui.vertical(|ui| table(ui, title, bindings.iter().map(|&(key, _, does): &Binding| (key, does))));
                    ui.add_space(14.0);
                }
            });
            ui.add_space(10.0);
            table(ui, "Mouse and trackpad", MOUSE.into_iter());
            ui.add_space(10.0);
            ui.label("Drop files on the window to open them. They reload when they are saved.");
        });
    });
}

fn table<'a>(ui: &mut egui::Ui, title: &str, rows: impl Iterator<Item = (&'a str, &'a str)>) {
    ui.label(RichText::new(title).size(15.0).strong());
    egui::Grid::new(title).min_col_width(14.0).spacing([10.0, 3.0]).show(ui, |ui| {
        for (input, does) in rows {
            ui.colored_label(ui.visuals().hyperlink_color, input);
            ui.label(does);
            ui.end_row();
        }
    });
}
