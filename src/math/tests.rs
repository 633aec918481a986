use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, dvec2, dvec3};
use proptest::prelude::*;

use super::*;
use crate::testing::{direction, seeded, vector};

fn matrix(steps: &str) -> DMat4 {
    steps.parse::<Transform>().unwrap().matrix(0.0).unwrap()
}

fn rows(matrix: DMat4) -> [[f64; 3]; 3] {
    DMat3::from_mat4(matrix).transpose().to_cols_array_2d()
}

fn front_camera(focal: f64) -> Camera {
    Camera { vrp: DVec3::ZERO, vpn: DVec3::Z, vup: DVec3::Y, focal, window: [-2.0, 2.0, -1.0, 1.0].into() }
}

fn camera() -> impl Strategy<Value = Camera> {
    (vector(5.0), direction(), direction(), 1.0..20.0, vector(1.0), 0.5..4.0)
        .prop_map(|(vrp, vpn, vup, focal, centre, side)| Camera {
            vrp,
            vpn,
            vup,
            focal,
            window: Window::around(centre.truncate(), dvec2(side * 1.5, side)),
        })
        .prop_filter("VUP along VPN", |camera| camera.vpn.cross(camera.vup).length() > 0.05)
}

const PROJECTIONS: [Projection; 4] =
    [Projection::Perspective, Projection::Orthographic, Projection::Cavalier, Projection::Cabinet];

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_view_matrix_is_a_look_at_from_the_eye(camera in camera()) {
        let expected = glam::dcamera::rh::view::look_at_mat4(camera.eye(), camera.vrp, camera.vup.normalize());
        prop_assert!(camera.eye_from_world().unwrap().abs_diff_eq(expected, 1e-9));
        prop_assert!((camera.axes().unwrap().determinant() - 1.0).abs() < 1e-12);
    }

    #[test]
    fn the_matrix_puts_a_point_where_the_film_formula_does(camera in camera(), point in vector(0.9)) {
        let slant = std::f64::consts::FRAC_1_SQRT_2 * point.z;
        let flat = point.truncate();
        let on_film = [flat * camera.focal / (camera.focal - point.z), flat, flat - slant, flat - slant / 2.0];
        let world = camera.vrp + camera.axes().unwrap() * point;
        for (projection, expected) in PROJECTIONS.into_iter().zip(on_film) {
            let clip_from_world = projection.clip_from_eye(&camera, 0.05, 50.0).unwrap() * camera.eye_from_world().unwrap();
            let found = camera.window.centre() + clip_from_world.project_point3(world).truncate() * camera.window.size() / 2.0;
            prop_assert!(found.abs_diff_eq(expected, 1e-8), "{projection:?}");
            let film = projection.film_from_camera(camera.focal);
            prop_assert!(film.project_point3(point).abs_diff_eq(expected.extend(0.0), 1e-9));
            prop_assert_eq!(film * film, film);
        }
    }

    #[test]
    fn an_orbit_never_makes_vup_parallel(azimuth in -720.0..720.0, quarter_turns in -8..8, off in prop_oneof![Just(0.0), -1.0..1.0]) {
        for up in [Axis::X, Axis::Y, Axis::Z] {
            let (vpn, vup) = up.orbit(azimuth, f64::from(quarter_turns) * 90.0 + off);
            prop_assert!((vpn.cross(vup).length() - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn normals_stay_perpendicular_and_outward(x in vector(2.0), y in vector(2.0), z in vector(2.0), a in direction(), b in direction()) {
        let linear = DMat3::from_cols(x, y, z);
        prop_assume!(linear.determinant().abs() > 0.01 && a.cross(b).length() > 0.01);
        let normal = normal_matrix(DMat4::from_mat3(linear)) * a.cross(b);
        prop_assert!(normal.dot(linear * a).abs() < 1e-9 && normal.dot(linear * b).abs() < 1e-9);
        prop_assert!(normal.dot(linear * a.cross(b)) > 0.0);
        prop_assert_eq!(is_mirror(DMat4::from_mat3(linear)), linear.determinant() < 0.0);
    }

    #[test]
    fn the_courses_rotation_is_axis_angle(axis in prop_oneof![direction(), Just(DVec3::X), Just(DVec3::NEG_X)], through in vector(3.0), angle in -400.0..400.0_f64) {
        let turn = DMat4::from_axis_angle(axis.normalize(), angle.to_radians());
        let expected = DMat4::from_translation(through) * turn * DMat4::from_translation(-through);
        prop_assert!(rotation_about(axis, through, angle).unwrap().abs_diff_eq(expected, 1e-9));
    }

    #[test]
    fn parallel_lines_meet_on_their_planes_horizon(camera in camera(), along in direction(), other in direction(), start in vector(3.0)) {
        let (along, projection) = (along.normalize(), Projection::Perspective);
        prop_assume!(along.dot(camera.vpn.normalize()).abs() > 0.1 && along.cross(other).length() > 0.1);
        let meeting = projection.vanishing_point(&camera, along).unwrap().unwrap();
        let far_along = camera.axes().unwrap().transpose() * (start + along * 1e9 - camera.vrp);
        prop_assert!(projection.film_from_camera(camera.focal).project_point3(far_along).truncate().abs_diff_eq(meeting, 1e-4));
        let horizon = projection.horizon(&camera, along.cross(other)).unwrap().unwrap();
        prop_assert!(horizon.dot(meeting.extend(1.0)).abs() < 1e-7);
        prop_assert_eq!(Projection::Cabinet.vanishing_point(&camera, along).unwrap(), None);
    }

    #[test]
    fn composing_and_solving_give_one_viewport_map(centre in vector(5.0), angle in -180.0..180.0_f64, mirrored: bool) {
        let (window, viewport) = (Window::around(centre.truncate(), dvec2(4.0, 2.0)), Window::from([0.0, 640.0, 480.0, 0.0]));
        let flip = if mirrored { dvec2(-1.0, 1.0) } else { DVec2::ONE };
        let corners = [dvec2(-2.0, -1.0), dvec2(2.0, -1.0), dvec2(-2.0, 1.0)]
            .map(|corner| window.centre() + DVec2::from_angle(angle.to_radians()).rotate(corner * flip));
        let solved = affine_from_pairs(corners, [dvec2(0.0, 480.0), dvec2(640.0, 480.0), DVec2::ZERO]).unwrap();
        prop_assert!(window_to_viewport(window, angle, mirrored, viewport).unwrap().abs_diff_eq(solved, 1e-8));
    }
}

#[test]
fn perspective_tends_to_orthographic() {
    let image = |focal| Projection::Perspective.film_from_camera(focal).project_point3(dvec3(1.0, 2.0, 3.0));
    assert!(image(10.0).x > 1.4 && image(1e9).abs_diff_eq(dvec3(1.0, 2.0, 0.0), 1e-8));
}

#[test]
fn near_and_far_go_to_the_ends_of_both_depth_ranges() {
    for projection in PROJECTIONS {
        let gl = projection.clip_from_eye(&front_camera(4.0), 1.0, 9.0).unwrap();
        let depths =
            |matrix: DMat4| dvec2(matrix.project_point3(DVec3::NEG_Z).z, matrix.project_point3(DVec3::NEG_Z * 9.0).z);
        assert!(depths(gl).abs_diff_eq(dvec2(-1.0, 1.0), 1e-12));
        assert!(depths(WGPU_DEPTH_FROM_GL * gl).abs_diff_eq(dvec2(1.0, 0.0), 1e-12));
    }
}

#[test]
fn impossible_cameras_say_why() {
    let cause = |camera: Camera| camera.eye_from_world().unwrap_err().to_string();
    assert!(cause(Camera { vup: DVec3::NEG_Z, ..front_camera(1.0) }).contains("VUP is parallel"));
    assert!(cause(Camera { vpn: DVec3::ZERO, ..front_camera(1.0) }).contains("VPN"));
    assert!(cause(front_camera(0.0)).contains("focal length"));
    assert!(cause(Camera { window: [1.0, 1.0, 0.0, 1.0].into(), ..front_camera(1.0) }).contains("L < R"));
}

#[test]
fn a_flattening_matrix_gives_finite_normals() {
    let normals = normal_matrix(matrix("scale 2,0,3"));
    assert_eq!((normals * DVec3::Y, normals * DVec3::X), (DVec3::Y * 6.0, DVec3::ZERO));
}

#[test]
fn each_step_does_what_it_says() {
    for (steps, expected) in [
        ("translate 1, -2, 3", [2.0, 0.0, 6.0]),
        ("scale 2; translate 1,0,0", [3.0, 4.0, 6.0]),
        ("scale 1,2,3", [1.0, 4.0, 9.0]),
        ("rotate-x 90", [1.0, -3.0, 2.0]),
        ("rotate-z 90", [-2.0, 1.0, 3.0]),
        ("rotate 180 axis 0,0,1 through 2,2,0", [3.0, 2.0, 3.0]),
        ("shear xz 2", [7.0, 2.0, 3.0]),
        ("shear zy -1", [1.0, 2.0, 1.0]),
        ("mirror y", [1.0, -2.0, 3.0]),
        ("matrix 0,1,0,5, 1,0,0,0, 0,0,1,0, 0,0,0,1", [7.0, 1.0, 3.0]),
    ] {
        assert_eq!(matrix(steps).transform_point3(dvec3(1.0, 2.0, 3.0)).to_array(), expected, "{steps}");
    }
    let moving: Transform = "translate -1..3,0,0.5..-0.5".parse().unwrap();
    assert_eq!(moving.matrix(0.25).unwrap().w_axis, DVec4::new(0.0, 0.0, 0.25, 1.0));
}

#[test]
fn faulty_steps_are_named() {
    for faulty in [
        "spin 3",
        "scale 1,2",
        "shear xx 1",
        "mirror w",
        "rotate 9 axis 0,0,0",
        "scale nan",
        "matrix 1,0,0,0,0,1,0,0,0,0,1,0,4,0,0,1",
    ] {
        assert!(format!("scale 1; {faulty}").parse::<Transform>().unwrap_err().to_string().contains(faulty));
    }
}

/// The right values for the slips in the course notes, as `docs/course.md` lists them.
mod slips {
    use super::*;

    #[test]
    fn ry_has_plus_sine_at_the_top_right() {
        assert_eq!(rotation(Axis::Y, 90.0).transform_vector3(DVec3::Z), DVec3::X);
        let (rx, ry) = (rotation(Axis::X, 90.0), rotation(Axis::Y, -90.0));
        assert_eq!(rows(ry * rx), [[0.0, -1.0, 0.0], [0.0, 0.0, -1.0], [1.0, 0.0, 0.0]]);
        assert_eq!(rows(rx * ry), [[0.0, 0.0, -1.0], [-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    }

    #[test]
    fn u_is_divided_by_its_own_length() {
        assert!((DVec3::Y.cross(DVec3::ONE.normalize()).length() - 0.8165).abs() < 1e-4);
        let u = Camera { vpn: DVec3::ONE, ..front_camera(1.0) }.axes().unwrap().x_axis;
        assert!(u.abs_diff_eq(dvec3(1.0, 0.0, -1.0).normalize(), 1e-15));
    }

    #[test]
    fn the_normal_matrix_is_the_inverse_only_while_m_is_symmetric() {
        let is_inverse = |m: DMat4| normal_matrix(m).abs_diff_eq(DMat3::from_mat4(m).inverse(), 1e-12);
        assert!(is_inverse(matrix("scale 1,2,4")) && !is_inverse(matrix("scale 1,2,4; rotate-z 30")));
    }

    #[test]
    fn a_translation_and_a_scaling_do_not_commute() {
        let commute = |a: &str, b: &str| matrix(a) * matrix(b) == matrix(b) * matrix(a);
        assert!(commute("translate 1,2,3", "translate 4,5,6") && commute("scale 1,2,3", "scale 4,5,6"));
        assert!(!commute("translate 1,2,3", "scale 2"));
    }

    #[test]
    fn the_second_equation_of_the_affine_map_ends_in_v() {
        let (from, to) = ([DVec2::ZERO, DVec2::X, DVec2::Y], [dvec2(3.0, 7.0), dvec2(5.0, 7.0), dvec2(3.0, 8.0)]);
        assert_eq!(affine_from_pairs(from, to).unwrap().translation, dvec2(3.0, 7.0));
        assert!(
            affine_from_pairs([DVec2::ZERO, DVec2::X, DVec2::NEG_X], to).unwrap_err().to_string().contains("collinear")
        );
    }
}
