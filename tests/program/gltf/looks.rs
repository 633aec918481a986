//! Geometry, textures and materials.

use pinhole::glam::DVec3;
use pinhole::{Backend, Light, Loader, Renderer, Rgba, Scene, Shading, TextureFilter, View};

use super::cases::{
    FLAG, MIRRORED_FLAG, NOTHING, assert_near, edited, edited_text, front, letters, letters_in, names, open, path,
    pixels, warnings,
};

const PAIR: &str = "RG.. BY.. ..GY ..RB";

#[test]
fn every_way_of_storing_the_flag_shows_it() {
    let encodings = ["binary.glb", "draco.gltf", "external.gltf", "meshopt.gltf", "plain.gltf", "webp.gltf"];
    let layouts = ["interleaved.gltf", "quantized.gltf", "shared-vertices.gltf", "sparse.gltf", "unindexed.gltf"];
    for name in encodings.into_iter().chain(layouts).chain(["fan.gltf", "strip.gltf", "morph.gltf", "skin.gltf"]) {
        let scene = open(name);
        assert_eq!((letters(&scene), scene.triangles()), (FLAG.into(), 2), "{name}");
        let bounds = scene.bounds(&View::default()).unwrap();
        assert!(bounds.min.abs_diff_eq(DVec3::new(-1.0, -1.0, 0.0), 1e-3), "{name}: {bounds:?}");
        assert!(bounds.max.abs_diff_eq(DVec3::new(1.0, 1.0, 0.0), 1e-3), "{name}: {bounds:?}");
        assert_near(pixels(&scene, &front(Shading::Normals))[6], [128, 128, 255, 255]);
    }
}

#[test]
fn every_case_opens_without_a_warning_and_the_back_ends_agree_on_it() {
    let (mut view, mut gpu) = (View::default(), Renderer::new(Backend::Gpu).unwrap());
    (view.size, view.time) = ([96, 72], 0.3);
    for name in names() {
        let scene = open(&name);
        assert_eq!(warnings(&scene), [""; 0], "{name}");
        view.play = scene.animations().first().map(|_| "0".into());
        let comparison = gpu.compare(&scene, &view).unwrap();
        assert!(comparison.agree && comparison.covered > 100, "{name}: {comparison}");
    }
}

#[test]
fn points_and_lines_are_counted_by_their_mode() {
    for (mode, points, lines) in [("0", 4, 0), ("1", 0, 2), ("2", 0, 4), ("3", 0, 3)] {
        let scene = edited("fan.gltf", &[("/meshes/0/primitives/0/mode", mode)]).unwrap();
        assert_eq!((scene.points(), scene.lines(), scene.triangles()), (points, lines, 0), "mode {mode}");
    }
}

#[test]
fn nodes_and_gpu_instances_place_one_mesh_many_times() {
    for name in ["hierarchy.gltf", "gpu-instancing.gltf"] {
        assert_eq!((letters(&open(name)), open(name).triangles()), (PAIR.into(), 4), "{name}");
    }
}

#[test]
fn nodes_are_hidden_by_name() {
    let (scene, mut view) = (open("hierarchy.gltf"), front(Shading::Unlit));
    assert_eq!(scene.objects()[..3], ["pair", "upright", "node-2"]);
    for (name, expected) in [("upright", ".... .... ..GY ..RB"), ("node-2", "RG.. BY.. .... ...."), ("pair", NOTHING)] {
        view.hidden = [name.into()].into();
        assert_eq!(letters_in(&scene, &view), expected);
    }
}

#[test]
fn textures_are_laid_on_as_the_file_says() {
    assert_eq!(letters(&open("uv-sets.gltf")), MIRRORED_FLAG);
    assert_eq!(letters(&open("wrap.gltf")), "RGGR BYYB BYYB BYYB");
    assert_eq!(
        letters(&edited("wrap.gltf", &[("/samplers/0", r#"{"magFilter":9728}"#)]).unwrap()),
        "RGRG BYBY RGRG BYBY"
    );
    assert_eq!(letters(&open("texture-transform.gltf")), "BBBB BBBB YYYY YYYY");
    let smooth = edited("plain.gltf", &[("/samplers/0/magFilter", "9729")]).unwrap();
    assert_eq!(letters(&smooth), "???? ???? ???? ????");
}

#[test]
fn alpha_does_what_its_mode_says() {
    let with = |key: &str, value: &str| edited("alpha.gltf", &[(&format!("/materials/0/{key}"), value)]).unwrap();
    assert_eq!(letters(&open("alpha.gltf")), "RRGG RRGG .... ....");
    assert_eq!(letters(&with("alphaCutoff", "0.25")), "RRGG RRGG BB.. BB..");
    assert_eq!(letters(&with("alphaMode", r#""OPAQUE""#)), FLAG);
    let blended = pixels(&with("alphaMode", r#""BLEND""#), &front(Shading::Unlit));
    assert_eq!([0, 3, 12, 15].map(|pixel: usize| blended[pixel][3]), [255, 160, 96, 0]);

    // From afar an opaque material shows the plain mean of its texels, the clear one too.
    let mut afar = front(Shading::Unlit);
    afar.size = [1, 1];
    assert_near(pixels(&with("alphaMode", r#""OPAQUE""#), &afar)[0], [188, 188, 137, 255]);
}

#[test]
fn only_double_sided_materials_have_a_back_and_a_mirror_keeps_the_front() {
    let turned = ("/nodes/0/rotation", "[0, 1, 0, 0]");
    assert_eq!(letters(&edited("plain.gltf", &[turned]).unwrap()), NOTHING);
    assert_eq!(letters(&edited("plain.gltf", &[turned, ("/materials/0/doubleSided", "true")]).unwrap()), MIRRORED_FLAG);
    assert_eq!(letters(&edited("plain.gltf", &[("/nodes/0/scale", "[-1, 1, 1]")]).unwrap()), MIRRORED_FLAG);
}

#[test]
fn vertex_colours_are_linear() {
    let scene = open("vertex-colours.gltf");
    assert_eq!(letters(&scene), "??WW ??WW BBYY BBYY");
    assert_near(pixels(&scene, &front(Shading::Unlit))[0], [124, 0, 0, 255]);
    assert_eq!(letters(&open("meshopt-colours.glb")), "RRKK RRKK KKRR KKRR");
}

fn lit_from(direction: DVec3, strength: f64) -> View {
    let mut view = front(Shading::Phong);
    (view.ambient, view.lights) = (0.0, vec![Light::directional(direction)]);
    view.lights[0].strength = strength;
    view
}

#[test]
fn emission_and_unlit_materials_show_in_the_dark() {
    let dark = lit_from(DVec3::Z, 0.0);
    assert_eq!(letters_in(&open("plain.gltf"), &dark), "KKKK KKKK KKKK KKKK");
    assert_eq!(letters_in(&open("uv-sets.gltf"), &dark), "BBYY BBYY RRGG RRGG");
    let unlit = edited("plain.gltf", &[("/materials/0/extensions", r#"{"KHR_materials_unlit": {}}"#)]).unwrap();
    assert_eq!(letters_in(&unlit, &dark), FLAG);
}

#[test]
fn a_normal_map_leans_alike_with_given_and_computed_tangents() {
    let computed = edited("maps.gltf", &[("/meshes/0/primitives/0/attributes/TANGENT", "null")]).unwrap();
    for scene in [open("maps.gltf"), computed] {
        let normals = pixels(&scene, &front(Shading::Normals));
        assert_near(normals[1], [218, 128, 218, 255]);
        assert_near(normals[13], [128, 218, 218, 255]);
    }
}

#[track_caller]
fn assert_lit_alike(scene: &Scene, twin: &Scene) {
    let view = lit_from(DVec3::new(0.3, 0.5, 1.0), 0.5);
    let (found, expected) = (pixels(scene, &view), pixels(twin, &view));
    assert!(expected.iter().all(|pixel: &Rgba| (30..250).contains(pixel[..3].iter().max().unwrap())), "{expected:?}");
    found.into_iter().zip(expected).for_each(|(found, expected): (Rgba, Rgba)| assert_near(found, expected));
}

#[test]
fn roughness_is_green_and_metalness_blue() {
    let factors = r#"{"baseColorFactor": [0.5, 0.5, 0.5, 1], "roughnessFactor": 0.6, "metallicFactor": 0.8}"#;
    assert_lit_alike(
        &open("maps.gltf"),
        &edited("maps.gltf", &[("/materials/0/pbrMetallicRoughness", factors)]).unwrap(),
    );
}

#[test]
fn specular_glossiness_looks_as_its_metallic_roughness_twin() {
    let twin = |terms: &str| edited("plain.gltf", &[("/materials/0/pbrMetallicRoughness", terms)]).unwrap();
    let metal = twin(r#"{"baseColorTexture": {"index": 0}, "roughnessFactor": 0.6}"#);
    assert_lit_alike(&open("specular-glossiness.gltf"), &metal);

    let terms =
        r#"{"diffuseFactor": [0.8, 0.4, 0.1, 1], "specularFactor": [0.04, 0.04, 0.04], "glossinessFactor": 0.3}"#;
    let paint = [("/materials/0/extensions/KHR_materials_pbrSpecularGlossiness", terms)];
    let twin = twin(r#"{"baseColorFactor": [0.8, 0.4, 0.1, 1], "metallicFactor": 0, "roughnessFactor": 0.7}"#);
    assert_lit_alike(&edited("specular-glossiness.gltf", &paint).unwrap(), &twin);
}

#[test]
fn each_material_extension_changes_the_picture_and_can_be_left_out() {
    let paint = (
        "/materials/0/pbrMetallicRoughness",
        r#"{"baseColorFactor": [0.3, 0.1, 0.1, 1], "metallicFactor": 0, "roughnessFactor": 0.5}"#,
    );
    let view = lit_from(DVec3::new(0.3, 0.5, 1.0), 1.0);
    let plain = pixels(&edited("maps.gltf", &[paint]).unwrap(), &view);
    for (name, terms) in [
        ("ior", r#"{"ior": 2.4}"#),
        ("specular", r#"{"specularFactor": 0}"#),
        ("clearcoat", r#"{"clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.5}"#),
        ("sheen", r#"{"sheenColorFactor": [0, 0, 1], "sheenRoughnessFactor": 0.8}"#),
        ("transmission", r#"{"transmissionFactor": 1}"#),
        ("iridescence", r#"{"iridescenceFactor": 1, "iridescenceIor": 2}"#),
        ("anisotropy", r#"{"anisotropyStrength": 1}"#),
    ] {
        let (name, mut loader) = (format!("KHR_materials_{name}"), Loader::default());
        let (used, extension) = (format!(r#"["{name}"]"#), format!(r#"{{"{name}": {terms}}}"#));
        let text =
            edited_text("maps.gltf", &[paint, ("/extensionsUsed", &used), ("/materials/0/extensions", &extension)]);
        let scene = loader.open_bytes("a.gltf", text.as_bytes()).unwrap();
        assert!(pixels(&scene, &view) != plain && scene.warnings().is_empty(), "{name}");
        loader.without.push(name);
        assert_eq!(pixels(&loader.open_bytes("a.gltf", text.as_bytes()).unwrap(), &view), plain);
    }
}

#[test]
fn a_primitive_without_a_material_is_white_or_takes_the_given_texture() {
    let (folder, mut loader) = (tempfile::tempdir().unwrap(), Loader::default());
    let file = folder.path().join("bare.gltf");
    std::fs::write(&file, edited_text("plain.gltf", &[("/meshes/0/primitives/0/material", "null")])).unwrap();
    assert_eq!(letters(&loader.open(&[&file]).unwrap()), "WWWW WWWW WWWW WWWW");
    let mut view = front(Shading::Unlit);
    (loader.texture, view.texture_filter) = (Some(path("flag.png")), TextureFilter::Nearest);
    assert_eq!(letters_in(&loader.open(&[&file]).unwrap(), &view), FLAG);
}
