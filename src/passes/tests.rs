use glam::DVec3;

use super::Passes;
use crate::frame::{Frame, Purpose, Rules};
use crate::math::Camera;
use crate::testing::{asset, model};
use crate::testing_frames::frame;
use crate::{
    Background, Gamma, Layout, Light, Look, Picture, Samples, Scene, View, Viewpoint, reference, render, trace,
};

/// A roof at y = 1, whose face is on line 10, over the middle of a ground from −2 to 2.
const ROOF: &str = "v -2 0 -2\nv -2 0 2\nv 2 0 2\nv 2 0 -2\nf 1 2 3 4\n\
                    v -0.5 1 -0.5\nv -0.5 1 0.5\nv 0.5 1 0.5\nv 0.5 1 -0.5\nf 5 6 7 8\n";

/// The middle pixel of this view shows `target`.
fn looking_at(target: DVec3, from: DVec3, look: Look) -> View {
    let viewpoint = Viewpoint::default().with_camera(Camera::look_at(target + from, target, DVec3::Y, 40.0, 1.0));
    let mut view =
        View { viewpoint, look, size: [65; 2], samples: Samples::One, gamma: Gamma::None, ..View::default() };
    (view.material.kd, view.material.ks) = (Some(glam::Vec3::ONE), Some(glam::Vec3::ZERO));
    view
}

fn middle(scene: &Scene, view: &View) -> [u8; 4] {
    render(scene, view).unwrap().pixel(32, 32).unwrap()
}

#[test]
fn a_shadow_falls_where_the_light_is_blocked_and_trace_names_the_face() {
    let (scene, from) = (model(ROOF), DVec3::new(0.0, 0.5, 3.0));
    // The point light doubles the roof's size.
    for (light, edge) in [(Light::directional(DVec3::Y), 0.5), (Light::point(DVec3::Y * 2.0), 1.0)] {
        let at = |x: f64| View {
            lights: vec![light],
            ambient: 0.0,
            ..looking_at(DVec3::X * x, from, Look { shadows: true, ..Look::default() })
        };
        assert_eq!(middle(&scene, &at(edge - 0.1))[0], 0);
        assert_eq!(middle(&scene, &at(edge + 0.1)), middle(&scene, &View { look: Look::default(), ..at(edge + 0.1) }));

        let shadow = trace(&scene, &at(0.2), [32, 32]).unwrap().fragments.remove(0).shadows.remove(0);
        let blocker = shadow.blocker.unwrap();
        assert_eq!((shadow.light, shadow.visibility < 1e-3, blocker.line), (Some(0), true, Some(10)));
        assert!((blocker.world[1] - 1.0).abs() < 1e-3 && (blocker.world[0] - 0.1 / edge).abs() < 0.05, "{blocker:?}");

        let roof_cut_away = View { section_planes: vec![glam::dvec4(0.0, -1.0, 0.0, 0.5)], ..at(0.2) };
        assert!(middle(&scene, &roof_cut_away)[0] > 240);
        let mut see_through = at(0.2);
        see_through.material.opacity = Some(0.4);
        assert!(trace(&scene, &see_through, [32, 32]).unwrap().fragments[0].shadows[0].blocker.is_none());
    }
}

#[test]
fn a_point_light_among_the_faces_casts_shadows_every_way() {
    let light = Light::point(DVec3::new(0.0, 0.5, 0.0));
    let scene = model(&format!("{ROOF}v 1 0 -0.2\nv 1 0.4 -0.2\nv 1 0.4 0.2\nv 1 0 0.2\nf 9 10 11 12\n"));
    let look = Look { shadows: true, ..Look::default() };
    let at = |x: f64| View {
        lights: vec![light],
        ambient: 0.0,
        ..looking_at(DVec3::X * x, DVec3::new(0.0, 0.5, 3.0), look.clone())
    };
    assert_eq!(frame(&scene, &at(0.0)).plan.shadow_maps.len(), 6);
    assert_eq!(middle(&scene, &at(1.5))[0], 0);
    assert!([-1.5, 0.0, 0.5].iter().all(|&x| middle(&scene, &at(x))[0] > 70));
}

#[test]
fn a_plane_is_open_and_the_foot_of_a_wall_is_half_so() {
    let scene = model("v -2 0 0\nv -2 0 2\nv 2 0 2\nv 2 0 0\nv 2 2 0\nv -2 2 0\nf 1 2 3 4\nf 1 4 5 6\n");
    let openness = |z: f64| {
        let view = looking_at(DVec3::Z * z, DVec3::new(0.3, 1.5, 1.5), Look { occlusion: true, ..Look::default() });
        let unlit = Light { strength: 0.0, ..Light::directional(DVec3::Y) };
        f32::from(middle(&scene, &View { ambient: 1.0, lights: vec![unlit], ..view })[0]) / 255.0
    };
    assert_eq!(openness(1.2), 1.0);
    assert!((0.5..0.7).contains(&openness(0.04)), "{}", openness(0.04));
}

#[test]
fn the_floor_shows_only_its_shadow_and_only_from_above() {
    let scene = model("v -1 0 -1\nv -1 0 1\nv 1 0 1\nv 1 0 -1\nv 0 1.5 0\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n");
    let at = |x: f64, height: f64, background: Background| {
        let view = looking_at(DVec3::X * x, DVec3::new(2.0, height, 0.0), Look { floor: true, ..Look::default() });
        middle(&scene, &View { background, ..view })
    };
    let [red, green, blue, near] = at(1.1, 2.0, Background::Transparent);
    let [.., far] = at(1.6, 2.0, Background::Transparent);
    assert!([red, green, blue] == [0; 3] && near > 20 && far < near / 2, "{near} {far}");
    assert_eq!(at(1.1, 2.0, Background::Color([255; 3])), [255 - near, 255 - near, 255 - near, 255]);
    assert_eq!(at(2.2, 2.0, Background::Color([9, 99, 199])), [9, 99, 199, 255]);
    assert_eq!(at(1.1, -0.05, Background::Transparent)[3] % 255, 0);
}

#[test]
fn on_a_transparent_background_the_floors_shadow_ends_before_the_edge() {
    let look = Look { floor: true, ..Look::default() };
    let darkest_on_edge = |background: Background, darkness: fn([u8; 4]) -> u8| {
        let view = View { size: [64, 64], background, look: look.clone(), ..View::default() };
        let picture = render(&asset("egg.obj"), &view).unwrap();
        let edge = (0..64).flat_map(|along| [[along, 63], [0, along], [63, along]]);
        edge.map(|[x, y]| darkness(picture.pixel(x, y).unwrap())).max().unwrap()
    };
    assert!(darkest_on_edge(Background::Color([255; 3]), |[red, ..]| 255 - red) > 30);
    assert!(darkest_on_edge(Background::Transparent, |[.., alpha]| alpha) <= 2);
}

#[test]
fn an_upright_sheet_has_a_shadow_on_the_floor_and_the_floor_hides_no_grid() {
    let (wall, look) =
        (model("v -1 0 0\nv 1 0 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n"), Look { floor: true, ..Look::default() });
    let mut view =
        View { background: Background::Transparent, ..looking_at(DVec3::Z * 0.1, DVec3::new(0.0, 1.0, 2.0), look) };
    assert!(middle(&wall, &view)[3] > 20);
    for degrees in (0..180).step_by(15) {
        let (z, x) = f64::from(degrees).to_radians().sin_cos();
        let turned = model(&format!("v {0} 0 {1}\nv {x} 0 {z}\nv {x} 1 {z}\nv {0} 1 {1}\nf 1 2 3 4\n", -x, -z));
        let beside = DVec3::new(-z, 0.0, x) * 0.1;
        let from_beside = looking_at(beside, beside * 20.0 + DVec3::Y, view.look.clone());
        assert!(middle(&turned, &View { background: view.background, ..from_beside })[3] > 20, "{degrees}");
    }
    view.overlays.grid = true;
    let opaque = |view: &View| render(&wall, view).unwrap().pixels().iter().filter(|pixel| pixel[3] == 255).count();
    assert!(opaque(&view) >= opaque(&View { look: Look::default(), ..view.clone() }));
}

#[test]
fn what_has_not_changed_is_not_drawn_again() {
    let (scene, mut passes) = (asset("rocket.obj"), Passes::default());
    let mut drawn_for = |view: &View| {
        let mut purposes = Vec::new();
        let mut draw = |pass: &Frame, picture: &mut Picture| {
            purposes.push(pass.purpose);
            reference::draw(pass, &Rules::STANDARD, picture);
            Ok(())
        };
        passes.run(&frame(&scene, view), &mut draw).unwrap();
        purposes
    };
    let all = [Purpose::ShadowMap, Purpose::Occlusion, Purpose::Floor, Purpose::Floor];
    let mut view = View { size: [40, 30], look: Look::studio(), ..View::default() };
    assert_eq!(drawn_for(&view), all);
    view.look.exposure = 1.0;
    assert_eq!(drawn_for(&view), []);
    view.viewpoint.azimuth = Some(100.0);
    assert_eq!(drawn_for(&view), [Purpose::Occlusion]);
    view.section_planes.push(glam::DVec4::X);
    assert_eq!(drawn_for(&view), all);
    view.material.opacity = Some(0.1);
    assert_eq!(drawn_for(&view), all);
    assert_eq!(drawn_for(&View::default()), []);
}

#[test]
fn the_observer_has_a_plain_background_beside_a_sky() {
    let (background, layout) = (Background::Environment, Layout::Observer([40.0, 20.0, 1.0]));
    let view = View { size: [16; 2], background, layout, look: Look::studio(), ..View::default() };
    assert_eq!(render(&model(ROOF), &view).unwrap().pixel(31, 0), Some(Background::default().bytes()));
}
