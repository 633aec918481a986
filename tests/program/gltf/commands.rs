//! glTF through the program, in scenes, and beside other files.

use pinhole::{Scene, Shading};

use super::cases::{bytes, front, letters_in, open, path};
use crate::support::{Folder, TRIANGLE};

fn folder_with(names: &[&str]) -> Folder {
    let folder = Folder::new();
    names.iter().for_each(|name: &&str| folder.write(name, bytes(name)));
    folder
}

#[test]
fn trace_names_the_node_and_the_triangle() {
    let folder = folder_with(&["hierarchy.gltf"]);
    let story = folder.expect(0, "pinhole trace hierarchy.gltf --view front --size 40 --pixel 6,6").stdout;
    assert!(story.contains("nodes[1] `upright`") && story.contains("triangle 2"), "{story}");
}

#[test]
fn it_opens_beside_other_models_and_whatever_it_is_called() {
    let folder = folder_with(&["binary.glb", "plain.gltf"]);
    folder.write("one.obj", TRIANGLE);
    assert_eq!(folder.json("pinhole info one.obj binary.glb plain.gltf")["triangles"], 5);
    for script in [
        "cp binary.glb a.obj; pinhole info a.obj",
        "gzip plain.gltf; pinhole info plain.gltf.gz",
        "cat binary.glb | pinhole info -",
    ] {
        assert_eq!(folder.json(script)["triangles"], 2, "{script}");
    }
}

#[test]
fn a_scene_file_places_a_skinned_model_twice() {
    let folder = folder_with(&["skin.gltf"]);
    let edges = ["-0.5,0.5,0", "0.5,-0.5,0"]
        .map(|to: &str| format!("{{ node = 'one', transform = 'scale 0.5; translate {to}' }}"));
    let scene = format!(
        "version = 1\nroot = 'both'\nnodes.one.model = 'skin.gltf'\nnodes.both.children = [{}]",
        edges.join(",")
    );
    folder.write("pair.toml", scene);
    let (scene, mut view) = (Scene::open(folder.path("pair.toml")).unwrap(), front(Shading::Unlit));
    assert_eq!((letters_in(&scene, &view), scene.animations().len()), ("RG.. BY.. ..RG ..BY".into(), 2));
    (view.play, view.time) = (Some("lean".into()), 1.0);
    assert!((scene.bounds(&view).unwrap().max.x - 2.0).abs() < 1e-6);
}

#[test]
fn buffers_and_pictures_are_among_the_sources_even_when_missing() {
    assert_eq!(open("external.gltf").sources(), ["external.gltf", "flag data.bin", "flag.png"].map(path));
    let folder = folder_with(&["external.gltf", "flag data.bin"]);
    assert!(Scene::open(folder.path("external.gltf")).unwrap().sources().contains(&folder.path("flag.png")));
}
