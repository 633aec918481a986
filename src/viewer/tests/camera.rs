//! Moving the camera.

use egui::{Event, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, TouchPhase, pos2, vec2};
use glam::{DVec2, DVec3, dvec2, dvec3};

use super::support::{press, session, wait_for_load, wait_for_tasks};
use crate::math::{Camera, Projection};
use crate::viewer::input::pointer::{Gesture, Pointer, gesture_of, set_pivot};
use crate::viewer::session::{Session, navigate};

fn camera() -> Camera {
    Camera::look_at(dvec3(3.0, 2.0, 5.0), dvec3(0.5, 0.0, 0.0), DVec3::Y, 40.0, 1.5)
}

/// From 0 to 1, from the top left.
fn place_in_picture(camera: Camera, point: DVec3) -> DVec2 {
    let clip_from_world =
        Projection::Perspective.clip_from_eye(&camera, 0.1, 99.0).unwrap() * camera.eye_from_world().unwrap();
    clip_from_world.project_point3(point).truncate() * dvec2(0.5, -0.5) + 0.5
}

#[test]
fn orbiting_over_a_pole_comes_round_again() {
    let mut turned = camera();
    for _ in 0..360 {
        turned = navigate::orbit(turned, DVec3::Y, dvec2(0.0, 1.0));
        turned.axes().unwrap();
    }
    assert!(turned.eye().abs_diff_eq(camera().eye(), 1e-9));
    assert!(
        navigate::orbit(camera(), DVec3::Y, dvec2(0.0, 10.0)).eye().y > camera().eye().y,
        "dragging down looks from above"
    );
}

#[test]
fn zooming_keeps_what_is_under_the_cursor_and_panning_follows_it() {
    let point = camera().vrp + camera().axes().unwrap() * dvec3(1.0, -0.7, 0.0);
    let cursor = place_in_picture(camera(), point);
    let zoomed = navigate::zoom(camera(), 2.0, cursor);
    assert!(place_in_picture(zoomed, point).abs_diff_eq(cursor, 1e-12) && zoomed.focal == camera().focal / 2.0);
    assert!(
        place_in_picture(navigate::pan(camera(), dvec2(0.1, 0.2)), point).abs_diff_eq(cursor + dvec2(0.1, 0.2), 1e-12)
    );
}

#[test]
fn a_wheel_zooms_and_a_trackpad_orbits_pans_and_pinches() {
    let (delta, phase, source) = (vec2(0.0, 2.0), TouchPhase::Move, MouseWheelSource::Unknown);
    let scroll = |unit, modifiers| gesture_of(&Event::MouseWheel { unit, delta, phase, source, modifiers });
    assert!(matches!(scroll(MouseWheelUnit::Line, Modifiers::NONE), Some(Gesture::Zoom(1.1..))));
    assert_eq!(scroll(MouseWheelUnit::Point, Modifiers::NONE), Some(Gesture::Orbit(delta)));
    assert_eq!(scroll(MouseWheelUnit::Point, Modifiers::SHIFT), Some(Gesture::Pan(delta)));
    assert_eq!(gesture_of(&Event::Zoom(1.5)), Some(Gesture::Zoom(1.5)));
}

#[test]
fn the_pivot_goes_to_the_surface_that_was_clicked() {
    let mut session = session(&[]);
    let before = session.camera.unwrap();
    set_pivot(&mut session, [0, 0]);
    wait_for_tasks(&mut session);
    assert_eq!(session.camera, Some(before));
    set_pivot(&mut session, [85, 45]);
    wait_for_tasks(&mut session);
    let after = session.camera.unwrap();
    assert!(
        (place_in_picture(before, after.vrp) * dvec2(150.0, 110.0)).abs_diff_eq(dvec2(85.5, 45.5), 0.5)
            && after.focal < before.focal
    );
}

/// Gives the picture a press at the first place, moves to the others and a release, all in one frame.
fn drag_in_one_frame(session: &mut Session, places: &[Pos2]) {
    let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
    let mut events: Vec<Event> = places.iter().copied().map(Event::PointerMoved).collect();
    events.insert(1, Event::PointerButton { pos: places[0], button, pressed: true, modifiers });
    events.push(Event::PointerButton { pos: places[places.len() - 1], button, pressed: false, modifiers });
    let (context, mut pointer) = (egui::Context::default(), Pointer::default());
    let mut output = context.run_ui(egui::RawInput { events, ..Default::default() }, |ui| {
        pointer.handle(&ui.allocate_rect(ui.max_rect(), egui::Sense::CLICK | egui::Sense::DRAG), session);
    });
    output.textures_delta.clear();
}

#[test]
fn a_flick_within_one_frame_turns_the_model_and_a_shaky_click_does_not() {
    let mut session = session(&[]);
    let before = session.camera.unwrap();
    drag_in_one_frame(&mut session, &[pos2(20.0, 50.0), pos2(23.0, 51.0)]);
    assert_eq!(session.camera, Some(before));
    drag_in_one_frame(&mut session, &[pos2(20.0, 50.0), pos2(23.0, 50.0), pos2(60.0, 50.0), pos2(120.0, 50.0)]);
    let turned = navigate::orbit(before, DVec3::Y, dvec2(40.0, 0.0));
    assert!(session.camera.unwrap().eye().abs_diff_eq(turned.eye(), 1e-9));
}

#[test]
fn a_drag_or_a_reload_keeps_a_view_that_has_not_been_drawn_yet() {
    let mut session = session(&[]);
    let pan = |camera| navigate::pan(camera, DVec2::X);
    for key in ["7", "Enter", "Z"] {
        press(&mut session, key);
        let asked_for = session.view.camera(session.documents.scene.as_ref().unwrap()).unwrap();
        session.move_camera(pan);
        assert_eq!(session.camera, Some(pan(asked_for)), "{key}");
    }

    press(&mut session, "7 F5");
    wait_for_load(&mut session);
    assert_eq!(session.view.viewpoint.elevation, Some(90.0));

    // Once the view has been drawn, a reload pins its camera.
    let drawn = session.view.viewpoint.with_camera(session.camera.unwrap());
    press(&mut session, "F5");
    wait_for_load(&mut session);
    assert_eq!(session.view.viewpoint, drawn);
}

#[test]
fn intrinsics_follow_the_window_and_give_way_to_a_parallel_projection() {
    let mut session = session(&[]);
    session.resize([150, 110]);
    session.view.viewpoint.intrinsics = Some([200.0, 200.0, 74.5, 54.5].into());
    session.resize([400, 220]);
    let followed: [f64; 4] = session.view.viewpoint.intrinsics.unwrap().into();
    assert!(glam::DVec4::from(followed).abs_diff_eq([400.0, 400.0, 199.5, 109.5].into(), 1e-9), "{followed:?}");
    press(&mut session, "5");
    let matrices = session.view.matrices(session.documents.scene.as_ref().unwrap()).unwrap();
    assert_eq!(matrices.intrinsics, None);
}
