//! A file's own lights.

use std::f64::consts::PI;

use pinhole::glam::DVec3;
use pinhole::{Light, Rgba, Scene, Shading, View};
use serde_json::{Value, json};

use super::cases::{assert_near, bytes, front, open_bytes, pixels, warnings};
use crate::support::Folder;

/// A case painted grey, with each light on a node of its own at z = 1, under the root `rig`.
fn with_lights(name: &str, lights: &[Value]) -> Value {
    let mut gltf: Value = serde_json::from_slice(&bytes(name)).unwrap();
    gltf["materials"] = json!([{"pbrMetallicRoughness": {"baseColorFactor": [0.5, 0.5, 0.5, 1], "metallicFactor": 0}}]);
    gltf["extensions"] = json!({"KHR_lights_punctual": {"lights": lights}});
    let nodes = gltf["nodes"].as_array_mut().unwrap();
    let rig = nodes.len();
    nodes.push(json!({"name": "rig", "children": (1..=lights.len()).map(|light| rig + light).collect::<Value>()}));
    nodes.extend((0..lights.len()).map(|light: usize| {
        json!({"name": format!("lamp-{light}"), "translation": [0, 0, 1], "extensions": {"KHR_lights_punctual": {"light": light}}})
    }));
    gltf["scenes"][0]["nodes"].as_array_mut().unwrap().push(rig.into());
    gltf
}

fn open(gltf: &Value) -> Scene {
    open_bytes(gltf.to_string().as_bytes()).unwrap()
}

/// The one light of strength 0 keeps the default lights off.
fn lit_by_the_file() -> View {
    let mut view = front(Shading::Phong);
    (view.ambient, view.look.file_lights, view.lights) = (0.0, true, vec![Light::directional(DVec3::Z)]);
    view.lights[0].strength = 0.0;
    view
}

const BLACK: Rgba = [0, 0, 0, 255];

fn sun() -> Value {
    json!({"name": "sun", "type": "directional", "intensity": PI})
}

#[test]
fn pi_lux_is_a_light_of_strength_one_and_turns_with_the_model() {
    let (scene, mut own) = (open(&with_lights("plain.gltf", &[sun()])), lit_by_the_file());
    own.transform = "rotate-y 30; scale 3".parse().unwrap();
    let mut given = own.clone();
    (given.look.file_lights, given.lights) = (false, vec![Light::directional(DVec3::new(0.5, 0.0, 0.75_f64.sqrt()))]);
    assert!(pixels(&scene, &given)[5][0] > 100);
    pixels(&scene, &own).into_iter().zip(pixels(&scene, &given)).for_each(|(own, given)| assert_near(own, given));
}

#[test]
fn lights_have_colours_ranges_and_cones() {
    // These pixels are 1.06 and 1.46 from the light, at 19° and 47° from its axis.
    let middle_and_corner = |light: Value| {
        let pixels = pixels(&open(&with_lights("plain.gltf", &[light])), &lit_by_the_file());
        [pixels[5], pixels[0]]
    };
    let [middle, corner] = middle_and_corner(json!({"type": "point", "intensity": PI, "color": [1, 0, 0]}));
    assert!(middle[0] > corner[0] + 40 && corner[0] > 50 && middle[1] == 0, "{middle:?} {corner:?}");
    let [short, beyond] = middle_and_corner(json!({"type": "point", "intensity": PI, "range": 1.4}));
    assert!((50..middle[0]).contains(&short[0]) && beyond == BLACK, "{short:?} {beyond:?}");
    let cone = json!({"innerConeAngle": 0.4, "outerConeAngle": 0.6});
    let [inside, outside] = middle_and_corner(json!({"type": "spot", "intensity": PI, "spot": cone}));
    assert_eq!((inside[0], outside), (middle[0], BLACK));
}

#[test]
fn a_light_that_is_hidden_invisible_or_outside_the_scene_is_out() {
    let gltf = with_lights("plain.gltf", &[sun()]);
    for name in ["sun", "lamp-0", "rig"] {
        let mut view = lit_by_the_file();
        view.hidden.insert(name.into());
        assert_eq!(pixels(&open(&gltf), &view), [BLACK; 16], "{name}");
    }
    let (mut invisible, mut outside) = (gltf.clone(), gltf);
    invisible["nodes"][1]["extensions"] = json!({"KHR_node_visibility": {"visible": false}});
    outside["scenes"][0]["nodes"] = json!([0]);
    assert!(open(&invisible).lights().is_empty() && open(&outside).lights().is_empty());
}

#[test]
fn an_animation_carries_a_light() {
    // `lean` moves one node; here that is the lamp, and so the mesh stays.
    let mut gltf = with_lights("skin.gltf", &[json!({"type": "point", "intensity": 3})]);
    let rig = gltf["nodes"].as_array().unwrap().len() - 2;
    gltf["animations"][0]["channels"][0]["target"]["node"] = rig.into();
    let (scene, mut view) = (open(&gltf), lit_by_the_file());
    let (at_rest, bounds) = (pixels(&scene, &view), scene.bounds(&view).unwrap());
    (view.play, view.time) = (Some("lean".into()), 0.5);
    assert!(scene.bounds(&view).unwrap() == bounds && pixels(&scene, &view) != at_rest);
}

#[test]
fn a_faulty_light_costs_only_itself() {
    let mut gltf = with_lights("plain.gltf", &[json!({"type": "area"}), sun(), sun()]);
    gltf["nodes"][4]["extensions"]["KHR_lights_punctual"]["light"] = 9.into();
    let (scene, found) = (open(&gltf), warnings(&open(&gltf)));
    assert_eq!(scene.lights(), ["sun"]);
    assert!(found[0].contains("lights[0]: `area` is not a type") && found[1].contains("no lights[9]"), "{found:?}");
}

#[test]
fn the_program_lists_lights_and_keeps_the_brightest_of_too_many() {
    let mut lights = vec![json!({"type": "point", "intensity": 1e-3}); 19];
    lights.push(sun());
    let folder = Folder::new();
    folder.write("a.gltf", with_lights("plain.gltf", &lights).to_string());
    let info = folder.json("pinhole info a.gltf");
    assert_eq!(info["lights"][19], json!({"name": "sun", "node": "lamp-19", "type": "directional"}));
    assert!(folder.expect(0, "pinhole info a.gltf").stdout.contains("sun (node lamp-19), directional"));

    let render =
        |flags: &str| folder.expect(0, &format!("pinhole render {flags} --file-lights --size 8 -o a.png")).stderr;
    assert!(render("a.gltf --light 0,0,1,0").contains("only the brightest 15 of the file's 20 lights"));
    assert!(folder.picture("a.png").pixel(4, 4).unwrap()[0] > 150);
    let hidden = render("a.gltf --hide rig");
    assert!(hidden.contains("has no light that is on") && !hidden.contains("to hide"), "{hidden}");
    assert!(render("--built-in").contains("has no lights"));
}
