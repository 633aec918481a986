//! What is shown, the scene's objects, and the loader's warnings.

use std::collections::BTreeSet;

use egui::Ui;

use super::widgets::{heading, row};
use crate::error::printable;
use crate::scene::Scene;
use crate::view::{Background, Samples};
use crate::viewer::session::{Mode, Session};

/// The scene's names, listed once for each revision since there may be very many.
#[derive(Default)]
pub struct Objects {
    revision: u64,
    names: Vec<String>,
    filter: String,
}

pub fn show(ui: &mut Ui, session: &mut Session, objects: &mut Objects) {
    let warnings = session.documents.scene.as_ref().map_or(&[][..], Scene::warnings);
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

    row(ui, "Back end", "", |ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        for mode in Mode::ALL {
            if mode == Mode::Split {
                ui.end_row();
            }
            let button = egui::Button::selectable(session.mode == mode, mode.name());
            if ui.add_enabled(session.has_gpu || !mode.needs_gpu(), button).clicked() {
                session.mode = mode;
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

    if let Some(scene) = &session.documents.scene {
        if objects.revision != session.revision {
            (objects.revision, objects.names) =
                (session.revision, scene.objects().into_iter().map(String::from).collect());
        }
        objects.show(ui, scene, &mut view.hidden);
    }
}

impl Objects {
    fn show(&mut self, ui: &mut Ui, scene: &Scene, hidden: &mut BTreeSet<String>) {
        heading(ui, "Objects");

        ui.horizontal(|ui| {
            if ui.add_enabled(!hidden.is_empty(), egui::Button::new("Show all")).clicked() {
                hidden.clear();
            }
            ui.add(egui::TextEdit::singleline(&mut self.filter).hint_text("filter").desired_width(f32::INFINITY));
        });
        let listed: Vec<&String> = self.names.iter().filter(|name| name.contains(&self.filter)).collect();
        let list =
            egui::ScrollArea::vertical().id_salt("objects").min_scrolled_height(160.0).auto_shrink([false, true]);
        list.show_rows(ui, ui.spacing().interact_size.y, listed.len(), |ui, rows| {
            for &name in &listed[rows] {
                ui.horizontal(|ui| {
                    if ui.small_button("only").on_hover_text("Hide everything else").clicked() {
                        *hidden = scene.all_but(name);
                    }
                    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                    if ui.checkbox(&mut !hidden.contains(name), printable(name)).changed() && !hidden.remove(name) {
                        hidden.insert(name.clone());
                    }
                });
            }
        });
    }
}
