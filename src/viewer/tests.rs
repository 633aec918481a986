use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Event, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, TouchPhase, pos2, vec2};
use glam::{DVec2, DVec3, dvec2, dvec3};
use winit::keyboard::{Key, KeyCode};

use super::Options;
use super::drawing::Devices;
use super::input::keys::{GROUPS, name_of_key, named};
use super::input::pointer::{Gesture, Pointer, gesture_of, set_pivot};
use super::platform::{GpuAccess, Task, Wake};
use super::session::playback::Playback;
use super::session::ruler::length_text;
use super::session::{Mode, Session, command, navigate};
use crate::error::Error;
use crate::import::Loader;
use crate::math::{Axis, Camera, Projection};
use crate::render::Backend;
use crate::scene::Scene;
use crate::testing::{asset, small_view};
use crate::view::{Background, Look, View};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

fn camera() -> Camera {
    Camera::look_at(dvec3(3.0, 2.0, 5.0), dvec3(0.5, 0.0, 0.0), DVec3::Y, 40.0, 1.5)
}

/// From 0 to 1, from the top left.
fn place_in_picture(camera: Camera, point: DVec3) -> DVec2 {
    let clip_from_world =
        Projection::Perspective.clip_from_eye(&camera, 0.1, 99.0).unwrap() * camera.eye_from_world().unwrap();
    clip_from_world.project_point3(point).truncate() * dvec2(0.5, -0.5) + 0.5
}

fn poll_until(session: &mut Session, is_done: impl Fn(&Session) -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !is_done(session) {
        assert!(Instant::now() < deadline, "a task never ended");
        std::thread::sleep(Duration::from_millis(5));
        session.poll(Instant::now());
    }
}

fn wait_for_tasks(session: &mut Session) {
    poll_until(session, |session| !session.has_tasks());
}

/// Waits for the next load to succeed or fail, and then takes the camera, as the canvas would.
fn wait_for_load(session: &mut Session) {
    let revision = session.revision;
    session.documents.error = None;
    poll_until(session, |session| session.revision != revision || session.documents.error.is_some());
    wait_for_tasks(session);
    if let Some(scene) = session.documents.scene.clone() {
        session.record_camera(session.view.camera(&scene).unwrap());
    }
}

fn session(files: &[&Path]) -> Session {
    session_on(Backend::Auto, files)
}

fn session_on(backend: Backend, files: &[&Path]) -> Session {
    let files = files.iter().map(PathBuf::from).collect();
    let options = Options {
        files,
        loader: Loader::default(),
        view: small_view(),
        is_up_given: false,
        is_background_given: false,
        automatic_studio: Some(Arc::new(|| Ok(Look { shadows: true, ..Look::default() }))),
        backend,
        shaders: None,
        report: |_| {},
    };
    let mut session = Session::new(options, Arc::new(|| {}));
    wait_for_load(&mut session);
    session
}

fn press(session: &mut Session, keys: &str) {
    keys.split(' ').for_each(|key| session.perform(named(key).unwrap()));
    wait_for_tasks(session);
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
fn keys_change_the_view_and_the_title() {
    let mut session = session(&[]);
    assert_eq!(session.title(), "pinhole - rocket.obj - Phong - GPU");
    press(&mut session, "G B C C 7 5 E");
    assert_eq!(session.title(), "pinhole - rocket.obj - Gouraud, Blinn highlight - split");
    assert_eq!((session.view.viewpoint.elevation, session.view.projection), (Some(90.0), Projection::Orthographic));
    press(&mut session, "P B C C E Enter");
    assert_eq!((&session.view, session.mode), (&small_view(), Mode::Gpu));
    assert!(
        GROUPS.iter().flat_map(|group| group.1).all(|binding| named(binding.0) == Some(binding.1)),
        "a key is bound twice"
    );
}

#[test]
fn only_a_pipeline_that_nobody_chose_gives_way_to_a_faster_one() {
    for (backend, keys, expected) in
        [(Backend::Auto, "F5", Mode::Cpu), (Backend::Gpu, "F5", Mode::Gpu), (Backend::Auto, "C C C C F5", Mode::Gpu)]
    {
        let mut session = session_on(backend, &[]);
        session.is_gpu_software = true;
        press(&mut session, keys);
        wait_for_load(&mut session);
        for _ in 0..9 {
            let mode = session.faster.as_ref().map_or(session.mode, |faster| faster.next());
            session.record_frame(mode, &small_view(), Duration::from_millis(if mode == Mode::Gpu { 90 } else { 30 }));
        }
        assert_eq!(session.mode, expected, "{backend:?} {keys}");
    }
}

#[test]
fn a_large_model_starts_on_the_cpu_without_a_claim_that_it_is_faster() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("large.obj");
    std::fs::write(&file, TRIANGLE.to_owned() + &"f 1 2 3\n".repeat(51_000)).unwrap();
    let mut session = session(&[]);
    (session.is_gpu_software, session.automatic_background) = (true, None);
    session.documents.open(vec![file]);
    wait_for_load(&mut session);
    let (said, _) = session.message.unwrap();
    assert!(session.mode == Mode::Cpu && said.contains("the model is large") && !said.contains("faster"), "{said}");
}

#[test]
fn the_key_for_the_back_end_repeats_why_the_gpu_was_given_up() {
    let mut session = session(&[]);
    session.give_up_gpu(&Error::Gpu("the surface is gone".into()));
    let (said, _) = session.message.take().unwrap();
    assert!(said.contains("the surface is gone"), "{said}");
    press(&mut session, "C");
    assert_eq!((session.mode, session.message.unwrap().0), (Mode::Cpu, said));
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

#[test]
fn time_runs_there_and_back() {
    let mut session = session(&[Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/building.toml"))]);
    press(&mut session, "Space");
    let (start, mut times) = (Instant::now(), Vec::new());
    for tenths in [5, 20, 45] {
        session.advance(start + Duration::from_millis(100 * tenths));
        times.push(session.view.time);
    }
    assert!(times[0] < times[1] && times[2] < times[1], "{times:?}");
}

#[test]
fn a_half_written_file_is_held_back_until_it_is_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("model.obj");
    std::fs::write(&file, TRIANGLE.repeat(2)).unwrap();
    let mut session = session(&[&file]);
    let triangles = |session: &Session| session.documents.scene.as_ref().unwrap().triangles();
    for cut in [&TRIANGLE[..24], &(TRIANGLE.to_owned() + "f 1 2")] {
        std::fs::write(&file, cut).unwrap();
        wait_for_load(&mut session);
        assert!(
            triangles(&session) == 2 && session.documents.error.as_ref().unwrap().to_string().contains("half written")
        );
    }
    press(&mut session, "F5");
    wait_for_load(&mut session);
    assert!(triangles(&session) == 1 && session.documents.error.is_none());
}

#[test]
fn the_arrows_step_through_the_folder_past_a_broken_file() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a.obj", TRIANGLE), ("b.obj", "v x"), ("C.OBJ", TRIANGLE), ("other.toml", "x = 1")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut session = session(&[&folder.path().join("a.obj")]);
    for (key, shown, is_broken) in
        [("Right", "a.obj", true), ("Right", "C.OBJ", false), ("Right", "a.obj", false), ("Left", "C.OBJ", false)]
    {
        press(&mut session, key);
        wait_for_load(&mut session);
        assert!(
            session.title().contains(shown) && session.documents.error.is_some() == is_broken,
            "{}",
            session.title()
        );
    }
}

#[test]
fn steps_that_come_before_the_folder_has_been_read_add_up() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.obj", "b.obj", "c.obj", "d.obj"] {
        std::fs::write(folder.path().join(name), TRIANGLE).unwrap();
    }
    let mut session = session(&[&folder.path().join("a.obj")]);
    press(&mut session, "Right Right Left Right");
    wait_for_load(&mut session);
    assert!(session.title().contains("c.obj"), "{}", session.title());
}

#[test]
fn a_task_that_panics_ends_with_an_error_and_wakes_the_window() {
    let (sender, woken) = std::sync::mpsc::channel();
    let wake: Wake = Arc::new(move || sender.send(()).unwrap());
    let task: Task<()> = Task::start(&wake, || panic!("on purpose"));
    woken.recv().unwrap();
    assert!(task.poll().unwrap().is_err());
}

#[test]
fn isolating_a_node_keeps_what_is_under_it() {
    let hidden = asset("building.toml").all_but("furniture");
    assert!(
        hidden.contains("walls")
            && hidden.contains("door")
            && !hidden.contains("room")
            && !hidden.contains("table")
            && !hidden.contains("chair")
    );
}

#[test]
fn odd_names_stay_text_in_a_copied_command() {
    let files = ["/it's $HOME.obj".into(), "/bell\x07.obj".into()];
    let model = command::Model { files: &files, loader: &Loader::default(), up: Axis::Y };
    let line = command::command_line(&model, None, &small_view(), Backend::Cpu);
    assert!(line.contains(r"$'/bell\x07.obj'") && !line.contains('\x07'), "{line}");
    assert_eq!(shlex::split(&line).unwrap()[2], "/it's $HOME.obj");
}

#[test]
fn reloading_outlives_the_models_folder() {
    let root = tempfile::tempdir().unwrap();
    let (export, file) = (root.path().join("export"), root.path().join("export/meshes/model.obj"));
    let save = |triangles: usize| {
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(&file, TRIANGLE.repeat(triangles)).unwrap();
    };
    let wait_for = |session: &mut Session, triangles: u64| {
        while session.documents.scene.as_ref().unwrap().triangles() != triangles {
            wait_for_load(session);
        }
    };
    save(1);
    let mut session = session(&[&file]);

    std::fs::remove_dir_all(&export).unwrap();
    wait_for_load(&mut session);
    assert!(session.documents.error.is_some());
    save(2);
    wait_for(&mut session, 2);

    std::fs::remove_dir_all(&export).unwrap();
    save(3);
    wait_for(&mut session, 3);

    std::fs::rename(&export, root.path().join("old")).unwrap();
    save(4);
    wait_for(&mut session, 4);

    save(5);
    wait_for(&mut session, 5);
}

#[test]
fn latin_letters_go_by_meaning_and_others_by_place() {
    let action = |place: KeyCode, text: &str| named(&name_of_key(place.into(), &Key::Character(text.into()))?);
    assert_eq!(action(KeyCode::KeyG, "п"), named("G"), "Russian");
    assert_eq!(action(KeyCode::KeyT, "τ"), named("T"), "Greek");
    assert_eq!(action(KeyCode::KeyA, "q"), named("Q"), "French");
    assert_eq!(action(KeyCode::KeyQ, "'"), None, "Dvorak");
    assert_eq!(action(KeyCode::KeyT, "è"), None, "Bépo");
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
fn lengths_have_four_digits_at_any_scale() {
    let texts = [0.0, 2.0, 0.123456, 999.96, 123_456.7, 1.5e-7].map(length_text);
    assert_eq!(texts, ["0", "2", "0.1235", "1000", "123457", "1.500e-7"]);
}

/// A triangle that moves along x in each of these animations. `run` takes 4 seconds, and any other 8.
fn write_animated_gltf(folder: &Path, animations: &[&str]) -> PathBuf {
    let (corners, times, places) = ([0, 0, 0, 1, 0, 0, 0, 1, 0], [0, 4, 0, 8], [0, 0, 0, 2, 0, 0]);
    let numbers = [&corners[..], &times, &places].concat().into_iter();
    std::fs::write(folder.join("a.bin"), numbers.flat_map(|n: u8| f32::from(n).to_le_bytes()).collect::<Vec<u8>>())
        .unwrap();
    let animation = |&name: &&str| {
        let input = if name == "run" { 1 } else { 2 };
        serde_json::json!({"name": name, "samplers": [{"input": input, "output": 3}],
            "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]})
    };
    let gltf = serde_json::json!({
        "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "animations": animations.iter().map(animation).collect::<Vec<_>>(),
        "buffers": [{"uri": "a.bin", "byteLength": 76}], "bufferViews": [{"buffer": 0, "byteLength": 76}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0]},
            {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 2, "type": "SCALAR", "min": [0], "max": [4]},
            {"bufferView": 0, "byteOffset": 44, "componentType": 5126, "count": 2, "type": "SCALAR", "min": [0], "max": [8]},
            {"bufferView": 0, "byteOffset": 52, "componentType": 5126, "count": 2, "type": "VEC3"}]
    });
    std::fs::write(folder.join("a.gltf"), gltf.to_string()).unwrap();
    folder.join("a.gltf")
}

#[test]
fn an_animation_plays_at_its_own_duration_and_stays_with_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = session(&[&write_animated_gltf(folder.path(), &["run", "walk"])]);
    let Session { documents, view, .. } = &session;
    let (scene, start) = (documents.scene.as_ref().unwrap(), Instant::now());
    for (name, times) in [("0", [0.25, 0.25]), ("walk", [0.125, 0.625])] {
        let view = View { play: Some(name.into()), ..view.clone() };
        let after =
            |seconds: u64| Playback::start(&view, start).time(scene, &view, start + Duration::from_secs(seconds));
        assert_eq!([1, 5].map(after), times);
    }

    press(&mut session, "Space");
    assert!(session.is_playing() && session.view.play.as_deref() == Some("0"));
    session.choose_animation(Some("1".into()));
    assert!(session.is_playing() && command::flags(&session.view).contains(&"--play=1".into()));

    std::fs::write(folder.path().join("b.obj"), TRIANGLE).unwrap();
    press(&mut session, "Right");
    wait_for_load(&mut session);
    assert!(!session.is_playing() && session.view.play.is_none());
}

/// Reloads until the scene is as `is_saved` expects, since the watch may start loads of its own.
fn reload(session: &mut Session, is_saved: impl Fn(&Scene) -> bool) {
    press(session, "F5");
    poll_until(session, |session| session.documents.scene.as_deref().is_some_and(&is_saved));
    wait_for_tasks(session);
}

#[test]
fn a_reload_follows_the_animation_by_its_name_or_puts_the_model_at_rest() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = session(&[&write_animated_gltf(folder.path(), &["run", "walk", "jump"])]);
    press(&mut session, "Space");
    session.choose_animation(Some("1".into()));
    session.advance(Instant::now() + Duration::from_secs(1));
    let save = |session: &mut Session, animations: &[&str]| {
        write_animated_gltf(folder.path(), animations);
        reload(session, |scene| scene.animations().iter().map(|animation| animation.name()).eq(animations.to_vec()));
    };
    save(&mut session, &["walk", "jump"]);
    assert!(session.is_playing() && session.view.play.as_deref() == Some("0") && session.view.time > 0.0);
    save(&mut session, &["jump"]);
    assert!(!session.is_playing() && session.view.play.is_none() && session.view.time == 0.0);

    press(&mut session, "Space");
    save(&mut session, &[]);
    assert!(!session.is_playing() && session.view.play.is_none());
    session.view.matrices(session.documents.scene.as_ref().unwrap()).unwrap();
}

#[test]
fn a_files_choices_are_copied_as_flags_and_go_back_to_their_defaults_when_they_are_gone() {
    let folder = tempfile::tempdir().unwrap();
    let file = write_animated_gltf(folder.path(), &["run", "walk"]);
    let plain = std::fs::read_to_string(&file).unwrap();
    let mut gltf: serde_json::Value = serde_json::from_str(&plain).unwrap();
    gltf["scenes"] = serde_json::json!([{"nodes": [0]}, {"name": "other", "nodes": [0]}]);
    gltf["nodes"] = serde_json::json!([{"mesh": 0}, {"name": "eye", "camera": 0, "translation": [0, 0, 3]}]);
    gltf["cameras"] = serde_json::json!([{"name": "flat", "orthographic": {"ymag": 2}}]);
    std::fs::write(&file, gltf.to_string()).unwrap();

    let mut session = session(&[&file]);
    (session.documents.loader.scene, session.documents.loader.without) = (Some("other".into()), vec!["VRM".into()]);
    session.choose_camera(Some("eye".into()));
    session.choose_animation(Some("all".into()));
    press(&mut session, "F5");
    wait_for_load(&mut session);
    session.advance(Instant::now());
    let model = command::Model { files: &[], loader: &session.documents.shown_loader, up: Axis::Y };
    let line = command::command_line(&model, None, &session.view, Backend::Cpu);
    let flags = ["--scene=other", "--without=VRM", "--camera=eye", "--play=all"];
    assert!(flags.iter().all(|flag| line.contains(flag)) && !line.contains("--vrp"), "{line}");

    // Moving the view leaves the file's camera, and keeps its projection.
    session.move_camera(|camera| navigate::pan(camera, DVec2::X));
    session.advance(Instant::now());
    assert_eq!((&session.view.camera, session.view.projection), (&None, Projection::Orthographic));

    // The key for the projection switches from the file camera's own.
    session.choose_camera(Some("flat".into()));
    assert_eq!(session.projection(), Projection::Orthographic);
    press(&mut session, "5");
    assert_eq!((&session.view.camera, session.view.projection), (&None, Projection::Perspective));
    assert!(session.camera.unwrap().eye().abs_diff_eq(dvec3(0.0, 0.0, 3.0), 1e-9), "it stays in the file's place");

    session.choose_camera(Some("flat".into()));
    std::fs::write(&file, plain).unwrap();
    reload(&mut session, |scene| scene.cameras().is_empty());
    let Loader { scene, without, .. } = &session.documents.loader;
    assert_eq!((scene, without.len(), &session.view.camera), (&None, 1, &None));
    assert_eq!(session.view.play.as_deref(), Some("all"));
    session.view.matrices(session.documents.scene.as_ref().unwrap()).unwrap();
}

#[test]
fn a_reload_shows_everything_again_if_the_isolated_object_is_gone() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("model.obj");
    let write = |names: &[&str]| {
        let object = |name: &&str| format!("o {name}\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf -3 -2 -1\n");
        std::fs::write(&file, names.iter().map(object).collect::<String>()).unwrap();
    };
    write(&["a", "b", "c", "d"]);
    let mut session = session(&[&file]);
    session.isolate("a".into());
    wait_for_tasks(&mut session);
    for (names, hidden) in [(["a", "b", "c"].as_slice(), ["b", "c"].as_slice()), (&["b", "c"], &[])] {
        write(names);
        reload(&mut session, |scene| scene.objects() == names);
        assert_eq!(session.view.hidden.iter().collect::<Vec<_>>(), hidden);
    }
}

#[test]
fn a_key_goes_through_the_layers_and_each_has_a_picture_of_its_own() {
    let mut session = session(&[]);
    let (scene, devices) = (asset("building.toml"), Devices::new(GpuAccess::None));
    let (view, mut pictures) = (View { size: [40, 30], ..View::default() }, Vec::new());
    for name in ["Phong", "Depth layer", "Normal layer", "Face layer", "Object layer"] {
        assert_eq!(session.shading_name(), name);
        let picture = devices.screenshot(&scene, &view, Mode::Cpu, session.layer).unwrap();
        assert!(picture.pixel(0, 0) == Some(view.background.bytes()) && !pictures.contains(&picture), "{name}");
        pictures.push(picture);
        press(&mut session, "Y");
    }
    assert_eq!(session.layer, None);
    ["Y", "T"].iter().for_each(|key| press(&mut session, key));
    assert_eq!(session.shading_name(), "Toon");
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

/// A Radiance picture of two grey texels.
const GREY_HDR: &[u8] = b"#?RADIANCE\n\n-Y 1 +X 2\n\x80\x80\x80\x80\x80\x80\x80\x80";

#[test]
fn each_model_opens_in_its_own_look_until_the_user_changes_that() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("b.obj"), TRIANGLE).unwrap();
    // In these sessions the automatic studio is the plain look with shadows.
    let mut session = session(&[&write_animated_gltf(folder.path(), &[])]);
    let step = |session: &mut Session| {
        press(session, "Right");
        wait_for_load(session);
        session.view.look.shadows
    };
    assert!(session.view.look.shadows);
    assert_eq!([step(&mut session), step(&mut session)], [false, true]);
    session.view.look.exposure = 1.0;
    assert!(step(&mut session) && session.view.look.exposure == 1.0);
}

#[test]
fn a_dropped_environment_lights_the_model_and_the_key_puts_it_aside() {
    let folder = tempfile::tempdir().unwrap();
    let (sound, broken) = (folder.path().join("sky.HDR"), folder.path().join("cut.hdr"));
    std::fs::write(&sound, GREY_HDR).unwrap();
    std::fs::write(&broken, &GREY_HDR[..GREY_HDR.len() - 1]).unwrap();
    let mut session = session(&[]);
    for (file, said) in [(&sound, "Lit by"), (&broken, "cut.hdr: it is cut off")] {
        session.documents.open(vec![file.clone()]);
        poll_until(&mut session, |session| session.documents.progress().is_none());
        assert!(session.message.take().unwrap().0.contains(said) && session.title().contains("rocket.obj"));
        assert_eq!(session.view.look.environment.as_ref().unwrap().file(), Some(&*sound));
    }
    session.show_environment(true);
    session.view.look.exposure = 2.0;
    let lit = session.view.clone();
    assert_eq!(lit.background, Background::Environment);
    press(&mut session, "L");
    assert_eq!(session.view, small_view());
    press(&mut session, "L");
    assert_eq!(session.view, lit);
}

#[test]
fn the_key_goes_to_the_studio_where_clicks_pass_through_the_floor_and_the_sky() {
    let mut session = session(&[]);
    press(&mut session, "L");
    assert_eq!(session.view.look, Look::studio());
    session.show_environment(true);
    let before = session.camera;
    for pixel in [[1, 1], [40, 95]] {
        let traced = crate::render::trace(session.documents.scene.as_ref().unwrap(), &session.view, pixel).unwrap();
        assert_eq!(traced.fragments[0].file, if pixel == [1, 1] { "<sky>" } else { "<floor>" });
        set_pivot(&mut session, pixel);
        wait_for_tasks(&mut session);
        assert_eq!(session.camera, before);
    }
    press(&mut session, "L");
    assert_eq!(session.view, small_view());
}
