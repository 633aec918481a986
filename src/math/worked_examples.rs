//! The numbers in `docs/course*.md` that no command prints, and the steps in the plane.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, dvec2, dvec3};

use super::{Axis, Camera, Projection, Transform, Transform2d, normal_matrix, rotation};

fn in_space(steps: &str) -> DMat4 {
    steps.parse::<Transform>().unwrap().matrix(0.0).unwrap()
}

#[test]
fn each_step_in_the_plane_does_what_it_says_and_is_undone() {
    for (steps, expected) in [
        ("translate 1, -2", [3.0, 1.0]),
        ("scale 2", [4.0, 6.0]),
        ("scale 2,4 about 1,1", [3.0, 9.0]),
        ("rotate 90", [-3.0, 2.0]),
        ("ROTATE -90 about 2,0", [5.0, 0.0]),
        ("shear xy 2", [8.0, 3.0]),
        ("shear yx 2", [2.0, 7.0]),
        ("mirror x", [-2.0, 3.0]),
        ("mirror y", [2.0, -3.0]),
        ("mirror across 1,0 2,1", [4.0, 1.0]),
        ("matrix 0,1,5, 2,0,0, 0,0,1", [8.0, 4.0]),
        ("shear xy 1; rotate 180; translate 1,0", [-4.0, -3.0]),
    ] {
        let transform: Transform2d = steps.parse().unwrap();
        assert_eq!(transform.matrix().transform_point2(dvec2(2.0, 3.0)), DVec2::from(expected), "{steps}");
        assert!((transform.inverse().unwrap() * transform.matrix()).abs_diff_eq(DMat3::IDENTITY, 1e-12), "{steps}");
    }
    assert_eq!("rotate 30; scale 1,0".parse::<Transform2d>().unwrap().inverse(), None);
}

#[test]
fn faulty_steps_in_the_plane_are_named() {
    let last_row = "matrix 1,0,0, 0,1,0, 4,0,1";
    for faulty in ["spin 3", "translate 1,2,3", "shear xx 1", "mirror across 1,1 1,1", "rotate about 1,1", last_row] {
        assert!(format!("scale 1; {faulty}").parse::<Transform2d>().unwrap_err().to_string().contains(faulty));
    }
    assert!("scale 1e200; scale 1e200".parse::<Transform2d>().unwrap_err().to_string().contains("overflows"));
}

#[test]
fn the_angles_a_and_b_carry_the_axis_onto_z() {
    let (rx, ry) = (rotation(Axis::X, 36.87), rotation(Axis::Y, -67.38));
    assert!(rx.transform_vector3(dvec3(12.0, 3.0, 4.0)).abs_diff_eq(dvec3(12.0, 0.0, 5.0), 1e-4));
    assert!(ry.transform_vector3(dvec3(12.0, 0.0, 5.0)).abs_diff_eq(dvec3(0.0, 0.0, 13.0), 1e-4));
    let by_hand = in_space("rotate-x 36.87; rotate-y -67.38; rotate-z 90; rotate-y 67.38; rotate-x -36.87");
    assert!(by_hand.abs_diff_eq(in_space("rotate 90 axis 12,3,4"), 1e-5));
}

#[test]
fn perspective_sets_w_to_one_minus_z_over_f() {
    let film_from_camera = Projection::Perspective.film_from_camera(4.0);
    assert_eq!(film_from_camera * DVec4::new(1.0, 2.0, 1.0, 1.0), DVec4::new(1.0, 2.0, 0.0, 0.75));
    let camera = Camera::look_at(2.0 * DVec3::Z, DVec3::ZERO, DVec3::Y, 90.0, 1.0);
    let meeting = Projection::Perspective.vanishing_point(&camera, dvec3(1.0, 0.0, -1.0)).unwrap();
    assert!(meeting.unwrap().abs_diff_eq(dvec2(2.0, 0.0), 1e-12));
}

#[test]
fn a_stretch_turns_a_slopes_normal_but_not_a_cubes() {
    let stretch = in_space("scale 2,1,1");
    let naive_and_correct = |normal: DVec3| (stretch.transform_vector3(normal), normal_matrix(stretch) * normal);
    let (naive, correct) = naive_and_correct(dvec3(1.0, 1.0, 0.0));
    assert_eq!((naive, correct), (dvec3(2.0, 1.0, 0.0), dvec3(0.5, 1.0, 0.0)));
    assert!((naive.angle_between(correct).to_degrees() - 36.87).abs() < 0.005);
    assert_eq!(naive_and_correct(DVec3::X), (2.0 * DVec3::X, 0.5 * DVec3::X));
    assert_eq!(normal_matrix(in_space("shear xy 1")) * DVec3::X, dvec3(1.0, -1.0, 0.0));
}
