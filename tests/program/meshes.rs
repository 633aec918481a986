//! STL and PLY: the quirks in `tests/mesh-cases`, mutations of them, and the commands on such files.

use std::path::PathBuf;
use std::sync::LazyLock;

use pinhole::{Backend, Background, Error, Loader, Renderer, Scene, View};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::support::{Folder, TRIANGLE, differing, in_project};

/// The cases whose reading takes a guess.
const WARNED: [&str; 5] =
    ["ply-float-colours-255", "ply-gaussian-splats", "ply-last-face-missing", "stl-count-too-low", "stl-decimal-comma"];

fn models(extension: &str) -> Vec<PathBuf> {
    let cases = in_project("tests/mesh-cases").read_dir().unwrap().flatten();
    let models = cases.map(|case: std::fs::DirEntry| case.path().join("model").with_extension(extension));
    let mut models: Vec<PathBuf> = models.filter(|model: &PathBuf| model.exists()).collect();
    assert!(models.len() >= 10);
    models.sort();
    models
}

#[test]
fn every_quirk_draws_as_its_twin() {
    let (mut view, mut gpu) = (View::default(), Renderer::new(Backend::Gpu).unwrap());
    (view.size, view.background, view.viewpoint) =
        ([120, 90], Background::Transparent, view.viewpoint.with_angles([20.0, 15.0]));
    for (extension, crease_angle) in [("stl", Some(40.0)), ("ply", None)] {
        let mut loader = Loader::default();
        loader.crease_angle = crease_angle;
        for path in models(extension) {
            let [model, clean] =
                [&path, &path.with_file_name("clean.obj")].map(|file: &PathBuf| loader.open(&[file]).unwrap());
            let (comparison, expected) = (gpu.compare(&model, &view).unwrap(), pinhole::render(&clean, &view).unwrap());
            assert!(comparison.agree && comparison.covered > 50, "{path:?}: {comparison}");
            assert!(differing(&comparison.cpu, &expected) <= comparison.covered / 1000, "{path:?}");
            let is_guess = WARNED.iter().any(|case: &&str| path.parent().unwrap().ends_with(case));
            assert_eq!(model.warnings().len(), usize::from(is_guess), "{:?}", model.warnings());
        }
    }
}

/// Replaces some bytes with others. A place in the first 400 bytes is as likely as any other, for the headers' sake.
#[derive(Clone, Debug)]
struct Mutation {
    place: Index,
    is_near_start: bool,
    removed: usize,
    inserted: Vec<u8>,
}

fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    const WORDS: &str = "| |\n|\r|-|,|0|9|-1|1e39|nan|4294967295|29999999|solid|endsolid|end|facet|vertex|COLOR=|\
        list |double|char|big|ascii|end_header\n|\nelement face 1\n|\nelement edge 1\n|\nelement tristrips 1\n|\
        \nproperty int texnumber\n|\nproperty list int float texcoord\n|\ncomment TextureFile x\n";
    let word = select(WORDS.split('|').collect::<Vec<&str>>()).prop_map(Vec::from);
    let float = select(&[f32::NAN, f32::INFINITY, 0.0, 1e-42, 1e14, -3e38][..])
        .prop_map(|value: f32| value.to_le_bytes().into());
    let inserted = prop_oneof![word, float, prop::collection::vec(any::<u8>(), 1..5)];
    // Most keep the length, so that the rest of a binary file is still understood; a few cut the file off.
    let removed = prop_oneof![12 => Just(None), 6 => (0..9_usize).prop_map(Some), 1 => Just(Some(1 << 20))];
    let mutation = (any::<Index>(), any::<bool>(), removed, inserted).prop_map(
        |(place, is_near_start, removed, inserted): (Index, bool, Option<usize>, Vec<u8>)| Mutation {
            place,
            is_near_start,
            removed: removed.unwrap_or(inserted.len()),
            inserted,
        },
    );
    prop::collection::vec(mutation, 1..4)
}

fn draws_or_is_refused_by_name(model: &PathBuf, mutations: Vec<Mutation>) -> Result<(), TestCaseError> {
    let mut bytes = std::fs::read(model).unwrap();
    for Mutation { place, is_near_start, removed, inserted } in mutations {
        let start = place.index(1 + if is_near_start { bytes.len().min(400) } else { bytes.len() });
        bytes.splice(start..bytes.len().min(start + removed), inserted);
    }
    let mut view = View::default();
    view.size = [8, 6];
    let drawn = Scene::from_bytes(model, &bytes).and_then(|scene: Scene| {
        assert!(scene.triangles() + scene.lines() + scene.points() > 0);
        Renderer::new(Backend::Reference)?.render(&scene, &view)
    });
    prop_assert!(matches!(drawn, Ok(_) | Err(Error::Input { .. })), "{:?}", drawn.err());
    Ok(())
}

static STL_MODELS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| models("stl"));
static PLY_MODELS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| models("ply"));

// PROPTEST_CASES and PROPTEST_RNG_SEED make a longer run, or another one.
proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_stl_draws_or_is_refused_by_name(model in select(&STL_MODELS[..]), mutations in mutations()) {
        draws_or_is_refused_by_name(&model, mutations)?;
    }

    #[test]
    fn a_mutated_ply_draws_or_is_refused_by_name(model in select(&PLY_MODELS[..]), mutations in mutations()) {
        draws_or_is_refused_by_name(&model, mutations)?;
    }
}

/// With `peg.stl` and `scan.ply`, both binary.
fn folder_with_meshes() -> Folder {
    let folder = Folder::new();
    for (name, case) in [("peg.stl", "stl-zero-normals/model.stl"), ("scan.ply", "ply-big-endian/model.ply")] {
        folder.write(name, std::fs::read(in_project("tests/mesh-cases").join(case)).unwrap());
    }
    folder
}

#[test]
fn a_batch_takes_every_format_packed_or_not_each_with_its_own_up() {
    let folder = folder_with_meshes();
    let render = "pinhole render --size 30 --backend cpu";
    folder.expect(0, "mkdir in && gzip <peg.stl >in/a.STL.gz && cp scan.ply in/b.ply && gzip <scan.ply >in/notes.gz");
    folder.expect(0, &format!("{render} in - -o out <peg.stl && {render} in -o upright --up y"));
    assert_eq!(folder.names_in("out"), ["a.png", "b.png", "stdin.png"]);
    folder.expect(0, &format!("{render} peg.stl -o alone.png && {render} peg.stl --up z -o z.png"));
    assert!(
        ["out/a.png", "out/stdin.png", "alone.png"].map(|name: &str| folder.picture(name))
            == [(); 3].map(|()| folder.picture("z.png"))
    );
    assert!(folder.picture("upright/a.png") != folder.picture("z.png"));
    assert!(folder.picture("upright/b.png") == folder.picture("out/b.png"));
}

#[test]
fn trace_names_the_facet_or_face() {
    let folder = folder_with_meshes();
    for (file, noun) in [("peg.stl", "facet "), ("scan.ply", "face ")] {
        let traced = folder.json(&format!("pinhole trace {file} --size 30 --pixel 15,15"));
        let fragment = &traced["fragments"][0];
        assert!(fragment["line"].is_null() && fragment["element"].as_str().unwrap().starts_with(noun), "{fragment}");
    }
}

#[test]
fn no_picture_is_written_over_a_model_or_another_models_texture() {
    let folder = folder_with_meshes();
    let case = in_project("tests/mesh-cases/ply-texture-per-face");
    let texture = std::fs::read(case.join("four squares.png")).unwrap();
    folder.write("in/table.ply", std::fs::read(case.join("model.ply")).unwrap());
    folder.write(
        "in/chair.gltf",
        json!({ "asset": { "version": "2.0" }, "images": [{ "uri": "oak%20wood.png" }] }).to_string(),
    );
    folder.write("in/room.ply", std::fs::read(folder.path("scan.ply")).unwrap());
    folder.write("in/room.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    for stem in ["four squares", "oak wood", "room"] {
        folder.write(&format!("in/{stem}.png"), &texture);
        folder.write(&format!("{stem}.obj"), TRIANGLE);
        for rest in ["peg.stl -o in", "-o in", "peg.stl --reference in --update"] {
            folder.refused(&format!("pinhole render '{stem}.obj' {rest} --size 9 --backend cpu"), "as a texture");
        }
        assert_eq!(std::fs::read(folder.path(&format!("in/{stem}.png"))).unwrap(), texture);
    }
    for name in ["scan.ply", "peg.STL", "a.glb", "a.bin", "a.obj.gz"] {
        folder.refused(&format!("pinhole render --built-in --size 9 --backend cpu -o {name}"), "written as PNG");
    }
}

#[test]
fn info_measures_area_open_edges_and_volume() {
    let folder = Folder::new();
    let corners = "v 0 0 0\nv 2 0 0\nv 2 3 0\nv 0 3 0\nv 0 0 4\nv 2 0 4\nv 2 3 4\nv 0 3 4\n";
    let without_lid = format!("{corners}f 4 3 2 1\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n");
    folder.write("open.obj", &without_lid);
    folder.write("box.obj", format!("{without_lid}f 5 6 7 8\n"));
    folder.write("inverted-lid.obj", format!("{without_lid}f 8 7 6 5\n"));
    for (arguments, expected) in [
        ("box.obj", json!([52.0, 0, 24.0])),
        ("box.obj --transform 'scale 2; mirror x; rotate-y 90'", json!([208.0, 0, 192.0])),
        ("box.obj --transform 'scale 1,1,2'", json!([92.0, 0, 48.0])),
        ("box.obj box.obj", json!([104.0, 0, 48.0])),
        ("open.obj", json!([46.0, 4, null])),
        ("inverted-lid.obj --keep-winding", json!([52.0, 0, null])),
    ] {
        let facts = folder.json(&format!("pinhole info {arguments}"));
        assert_eq!(json!([facts["area"], facts["open_edges"], facts["volume"]]), expected, "{arguments}");
    }
    assert!(folder.expect(0, "pinhole info box.obj").stdout.contains("area       52\nopen edges 0\nvolume     24\n"));
    assert!(folder.expect(0, "pinhole info open.obj").stdout.contains("volume     none: the surface is not closed"));
}

#[test]
fn vertex_colours_are_srgb_unless_a_flag_says_linear() {
    let folder = Folder::new();
    folder.write("grey.obj", TRIANGLE.replace(" 0\n", " 0 0.5 0.5 0.5\n"));
    for (flags, level) in [("", 128), ("--vertex-colors linear", 188)] {
        let command = format!("pinhole trace grey.obj --view front --size 20 --pixel 5,15 --shading unlit {flags}");
        assert!(folder.json(&command)["color"][0].as_u64().unwrap().abs_diff(level) <= 1, "{flags}");
    }
}

/// A metal triangle whose first animation leaps up and back between the times 0.51 and 0.53.
fn write_leaping_triangle(folder: &Folder) {
    let corners = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let (seconds, offsets) = ([1.02, 1.04, 1.06, 2.0], [0.0, 0.0, 0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    let numbers: Vec<f32> = [&corners[..], &seconds, &offsets].concat();
    folder.write("leap.bin", bytemuck::cast_slice::<f32, u8>(&numbers));
    let accessor = |offset: u32, count: u32, kind: &str| json!({ "bufferView": 0, "byteOffset": offset, "count": count, "type": kind, "componentType": 5126 });
    let document = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "material": 0 }] }],
        "materials": [{ "name": "brass", "pbrMetallicRoughness": { "roughnessFactor": 0.3 } }],
        "animations": [{
            "name": "leap",
            "samplers": [{ "input": 1, "output": 2 }],
            "channels": [{ "sampler": 0, "target": { "node": 0, "path": "translation" } }],
        }],
        "accessors": [accessor(0, 3, "VEC3"), accessor(36, 4, "SCALAR"), accessor(52, 4, "VEC3")],
        "bufferViews": [{ "buffer": 0, "byteLength": 100 }],
        "buffers": [{ "uri": "leap.bin", "byteLength": 100 }],
    });
    folder.write("leap.gltf", document.to_string());
}

#[test]
fn an_animation_takes_the_files_first_and_holds_every_pose() {
    let folder = Folder::new();
    write_leaping_triangle(&folder);
    let flags = "--view front --size 24 --background transparent --backend cpu";
    assert_eq!(folder.expect(0, &format!("pinhole render leap.gltf --animation 26 -o frames {flags}")).stderr, "");
    let rows_covered = |frame: &str| {
        let picture = folder.picture(&format!("frames/{frame}.png"));
        let is_covered = |&y: &u32| (0..24).any(|x: u32| picture.pixel(x, y) != Some([0; 4]));
        (0..24).filter(is_covered).collect::<Vec<u32>>()
    };
    let (at_rest, at_the_top) = (rows_covered("0000"), rows_covered("0013"));
    assert!(at_the_top[0] > 0 && at_the_top.last() < at_rest.first(), "{at_rest:?} {at_the_top:?}");
}

#[test]
fn info_lists_animations_and_each_materials_terms_and_maps() {
    let folder = Folder::new();
    write_leaping_triangle(&folder);
    let facts = folder.json("pinhole info leap.gltf");
    assert_eq!(facts["animations"], json!([{ "name": "leap", "duration": 2.0 }]));
    let terms: &Value = &facts["material_terms"][0];
    assert_eq!(json!([terms["name"], terms["metallic"], terms["roughness"]]), json!(["brass", 1.0, 0.3]));
    let text = folder.expect(0, "pinhole info leap.gltf").stdout;
    assert!(text.contains("0: leap, 2 s") && text.contains("metallic 1, roughness 0.3"), "{text}");

    folder.write("t.obj", format!("mtllib t.mtl\nusemtl m\nvt 0 0\n{}", TRIANGLE.replace("f 1 2 3", "f 1/1 2/1 3/1")));
    folder.write("t.mtl", "newmtl m\nKe 1 1 1\nmap_Kd assets/planet-rings.png\nmap_Ke assets/planet-rings.png\n");
    let size = folder.picture("assets/planet-rings.png").size();
    assert_eq!(
        folder.json("pinhole info t.obj")["material_terms"][0]["maps"],
        json!({ "color": size, "emission": size })
    );
    assert!(folder.expect(0, "pinhole info t.obj").stdout.contains(&format!("emission map {}x{}", size[0], size[1])));
}
