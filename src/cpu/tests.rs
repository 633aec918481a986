use std::fmt::Write;

use fearless_simd::prelude::*;
use glam::{DVec3, Vec3, dvec3, dvec4};
use proptest::prelude::*;

use super::lanes::{floats, pow};
use super::*;
use crate::math::{Camera, Projection};
use crate::testing::{asset, direction, model, open_files, seeded, small_view};
use crate::{Background, Gamma, Light, Samples, Scene, Shading, Specular, View, render, trace};

const SHADINGS: [Shading; 6] =
    [Shading::Gouraud, Shading::Phong, Shading::Toon, Shading::Flat, Shading::Normals, Shading::Unlit];

/// Looks down on the plane z = 0, one unit to a pixel, with (0, 0) at the bottom left.
fn pixel_view(side: u32) -> View {
    let window = [0.0, side.into(), 0.0, side.into()].into();
    let camera = Camera { vrp: DVec3::ZERO, vpn: DVec3::Z, vup: DVec3::Y, focal: 4.0, window };
    let viewpoint = crate::Viewpoint::default().with_camera(camera);
    let (projection, background, samples, gamma) =
        (Projection::Orthographic, Background::Transparent, Samples::One, Gamma::None);
    View { viewpoint, projection, size: [side; 2], background, samples, gamma, ..View::default() }
}

/// A jittered grid of quads from −`reach` to `reach` in the plane z = 0.
fn tessellated_plane(cells: u32, reach: f64, seed: u32) -> Scene {
    let mut text = String::new();
    for (index, (i, j)) in (0..=cells).flat_map(|j| (0..=cells).map(move |i| (i, j))).enumerate() {
        let jitter =
            |salt: u32| f64::from((index as u32 ^ seed ^ salt).wrapping_mul(2_654_435_761) >> 24) / 256.0 * 0.4;
        let [x, y] = [(i, 1), (j, 77)]
            .map(|(step, salt)| ((f64::from(step) + jitter(salt)) / f64::from(cells) * 2.0 - 1.0) * reach);
        writeln!(text, "v {x} {y} 0").unwrap();
    }
    for corner in (0..cells).flat_map(|j| (0..cells).map(move |i| 1 + i + j * (cells + 1))) {
        writeln!(text, "f {corner} {} {} {}", corner + 1, corner + cells + 2, corner + cells + 1).unwrap();
    }
    model(&text)
}

fn frame(scene: &Scene, view: &View) -> Frame {
    Frame::panes(scene, view).unwrap().remove(0)
}

/// Between them they have textures, transparency, instances, vertex colours, lines and points.
fn varied_scenes() -> [Scene; 4] {
    let strokes = model("v 0 0 0 1 0 0\nv 2 0 1 0 1 0\nv 1 2 0 0 0 1\nv 1 1 2 1 1 0\nf 1 2 3\nl 1 4 2\np 3 4\n");
    [asset("planet.obj"), asset("building.toml"), asset("knot.obj"), strokes]
}

fn cut_view(scene: &Scene, shading: Shading, samples: Samples) -> View {
    let view = View { shading, samples, section_planes: vec![dvec4(-1.0, 0.2, 0.1, 1.5)], ..small_view() };
    View { near: Some(view.camera(scene).unwrap().focal - 0.6), ..view }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// A half-transparent plane has alpha 128 where it is drawn once, and another where it is drawn twice or not at all.
    #[test]
    fn a_clipped_plane_covers_each_sample_once(cells in prop::sample::select(vec![3, 20, 150]), seed: u32, lean in direction(), four: bool) {
        let scene = tessellated_plane(cells, 4.0, seed);
        let camera = Camera::look_at((lean * 0.2).with_z(2.0), DVec3::ZERO, lean.with_z(0.0).normalize_or(DVec3::Y), 50.0, 1.4);
        let mut view = View { background: Background::Transparent, samples: if four { Samples::Four } else { Samples::One }, ..small_view() };
        view.viewpoint = view.viewpoint.with_camera(camera);
        prop_assert!(render(&scene, &view).unwrap().pixels().iter().all(|pixel| pixel[3] == 255), "a crack");
        view.material.opacity = Some(0.5);
        prop_assert!(render(&scene, &view).unwrap().pixels().iter().all(|pixel| pixel[3] == 128));

        // The near plane splits it in two, and the halves meet without a gap or an overlap.
        view.samples = Samples::One;
        let halves = [(None, Some(camera.focal)), (Some(camera.focal), None)].map(|(near, far)| render(&scene, &View { near, far, ..view.clone() }).unwrap());
        let wrong = halves[0].pixels().iter().zip(halves[1].pixels()).filter(|(a, b)| u32::from(a[3]) + u32::from(b[3]) != 128).count();
        prop_assert!(wrong <= 2, "{wrong} pixels along the cut");
    }
}

#[test]
fn trace_gives_the_rendered_colour() {
    let scenes = varied_scenes();
    let pixels = prop::collection::vec((0..150_u32, 0..110_u32), 60);
    let choices = (0..scenes.len(), prop::sample::select(&SHADINGS[..]), any::<bool>(), any::<bool>(), pixels);
    proptest!(seeded(120), |((index, shading, four, clear, pixels) in choices)| {
        let scene = &scenes[index];
        let mut view = cut_view(scene, shading, if four { Samples::Four } else { Samples::One });
        view.background = if clear { Background::Transparent } else { view.background };
        let picture = render(scene, &view).unwrap();
        for (x, y) in pixels {
            let traced = trace(scene, &view, [x, y]).unwrap();
            prop_assert_eq!(Some(traced.color), picture.pixel(x, y));
            for fragment in &traced.fragments {
                prop_assert!((fragment.barycentrics.iter().sum::<f32>() - 1.0).abs() < 1e-3);
                if let Some(terms) = &fragment.lighting {
                    let sum: Vec3 = [terms.emission, terms.ambient, terms.diffuse, terms.specular].map(Vec3::from).iter().sum();
                    prop_assert_eq!(sum.to_array(), fragment.linear);
                }
            }
        }
    });
}

#[test]
fn trace_lists_hidden_fragments_with_their_lines_and_cuts() {
    let scene = model("v 0 0 0\nv 20 0 0\nv 0 8 0\nv 0 0 1\nv 8 0 1\nv 0 8 1\nf 1 2 3\n# in front\nf 4 6 5\n");
    let fragments = trace(&scene, &pixel_view(8), [1, 6]).unwrap().fragments;
    let summary: Vec<_> = fragments.iter().map(|found| (found.line, found.visible, found.front_facing)).collect();
    assert_eq!(summary, [(Some(9), true, false), (Some(7), false, true)]);
    let (vertex, cuts) = (&fragments[1].vertices[1], fragments[1].clipping.iter().filter(|stage| stage.cuts));
    assert_eq!(
        (vertex.model, vertex.eye, &vertex.window[..2]),
        ([20.0, 0.0, 0.0], [20.0, 0.0, -4.0], &[20.0, 8.0][..])
    );
    assert_eq!(cuts.map(|stage| (&stage.plane[..], stage.polygon.len())).collect::<Vec<_>>(), [("right", 4)]);
}

#[test]
fn edges_through_pixel_centres_follow_the_top_left_rule() {
    // The first is rasterised as small triangles, and the second as large ones.
    for far in [4, 30] {
        let scene = model(&format!("v 1.5 1.5 0\nv {far}.5 1.5 0\nv {far}.5 {far}.5 0\nv 1.5 {far}.5 0\nf 1 2 3 4\n"));
        let picture = render(&scene, &pixel_view(32)).unwrap();
        for (x, y) in (0..32).flat_map(|y| (0..32).map(move |x| (x, y))) {
            let is_inside = (1..far).contains(&x) && (31 - far..30).contains(&y);
            assert_eq!(picture.pixel(x, y).unwrap()[3] == 255, is_inside, "{x},{y}");
        }
    }
}

#[test]
fn lighting_follows_the_formula() {
    let obj = b"mtllib m.mtl\nv -9 -9 0\nv 30 -9 0\nv -9 30 0\nusemtl m\nf 1 2 3\n";
    let scene = open_files(&[
        ("m.obj", obj),
        ("m.mtl", b"newmtl m\nKa 1 0.1 1\nKd 0.5 0.4 0.2\nKs 0.25 0.25 0.25\nNs 3\nKe 0 0 0.1\n"),
    ])
    .unwrap();
    let lights = vec![Light::directional(dvec3(3.0, 0.0, 4.0)), Light::directional(DVec3::NEG_Z)];
    for (specular, alignment) in [(Specular::Phong, 0.8), (Specular::Blinn, 0.9_f32.sqrt())] {
        let linear = Vec3::Z * 0.1
            + 0.2 * Vec3::new(0.5, 0.1, 0.2)
            + 0.8 * Vec3::new(0.5, 0.4, 0.2)
            + 0.25 * f32::powi(alignment, 3);
        for (shading, transform) in
            [(Shading::Gouraud, ""), (Shading::Phong, "mirror z"), (Shading::Flat, "scale 1,1,0")]
        {
            let view = View {
                shading,
                specular,
                lights: lights.clone(),
                ambient: 0.2,
                transform: transform.parse().unwrap(),
                ..pixel_view(4)
            };
            let found = render(&scene, &view).unwrap().pixel(1, 1).unwrap();
            assert_eq!(found[..3], linear.to_array().map(|value| (value * 255.0).round() as u8), "{shading:?}");
        }
    }
}

#[test]
fn the_polynomials_are_close_to_their_functions() {
    dispatch!(Level::new(), simd => {
        for x in (0..=2000).map(|step| step as f32 / 2000.0) {
            let srgb = if x <= 0.003_130_8 { 12.92 * x } else { 1.055 * x.powf(1.0 / 2.4) - 0.055 };
            assert!((lighting::encode_srgb(floats(simd, x))[0] - srgb).abs() < 2e-5);
            assert!([1.0, 7.5, 1000.0].iter().all(|&exponent| (pow(floats(simd, x), exponent)[0] - x.powf(exponent)).abs() < 2e-5));
        }
    });
}

/// Every instruction set that this processor has.
fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lesser = [best.as_sse4_2().map(Simd::level), best.as_avx2().map(Simd::level)].into_iter().flatten();
    #[cfg(not(target_arch = "x86_64"))]
    let lesser = [];
    [best, Level::baseline()].into_iter().chain(lesser).collect()
}

#[test]
fn the_bytes_depend_on_neither_threads_nor_instructions() {
    let pools = [1, 2, 5].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let distinct: std::collections::BTreeSet<String> = levels().iter().map(|level| format!("{level:?}")).collect();
    assert!(distinct.len() > 1 || !cfg!(target_arch = "x86_64"), "only {distinct:?} would be tried");
    for scene in varied_scenes() {
        for (shading, samples) in
            SHADINGS.into_iter().flat_map(|shading| [(shading, Samples::One), (shading, Samples::Four)])
        {
            let (frame, mut expected) = (frame(&scene, &cut_view(&scene, shading, samples)), Picture::default());
            assert!(CpuRenderer::default().draw(&frame, &mut expected) > 100);
            for (level, pool) in levels().into_iter().flat_map(|level| pools.iter().map(move |pool| (level, pool))) {
                let mut picture = Picture::default();
                pool.install(|| CpuRenderer { level, ..CpuRenderer::default() }.draw(&frame, &mut picture));
                assert_eq!(picture, expected, "{level:?}, {} threads, {shading:?}", pool.current_num_threads());
            }
        }
    }
}

#[test]
fn a_warm_renderer_allocates_nothing() {
    // Allocations are counted on one thread, so everything has to run on it.
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        for scene in varied_scenes() {
            let frame = frame(&scene, &cut_view(&scene, Shading::Phong, Samples::Four));
            let (mut renderer, mut picture) = (CpuRenderer::default(), Picture::default());
            let mut count = || allocation_counter::measure(|| _ = renderer.draw(&frame, &mut picture)).count_total;
            assert!(count() > 0);
            // The clipper's two lists change places, so each takes its turn to grow.
            count();
            assert_eq!(count(), 0);
        }
    });
}

#[test]
fn being_near_an_edge_explains_nothing() {
    // The left edge passes a thousandth of a pixel from the centres of column 2, and the right one 0.1 from column 5.
    let scene = model("v 2.499 0 0\nv 5.6 0 0\nv 5.6 8 0\nv 2.499 8 0\nf 1 2 3 4\n");
    let frame = frame(&scene, &pixel_view(8));
    let found = Probe::new(&frame).explain(&[([2, 3], [0; 4]), ([5, 3], [0; 4]), ([2, 3], [255, 0, 0, 255])]);
    assert_eq!(found, [Some(Explanation::SamplePosition), None, None]);
}

#[test]
fn only_a_true_tie_in_depth_explains_the_other_surface() {
    for (gap, expected) in [(0.0, Some(Explanation::DepthTie)), (0.001, None)] {
        let behind = format!("v 0 0 -{gap} 0 1 0\nv 9 0 -{gap} 0 1 0\nv 0 9 -{gap} 0 1 0\n");
        let scene = model(&format!("v 0 0 0 1 0 0\nv 9 0 0 1 0 0\nv 0 9 0 1 0 0\n{behind}f 1 2 3\nf 4 5 6\n"));
        let frame = frame(&scene, &View { shading: Shading::Unlit, ..pixel_view(8) });
        assert_eq!(Probe::new(&frame).trace([1, 6]).0, [255, 0, 0, 255], "of two at one depth, the first stays");
        assert_eq!(Probe::new(&frame).explain(&[([1, 6], [0, 255, 0, 255])]), [expected]);
    }
}

#[test]
fn only_a_close_threshold_explains_the_other_band() {
    let scene = model("v -9 -9 0\nv 30 -9 0\nv -9 30 0\nf 1 2 3\n");
    let lit = |n_dot_l: f64| {
        let lights = vec![Light::directional(dvec3((1.0 - n_dot_l * n_dot_l).sqrt(), 0.0, n_dot_l))];
        frame(&scene, &View { shading: Shading::Toon, lights, ..pixel_view(4) })
    };
    let brighter = Probe::new(&lit(0.4)).trace([1, 1]).0;
    assert_eq!(Probe::new(&lit(0.333)).explain(&[([1, 1], brighter)]), [Some(Explanation::Threshold)]);
    assert_eq!(Probe::new(&lit(0.32)).explain(&[([1, 1], brighter)]), [None]);
}
