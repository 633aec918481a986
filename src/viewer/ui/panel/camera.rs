//! The camera in the course's terms, and its projection.

use clap::ValueEnum;
use egui::Ui;

use super::widgets::{choice, choice_row, drag_speed, heading, numbers, row};
use super::{calibration, file};
use crate::math::{Axis, Camera, Projection};
use crate::view::{Layout, Matrices, NamedView};
use crate::viewer::session::{Action, Session};

pub fn show(ui: &mut Ui, session: &mut Session, matrices: Option<Matrices>) {
    file::camera(ui, session);
    let viewpoint = session.view.viewpoint;
    // What was typed shows even if it is impossible, so that it can be mended.
    let typed = (|| {
        Some(Camera {
            vrp: viewpoint.vrp?,
            vpn: viewpoint.vpn?,
            vup: viewpoint.vup?,
            focal: viewpoint.focal?,
            window: viewpoint.window?,
        })
    })();
    let speed = drag_speed(session);
    if let Some(camera) = typed.or(session.camera).and_then(|camera| edited(ui, camera, speed)) {
        session.set_camera(camera);
    }
    let view = &mut session.view;
    let fitted = matrices.map_or([1.0, 10.0], |matrices| [matrices.near, matrices.far]);
    for (label, given, fitted) in [("Near", &mut view.near, fitted[0]), ("Far", &mut view.far, fitted[1])] {
        row(ui, label, "The plane's distance from the eye", |ui| {
            let (mut value, mut is_fitted) = ([given.unwrap_or(fitted)], given.is_none());
            is_fitted &= !numbers(ui, &mut value, speed);
            ui.checkbox(&mut is_fitted, "fitted");
            *given = (!is_fitted).then_some(value[0]);
        });
    }

    calibration::show(ui, session);

    heading(ui, "Projection");
    let mut projection = session.projection();
    if choice_row(ui, &mut projection, Projection::value_variants()) {
        session.set_projection(projection);
    }
    let view = &mut session.view;
    ui.add_enabled_ui(projection == Projection::Perspective, |ui| {
        row(ui, "Dolly zoom", "Backs away with the window fixed, from perspective to parallel", |ui| {
            let mut dolly = view.dolly.at(view.time);
            if ui.add(egui::Slider::new(&mut dolly, 0.0..=1.0)).changed() {
                view.dolly = dolly.into();
            }
        });
    });

    heading(ui, "Look from");
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for &side in NamedView::value_variants() {
            if ui.button(format!("{side:?}")).clicked() {
                session.perform(Action::Look(side));
            }
        }
    });
    let mut up = viewpoint.up;
    if row(ui, "Up axis", "", |ui| choice(ui, &mut up, Axis::value_variants())) {
        session.set_up_axis(up);
    }
    ui.horizontal(|ui| {
        let mut is_observed = matches!(session.view.layout, Layout::Observer(_));
        if ui.button("Reset").clicked() {
            session.perform(Action::Reset);
        }
        if ui.checkbox(&mut is_observed, "Observer: see the camera from outside").changed() {
            session.perform(Action::Observer);
        }
    });
}

/// Shows the camera's rows, and returns the camera if one was edited.
fn edited(ui: &mut Ui, mut camera: Camera, speed: f64) -> Option<Camera> {
    let (mut focal, mut window) = ([camera.focal], <[f64; 4]>::from(camera.window));
    let turn_speeds = [camera.vpn, camera.vup].map(|vector| 0.005 * vector.length().max(0.1));
    let changes = [
        row(ui, "VRP", "The view reference point, on the film plane", |ui| numbers(ui, camera.vrp.as_mut(), speed)),
        row(ui, "VPN", "The film plane's normal, pointing back at you", |ui| {
            numbers(ui, camera.vpn.as_mut(), turn_speeds[0])
        }),
        row(ui, "VUP", "Roughly up", |ui| numbers(ui, camera.vup.as_mut(), turn_speeds[1])),
        row(ui, "Focal length", "From the film plane to the eye (PRP)", |ui| numbers(ui, &mut focal, 3.0 * speed)),
        row(ui, "Window", "Left, right, bottom and top, on the film plane", |ui| numbers(ui, &mut window, speed)),
    ];
    changes.contains(&true).then_some(Camera { focal: focal[0], window: window.into(), ..camera })
}
