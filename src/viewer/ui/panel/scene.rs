//! What is shown, the scene's objects, and the loader's warnings.

use egui::Ui;

use super::file;
use super::widgets::{heading, row};
use crate::error::printable;
use crate::scene::Scene;
use crate::view::{Background, Samples};
use crate::viewer::session::{Mode, Session};

pub fn show(ui: &mut Ui, session: &mut Session, filter: &mut String) {
    let warnings = session.documents.scene.as_deref().map_or(&[][..], Scene::warnings);
    for warning in warnings.iter().take(100) {
        let short =
            crate::error::Warning { file: warning.file.file_name().unwrap_or_default().into(), ..warning.clone() };
        ui.colored_label(ui.visuals().warn_fg_color, short.to_string());
    }

    let view = &mut session.view;
    heading(ui, "Show");
    ui.columns(3, |columns| {
        let overlays = &mut view.overlays;
        let switches = [
            ("Grid", &mut overlays.grid),
            ("Axes", &mut overlays.axes),
            ("Edges", &mut overlays.edges),
            ("Bounds", &mut overlays.bounds),
            ("Normals", &mut overlays.normals),
            ("Vanishing", &mut overlays.vanishing_points),
            ("Frame time", &mut session.shows_frame_time),
        ];
        switches
            .into_iter()
            .enumerate()
            .for_each(|(index, (name, is_on))| _ = columns[index % 3].checkbox(is_on, name));
    });

    let mut chosen_mode = None;
    row(ui, "Back end", "", |ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        for mode in Mode::ALL {
            if mode == Mode::Split {
                ui.end_row();
            }
            let button = egui::Button::selectable(session.mode == mode, mode.name());
            if ui.add_enabled(session.why_no_gpu.is_none() || !mode.needs_gpu(), button).clicked() {
                chosen_mode = Some(mode);
            }
        }
    });
    row(ui, "Samples", "", |ui| {
        [(Samples::One, "1"), (Samples::Four, "4")]
            .map(|(count, name)| ui.selectable_value(&mut view.samples, count, name))
    });
    let [r, g, b, _] = view.background.bytes();
    let mut color = [r, g, b];
    if row(ui, "Background", "", |ui| ui.color_edit_button_srgb(&mut color).changed()) {
        view.background = Background::Color(color);
    }

    if let Some(mode) = chosen_mode {
        session.set_mode(mode);
    }
    file::plate(ui, session);
    file::reading(ui, session);
    objects(ui, session, filter);
}

/// The objects whose names have `filter` in them.
fn objects(ui: &mut Ui, session: &mut Session, filter: &mut String) {
    let hidden = &mut session.view.hidden;
    heading(ui, "Objects");
    ui.horizontal(|ui| {
        if ui.add_enabled(!hidden.is_empty(), egui::Button::new("Show all")).clicked() {
            hidden.clear();
        }
        ui.add(egui::TextEdit::singleline(filter).hint_text("filter").desired_width(f32::INFINITY));
    });
    let listed: Vec<&String> =
        session.documents.summary.objects.iter().filter(|name| name.contains(&*filter)).collect();
    let list = egui::ScrollArea::vertical().id_salt("objects").min_scrolled_height(160.0).auto_shrink([false, true]);
    let mut isolated = None;
    list.show_rows(ui, ui.spacing().interact_size.y, listed.len(), |ui, rows| {
        for &name in &listed[rows] {
            ui.horizontal(|ui| {
                if ui.small_button("only").on_hover_text("Hide everything else").clicked() {
                    isolated = Some(name.clone());
                }
                ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                if ui.checkbox(&mut !hidden.contains(name), printable(name)).changed() && !hidden.remove(name) {
                    hidden.insert(name.clone());
                }
            });
        }
    });
    if let Some(name) = isolated {
        session.isolate(name);
    }
}
