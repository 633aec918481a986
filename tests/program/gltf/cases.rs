//! Opening the cases, as they are or edited, and reading their pictures.

use std::path::PathBuf;

use pinhole::glam::{DVec2, DVec3};
use pinhole::math::{Camera, Projection, Window};
use pinhole::{Background, Result, Rgba, Samples, Scene, Shading, View};
use serde_json::Value;

use crate::support::in_project;

pub const FLAG: &str = "RRGG RRGG BBYY BBYY";
pub const MIRRORED_FLAG: &str = "GGRR GGRR YYBB YYBB";
pub const NOTHING: &str = ".... .... .... ....";

pub fn path(name: &str) -> PathBuf {
    in_project("tests/gltf-cases").join(name)
}

pub fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

pub fn names() -> Vec<String> {
    let all = path("").read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> =
        all.filter(|name: &String| name.ends_with(".gltf") || name.ends_with(".glb")).collect();
    names.sort();
    names
}

pub fn open(name: &str) -> Scene {
    Scene::open(path(name)).unwrap()
}

pub fn open_bytes(bytes: &[u8]) -> Result<Scene> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("model.gltf");
    std::fs::write(&file, bytes).unwrap();
    Scene::open(file)
}

/// Each edit is a JSON pointer, and the JSON to put there. `null` removes a key.
pub fn edited_text(name: &str, edits: &[(&str, &str)]) -> String {
    let mut json: Value = serde_json::from_slice(&bytes(name)).unwrap();
    for (pointer, text) in edits {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match (json.pointer_mut(parent).expect(pointer), serde_json::from_str(text).expect(text)) {
            (Value::Object(object), Value::Null) => drop(object.remove(key).expect(pointer)),
            (Value::Object(object), value) => drop(object.insert(key.into(), value)),
            (list, value) => list[key.parse::<usize>().unwrap()] = value,
        }
    }
    json.to_string()
}

pub fn edited(name: &str, edits: &[(&str, &str)]) -> Result<Scene> {
    open_bytes(edited_text(name, edits).as_bytes())
}

pub fn warnings(scene: &Scene) -> Vec<String> {
    scene.warnings().iter().map(ToString::to_string).collect()
}

/// The square from −1 to 1 fills it, four pixels a side.
pub fn front(shading: Shading) -> View {
    let mut view = View::default();
    let window = Window::around(DVec2::ZERO, DVec2::splat(2.0));
    let camera = Camera { vrp: DVec3::ZERO, vpn: DVec3::Z, vup: DVec3::Y, focal: 10.0, window };
    (view.viewpoint, view.projection) = (view.viewpoint.with_camera(camera), Projection::Orthographic);
    (view.size, view.samples, view.background, view.shading) = ([4, 4], Samples::One, Background::Transparent, shading);
    view
}

pub fn pixels(scene: &Scene, view: &View) -> Vec<Rgba> {
    pinhole::render(scene, view).unwrap().pixels().to_vec()
}

/// A letter for each pixel's colour, row by row.
pub fn letters_in(scene: &Scene, view: &View) -> String {
    let letter = |pixel: &Rgba| match pixel {
        [_, _, _, 0] => '.',
        [255, 0, 0, 255] => 'R',
        [0, 255, 0, 255] => 'G',
        [0, 0, 255, 255] => 'B',
        [255, 255, 0, 255] => 'Y',
        [255, 255, 255, 255] => 'W',
        [0, 0, 0, 255] => 'K',
        _ => '?',
    };
    let rows: Vec<String> =
        pixels(scene, view).chunks(4).map(|row: &[Rgba]| row.iter().map(letter).collect()).collect();
    rows.join(" ")
}

pub fn letters(scene: &Scene) -> String {
    letters_in(scene, &front(Shading::Unlit))
}

#[track_caller]
pub fn assert_near(found: Rgba, expected: Rgba) {
    assert!((0..4).all(|i: usize| found[i].abs_diff(expected[i]) <= 2), "{found:?} is not {expected:?}");
}
