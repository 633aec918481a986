//! Opening files, stepping through a folder, and reloading.

use std::time::Instant;

use glam::{DVec2, dvec3};

use super::support::{TRIANGLE, press, reload, session, wait_for_load, wait_for_tasks, write_animated_gltf};
use crate::import::Loader;
use crate::math::{Axis, Projection};
use crate::render::Backend;
use crate::viewer::session::{Session, command, navigate};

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
