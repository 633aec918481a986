//! Rules of the specification that are easy to miss: tangents, minification, lines, and vertex colours.

use pinhole::glam::{DVec2, DVec3};
use pinhole::math::{Camera, Window};
use pinhole::{Backend, Background, Renderer, Rgba, Samples, Scene, Shading, View};

use super::cases::{assert_near, edited, front, letters, pixels};

fn case(name: &str, edits: &[(&str, &str)]) -> Scene {
    edited(&format!("../export-cases/no-twin/{name}.gltf"), edits).unwrap()
}

/// From the front, at ten pixels to a unit.
fn around(centre: [f64; 2], size: [u32; 2], shading: Shading) -> View {
    let window = Window::around(centre.into(), DVec2::from(size.map(f64::from)) / 10.0);
    let mut view = front(shading);
    let camera = Camera { vrp: DVec3::ZERO, vpn: DVec3::Z, vup: DVec3::Y, focal: 10.0, window };
    (view.viewpoint, view.size) = (view.viewpoint.with_camera(camera), size);
    view
}

#[track_caller]
fn assert_alike(found: &[Rgba], expected: &[Rgba]) {
    assert!(expected.iter().all(|pixel: &Rgba| pixel[3] == 255), "{expected:?}");
    found.iter().zip(expected).for_each(|(&found, &expected): (&Rgba, &Rgba)| assert_near(found, expected));
}

#[track_caller]
fn assert_squares_alike(scene: &Scene, shading: Shading) {
    let [left, right] = [-1.1, 1.1].map(|x: f64| pixels(scene, &around([x, 0.0], [20; 2], shading)));
    assert_alike(&left, &right);
}

#[track_caller]
fn assert_back_ends_agree(scene: &Scene, view: &View) {
    let comparison = Renderer::new(Backend::Gpu).unwrap().compare(scene, view).unwrap();
    assert!(comparison.agree && comparison.covered > 0, "{comparison}");
    let [fast, plain] =
        [Backend::Cpu, Backend::Reference].map(|backend| Renderer::new(backend).unwrap().render(scene, view));
    assert!(fast.unwrap() == plain.unwrap());
}

#[test]
fn a_dome_is_lit_alike_however_its_normal_map_is_turned() {
    let scene = case("normal-map-transform", &[]);
    for x in [0.0, 2.2, 4.4] {
        let [turned, upright] = [1.1, -1.1].map(|y: f64| pixels(&scene, &around([x, y], [20; 2], Shading::Normals)));
        assert_alike(&turned, &upright);
    }
}

#[test]
fn a_files_own_tangents_turn_with_the_normal_map_as_generated_ones_do() {
    let (place, view) = ("/materials/0/normalTexture/extensions", front(Shading::Normals));
    for transform in [r#"{"rotation": 1.1}"#, r#"{"scale": [1, -1]}"#, r#"{"scale": [-2, 1], "rotation": 2.5}"#] {
        let extension = format!(r#"{{"KHR_texture_transform": {transform}}}"#);
        let given = edited("maps.gltf", &[(place, &extension)]).unwrap();
        let generated =
            edited("maps.gltf", &[(place, &extension), ("/meshes/0/primitives/0/attributes/TANGENT", "null")]);
        assert_alike(&pixels(&given, &view), &pixels(&generated.unwrap(), &view));
    }
}

#[test]
fn generated_tangents_follow_a_morph() {
    assert_squares_alike(&case("morph-generated-tangents", &[]), Shading::Normals);
}

#[test]
fn morphed_vertex_colours_are_clamped() {
    let scene = case("morph-color-clamp", &[]);
    assert_squares_alike(&scene, Shading::Unlit);
    assert_near(pixels(&scene, &around([1.1, 0.0], [1; 2], Shading::Unlit))[0], [137, 137, 137, 255]);
}

#[test]
fn vertex_colours_tint_only_the_diffuse_colour_of_specular_glossiness() {
    assert_squares_alike(&case("specgloss-vertex-color", &[]), Shading::Phong);
    let place = "/materials/0/extensions/KHR_materials_pbrSpecularGlossiness";
    let paint = case("specgloss-vertex-color", &[(place, r#"{"specularFactor": [0, 0, 0]}"#)]);
    assert_eq!(pixels(&paint, &around([1.1, 0.0], [1; 2], Shading::Unlit)), [[255, 0, 0, 255]]);
}

#[test]
fn a_palette_without_mipmaps_keeps_its_colour_at_any_size() {
    let is_green = |scene: &Scene, samples: Samples| {
        let mut view = View::default();
        (view.size, view.samples, view.background) = ([24, 24], samples, Background::Transparent);
        let drawn: Vec<Rgba> = pixels(scene, &view).into_iter().filter(|pixel: &Rgba| pixel[3] > 0).collect();
        drawn.len() > 50 && drawn.iter().all(|pixel: &Rgba| pixel[..3] == [0, 255, 0])
    };
    let palette = case("min-filter-nearest", &[]);
    assert!(is_green(&palette, Samples::One) && is_green(&palette, Samples::Four));
    assert!(!is_green(&case("min-filter-nearest", &[("/samplers/0/minFilter", "9987")]), Samples::One));
}

#[test]
fn each_min_filter_reads_the_levels_that_it_names() {
    // The flag has 2×2 texels and the picture 4×4 pixels, so these scales give levels of detail of 0.25 and 0.75.
    let scales = [2.25_f64, 2.75].map(|power: f64| power.exp2() / 2.0);
    for (magnified, shrunken, levels, is_sharp) in [
        (9728, 9728, [0.0, 0.0], true),
        (9729, 9728, [0.0, 0.0], true),
        (9728, 9729, [0.0, 0.0], false),
        (9728, 9984, [0.0, 1.0], true),
        (9728, 9985, [0.0, 1.0], false),
        (9728, 9986, [0.25, 0.75], false),
        (9729, 9985, [0.25, 0.75], false),
        (9729, 9987, [0.25, 0.75], false),
    ] {
        let sampler = format!(r#"{{"magFilter": {magnified}, "minFilter": {shrunken}}}"#);
        let scenes = scales.map(|scale: f64| {
            let transform = format!(r#"{{"KHR_texture_transform": {{"scale": [{scale}, {scale}]}}}}"#);
            let place = "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions";
            edited("plain.gltf", &[("/samplers/0", &sampler), (place, &transform)]).unwrap()
        });
        for (scene, level) in scenes.iter().zip(levels) {
            let trace = pinhole::trace(scene, &front(Shading::Unlit), [1, 2]).unwrap();
            assert!((trace.fragments[0].maps[0].level - level).abs() < 0.01, "{sampler}");
        }
        assert_eq!(!letters(&scenes[0]).contains('?'), is_sharp, "{sampler}");
        assert_back_ends_agree(&scenes[0], &front(Shading::Unlit));
    }
}

#[test]
fn lines_and_points_have_their_materials_emission_texture_and_alpha() {
    let at = |scene: &Scene, y: f64| pixels(scene, &around([0.0, y], [2; 2], Shading::Phong))[1];
    for mode in ["0", "1"] {
        let modes = [0, 1, 2, 3].map(|mesh: usize| format!("/meshes/{mesh}/primitives/0/mode"));
        let mut edits: Vec<(&str, &str)> = modes.iter().map(|place: &String| (&place[..], mode)).collect();
        let scene = case("lines-materials", &edits);
        let [glowing, textured, clear, cut] = [1.5, 1.0, 0.5, 0.0].map(|y: f64| at(&scene, y));
        assert_eq!([glowing, textured, clear, cut], [[255, 0, 0, 255], [0, 255, 0, 255], [0; 4], [0; 4]]);

        let alphas = [2, 3].map(|material| format!("/materials/{material}/pbrMetallicRoughness/baseColorFactor/3"));
        edits.extend(alphas.iter().map(|place: &String| (&place[..], "0.6")));
        let scene = case("lines-materials", &edits);
        assert_eq!([at(&scene, 0.5), at(&scene, 0.0)], [[0, 0, 255, 153], [0, 0, 255, 255]]);
        assert_back_ends_agree(&scene, &around([1.03, 0.77], [30; 2], Shading::Phong));
    }
}

#[test]
fn a_texture_runs_along_a_line() {
    let scene = edited("plain.gltf", &[("/meshes/0/primitives/0/mode", "2")]).unwrap();
    let view = around([0.02, 0.03], [30; 2], Shading::Phong);
    let drawn = pixels(&scene, &view);
    assert!([[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]].iter().all(|color: &Rgba| drawn.contains(color)));
    assert_back_ends_agree(&scene, &view);
}

#[test]
fn an_objs_lines_have_only_kd() {
    let text = "newmtl a\nKd 0 0 1\nKe 1 0 0\nd 0.5\nusemtl a\nv -1 0 0\nv 1 0 0\nl 1 2\n";
    let scene = Scene::from_bytes("line.obj", text.as_bytes()).unwrap();
    assert_eq!(pixels(&scene, &around([0.0; 2], [2; 2], Shading::Phong))[1], [0, 0, 255, 255]);
}
