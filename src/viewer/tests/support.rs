//! A session without a window, and small files for it to open.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::import::Loader;
use crate::render::Backend;
use crate::scene::Scene;
use crate::testing::small_view;
use crate::view::Look;
use crate::viewer::Options;
use crate::viewer::input::keys::named;
use crate::viewer::session::Session;

pub const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

pub fn poll_until(session: &mut Session, is_done: impl Fn(&Session) -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !is_done(session) {
        assert!(Instant::now() < deadline, "a task never ended");
        std::thread::sleep(Duration::from_millis(5));
        session.poll(Instant::now());
    }
}

pub fn wait_for_tasks(session: &mut Session) {
    poll_until(session, |session| !session.has_tasks());
}

/// Waits for the next load to succeed or fail, and then takes the camera, as the canvas would.
pub fn wait_for_load(session: &mut Session) {
    let revision = session.revision;
    session.documents.error = None;
    poll_until(session, |session| session.revision != revision || session.documents.error.is_some());
    wait_for_tasks(session);
    if let Some(scene) = session.documents.scene.clone() {
        session.record_camera(session.view.camera(&scene).unwrap());
    }
}

pub fn session(files: &[&Path]) -> Session {
    session_on(Backend::Auto, files)
}

pub fn session_on(backend: Backend, files: &[&Path]) -> Session {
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

pub fn press(session: &mut Session, keys: &str) {
    keys.split(' ').for_each(|key| session.perform(named(key).unwrap()));
    wait_for_tasks(session);
}

/// Reloads until the scene is as `is_saved` expects, since the watch may start loads of its own.
pub fn reload(session: &mut Session, is_saved: impl Fn(&Scene) -> bool) {
    press(session, "F5");
    poll_until(session, |session| session.documents.scene.as_deref().is_some_and(&is_saved));
    wait_for_tasks(session);
}

/// A triangle that moves along x in each of these animations. `run` takes 4 seconds, and any other 8.
pub fn write_animated_gltf(folder: &Path, animations: &[&str]) -> PathBuf {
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
