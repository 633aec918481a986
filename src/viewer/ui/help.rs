//! The keys and the mouse, listed over the picture.

use egui::{Align2, Rect, RichText, Vec2};

use crate::viewer::input::keys::{Binding, GROUPS};

const MOUSE: [(&str, &str); 5] = [
    ("Drag", "Orbit"),
    ("Shift+drag", "Pan"),
    ("Wheel", "Zoom to the cursor"),
    ("Click", "Trace the pixel"),
    ("Double click", "Set the pivot"),
];
/// These are listed only on macOS. Elsewhere winit reports no pinch, and under X11 and Windows two fingers are a wheel.
const MAC_TRACKPAD: [(&str, &str); 2] = [("Two fingers", "Orbit; Shift pans"), ("Pinch", "Zoom")];

/// Room for a group of keys, in points.
const COLUMN_WIDTH: f32 = 216.0;
/// The part of that room that is left between columns, and for the scroll bar.
const GUTTER: f32 = 18.0;
/// What the window's frame and title take, with a margin round them.
const SURROUND: Vec2 = Vec2::new(40.0, 70.0);

/// Shows the help within `area`, with as many columns as fit there.
pub fn show(context: &egui::Context, area: Rect, is_open: &mut bool) {
    let room = area.size() - SURROUND;
    let columns = [4, 2].into_iter().find(|&count| count as f32 * COLUMN_WIDTH <= room.x).unwrap_or(1);
    let window = egui::Window::new("Help").open(is_open).collapsible(false).resizable(false);
    // A window remembers its size, so each arrangement is a window of its own.
    let window = window.id(egui::Id::unique(("help", columns))).default_size([columns as f32 * COLUMN_WIDTH, room.y]);
    window.constrain_to(area).anchor(Align2::CENTER_CENTER, Vec2::ZERO).show(context, |ui| {
        egui::ScrollArea::both().max_width(room.x).max_height(room.y).show(ui, |ui| {
            for row in GROUPS.chunks(columns) {
                ui.horizontal_top(|ui| {
                    for (title, bindings) in row {
                        ui.vertical(|ui| {
                            ui.set_min_width(COLUMN_WIDTH - GUTTER);
                            table(ui, title, bindings.iter().map(|&(key, _, does): &Binding| (key, does)));
                        });
                    }
                });
                ui.add_space(10.0);
            }
            let trackpad = MAC_TRACKPAD.into_iter().filter(|_| cfg!(target_os = "macos"));
            table(ui, "Mouse", MOUSE.into_iter().chain(trackpad));
            ui.add_space(10.0);
            ui.label("Files reload when they are saved.");
            ui.label("Drop them here (not on Wayland).");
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
