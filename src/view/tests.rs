use std::collections::BTreeSet;

use glam::{DMat3, DVec2, DVec3, DVec4};

use super::settings::View;
use super::viewpoint::Viewpoint;
use crate::math::{Extrinsics, Intrinsics, Projection};
use crate::scene::Scene;
use crate::testing::{model, open_files, small_view};

/// An object of one triangle, with its right angle at (x, 0, 0).
fn triangle(name: &str, x: f64, side: f64) -> String {
    format!("o {name}\nv {x} 0 0\nv {} 0 0\nv {x} {side} 0\nf -3 -2 -1\n", x + side)
}

fn hiding(names: &[&str]) -> View {
    View { hidden: names.iter().copied().map(String::from).collect::<BTreeSet<String>>(), ..small_view() }
}

#[track_caller]
fn assert_same_camera(first: (&Scene, &View), second: (&Scene, &View)) {
    let [a, b] = [first, second].map(|(scene, view): (&Scene, &View)| view.camera(scene).unwrap());
    assert!(a.vrp.abs_diff_eq(b.vrp, 1e-4) && (a.focal - b.focal).abs() < 1e-4, "{a:?}\n{b:?}");
}

#[test]
fn the_camera_is_fitted_to_what_is_not_hidden() {
    let near = triangle("near", 0.0, 1.0);
    let both = model(&format!("{near}{}g wire\nv 0 90 0\nl 1 -1\ng dot\np -1\n", triangle("far", 50.0, 1.0)));
    assert_same_camera((&both, &hiding(&["far"])), (&model(&near), &small_view()));
    let with_line = model(&format!("{near}v 0 90 0\nl 1 -1\n"));
    let without_triangle = model(&format!("{near}v 0 90 0\nl 1 -1\n{}", triangle("far", 50.0, 1.0)));
    assert_same_camera((&without_triangle, &hiding(&["far"])), (&with_line, &small_view()));
    assert_same_camera((&both, &hiding(&["near", "far"])), (&both, &small_view()));
}

fn scene_with_a_distant_node() -> Scene {
    let scene = "version = 1\nroot = 'all'\n[nodes.all]\n\
        children = [{ node = 'home', transform = 'scale 2' }, { node = 'moon', transform = 'translate 0,0,400' }]\n\
        [nodes.home]\nmodel = 'a.obj'\n[nodes.moon]\nmodel = 'a.obj'\n";
    open_files(&[("scene.toml", scene.as_bytes()), ("a.obj", triangle("a", 0.0, 1.0).as_bytes())]).unwrap()
}

#[test]
fn a_hidden_node_is_not_fitted() {
    let alone = model(&triangle("a", 0.0, 2.0));
    assert_same_camera((&scene_with_a_distant_node(), &hiding(&["moon"])), (&alone, &small_view()));
}

#[cfg(feature = "cli")]
#[test]
fn only_small_things_beyond_a_wide_gap_are_strays() {
    let strays = |objects: &[(&str, f64, f64)]| {
        let text: String = objects.iter().map(|&(name, x, side): &(&str, f64, f64)| triangle(name, x, side)).collect();
        super::strays(&model(&text), &small_view()).unwrap()
    };
    assert_eq!(strays(&[("lamp", 300.0, 1.0), ("a", 0.0, 1.0), ("b", 1.5, 1.0)]), ["lamp"]);
    assert_eq!(strays(&[("east", 90.0, 0.1), ("a", 0.0, 1.0), ("west", -200.0, 0.1)]), ["east", "west"]);
    assert!(strays(&[("a", 0.0, 1.0), ("b", 3.0, 1.0)]).is_empty());
    assert!(strays(&[("a", 0.0, 1.0), ("ground", 20.0, 300.0)]).is_empty());
    let fence: Vec<(String, f64)> = (0..40).map(|post: i32| (format!("post{post}"), f64::from(3 * post))).collect();
    assert!(
        strays(&fence.iter().map(|post: &(String, f64)| (&post.0[..], post.1, 1.0)).collect::<Vec<_>>()).is_empty()
    );

    assert_eq!(super::strays(&scene_with_a_distant_node(), &small_view()).unwrap(), ["moon"]);
    assert!(super::strays(&scene_with_a_distant_node(), &hiding(&["moon"])).unwrap().is_empty());
}

#[cfg(feature = "cli")]
#[test]
fn a_cloud_is_framed_without_its_far_points_only_if_it_has_some() {
    let cube = (0..1000).map(|index: u32| [index % 10, index / 10 % 10, index / 100].map(f64::from));
    let cloud = |others: &[[f64; 3]]| {
        let points = cube.clone().chain(others.iter().copied());
        model(&points.map(|[x, y, z]| format!("v {x} {y} {z}\np -1\n")).collect::<String>())
    };
    let bulk = |scene: &Scene, view: &View| super::bulk_viewpoint(scene, view).unwrap();
    let scan = cloud(&[[900.0, 0.0, 0.0], [0.0, -4000.0, 70.0], [60.0, 60.0, 60.0]]);
    let framed = View { viewpoint: bulk(&scan, &small_view()).unwrap(), ..small_view() };
    let (camera, wanted) = (framed.camera(&scan).unwrap(), small_view().camera(&cloud(&[])).unwrap());
    assert!(camera.eye().abs_diff_eq(wanted.eye(), 0.02), "{camera:?}\n{wanted:?}");

    assert_eq!(bulk(&scan, &framed), None, "a camera that is given stays");
    assert_eq!(bulk(&cloud(&[]), &small_view()), None);
    assert_eq!(bulk(&cloud(&[[30.0, 0.0, 0.0]]), &small_view()), None, "it still fills much of the picture");
    let twins: Vec<[f64; 3]> = cube.clone().map(|[x, y, z]| [x + 500.0, y, z]).collect();
    assert_eq!(bulk(&cloud(&twins), &small_view()), None, "neither half is the bulk");
}

/// A camera that is rolled, off-centre, and has pixels that are not square.
fn calibration() -> (Intrinsics, Extrinsics) {
    let rotation = DMat3::from_axis_angle(DVec3::new(1.0, 0.2, 0.1).normalize(), 2.8);
    let rows = [0, 1, 2].map(|row| rotation.row(row).extend([-0.3, 0.4, 5.0][row]).to_array());
    (Intrinsics { fx: 200.0, fy: 230.0, cx: 71.5, cy: 40.25 }, Extrinsics::new(rows).unwrap())
}

#[test]
fn a_calibrated_camera_projects_as_opencv_does_and_gives_its_numbers_back() {
    let ((intrinsics, extrinsics), scene) = (calibration(), model(&triangle("a", 0.0, 1.0)));
    let viewpoint = Viewpoint::default().with_calibration(intrinsics, extrinsics);
    let matrices = View { viewpoint, size: [160, 120], ..View::default() }.matrices(&scene).unwrap();
    for point in [DVec3::ZERO, DVec3::X, DVec3::new(-0.4, 0.7, 0.2)] {
        let DVec3 { x, y, z } = extrinsics.camera_from_world().transform_point3(point);
        let wanted = DVec2::new(intrinsics.fx * x / z + intrinsics.cx, intrinsics.fy * y / z + intrinsics.cy);
        let normalised = (matrices.projection * matrices.modelview).project_point3(point);
        let pixel = DVec2::new(80.0 * (1.0 + normalised.x), 60.0 * (1.0 - normalised.y)) - 0.5;
        assert!(pixel.abs_diff_eq(wanted, 1e-9), "{pixel} {wanted}");
    }
    let numbers = |intrinsics: Intrinsics| DVec4::from(<[f64; 4]>::from(intrinsics));
    assert!(numbers(matrices.intrinsics.unwrap()).abs_diff_eq(numbers(intrinsics), 1e-9));
    assert!(matrices.extrinsics.camera_from_world().abs_diff_eq(extrinsics.camera_from_world(), 1e-12));
}

#[test]
fn intrinsics_alone_leave_the_camera_to_be_fitted() {
    let intrinsics = Intrinsics { fx: 300.0, fy: 300.0, cx: 25.0, cy: 90.0 };
    let viewpoint = Viewpoint { intrinsics: Some(intrinsics), ..Viewpoint::default() };
    let view = View { viewpoint, size: [160, 120], ..View::default() };
    let matrices = view.matrices(&model(&triangle("a", 0.0, 1.0))).unwrap();
    assert!((matrices.intrinsics.unwrap().cx - 25.0).abs() < 1e-9);
    for corner in [DVec3::ZERO, DVec3::X, DVec3::Y] {
        assert!((matrices.projection * matrices.modelview).project_point3(corner).abs().max_element() < 1.0);
    }
    assert!(View { projection: Projection::Orthographic, ..view }.check().is_err());
}

#[test]
fn extrinsics_that_are_no_rotation_are_refused() {
    let error = |text: &str| text.parse::<Extrinsics>().unwrap_err().to_string();
    assert!(error("2,0,0,0, 0,2,0,0, 0,0,2,0").contains("no rotation: its row 1 has length 2"));
    assert!(error("1,0,0,0, 0.6,0.8,0,0, 0,0,1,0").contains("no rotation: its rows 1 and 2"));
    assert!(error("1,0,0,0, 0,-1,0,0, 0,0,1,0").contains("no rotation but a mirror"));
    assert!(error("1,0,0,0, 0,1,0,0, 0,0,1,nan").contains("finite"));
    assert!(error("1,0,0,0, 0,1,0,0, 0,0,1,0, 1,2,3,1").contains("fourth row"));
    assert!(error("1,0,0, 0,1,0, 0,0,1").contains("not 9"));
    "[[0.707 0 -0.707 0] [0 1 0 0] [0.707 0 0.707 4] [0 0 0 1]]".parse::<Extrinsics>().unwrap();
}
