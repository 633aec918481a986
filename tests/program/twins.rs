//! Each quirky model in `tests/obj-cases` must look as its plain twin does, on both back ends.

use pinhole::{Backend, Background, Renderer, Scene, View};

use crate::support::{Folder, differing, in_project};

#[test]
fn every_quirk_draws_as_its_twin() {
    let (mut view, mut gpu) = (View::default(), Renderer::new(Backend::Gpu).unwrap());
    (view.size, view.background, view.viewpoint) =
        ([240, 180], Background::Transparent, view.viewpoint.with_angles([20.0, 15.0]));
    let cases: Vec<_> = in_project("tests/obj-cases")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|case| case.join("clean.obj").exists())
        .collect();
    assert!(cases.len() >= 61);
    for case in cases {
        let model = if case.join("model.obj").exists() { "model.obj" } else { "model.obj.gz" };
        let [model, clean] = [model, "clean.obj"].map(|name| Scene::open(case.join(name)).unwrap());
        let (comparison, expected) = (gpu.compare(&model, &view).unwrap(), pinhole::render(&clean, &view).unwrap());
        assert!(comparison.agree && comparison.covered > 50, "{case:?}: {comparison}");
        assert!(differing(&comparison.cpu, &expected) <= comparison.covered / 1000, "{case:?}");
        let is_coloured = |&[r, g, b, _]: &[u8; 4]| r.max(g).max(b) - r.min(g).min(b) > 80;
        assert!(
            !case.join("clean.mtl").exists() || expected.pixels().iter().any(is_coloured),
            "{case:?} has lost its material"
        );
        assert!(clean.warnings().is_empty(), "{:?}", clean.warnings());
    }
}

#[test]
fn a_guess_gives_a_warning() {
    for case in [
        "black-kd-with-texture",
        "decimal-comma-obj",
        "inline-materials",
        "missing-mtl",
        "mixed-winding",
        "normals-inward",
        "no-usemtl",
        "texture-absolute-path",
        "texture-beside-model",
        "texture-other-extension",
        "tr-one-is-opaque",
        "vertex-colour-255",
    ] {
        assert_eq!(
            Scene::open(in_project(&format!("tests/obj-cases/{case}/model.obj"))).unwrap().warnings().len(),
            1,
            "{case}"
        );
    }
}

#[test]
fn emission_shows_without_light() {
    let mut view = View::default();
    (view.size, view.ambient, view.lights) =
        ([80, 60], 0.0, vec![pinhole::Light::directional(pinhole::glam::DVec3::Z)]);
    view.lights[0].strength = 0.0;
    let picture =
        pinhole::render(&Scene::open(in_project("tests/obj-cases/emissive/model.obj")).unwrap(), &view).unwrap();
    assert!(picture.pixels().contains(&[0, 188, 0, 255]) && picture.pixels().contains(&[0, 0, 0, 255]));
}

#[test]
fn standard_input_is_read_gzipped_or_not() {
    let folder = Folder::new();
    let flags = "--backend cpu --size 80x60 -o";
    folder.expect(0, &format!("pinhole render assets/rocket.obj {flags} file.png"));
    for (command, name) in [("cat", "plain.png"), ("gzip -c", "packed.png")] {
        folder.expect(0, &format!("cd assets && {command} rocket.obj | pinhole render - {flags} ../{name}"));
        assert_eq!(folder.picture(name), folder.picture("file.png"));
    }
    assert!(folder.run("pinhole info - </dev/null").stderr.contains("stdin: nothing to draw"));
}
