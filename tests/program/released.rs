//! What users wrote and stored against a release. Add to these tests; never change what they use.

use std::collections::BTreeSet;
use std::path::PathBuf;

use pinhole::clip::{Algorithm, Clipped, HalfSpace, Point, SutherlandHodgman, clip, cohen_sutherland, cyrus_beck};
use pinhole::glam::{DAffine2, DMat3, DMat4, DVec2, DVec3, DVec4, Vec3, dvec2};
use pinhole::math::{
    Animated, Axis, Bounds, Camera, Projection, Transform, Window, affine_from_pairs, normal_matrix, rotation,
    rotation_about, window_to_viewport,
};
use pinhole::{
    Backend, Background, ClipStage, Comparison, Difference, Error, Explanation, Gamma, Golden, GpuPixel, Layout, Light,
    Lighting, Loader, MaterialOverride, Matrices, NamedView, NormalMatrix, Overlays, Picture, Renderer, Rgba, Samples,
    Scene, Shading, Specular, Trace, TracedFragment, TracedVertex, Verdict, View, Viewpoint, Warning,
};

use crate::support::{Folder, in_project};

/// Each field must be there, with this type.
macro_rules! fields {
    ($value:expr, $($field:ident: $type:ty),* $(,)?) => { $(let _: &$type = &$value.$field;)* };
}

fn is_shared<T: Clone + std::fmt::Debug + Send + Sync>() {}
fn is_copied<T: Copy + std::fmt::Debug + PartialEq + Send + Sync>() {}
fn is_choice<T: Copy + std::fmt::Debug + Eq>(_: &[T]) {}
fn is_reported<T: Clone + std::fmt::Debug + serde::Serialize>() {}

#[test]
fn the_released_library_loads_draws_and_judges() -> pinhole::Result<()> {
    let (folder, mut loader) = (Folder::new(), Loader::default());
    (loader.crease_angle, loader.texture) = (Some(30.0_f32), None::<PathBuf>);
    let scene: Scene = loader.open(&[folder.path("assets/rocket.obj")])?;
    let counts: [u64; 3] = [scene.triangles(), scene.lines(), scene.points()];
    assert_eq!(counts, [loader.built_in()?.triangles(), 0, 0]);
    let _: (&[Warning], &[PathBuf], Vec<&str>, bool) =
        (scene.warnings(), scene.sources(), scene.objects(), scene.is_animated());
    scene.warnings().iter().for_each(|warning| {
        fields!(warning, file: PathBuf, line: Option<u32>, message: String, count: usize);
    });

    let mut view = View::default();
    fields!(view, viewpoint: Viewpoint, projection: Projection, dolly: Animated, near: Option<f64>, far: Option<f64>);
    fields!(view, transform: Transform, time: f64, normal_matrix: NormalMatrix, section_planes: Vec<DVec4>, lights: Vec<Light>);
    fields!(view, ambient: f64, shading: Shading, specular: Specular, material: MaterialOverride, hidden: BTreeSet<String>);
    fields!(view, overlays: Overlays, layout: Layout, size: [u32; 2], samples: Samples, background: Background, gamma: Gamma);
    fields!(view.viewpoint, vrp: Option<DVec3>, vpn: Option<DVec3>, vup: Option<DVec3>, focal: Option<f64>, window: Option<Window>);
    fields!(view.viewpoint, eye: Option<DVec3>, fov: Option<f64>, azimuth: Option<f64>, elevation: Option<f64>, up: Axis);
    fields!(view.material, ka: Option<Vec3>, kd: Option<Vec3>, ks: Option<Vec3>, ke: Option<Vec3>, ns: Option<f32>, opacity: Option<f32>);
    fields!(view.overlays, grid: bool, axes: bool, edges: bool, bounds: bool, normals: bool, vanishing_points: bool);
    (view.size, view.lights) = ([64, 48], vec![Light::directional(DVec3::ONE), Light::point(DVec3::Z * 9.0)]);
    fields!(view.lights[0], place: DVec4, strength: f64);
    view.viewpoint = view.viewpoint.with_angles(NamedView::Front.angles());
    view.viewpoint = view.viewpoint.with_camera(view.camera(&scene)?);
    let (matrices, Bounds { min, max }): (Matrices, Bounds) = (view.matrices(&scene)?, scene.bounds(&view)?);
    fields!(matrices, modelview: DMat4, projection: DMat4, normal: DMat3, camera: Camera, near: f64, far: f64);
    assert_eq!(
        (Bounds { min, max }.centre(), Bounds { min, max }.diagonal()),
        (matrices.camera.vrp, min.distance(max))
    );

    let picture: Picture = pinhole::render(&scene, &view)?;
    let _: ([u32; 2], &[Rgba], Vec<u8>, Picture) =
        (picture.size(), picture.pixels(), picture.to_png()?, Picture::default());
    picture.save(folder.path("golden.png"))?;
    let golden = Golden::new(folder.path("golden.png")).tolerance(0_u8).max_differing(0_usize).update(false);
    let verdict: Verdict = golden.check(&Renderer::new(Backend::Cpu)?.render(&scene, &view)?)?;
    assert!(verdict.agree && Picture::open(folder.path("golden.png"))? == picture, "{verdict}");
    let difference: Difference = verdict.difference.unwrap_or_default();
    fields!(difference, differing: usize, max_difference: u8, worst_pixel: [u32; 2], region: Option<[[u32; 2]; 2]>);

    let mut renderer = Renderer::new(Backend::Gpu)?;
    renderer.load_shaders(in_project("shaders/format-1"))?;
    let found: Comparison = renderer.compare(&scene, &view)?;
    fields!(found, covered: usize, differing: usize, unexplained: usize, max_difference: u8, first_unexplained: Option<[u32; 2]>);
    fields!(found, gpu: Picture, cpu: Picture, difference: Picture);
    assert!(found.agree && found.adapter == renderer.adapter(), "{found} {difference}");

    let traced: Trace = pinhole::trace(&scene, &view, [32, 24])?;
    assert_eq!((traced.pixel, Some(traced.color)), ([32, 24], picture.pixel(32, 24)), "{traced}");
    let gpu: GpuPixel = renderer.trace(&scene, &view, [32, 24])?.gpu.unwrap();
    fields!(gpu, color: Rgba, differs: bool, explanation: Option<Explanation>);
    let fragment: &TracedFragment = &traced.fragments[0];
    fields!(fragment, file: String, line: Option<u32>, visible: bool, material: String, front_facing: bool, samples: Vec<usize>);
    fields!(fragment, depth: f64, world: [f64; 3], vertices: Vec<TracedVertex>, clipping: Vec<ClipStage>, barycentrics: Vec<f32>);
    fields!(fragment, normal: Option<[f32; 3]>, uv: Option<[f32; 2]>, texel: Option<[f32; 4]>, linear: [f32; 3], opacity: f32, color: Rgba);
    fields!(fragment.vertices[0], model: [f64; 3], eye: [f64; 3], clip: [f32; 4], normalised: [f32; 3], window: [f32; 3], color: Option<[f32; 3]>);
    fields!(fragment.clipping[0], plane: String, cuts: bool, polygon: Vec<[f32; 4]>);
    let lighting: &Lighting = fragment.lighting.as_ref().unwrap();
    fields!(lighting, emission: [f32; 3], ambient: [f32; 3], diffuse: [f32; 3], specular: [f32; 3], lights: Vec<[f32; 2]>);

    match Scene::open(folder.path("gone.obj")) {
        Err(Error::Input { file, line: None, cause }) => assert!(file.ends_with("gone.obj") && !cause.is_empty()),
        Err(Error::Output { file: _, cause: _ } | Error::Invalid(_) | Error::Gpu(_)) | Err(_) | Ok(_) => {
            panic!("another result")
        }
    }
    Ok(())
}

#[test]
fn the_released_library_has_its_choices_and_its_mathematics() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let _ = [is_shared::<Scene>, is_shared::<View>, is_shared::<Loader>, is_shared::<Renderer>, is_shared::<Picture>];
    let _ =
        [is_shared::<Golden>, is_shared::<Verdict>, is_shared::<Warning>, is_shared::<Transform>, is_shared::<Clipped>];
    let _ = [
        is_copied::<Viewpoint>,
        is_copied::<MaterialOverride>,
        is_copied::<Overlays>,
        is_copied::<Light>,
        is_copied::<Layout>,
    ];
    let _ = [
        is_copied::<Matrices>,
        is_copied::<Camera>,
        is_copied::<Bounds>,
        is_copied::<Difference>,
        is_copied::<Animated>,
    ];
    let _ = [is_reported::<Trace>, is_reported::<Comparison>, is_reported::<Bounds>, is_reported::<Explanation>];
    let _ = [Layout::Single, Layout::Shadings, Layout::Observer([0.0, 0.0, 1.0]), Layout::OBSERVER];
    is_choice(&[Backend::Auto, Backend::Gpu, Backend::Cpu]);
    is_choice(&[Shading::Gouraud, Shading::Phong, Shading::Toon, Shading::Flat, Shading::Normals, Shading::Unlit]);
    is_choice(&[Specular::Phong, Specular::Blinn]);
    is_choice(&[NormalMatrix::Correct, NormalMatrix::Naive]);
    is_choice(&[Gamma::Srgb, Gamma::None]);
    is_choice(&[Samples::One, Samples::Four]);
    is_choice(&[Background::Color([0_u8; 3]), Background::Transparent]);
    is_choice(&[
        NamedView::Front,
        NamedView::Back,
        NamedView::Left,
        NamedView::Right,
        NamedView::Top,
        NamedView::Bottom,
        NamedView::Isometric,
    ]);
    is_choice(&[Projection::Perspective, Projection::Orthographic, Projection::Cavalier, Projection::Cabinet]);
    is_choice(&[Explanation::SamplePosition, Explanation::DepthTie, Explanation::Threshold]);
    is_choice(&[
        Algorithm::SutherlandHodgman,
        Algorithm::WeilerAtherton,
        Algorithm::CohenSutherland,
        Algorithm::NichollLeeNicholl,
    ]);

    let (window, (vpn, vup)) = (Window { left: -1.0, right: 1.0, bottom: -1.0, top: 1.0 }, Axis::Y.orbit(0.0, 0.0));
    assert_eq!(Window::around(window.centre(), window.size()), Window::from(<[f64; 4]>::from(window)));
    let camera = Camera { vrp: DVec3::ZERO, vpn, vup, focal: 1.0, window: Window::from_fov(90.0, 1.0, 1.0) };
    assert_eq!(camera.eye(), Camera::look_at(Axis::Z.unit(), DVec3::ZERO, vup, 90.0, 1.0).orbited(vup, 0.0).eye());
    let _: (DMat3, DMat4, DMat4) =
        (camera.axes()?, camera.eye_from_world()?, Projection::Perspective.film_from_camera(1.0));
    let _: DMat4 = Projection::Perspective.clip_from_eye(&camera, 1.0, 2.0)?;
    let _: Option<DVec2> = Projection::Perspective.vanishing_point(&camera, DVec3::Z)?;
    let _: Option<DVec3> = Projection::Perspective.horizon(&camera, DVec3::Y)?;

    let turn: Transform = "rotate-x 0..90".parse()?;
    assert!(turn.is_animated() && turn.to_string() == "rotate-x 0..90" && turn.matrix(1.0)? == rotation(Axis::X, 90.0));
    assert!(
        normal_matrix(rotation_about(DVec3::X, DVec3::ZERO, 90.0)?)
            .abs_diff_eq(DMat3::from_mat4(turn.matrix(1.0)?), 1e-12)
    );
    assert_eq!((Animated { start: 0.0, end: 2.0 }.at(0.5), Animated::from(1.0)), (1.0, "1".parse()?));
    let corners = [dvec2(0.0, 0.0), dvec2(1.0, 0.0), dvec2(0.0, 1.0)];
    assert_eq!(
        [window_to_viewport(window, 0.0, false, window)?, affine_from_pairs(corners, corners)?],
        [DAffine2::IDENTITY; 2]
    );

    let (line, sides): ([Point; 2], _) = ([[-2.0, 1.0], [6.0, 1.0]], HalfSpace::sides_of_box([0.0, 0.0], [4.0, 4.0]));
    let clipped: Clipped = clip(Algorithm::CyrusBeck, &line, &[[0.0, 0.0], [4.0, 4.0]])?;
    assert!(
        clipped.pieces == [cohen_sutherland(line, [0.0, 0.0], [4.0, 4.0]).unwrap()]
            && clipped.to_svg().contains("<svg")
    );
    assert_eq!(cyrus_beck(line, &sides), Some([0.25, 0.75]));
    assert_eq!(SutherlandHodgman::default().clip(&[[1.0, 1.0], [6.0, 1.0], [1.0, 2.0]], &sides).len(), 4);
    assert_eq!(HalfSpace::left_of([0.0, 0.0], [1.0, 0.0]).distance([5.0, 2.0]), 2.0);
    assert_eq!(HalfSpace::from(DVec4::W), HalfSpace { normal: [0.0, 0.0, 0.0, 1.0], offset: 0.0 });
    Ok(())
}

#[test]
fn a_scene_of_format_1_draws_its_released_golden() {
    let [scene, golden] = ["toml", "png"].map(|ending| in_project(&format!("tests/released/scene-1.{ending}")));
    let command = format!("pinhole render '{}' --time 0.5 --size 160x120 --tolerance 0", scene.display());
    Folder::new().expect(0, &format!("{command} --reference '{}'", golden.display()));
}

const FORMAT_1: [&str; 7] =
    ["bindings", "lighting", "section_distances", "section_mask", "stroke", "surface", "texture"];

#[test]
fn shader_folders_of_format_1_work_whole_and_in_part() {
    let (folder, frozen) = (Folder::new(), in_project("shaders/format-1"));
    let sum =
        folder.expect(0, &format!("cd '{}' && cat {}.wgsl | cksum", frozen.display(), FORMAT_1.join(".wgsl "))).stdout;
    assert_eq!(sum.trim(), "2894030629 21407", "the files of format 1 never change");

    let compare = "pinhole compare assets/planet.obj assets/rocket.obj --clip-plane 1,0,0,0.5 --axes --size 200x150 --shaders mine";
    let singles = FORMAT_1.iter().map(std::slice::from_ref);
    for names in singles.chain([&FORMAT_1[..], &FORMAT_1[1..], &["lighting", "surface"]]) {
        folder.expect(0, "rm -rf mine; mkdir mine");
        for name in names.iter().map(|name| format!("{name}.wgsl")) {
            std::fs::copy(frozen.join(&name), folder.path("mine").join(&name)).unwrap();
        }
        assert!(!folder.expect(0, compare).stderr.contains("warning"), "{names:?}");
    }

    // It is the folder's own code that runs, through its own entry points, and its own faults are named.
    folder.edit("mine/surface.wgsl", "eye.xyz / eye.w, in.normal,", "eye.xyz / eye.w, in.normal.zyx,");
    folder.expect(1, "pinhole compare assets/rocket.obj --size 200x150 --shaders mine");
    assert!(
        folder
            .expect(0, "pinhole render assets/egg.obj --size 40 --shaders mine -o egg.png")
            .stderr
            .contains("format 1")
    );
    folder.edit("mine/surface.wgsl", "in.normal.zyx", "in.normal.oops");
    folder.refused(compare, "mine/surface.wgsl:117: ");
}

const FORMAT_2: [&str; 9] =
    ["bindings", "lighting", "material", "metal", "section_distances", "section_mask", "stroke", "surface", "texture"];

#[test]
fn shader_folders_of_format_2_work_whole_and_in_part() {
    let (folder, frozen) = (Folder::new(), in_project("tests/released/shaders-2"));
    let sum =
        folder.expect(0, &format!("cd '{}' && cat {}.wgsl | cksum", frozen.display(), FORMAT_2.join(".wgsl "))).stdout;
    assert_eq!(sum.trim(), "3287087692 32013", "the files of format 2 never change");

    // Between them, these models have maps, both reflection models and blending.
    let models = format!("assets/egg.obj assets/planet.obj '{}'", in_project("tests/released/maps.gltf").display());
    let compare = format!("pinhole compare {models} --clip-plane 1,0,0,0.5 --axes --size 160x120 --shaders mine");
    let singles = FORMAT_2.iter().map(std::slice::from_ref);
    for names in singles.chain([&FORMAT_2[1..], &FORMAT_2[..]]) {
        folder.expect(0, "rm -rf mine; mkdir mine");
        for name in names.iter().map(|name| format!("{name}.wgsl")) {
            std::fs::copy(frozen.join(&name), folder.path("mine").join(&name)).unwrap();
        }
        assert!(!folder.expect(0, &compare).stderr.contains("warning"), "{names:?}");
    }

    // It is the folder's own code that runs.
    folder.edit("mine/material.wgsl", "along_u * tilt.x", "along_u * -tilt.x");
    folder.expect(1, &compare);
}

#[test]
fn the_goldens_of_version_0_2_still_pass() {
    let released = in_project("tests/released");
    for (golden, flags) in [
        ("maps-2.png", "maps.gltf"),
        ("glass-2.png", "scene-1.toml --time 0.5 --opacity 0.3 --shading gouraud --edges --clip-plane 1,0,0,0.8"),
    ] {
        let command = format!("pinhole render {flags} --size 160x120 --tolerance 0 --reference {golden}");
        Folder::new().expect(0, &format!("cp '{}'/*.* . && {command}", released.display()));
    }
}
