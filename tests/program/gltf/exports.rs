//! What exporters really write: the files in `tests/export-cases`, and more of their kinds.

use pinhole::glam::DVec3;
use pinhole::{Backend, Background, Loader, Picture, Renderer, Rgba, Samples, Scene, Shading, View};

use super::cases::{FLAG, MIRRORED_FLAG, NOTHING, edited, edited_text, front, letters, letters_in, warnings};
use crate::support::{Folder, differing, in_project};

pub fn case(name: &str) -> Scene {
    Scene::open(in_project("tests/export-cases").join(name)).expect(name)
}

pub fn small_view() -> View {
    let mut view = View::default();
    (view.size, view.background) = ([96, 72], Background::Transparent);
    view.viewpoint = view.viewpoint.with_angles([20.0, 15.0]);
    view
}

pub fn picture(scene: &Scene) -> Picture {
    pinhole::render(scene, &small_view()).unwrap()
}

#[test]
fn each_quirk_draws_as_its_twin_and_warns_only_of_what_is_lost() {
    for (model, expected) in [
        ("blender-lights-required/model.glb", None),
        ("ktx2-etc1s/model.glb", None),
        ("hidden-node-required/model.glb", None),
        ("cesium-rtc/model.glb", None),
        ("techniques-webgl/model.glb", None),
        ("blender-texcoord-minus-one/model.glb", Some("meshes[2].primitives[0] has no TEXCOORD_0")),
        ("assimp-vec3-uvs/model.glb", None),
        ("null-in-matrix/model.glb", Some("nodes[2].matrix: `null` is not a number")),
        ("animation-minus-one/model.glb", Some("animations[0].channels[1]: samplers[1]: it has no input")),
        ("vrm-minus-one-targets/model.vrm", None),
        ("vrm0-faces-away/model.vrm", None),
        ("opaque-marked-blend/model.glb", None),
    ] {
        let (scene, twin) = (case(model), case(&format!("{}/clean.glb", model.split_once('/').unwrap().0)));
        assert!(differing(&picture(&scene), &picture(&twin)) <= 2, "{model}");
        let found = warnings(&scene);
        assert_eq!(found.len(), expected.iter().len(), "{model}: {found:?}");
        assert!(expected.is_none_or(|words: &str| found[0].contains(words)), "{model}: {found:?}");
    }
}

#[test]
fn the_cases_that_have_no_twin() {
    let only_warning = |scene: &Scene| <[String; 1]>::try_from(warnings(scene)).unwrap()[0].clone();
    assert!(only_warning(&case("no-twin/avif.glb")).contains("images[0]: AVIF pictures cannot be read"));
    assert_eq!(case("no-twin/duplicate-key.gltf").objects()[0], "b");

    let (scene, mut view) = (case("no-twin/nan-key.gltf"), small_view());
    assert!(only_warning(&scene).contains("animations[0].channels[0]"));
    (view.play, view.time) = (Some("0".into()), 0.5);
    assert_eq!(pinhole::render(&scene, &view).unwrap(), picture(&scene));

    let bounds = case("no-twin/zero-scale.gltf").bounds(&small_view()).unwrap();
    assert_eq!((bounds.min, bounds.max), (DVec3::ZERO, DVec3::new(1.0, 1.0, 0.0)));
}

#[test]
fn extensions_place_and_hide_the_model() {
    let centred = edited("plain.gltf", &[("/extensions", r#"{"CESIUM_RTC": {"center": [10, 20, 30]}}"#)]).unwrap();
    assert_eq!(centred.bounds(&View::default()).unwrap().centre(), DVec3::new(10.0, 30.0, -20.0));

    // A skinned mesh does not follow its nodes, and must turn all the same.
    let two_sided = ("/materials/0/doubleSided", "true");
    assert_eq!(letters(&edited("skin.gltf", &[two_sided, ("/extensions", r#"{"VRM": {}}"#)]).unwrap()), MIRRORED_FLAG);
    assert_eq!(letters(&edited("skin.gltf", &[two_sided, ("/extensions", r#"{"VRMC_vrm": {}}"#)]).unwrap()), FLAG);

    // Joints that are hidden still move a mesh that is not.
    let hidden = r#"{"KHR_node_visibility": {"visible": false}}"#;
    assert_eq!(letters(&edited("skin.gltf", &[("/nodes/1/extensions", hidden)]).unwrap()), FLAG);
    let error = edited("skin.gltf", &[("/nodes/0/extensions", hidden)]).unwrap_err();
    assert!(error.to_string().contains("no visible node"), "{error}");
}

#[test]
fn a_file_can_be_read_without_an_extension() {
    let open = |name: &str, extension: &str| {
        let mut loader = Loader::default();
        loader.without.push(extension.into());
        loader.open(&[in_project("tests").join(name)])
    };
    let shown = open("export-cases/hidden-node-required/model.glb", "KHR_node_visibility").unwrap();
    assert!(shown.objects().contains(&"collider"));
    assert!(
        open("export-cases/blender-lights-required/model.glb", "KHR_lights_punctual").unwrap().warnings().is_empty()
    );
    let error = open("gltf-cases/draco.gltf", "KHR_draco_mesh_compression").unwrap_err();
    assert!(error.to_string().contains("requires `KHR_draco_mesh_compression`"), "{error}");
}

#[test]
fn a_technique_shows_the_texture_that_its_names_point_to() {
    let with_values = |values: &str, uniforms: &str| {
        let material =
            format!(r#"{{"extensions": {{"KHR_techniques_webgl": {{"technique": 0, "values": {values}}}}}}}"#);
        let techniques = format!(r#"{{"KHR_techniques_webgl": {{"techniques": [{{"uniforms": {uniforms}}}]}}}}"#);
        edited("plain.gltf", &[("/materials/0", &material), ("/extensions", &techniques)]).unwrap()
    };
    let with_material = |material: &str| edited("plain.gltf", &[("/materials/0", material)]).unwrap();
    for scene in [
        with_values(r#"{"u_ambient": {"index": 7}, "u_diffuse": {"index": 0}, "u_shininess": 3}"#, "{}"),
        with_values(r#"{"u_diffuseLightMap": {"index": 7}, "u_diffuseTexture": {"index": 0}}"#, "{}"),
        with_values(r#"{"u_normalMap": {"index": 7}, "u_tex": {"index": 0}}"#, "{}"),
        with_values(r#"{"u_ambient": {"index": 7}, "u_texture": {"index": 0}}"#, "{}"),
        with_values(r#"{"u_diffuse": [0, 0, 0, 1], "u_emission": {"index": 0}}"#, "{}"),
        with_values(
            r#"{"u_ambient": {"index": 7}, "u_diffuse": [0.01, 0.01, 0.01, 1], "u_emission": {"index": 0}}"#,
            "{}",
        ),
        with_material(
            r#"{"extensions": {"KHR_materials_common": {"technique": "CONSTANT",
                "values": {"diffuse": [1, 0, 0, 1], "emission": {"index": 0}}}}}"#,
        ),
        with_values(r#"{"u_diffuse": 0, "u_shininess": 7}"#, "{}"),
        with_material(r#"{"technique": 0, "values": {"diffuse": [0]}}"#),
        with_material(
            r#"{"extensions": {"KHR_materials_common": {"technique": "CONSTANT", "values": {"emission": {"index": 0}}}}}"#,
        ),
        with_values("{}", r#"{"u_diffuse": {"type": 35678, "value": {"index": 0}}}"#),
    ] {
        let lit = letters_in(&scene, &front(Shading::Phong));
        assert_eq!((lit, warnings(&scene)), (FLAG.into(), Vec::new()));
    }
    for other in
        [r#""u_shininess": 0"#, r#""u_useTexture": 0"#, r#""u_ambient": {"index": 0}"#, r#""u_emission": {"index": 0}"#]
    {
        let scene = with_values(&format!(r#"{{"u_diffuse": [0, 0, 1, 1], {other}}}"#), "{}");
        assert_eq!(letters(&scene), "BBBB BBBB BBBB BBBB", "{other}");
    }
    let black = with_material(r#"{"values": {"diffuse": [0, 0, 0, 1]}}"#);
    let occluded = with_material(r#"{"values": {"diffuse": [0, 0, 0, 1], "occlusion": {"index": 0}}}"#);
    assert_eq!(letters(&occluded), letters(&black));
    let clear = with_material(r#"{"alphaMode": "BLEND", "values": {"diffuse": [0, 0, 0, 0], "tex": 0}}"#);
    assert_eq!(letters(&clear), ".... .... .... ....");
    let mut loader = pinhole::Loader::default();
    loader.without = vec!["KHR_technique_webgl".into()];
    let draft = edited_text("plain.gltf", &[("/materials/0", r#"{"values": {"diffuse": 0}}"#)]);
    assert_eq!(letters(&loader.open_bytes("a.gltf", draft.as_bytes()).unwrap()), "WWWW WWWW WWWW WWWW");
}

#[test]
fn blend_is_opaque_only_if_alpha_is_one_throughout() {
    // Two faces lie in one place. The second stays hidden if it is opaque, and shows if it is blended.
    let second_shows = |name: &str, [first, second]: [&str; 2], terms: &str| {
        let primitives = format!(r#"[{{{first}, "material": 0}}, {{{second}, "material": 1}}]"#);
        let black = r#"{"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}}"#;
        let materials = format!(r#"[{black}, {{"alphaMode": "BLEND", "pbrMetallicRoughness": {terms}}}]"#);
        let scene = edited(name, &[("/meshes/0/primitives", &primitives), ("/materials", &materials)]).unwrap();
        letters(&scene).contains(|letter: char| !"K. ".contains(letter))
    };
    let [plain, alpha] = [3, 2].map(|n| format!(r#""attributes": {{"POSITION": 0, "TEXCOORD_0": 1}}, "indices": {n}"#));
    let textured = r#"{"baseColorTexture": {"index": 0}}"#;
    assert!(!second_shows("plain.gltf", [&plain; 2].map(String::as_str), textured));
    assert!(second_shows("plain.gltf", [&plain; 2].map(String::as_str), r#"{"baseColorFactor": [1, 1, 1, 0.99]}"#));
    let rounded = r#"{"baseColorFactor": [1, 1, 1, 0.99999994]}"#;
    assert!(!second_shows("plain.gltf", [&plain; 2].map(String::as_str), rounded));
    assert!(second_shows("alpha.gltf", [&alpha; 2].map(String::as_str), textured));

    let colored = r#""attributes": {"POSITION": 4, "COLOR_0": 5}, "indices": 0"#;
    assert!(!second_shows("vertex-colours.gltf", [colored; 2], "{}"));
    let morphed = format!(r#"{colored}, "targets": [{{"COLOR_0": 4}}]"#);
    assert!(!second_shows("vertex-colours.gltf", [morphed.as_str(); 2], "{}"), "three numbers leave alpha as it is");
    // The skin's weights, taken as colours, have an alpha of 0.
    let faded = [("/meshes/0/primitives/0/attributes/COLOR_0", "4"), ("/materials/0/alphaMode", r#""BLEND""#)];
    assert_eq!(letters(&edited("skin.gltf", &faded).unwrap()), NOTHING);
}

#[test]
fn a_blended_face_shows_over_an_opaque_one_at_the_same_depth() {
    let (scene, mut view) = (case("no-twin/coplanar-blend-overlay.gltf"), small_view());
    for samples in [Samples::One, Samples::Four] {
        view.samples = samples;
        for backend in [Backend::Reference, Backend::Cpu, Backend::Gpu] {
            let picture = Renderer::new(backend).unwrap().render(&scene, &view).unwrap();
            let covered: Vec<&Rgba> = picture.pixels().iter().filter(|pixel| pixel[3] == 255).collect();
            assert!(covered.len() > 1000 && covered.iter().all(|[red, green, ..]| red / 2 > *green), "{backend:?}");
        }
        assert!(Renderer::new(Backend::Gpu).unwrap().compare(&scene, &view).unwrap().agree);
    }
}

#[test]
fn a_folder_gives_its_avatars() {
    let folder = Folder::new();
    folder.write("in/a.vrm", std::fs::read(in_project("tests/export-cases/vrm0-faces-away/model.vrm")).unwrap());
    folder.expect(0, "pinhole render in --size 16 --backend cpu -o out/");
    assert_eq!(folder.names_in("out"), ["a.png"]);
}
