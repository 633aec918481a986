//! The look: the environment, exposure and tone mapping, and what casts shadows.

use clap::ValueEnum;
use egui::{Button, Checkbox, DragValue, Slider, SliderClamping, Ui};

use super::widgets::{choice, heading, row};
use crate::error::place;
use crate::scene::Environment;
use crate::view::{Background, Layout, ToneMapping, View};
use crate::viewer::session::{Action, Session};

pub fn show(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    heading(ui, "Look");
    let has_environment = session.view.look.environment.is_some();
    if ui.button(if has_environment { "Switch to plain (L)" } else { "Switch to studio (L)" }).clicked() {
        actions.push(Action::ToggleLook);
    }
    environment(ui, session, actions);

    let look = &mut session.view.look;
    row(ui, "Exposure", "In stops: each one doubles the light", |ui| {
        ui.add(Slider::new(&mut look.exposure, -4.0..=4.0).clamping(SliderClamping::Never))
    });
    row(ui, "Tone map", "How light that is brighter than white is shown", |ui| {
        choice(ui, &mut look.tone_mapping, ToneMapping::value_variants())
    });
    ui.horizontal(|ui| {
        ui.checkbox(&mut look.shadows, "Shadows");
        ui.checkbox(&mut look.occlusion, "Occlusion").on_hover_text("Dims ambient light where other surfaces are near");
        ui.checkbox(&mut look.floor, "Floor").on_hover_text("An unseen floor, which shows only the model's shadow");
    });
    let count = session.documents.summary.lights;
    let file_lights = |is_on| Checkbox::new(is_on, format!("The file's own lights ({count})"));
    ui.add_enabled(count > 0 || look.file_lights, file_lights(&mut look.file_lights));
    observed_light(ui, &mut session.view);
}

fn observed_light(ui: &mut Ui, view: &mut View) {
    let is_observed = matches!(view.layout, Layout::Observer(_));
    let mut is_on = is_observed && view.observed_light.is_some();
    ui.horizontal(|ui| {
        if ui.checkbox(&mut is_on, "Observe the camera of shadow map").changed() {
            view.observed_light = is_on.then_some(0);
            view.layout = if is_on && !is_observed { Layout::OBSERVER } else { view.layout };
        }
        if let Some(number) = view.observed_light.as_mut().filter(|_| is_on) {
            ui.add(DragValue::new(number).speed(0.05));
        }
    });
}

fn environment(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    let current = session.view.look.environment.clone();
    let file = current.as_ref().and_then(Environment::file);
    row(ui, "Environment", "Light from all round. An .hdr or .exr file can also be dropped on the window", |ui| {
        if ui.selectable_label(current.is_none(), "None").clicked() {
            session.set_environment(None);
        }
        if ui.selectable_label(current.is_some() && file.is_none(), "Studio").clicked() {
            session.use_studio_environment();
        }
        let hint = file.map_or("An equirectangular .hdr or .exr".into(), |file| place(file, None));
        if ui.add(Button::selectable(file.is_some(), "File…")).on_hover_text(hint).clicked() {
            actions.push(Action::Open);
        }
    });
    ui.add_enabled_ui(current.is_some(), |ui| {
        row(ui, "Turn", "Turns the environment round the up axis, in degrees", |ui| {
            ui.add(Slider::new(&mut session.view.look.environment_turn, -180.0..=180.0).clamping(SliderClamping::Never))
        });
        let mut is_shown = session.view.background == Background::Environment;
        if ui.checkbox(&mut is_shown, "Show it as the background").changed() {
            session.show_environment(is_shown);
        }
    });
}
