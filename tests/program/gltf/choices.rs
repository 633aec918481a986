//! `--scene`, `--variant`, `--camera`, `--play all` and `--without`.

use pinhole::glam::DVec3;
use pinhole::{Background, Loader, Samples, Scene, Shading, View};
use serde_json::json;

use super::cases::{FLAG, MIRRORED_FLAG, NOTHING, edited, edited_text, letters, letters_in};
use super::exports::case;
use crate::support::Folder;

const BLUE: &str = "BBBB BBBB BBBB BBBB";

/// The flag, with a mirrored second scene, a blue variant, and cameras that the flag exactly fills.
fn full_of_choices() -> String {
    let nodes = r#"[{"mesh": 0}, {"mesh": 0, "scale": [-1, 1, 1]}, {"name": "tripod", "camera": 1, "translation": [0, 0, 1]},
        {"children": [4], "rotation": [0, 0, 1, 0], "scale": [3, 3, 3]}, {"name": "crane", "camera": 0, "translation": [0, 0, 2]}]"#;
    let cameras = r#"[{"type": "orthographic", "orthographic": {"xmag": 1, "ymag": 1, "znear": 0, "zfar": 7}},
        {"name": "wide", "type": "perspective", "perspective": {"yfov": 1.5707963267948966, "znear": 0.1}},
        {"name": "broken", "type": "perspective", "perspective": {"yfov": 45}}]"#;
    let materials = r#"[{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}},
        {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1, 1]}}]"#;
    let mappings = r#"{"KHR_materials_variants": {"mappings": [{"material": 1, "variants": [1]}]}}"#;
    edited_text(
        "plain.gltf",
        &[
            ("/scenes", r#"[{"name": "front", "nodes": [0, 2, 3]}, {"name": "mirror", "nodes": [1]}]"#),
            ("/nodes", nodes),
            ("/cameras", cameras),
            ("/materials", materials),
            ("/meshes/0/primitives/0/extensions", mappings),
            ("/extensionsUsed", r#"["KHR_materials_variants"]"#),
            ("/extensions", r#"{"KHR_materials_variants": {"variants": [{"name": "day"}, {"name": "night"}]}}"#),
        ],
    )
}

fn open(scene: Option<&str>, variant: Option<&str>) -> pinhole::Result<Scene> {
    let mut loader = Loader::default();
    (loader.scene, loader.variant) = (scene.map(String::from), variant.map(String::from));
    loader.open_bytes("model.gltf", full_of_choices().as_bytes())
}

fn through(camera: &str) -> View {
    let mut view = View::default();
    (view.size, view.samples, view.shading) = ([4, 4], Samples::One, Shading::Unlit);
    (view.camera, view.background) = (Some(camera.into()), Background::Transparent);
    view
}

#[test]
fn scenes_and_variants_are_chosen_by_name_or_number() {
    for (scene, variant, expected) in [
        (None, None, FLAG),
        (Some("mirror"), None, MIRRORED_FLAG),
        (Some("1"), Some("day"), MIRRORED_FLAG),
        (None, Some("night"), BLUE),
        (Some("0"), Some("1"), BLUE),
    ] {
        let opened = open(scene, variant).unwrap();
        assert_eq!((letters(&opened), opened.warnings()), (expected.into(), &[][..]), "{scene:?} {variant:?}");
    }
    let error = open(Some("2"), None).unwrap_err().to_string();
    assert!(error.ends_with("there is no scene `2`; the model has 0 `front`, 1 `mirror`"), "{error}");
    assert!(open(None, Some("dusk")).unwrap_err().to_string().contains("there is no variant `dusk`"));
}

#[test]
fn a_files_camera_gives_its_place_projection_and_planes() {
    let scene = open(None, None).unwrap();
    for name in ["1", "wide", "tripod"] {
        assert_eq!(letters_in(&scene, &through(name)), FLAG);
    }
    // This one is upside down. Its parent's scale moves it, and does not widen what it sees.
    let mut view = through("crane");
    assert_eq!(letters_in(&scene, &view), "YYBB YYBB GGRR GGRR");
    let matrices = view.matrices(&scene).unwrap();
    assert_eq!((matrices.camera.eye(), matrices.near, matrices.far), (DVec3::new(0.0, 0.0, 6.0), 0.0, 7.0));
    view.transform = "translate 0,0,-2".parse().unwrap();
    assert_eq!(letters_in(&scene, &view), NOTHING);

    let error = |name: &str| pinhole::render(&scene, &through(name)).unwrap_err().to_string();
    assert!(error("broken").contains("cameras[2]: its yfov is not between"), "{}", error("broken"));
    assert!(error("3").contains("the model has 0 `crane`, 1 `wide`, 2 `broken`"), "{}", error("3"));
}

#[test]
fn an_animation_carries_a_camera() {
    let cameras = ("/cameras", r#"[{"perspective": {"yfov": 1}}]"#);
    let (scene, mut view) = (edited("skin.gltf", &[cameras, ("/nodes/2/camera", "0")]).unwrap(), through("neck"));
    (view.play, view.time) = (Some("lean".into()), 0.5);
    assert!(view.camera(&scene).unwrap().eye().abs_diff_eq(DVec3::new(2.0, 1.0, 0.0), 1e-9));
}

#[test]
fn all_animations_play_together_on_one_clock() {
    let bounds = |scene: &Scene, play: &str, time: f64| {
        let mut view = View::default();
        (view.play, view.time) = (Some(play.into()), time);
        scene.bounds(&view).unwrap()
    };
    let scene = case("no-twin/two-animations.gltf");
    let [first, second, all] = ["0", "1", "all"].map(|play: &str| bounds(&scene, play, 1.0));
    let at_rest = bounds(&scene, "all", 0.0);
    assert!(first != at_rest && second != at_rest && all != at_rest && all != first && all != second);

    // Buffer view 9 begins with 0 and 2. With those as its times, `bow` lasts twice as long as `lean`.
    let longer = r#"{"bufferView": 9, "componentType": 5126, "count": 2, "type": "SCALAR"}"#;
    let still = ("/animations/1/channels/0/target/node", "0");
    let scene = edited("skin.gltf", &[("/accessors/12", longer), still]).unwrap();
    assert_eq!(scene.animations()[1].duration(), 2.0);
    assert_eq!(
        [0.25, 0.5, 1.0].map(|time| bounds(&scene, "all", time)),
        [0.5, 1.0, 1.0].map(|time| bounds(&scene, "lean", time))
    );

    // An animation of that name is still reached by it.
    let scene = edited("skin.gltf", &[("/animations/0/name", r#""all""#)]).unwrap();
    assert_eq!(bounds(&scene, "all", 1.0), bounds(&scene, "0", 1.0));
}

#[test]
fn the_program_lists_the_choices_and_takes_them() {
    let folder = Folder::new();
    folder.write("a.gltf", full_of_choices());
    let info = folder.json("pinhole info a.gltf");
    assert_eq!((&info["scenes"], &info["variants"]), (&json!(["front", "mirror"]), &json!(["day", "night"])));
    assert_eq!(info["cameras"][1], json!({"name": "wide", "node": "tripod", "projection": "perspective"}));
    assert_eq!(info["extensions"], json!(["KHR_materials_variants"]));
    let text = folder.expect(0, "pinhole info a.gltf").stdout;
    assert!(
        ["1: mirror", "1: night", "1: wide (node tripod), perspective"].iter().all(|row| text.contains(row)),
        "{text}"
    );

    let render = "pinhole render a.gltf --backend cpu --size 4 --shading unlit -o a.png";
    folder.expect(0, &format!("{render} --scene mirror --variant night --camera wide"));
    assert_eq!(folder.picture("a.png").pixels(), [[0, 0, 255, 255]; 16]);
    folder.refused(&format!("{render} --variant night --without KHR_materials_variants"), "the model has none");
    folder.refused(&format!("{render} --camera wide --fov 20"), "cannot be used with");
    folder.refused(&format!("{render} --play all"), "there is no animation `all`");
}
