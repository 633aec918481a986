//! Shading, the lights and the look.

use clap::ValueEnum;
use egui::{Slider, SliderClamping, Ui};
use glam::DMat3;

use super::look;
use super::widgets::{choice, choice_row, heading, numbers, remove_button, row};
use crate::limits::LIGHTS;
use crate::math::Camera;
use crate::render::Layer;
use crate::view::{Layout, Light, Shading, Specular};
use crate::viewer::session::{Action, Session};

pub fn show(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    let mut shading = session.view.shading;
    if choice_row(ui, &mut shading, Shading::value_variants()) {
        session.perform(Action::Shade(shading));
    }
    if ui.checkbox(&mut (session.view.layout == Layout::Shadings), "Gouraud, Phong and toon side by side").changed() {
        session.perform(Action::SideBySide);
    }
    row(ui, "Layer", "What the camera's pane shows in place of its colours. Click it again for those", |ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        for &layer in Layer::ALL {
            let is_shown = session.layer == Some(layer);
            if ui.selectable_label(is_shown, format!("{layer:?}")).clicked() {
                session.show_layer((!is_shown).then_some(layer));
            }
        }
    });
    let view = &mut session.view;
    row(ui, "Highlight", "", |ui| choice(ui, &mut view.specular, Specular::value_variants()));

    heading(ui, "Lights");
    let has_environment = view.look.environment.is_some();
    ui.add_enabled_ui(!has_environment, |ui| {
        row(ui, "Ambient", "", |ui| ui.add(Slider::new(&mut view.ambient, 0.0..=1.0).clamping(SliderClamping::Never)))
    });
    let has_other_light = has_environment || (view.look.file_lights && session.documents.summary.lights > 0);
    if let Some(camera) = session.camera {
        lights(ui, &mut view.lights, camera, has_other_light);
    }
    look::show(ui, session, actions);
}

/// An environment or a file's own lights, if there are any, replace the default lights.
fn lights(ui: &mut Ui, lights: &mut Vec<Light>, camera: Camera, has_other_light: bool) {
    lights.retain_mut(|light| {
        let is_point = light.place.w != 0.0;
        row(ui, if is_point { "Point at" } else { "Towards" }, "X, Y and Z in the world, and the strength", |ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            numbers(ui, &mut light.place.as_mut()[..3], if is_point { camera.focal / 300.0 } else { 0.01 });
            numbers(ui, std::slice::from_mut(&mut light.strength), 0.005);
            !remove_button(ui)
        })
    });
    let axes = camera.axes().unwrap_or(DMat3::IDENTITY);
    let in_world = |light: &Light| Light { place: (axes * light.place.truncate()).extend(0.0), ..*light };
    if lights.is_empty() && !has_other_light {
        ui.horizontal(|ui| {
            ui.label("Three default lights follow the camera.");
            if ui.button("Edit them").clicked() {
                lights.extend(Light::RIG.iter().map(in_world));
            }
        });
    }
    ui.add_enabled_ui(lights.len() < LIGHTS, |ui| {
        let towards = in_world(&Light::RIG[0]).place.truncate();
        let new = [
            ("Add a direction", Light::directional(towards)),
            ("Add a point", Light::point(camera.vrp + towards * camera.window.size().y)),
        ];
        ui.horizontal(|ui| {
            lights.extend(new.iter().filter(|(name, _)| ui.button(*name).clicked()).map(|(_, light)| *light))
        });
    });
    // The flags put directions before points. A copied command sums the lights alike only if the order is the same.
    lights.sort_by_key(|light| light.place.w != 0.0);
}
