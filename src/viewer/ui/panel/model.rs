//! The transform's steps, the section planes and the animation.

use clap::ValueEnum;
use egui::Ui;

use super::file;
use super::widgets::{choice, drag_speed, heading, numbers, remove_button, row};
use crate::limits::SECTION_PLANES;
use crate::math::{Animated, Transform};
use crate::view::{Cull, NormalMatrix};
use crate::viewer::session::{Action, Session};

const NEW_STEPS: [&str; 9] = [
    "translate 0,0,0",
    "scale 1,1,1",
    "rotate-x 0",
    "rotate-y 0",
    "rotate-z 0",
    "rotate 0 axis 1,1,0 through 0,0,0",
    "shear xy 0.5",
    "mirror x",
    "matrix 1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1",
];

/// The transform as it is being typed, which may not parse.
#[derive(Default)]
pub struct Steps {
    text: Option<String>,
    error: Option<String>,
}

pub fn show(ui: &mut Ui, session: &mut Session, steps: &mut Steps) {
    let speed = drag_speed(session);
    heading(ui, "Transform, from the first step to the last");
    let text = steps.text.get_or_insert_with(|| session.view.transform.to_string());
    if edit_steps(ui, text, speed) {
        let parsed = text.parse::<Transform>();
        steps.error = parsed.as_ref().err().map(ToString::to_string);
        // A fitted camera would follow the model, and hide what the step does.
        session.pin_camera();
        parsed.into_iter().for_each(|transform| session.view.transform = transform);
    }
    steps.error.iter().for_each(|error| _ = ui.colored_label(egui::Color32::LIGHT_RED, error));
    let hint = "Naive uses the modelview itself: right under rotation, wrong under shear";
    row(ui, "Normals by", hint, |ui| {
        choice(ui, &mut session.view.normal_matrix, NormalMatrix::value_variants());
        ui.checkbox(&mut session.view.overlays.normals, "show them");
    });
    let hint = "Which side of the faces is left undrawn; Auto follows the file";
    row(ui, "Cull", hint, |ui| choice(ui, &mut session.view.cull, Cull::value_variants()));
    let hint = "Leave mixed winding, reversed normals and back-to-back faces as the file has them";
    if row(ui, "Winding", hint, |ui| ui.checkbox(&mut session.documents.loader.keep_winding, "as written").changed()) {
        session.documents.load(false);
    }

    heading(ui, "Animation");
    file::animation(ui, session);
    ui.add_enabled_ui(session.is_animated(), |ui| {
        row(ui, "Time", "0 to 1 through the file's animation, and along every range A..B", |ui| {
            if ui
                .add(egui::Slider::new(&mut session.view.time, 0.0..=1.0).clamping(egui::SliderClamping::Edits))
                .changed()
            {
                session.prepare_to_move();
            }
            if ui.button(if session.is_playing() { "Pause" } else { "Play" }).clicked() {
                session.perform(Action::Play);
            }
        });
    });

    heading(ui, "Section planes keep Ax + By + Cz + D >= 0");
    session.view.section_planes.retain_mut(|plane| {
        row(ui, "A, B, C, D", "", |ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            numbers(ui, &mut plane.as_mut()[..3], 0.01);
            numbers(ui, &mut plane.as_mut()[3..], speed);
            !remove_button(ui)
        })
    });
    let has_room = session.view.section_planes.len() < SECTION_PLANES;
    if let (true, Some(camera)) = (ui.add_enabled(has_room, egui::Button::new("Add a plane")).clicked(), session.camera)
    {
        // The new plane lies across the axis that most nearly faces the camera, so that it opens the model up.
        let axis = (camera.vpn.abs().max_position() + session.view.section_planes.len()) % 3;
        let inwards = -glam::DVec3::AXES[axis] * camera.vpn[axis].signum() + 0.0;
        session.view.section_planes.push(inwards.extend(-inwards.dot(camera.vrp)));
    }
}

/// Each step as a row of numbers to drag, and all of them as text. Returns whether the text changed.
fn edit_steps(ui: &mut Ui, text: &mut String, speed: f64) -> bool {
    let before: Vec<String> =
        text.split(';').map(|step| step.trim().to_owned()).filter(|step| !step.is_empty()).collect();
    let (mut steps, mut raised, mut index) = (before.clone(), None, 0);
    steps.retain_mut(|step| {
        let inside = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let is_kept = !remove_button(ui);
            if ui
                .add_enabled(index > 0, egui::Button::new("up").small())
                .on_hover_text("Do this step earlier")
                .clicked()
            {
                raised = Some(index);
            }
            edit_step(ui, step, speed);
            is_kept
        };
        let is_kept = ui.push_id(("step", index), |ui| ui.horizontal_wrapped(inside).inner).inner;
        index += 1;
        is_kept
    });
    raised.into_iter().for_each(|index| steps.swap(index - 1, index));
    let is_typed = ui.horizontal(|ui| {
        ui.menu_button("Add a step", |ui| {
            let chosen =
                NEW_STEPS.iter().filter(|step| ui.button(step.split(' ').next().unwrap_or_default()).clicked());
            steps.extend(chosen.map(ToString::to_string));
        });
        let field =
            egui::TextEdit::singleline(text).id(egui::Id::unique("steps")).hint_text("or type: shear xy 0..1; scale 2");
        ui.add(field.desired_width(f32::INFINITY)).changed()
    });
    if steps != before {
        *text = steps.join("; ");
    }
    steps != before || is_typed.inner
}

fn edit_step(ui: &mut Ui, step: &mut String, speed: f64) {
    let (mut rewritten, mut changed, mut numbers_in_a_row) = (String::new(), false, 0);
    for (index, word) in step.split([' ', ',']).filter(|word| !word.is_empty()).enumerate() {
        let Ok(number) = word.parse::<Animated>() else {
            if numbers_in_a_row > 0 {
                ui.end_row();
                ui.add_space(30.0);
            }
            ui.label(word);
            (rewritten, numbers_in_a_row) = (format!("{rewritten} {word}"), 0);
            continue;
        };
        if step.starts_with("matrix") && numbers_in_a_row % 4 == 0 {
            ui.end_row();
        }
        let is_angle = step.starts_with("rotate") && index == 1;
        let speed = if is_angle {
            0.5
        } else if step.starts_with("translate") {
            speed
        } else {
            0.01
        };
        let mut ends = [number.start, number.end];
        changed |= numbers(ui, &mut ends[..1], speed);
        if number.moves() {
            ui.label("to");
            changed |= numbers(ui, &mut ends[1..], speed);
        }
        let edited = Animated { start: ends[0], end: ends[usize::from(number.moves())] };
        rewritten += &format!("{}{edited}", if numbers_in_a_row > 0 { ',' } else { ' ' });
        numbers_in_a_row += 1;
    }
    if changed {
        *step = rewritten.trim().into();
    }
}
