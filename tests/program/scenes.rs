use serde_json::json;

use crate::support::{Folder, TRIANGLE, differing};

/// Nodes `n0` to `n{levels}`, each with `fan` edges to the next. `step` gives an edge's transform.
fn tower(levels: u32, fan: u32, step: impl Fn(u32, u32) -> String) -> String {
    let node = |level: u32| {
        let edges: String =
            (0..fan).map(|i| format!("{{ node = 'n{}', transform = '{}' }},", level + 1, step(level, i))).collect();
        format!("[nodes.n{level}]\nchildren = [{edges}]\n")
    };
    format!(
        "version = 1\nroot = 'n0'\n{}[nodes.n{levels}]\nmodel = 'assets/building/chair.obj'\n",
        (0..levels).map(node).collect::<String>()
    )
}

#[test]
fn a_scene_is_its_models_with_the_edges_transforms_applied() {
    let folder = Folder::new();
    let scene = "version = 1\nroot = 'a'\n[nodes.a]\nchildren = [{ node = 'b', transform = 'mirror x; translate 1,0,0' }]\n\
                 [nodes.b]\nchildren = [{ node = 'c', transform = 'rotate-y 0..80' }]\n[nodes.c]\nmodel = 'assets/rocket.obj'\n";
    folder.write("scene.toml", scene);
    folder.expect(0, "pinhole render scene.toml --time 0.5 --transform 'shear xy 0.3' --size 200x150 -o scene.png");
    folder.expect(0, "pinhole render assets/rocket.obj --transform 'rotate-y 40; mirror x; translate 1,0,0; shear xy 0.3' --size 200x150 -o flat.png");
    assert_eq!(differing(&folder.picture("scene.png"), &folder.picture("flat.png")), 0);
}

#[test]
fn the_back_ends_agree_on_the_building_in_every_projection() {
    let folder = Folder::new();
    for camera in [
        "--projection perspective",
        "--projection orthographic",
        "--projection cavalier",
        "--projection cabinet",
        "--view isometric",
        "--dolly 0.9",
    ] {
        assert_eq!(
            folder.json(&format!("pinhole compare assets/building.toml --time 0.6 --size 640x400 {camera}"))["agree"],
            true
        );
    }
}

#[test]
fn the_back_ends_agree_on_ten_thousand_instances() {
    let folder = Folder::new();
    let step = |level: u32, i: u32| match level {
        0 => format!("translate 0,0,{i}"),
        _ => format!("rotate-y {}; scale {},1,1; translate {i},0,0", i * 37, [1, -1][i as usize % 2]),
    };
    folder.write("many.toml", tower(2, 100, step));
    let (one, all) = (folder.json("pinhole info assets/building/chair.obj"), folder.json("pinhole info many.toml"));
    assert_eq!(
        (&all["instances"], all["triangles"].as_u64()),
        (&json!(10_000), one["triangles"].as_u64().map(|count| count * 10_000))
    );
    assert_eq!(folder.json("pinhole compare many.toml")["agree"], true);
}

#[test]
fn faulty_scenes_are_refused_at_their_place() {
    let folder = Folder::new();
    folder.write("m.obj", TRIANGLE);
    let good = "version = 1\nroot = 'a'\n[nodes.a]\nchildren = [{ node = 'b', transform = 'scale 2' }]\n[nodes.b]\nmodel = 'm.obj'\n";
    for (old, new, message) in [
        ("version = 1", "version = 2\nnew = true", "s.toml:1: version 2 needs a newer pinhole"),
        ("version = 1", "", "s.toml:1: a scene file starts with `version = 1`"),
        ("node = 'b'", "node = 'x'", "s.toml:4: there is no node `x`"),
        ("root = 'a'", "root = 'x'", "s.toml:2: there is no node `x`"),
        ("model =", "modle =", "s.toml:6: unknown field `modle`"),
        ("scale 2", "scale", "s.toml:4: in the step `scale`"),
        ("m.obj", "gone.obj", "s.toml:6: the model gone.obj is missing"),
        ("model = 'm.obj'", "children = [{ node = 'a' }]", "s.toml:6: the nodes form a cycle: a → b → a"),
    ] {
        folder.write("s.toml", good.replace(old, new));
        folder.refused("pinhole info s.toml", message);
    }
    for (levels, fan, message) in [(100, 2, "limit of 1000000 instances"), (20_000, 1, "deeper than the limit of 256")]
    {
        folder.write("s.toml", tower(levels, fan, |_, _| String::new()));
        folder.refused("ulimit -v 4194304; pinhole info s.toml", message);
    }
}

#[test]
fn several_models_open_together_and_objects_can_be_hidden() {
    let folder = Folder::new();
    folder.write("a.obj", format!("o near\n{TRIANGLE}"));
    folder.write("b.obj", "o far\ng wing\nv 2 0 -1\nv 3 0 -1\nv 2 1 -1\nf 1 2 3\nl 1 2 3\np 1\n");
    let info = folder.json("pinhole info a.obj b.obj");
    assert_eq!([&info["triangles"], &info["lines"], &info["points"]], [2, 2, 1]);
    assert_eq!(
        (&info["bounds"], &info["objects"]),
        (&json!({ "min": [0.0, 0.0, -1.0], "max": [3.0, 1.0, 0.0] }), &json!(["near", "far/wing"]))
    );
    let camera = "--eye 1,0,7 --target 1,0,0 --size 90x60 --shading toon --edges";
    folder.expect(0, &format!("pinhole render a.obj b.obj --together --hide far {camera} -o hidden.png && pinhole render a.obj {camera} -o alone.png"));
    assert_eq!(differing(&folder.picture("hidden.png"), &folder.picture("alone.png")), 0);
}
