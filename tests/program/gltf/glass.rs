//! What shows through glass.

use pinhole::glam::{DVec3, dvec3};
use pinhole::math::Camera;
use pinhole::{Background, Scene, Shading, View};

use super::cases::{edited, front, pixels};

/// Node 0 is a square of clear glass, and the others are squares of the material given.
fn glass_and(material: &str, nodes: &str) -> Scene {
    let mesh = |material: u32| {
        format!(r#"{{"primitives": [{{"attributes": {{"POSITION": 0}}, "indices": 3, "material": {material}}}]}}"#)
    };
    let clear = r#""pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0}"#;
    let materials = format!(
        r#"[{{{clear}, "extensions": {{"KHR_materials_transmission": {{"transmissionFactor": 1}}}}}}, {material}]"#
    );
    let meshes = format!("[{}, {}]", mesh(0), mesh(1));
    let edits = [("/materials", &*materials), ("/meshes", &meshes), ("/nodes", nodes), ("/scenes/0/nodes", "[0, 1]")];
    edited("plain.gltf", &edits).unwrap()
}

#[test]
fn a_blended_face_that_passes_through_glass_shows_on_both_sides_of_it() {
    let red =
        r#"{"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 0.8], "metallicFactor": 0}}"#;
    let scene = glass_and(red, r#"[{"mesh": 0}, {"mesh": 1, "rotation": [0, 0.2588, 0, 0.9659]}]"#);
    let mut view = front(Shading::Phong);
    view.background = Background::Color([0, 0, 0]);
    assert!(pixels(&scene, &view).iter().all(|&[red, green, ..]| red / 2 > green), "{:?}", pixels(&scene, &view));
}

#[test]
fn the_floors_shadow_is_as_dark_through_glass_as_beside_it() {
    // The glass stands before a roof that hangs just over the floor. The camera looks down through it, past the roof.
    let roof = r#"{"mesh": 1, "rotation": [-0.7071, 0, 0, 0.7071], "translation": [0, -0.85, -1.1]}"#;
    let scene = glass_and("{}", &format!(r#"[{{"name": "glass", "mesh": 0}}, {roof}]"#));
    let mut view = View::default();
    let (eye, target) = (dvec3(0.0, -0.6, 2.0), dvec3(0.0, -1.0, -0.4));
    view.viewpoint = view.viewpoint.with_camera(Camera::look_at(eye, target, DVec3::Y, 10.0, 1.0));
    (view.size, view.background, view.look.floor) = ([33; 2], Background::Color([255; 3]), true);
    let traced = pinhole::trace(&scene, &view, [16, 16]).unwrap();
    let [glass, floor] = [0, 1].map(|index: usize| traced.fragments[index].color[1]);
    assert!(floor < 160 && glass.abs_diff(floor) < 15, "{glass} {floor}");
}
