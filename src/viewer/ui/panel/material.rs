//! How the file's materials are taken, and terms that replace theirs.

use clap::ValueEnum;
use egui::{Slider, SliderClamping, Ui};
use glam::Vec3;

use super::widgets::{choice, heading, numbers, row};
use crate::import::VertexColors;
use crate::scene::Material;
use crate::view::{MaterialOverride, Reflection, TextureFilter};
use crate::viewer::session::Session;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let (view, documents) = (&mut session.view, &mut session.documents);
    let hint = "Whether metallic-roughness materials are lit by their own formula, or the course's way";
    row(ui, "Reflection", hint, |ui| choice(ui, &mut view.reflection, Reflection::value_variants()));
    let hint = "How a texel shows when it is larger than a pixel";
    row(ui, "Textures", hint, |ui| choice(ui, &mut view.texture_filter, TextureFilter::value_variants()));
    let hint = "The colour space of the file's vertex colours";
    if row(ui, "Vertex RGB", hint, |ui| choice(ui, &mut documents.loader.vertex_colors, VertexColors::value_variants()))
    {
        documents.load(false);
    }

    heading(ui, "A ticked term replaces every material's");
    let Some(material) = &documents.summary.main_material else { return };
    // The terms that are not replaced are those of the scene's main material, as it is drawn.
    let drawn = view.restyled(material);
    terms(ui, &mut view.material, &drawn);
}

/// Only the terms that the material's formula has, and any that are ticked.
fn terms(ui: &mut Ui, replaced: &mut MaterialOverride, drawn: &Material) {
    let MaterialOverride { ka, kd, ks, ke, ns, opacity, metallic, roughness } = replaced;
    if let Some(own) = drawn.metallic_roughness {
        color_term(ui, "Base colour", kd, drawn.kd);
        share_term(ui, "Metallic", metallic, own.metallic);
        share_term(ui, "Roughness", roughness, own.roughness);
        color_term(ui, "Emission", ke, drawn.ke);
        if ka.is_some() {
            color_term(ui, "Ka", ka, drawn.ambient());
        }
    } else {
        for (label, given, own) in
            [("Ka", ka, drawn.ambient()), ("Kd", kd, drawn.kd), ("Ks", ks, drawn.ks), ("Ke", ke, drawn.ke)]
        {
            color_term(ui, label, given, own);
        }
        term(ui, "Ns", ns, drawn.ns, |ui, value| slider(ui, Slider::new(value, 1.0..=1000.0).logarithmic(true)));
        for (label, given) in [("Metallic", metallic), ("Roughness", roughness)] {
            if let Some(value) = *given {
                share_term(ui, label, given, value);
            }
        }
    }
    share_term(ui, "Opacity", opacity, drawn.opacity);
}

fn color_term(ui: &mut Ui, label: &str, given: &mut Option<Vec3>, own: Vec3) {
    term(ui, label, given, own, |ui, color: &mut Vec3| {
        let (mut picked, mut typed) = (color.to_array(), color.as_dvec3().to_array());
        let (is_picked, is_typed) = (ui.color_edit_button_rgb(&mut picked).changed(), numbers(ui, &mut typed, 0.005));
        *color = if is_picked { picked } else { typed.map(|value| value.max(0.0) as f32) }.into();
        is_picked || is_typed
    });
}

/// A term from 0 to 1.
fn share_term(ui: &mut Ui, label: &str, given: &mut Option<f32>, own: f32) {
    term(ui, label, given, own, |ui, value| slider(ui, Slider::new(value, 0.0..=1.0)));
}

fn slider(ui: &mut Ui, slider: Slider) -> bool {
    ui.add(slider.clamping(SliderClamping::Edits)).changed()
}

fn term<T: Copy>(ui: &mut Ui, label: &str, given: &mut Option<T>, own: T, edit: impl FnOnce(&mut Ui, &mut T) -> bool) {
    row(ui, label, "", |ui| {
        let (mut value, mut is_replaced) = (given.unwrap_or(own), given.is_some());
        ui.add(egui::Checkbox::without_text(&mut is_replaced));
        is_replaced |= edit(ui, &mut value);
        *given = is_replaced.then_some(value);
    });
}
