//! Shading, the lights, and the material's terms.

use clap::ValueEnum;
use egui::{Slider, SliderClamping, Ui};
use glam::{DMat3, Vec3};

use super::widgets::{choice, choice_row, heading, numbers, remove_button, row};
use crate::limits::LIGHTS;
use crate::math::Camera;
use crate::scene::Material;
use crate::view::{Layout, Light, MaterialOverride, Shading, Specular};
use crate::viewer::keys::Action;
use crate::viewer::session::Session;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let mut shading = session.view.shading;
    if choice_row(ui, &mut shading, Shading::value_variants()) {
        session.perform(Action::Shade(shading));
    }
    if ui.checkbox(&mut (session.view.layout == Layout::Shadings), "Gouraud, Phong and toon side by side").changed() {
        session.perform(Action::SideBySide);
    }
    let view = &mut session.view;
    row(ui, "Highlight", "", |ui| choice(ui, &mut view.specular, Specular::value_variants()));

    heading(ui, "Lights");
    row(ui, "Ambient", "", |ui| ui.add(Slider::new(&mut view.ambient, 0.0..=1.0).clamping(SliderClamping::Never)));
    if let Some(camera) = session.camera {
        lights(ui, &mut view.lights, camera);
    }

    heading(ui, "Material: a ticked term replaces the file's");
    let meshes = session.documents.scene.iter().flat_map(|scene| scene.meshes());
    let largest = meshes.flat_map(|mesh| &mesh.parts).max_by_key(|part| part.range.len());
    largest.into_iter().for_each(|part| material(ui, &mut view.material, &part.material));
}

fn lights(ui: &mut Ui, lights: &mut Vec<Light>, camera: Camera) {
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
    if lights.is_empty() {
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
    // The order that the flags give, so that a copied command sums them alike.
    lights.sort_by_key(|light| light.place.w != 0.0);
}

/// Terms that are not replaced show those of the scene's main material.
fn material(ui: &mut Ui, replaced: &mut MaterialOverride, own: &Material) {
    let MaterialOverride { ka, kd, ks, ke, ns, opacity, .. } = replaced;
    for (label, given, own) in [("Ka", ka, own.ambient()), ("Kd", kd, own.kd), ("Ks", ks, own.ks), ("Ke", ke, own.ke)] {
        term(ui, label, given, own, |ui, color: &mut Vec3| {
            let (mut picked, mut typed) = (color.to_array(), color.as_dvec3().to_array());
            let (is_picked, is_typed) =
                (ui.color_edit_button_rgb(&mut picked).changed(), numbers(ui, &mut typed, 0.005));
            *color = if is_picked { picked } else { typed.map(|value| value.max(0.0) as f32) }.into();
            is_picked || is_typed
        });
    }
    let slider = |ui: &mut Ui, slider: Slider| ui.add(slider.clamping(SliderClamping::Edits)).changed();
    term(ui, "Ns", ns, own.ns, |ui, value| slider(ui, Slider::new(value, 1.0..=1000.0).logarithmic(true)));
    term(ui, "Opacity", opacity, own.opacity, |ui, value| slider(ui, Slider::new(value, 0.0..=1.0)));
}

fn term<T: Copy>(ui: &mut Ui, label: &str, given: &mut Option<T>, own: T, edit: impl FnOnce(&mut Ui, &mut T) -> bool) {
    row(ui, label, "", |ui| {
        let (mut value, mut is_replaced) = (given.unwrap_or(own), given.is_some());
        ui.add(egui::Checkbox::without_text(&mut is_replaced));
        is_replaced |= edit(ui, &mut value);
        *given = is_replaced.then_some(value);
    });
}
