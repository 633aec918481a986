//! Animations, skins and morphs, against values worked out from the specification's formulas.

use pinhole::glam::{DVec3, dvec3};
use pinhole::{Animation, Loader, Scene, Shading, View};

use super::cases::{FLAG, MIRRORED_FLAG, assert_near, edited, front, letters, letters_in, open, path, pixels};

fn playing(name: &str, time: f64, shading: Shading) -> View {
    let mut view = front(shading);
    (view.play, view.time) = (Some(name.into()), time);
    view
}

/// The corner of the bounds that has the greatest coordinates.
#[track_caller]
fn assert_reaches(scene: &Scene, name: &str, time: f64, expected: DVec3) {
    let found = scene.bounds(&playing(name, time, Shading::Unlit)).unwrap().max;
    assert!(found.abs_diff_eq(expected, 1e-3), "{name} at {time}: {found} is not {expected}");
}

#[test]
fn animations_are_listed_with_their_durations() {
    let scene = open("animations.gltf");
    let listed: Vec<(&str, f64)> =
        scene.animations().into_iter().map(|one: &Animation| (one.name(), one.duration())).collect();
    assert_eq!(listed, [("slide", 4.0), ("jump", 4.0), ("swoop", 2.0), ("turn", 3.0), ("grow", 1.0)]);
}

#[test]
fn keys_are_interpolated_in_each_way() {
    let scene = open("animations.gltf");
    // The first key is at 1 s, and holds until then.
    for (time, x, y) in [(0.0, 1.0, 1.0), (0.375, 3.0, 1.0), (0.75, 5.0, 5.0), (1.0, 5.0, 9.0)] {
        assert_reaches(&scene, "slide", time, dvec3(x, y, 0.0));
    }
    for (time, x, y) in [(0.49, 1.0, 1.0), (0.5, 5.0, 1.0), (0.99, 5.0, 1.0), (1.0, 5.0, 9.0)] {
        assert_reaches(&scene, "jump", time, dvec3(x, y, 0.0));
    }
    // At t = ¼, Hermite's weights are 9/64 for the first slope, 10/64 for the end and −3/64 for its slope.
    assert_reaches(&scene, "swoop", 0.25, dvec3(1.0 + 8.0 * 10.0 / 64.0, 1.0 + 8.0 * 9.0 / 64.0, -4.0 * 3.0 / 64.0));
    assert_reaches(&scene, "grow", 0.5, dvec3(2.0, 3.0, 0.0));
}

#[test]
fn a_rotation_goes_the_short_way_at_a_steady_speed() {
    let (scene, angle) = (open("animations.gltf"), 18f64.to_radians());
    let reach = angle.cos() + angle.sin();
    assert_reaches(&scene, "turn", 0.2, dvec3(reach, reach, 0.0));
    for scene in [scene, open("meshopt.gltf")] {
        assert_eq!(letters_in(&scene, &playing("turn", 1.0, Shading::Unlit)), "GGYY GGYY RRBB RRBB");
    }
}

#[test]
fn without_an_animation_time_changes_nothing() {
    let mut view = front(Shading::Unlit);
    view.time = 0.7;
    assert_eq!(letters_in(&open("animations.gltf"), &view), FLAG);
}

#[test]
fn an_animation_is_found_by_number_before_name_and_an_unknown_one_lists_them() {
    let scene = edited("animations.gltf", &[("/animations/0/name", r#""4""#), ("/animations/1/name", "null")]).unwrap();
    assert_reaches(&scene, "4", 1.0, dvec3(3.0, 5.0, 0.0));
    let refusal = |scene: &Scene| scene.bounds(&playing("5", 0.0, Shading::Unlit)).unwrap_err().to_string();
    assert_eq!(refusal(&scene), "there is no animation `5`; the model has 0 `4`, 1, 2 `swoop`, 3 `turn`, 4 `grow`");
    assert_eq!(refusal(&open("plain.gltf")), "there is no animation `5`; the model has none");
}

#[test]
fn files_that_are_opened_together_number_their_animations_on_and_share_names() {
    let scene = Loader::default().open(&[path("skin.gltf"), path("meshopt.gltf"), path("animations.gltf")]).unwrap();
    assert_eq!(scene.animations().len(), 8);
    assert_reaches(&scene, "7", 1.0, dvec3(3.0, 5.0, 0.0));
    let scene = Loader::default().open(&[path("meshopt.gltf"), path("animations.gltf")]).unwrap();
    // Were the second at rest, it would show in the corners that the first has turned away from.
    let mut view = playing("0", 0.5, Shading::Unlit);
    view.size = [16, 16];
    assert_eq!(pixels(&scene, &view)[0], [0; 4]);
}

#[test]
fn a_skin_follows_its_joints_by_their_weights_and_not_its_own_node() {
    let scene = open("skin.gltf");
    assert_reaches(&scene, "lean", 0.0, dvec3(1.0, 1.0, 0.0));
    assert_reaches(&scene, "lean", 1.0, dvec3(3.0, 1.0, 0.0));
    assert_reaches(&scene, "bow", 1.0, dvec3(1.0, -1.0, 2.0));
    // Half bowed, it faces forwards and down.
    assert_near(pixels(&scene, &playing("bow", 0.5, Shading::Normals))[13], [128, 37, 218, 255]);
}

#[test]
fn a_mirrored_skin_keeps_its_front() {
    let mirror = r#"{"scale": [-1, 1, 1], "children": [3, 1]}"#;
    let nodes = format!(
        r#"[{mirror}, {{"translation": [0, -1, 0], "children": [2]}}, {{"translation": [0, 2, 0]}}, {{"mesh": 0, "skin": 0}}]"#
    );
    assert_eq!(
        letters(&edited("skin.gltf", &[("/nodes", &nodes), ("/scenes/0/nodes", "[0]")]).unwrap()),
        MIRRORED_FLAG
    );
}

#[test]
fn morph_weights_come_from_the_animation_or_the_node_or_the_mesh() {
    assert_reaches(&open("morph.gltf"), "fold", 0.5, dvec3(1.0, 1.0, 1.0));
    let with_weights = |weights: &str| letters(&edited("morph.gltf", &[("/nodes/0/weights", weights)]).unwrap());
    assert_eq!(with_weights("[0, 0, 0]"), ".RG. .RG. .BY. .BY.");
    assert_eq!(with_weights("[0.5, 0, 1]"), "BBYY BBYY RRGG RRGG");
}

#[test]
fn a_mesh_without_normals_is_flat_in_every_pose() {
    let normals = pixels(&open("morph.gltf"), &playing("fold", 1.0, Shading::Normals));
    assert_near(normals[0], [128, 128, 255, 255]);
    // The folded triangle lies in the plane z = x − y.
    assert_near(normals[15], [54, 201, 201, 255]);
}
