//! The tabs, the page that is chosen, and the footer.

use egui::{RichText, Ui};

use super::{camera, lighting, material, model, scene};
use crate::render::matrix_text;
use crate::view::Matrices;
use crate::viewer::session::{Action, Session};

const WIDTH: f32 = 344.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Page {
    #[default]
    Camera,
    Model,
    Lighting,
    Material,
    Scene,
}

#[derive(Default)]
pub struct Panel {
    pub page: Page,
    steps: model::Steps,
    object_filter: String,
}

impl Panel {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, matrices: Option<Matrices>, actions: &mut Vec<Action>) {
        egui::Panel::right("panel").exact_size(WIDTH).resizable(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 5.0;
            ui.add_space(6.0);
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 1.0;
                for page in [Page::Camera, Page::Model, Page::Lighting, Page::Material, Page::Scene] {
                    ui.selectable_value(&mut self.page, page, RichText::new(format!("{page:?}")).size(14.0));
                }
            });
            ui.separator();
            // In a low window the matrices scroll with the page, instead of taking its room.
            let is_pinned = ui.available_height() >= 600.0;
            if is_pinned {
                let pinned = egui::Panel::bottom("matrices").frame(egui::Frame::NONE).resizable(false);
                pinned.show(ui, |ui| footer(ui, matrices, actions));
            }
            egui::ScrollArea::vertical().id_salt(self.page as u8).auto_shrink(false).show(ui, |ui| {
                match self.page {
                    Page::Camera => camera::show(ui, session, matrices),
                    Page::Model => model::show(ui, session, &mut self.steps),
                    Page::Lighting => lighting::show(ui, session, actions),
                    Page::Material => material::show(ui, session),
                    Page::Scene => scene::show(ui, session, &mut self.object_filter),
                }
                if !is_pinned {
                    footer(ui, matrices, actions);
                }
            });
        });
    }
}

fn footer(ui: &mut Ui, matrices: Option<Matrices>, actions: &mut Vec<Action>) {
    ui.add_space(4.0);

    egui::CollapsingHeader::new("Matrices").default_open(true).show_unindented(ui, |ui| {
        let Some(Matrices { modelview, projection, normal, .. }) = matrices else { return };
        let by_rows = [
            ("modelview", &modelview.transpose().to_cols_array()[..]),
            ("projection", &projection.transpose().to_cols_array()),
            ("normal", &normal.transpose().to_cols_array()),
        ];
        ui.spacing_mut().item_spacing.y = 1.0;
        for (name, entries) in by_rows {
            ui.colored_label(ui.visuals().hyperlink_color, name);
            ui.add(egui::Label::new(RichText::new(matrix_text(entries)).monospace()).selectable(true).extend());
        }
    });
    ui.horizontal(|ui| {
        for (name, action) in [("Copy as command", Action::CopyCommand), ("Screenshot", Action::Screenshot)] {
            actions.extend(ui.button(name).clicked().then_some(action));
        }
    });
    ui.add_space(4.0);
}
