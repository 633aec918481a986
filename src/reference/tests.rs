use glam::{DVec3, Vec3, dvec3, dvec4};

use super::*;
use crate::frame::{Rules, SectionCut};
use crate::picture::{Picture, Rgba};
use crate::testing::{model, open_files};
use crate::testing_frames::{frame, pixel_view};
use crate::{Cull, Light, Samples, Scene, Shading, Specular, View, render};

fn drawn(scene: &Scene, view: &View, rules: &Rules) -> Picture {
    let mut picture = Picture::default();
    draw(&frame(scene, view), rules, &mut picture);
    picture
}

fn explained(scene: &Scene, view: &View, pixels: &[([u32; 2], Rgba)]) -> Vec<Option<Explanation>> {
    explain(&frame(scene, view), &Rules::STANDARD, pixels)
}

#[test]
fn trace_lists_hidden_fragments_with_their_lines_and_cuts() {
    let scene = model("v 0 0 0\nv 20 0 0\nv 0 8 0\nv 0 0 1\nv 8 0 1\nv 0 8 1\nf 1 2 3\n# in front\nf 4 6 5\n");
    let fragments = crate::trace(&scene, &pixel_view(8), [1, 6]).unwrap().fragments;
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
fn edges_through_pixel_centres_follow_the_fill_rule() {
    let scene = model("v 1.5 1.5 0\nv 4.5 1.5 0\nv 4.5 4.5 0\nv 1.5 4.5 0\nf 1 2 3 4\n");
    for (left, top) in [(true, true), (true, false), (false, true), (false, false)] {
        let picture =
            drawn(&scene, &pixel_view(8), &Rules { covers_left_edges: left, covers_top_edges: top, ..Rules::STANDARD });
        for (x, y) in (0..8).flat_map(|y| (0..8).map(move |x| (x, y))) {
            let is_inside = if left { 1..4 } else { 2..5 }.contains(&x) && if top { 3..6 } else { 4..7 }.contains(&y);
            assert_eq!(picture.pixel(x, y).unwrap()[3] == 255, is_inside, "{x},{y}");
        }
    }
}

#[test]
fn a_coarse_grid_moves_edges_and_may_move_attributes() {
    // From black to white over a quarter of a pixel. A grid of 1/16 moves both sides left by 0.025.
    let scene = model("v 2.4 0 0 0 0 0\nv 2.65 0 0 1 1 1\nv 2.65 8 0 1 1 1\nv 2.4 8 0 0 0 0\nf 1 2 3 4\n");
    let (view, coarse) =
        (View { shading: Shading::Unlit, ..pixel_view(8) }, Rules { subpixel_bits: 4, ..Rules::STANDARD });
    assert_eq!(drawn(&scene, &view, &coarse).pixel(2, 3).unwrap()[0], 102);
    assert!(
        (127..=128)
            .contains(&drawn(&scene, &view, &Rules { interpolates_snapped: true, ..coarse }).pixel(2, 3).unwrap()[0])
    );
    let nearly = model("v 2.52 0 0\nv 6 0 0\nv 6 8 0\nv 2.52 8 0\nf 1 2 3 4\n");
    assert_eq!([Rules::STANDARD, coarse].map(|rules| drawn(&nearly, &view, &rules).pixel(2, 3).unwrap()[3]), [0, 255]);
}

#[test]
fn section_planes_cut_samples_or_whole_pixels() {
    let scene = model("v -9 -9 0\nv 30 -9 0\nv -9 30 0\nf 1 2 3\n");
    let view = View { samples: Samples::Four, section_planes: vec![dvec4(1.0, 0.0, 0.0, -2.25)], ..pixel_view(8) };
    let alpha = |sections| drawn(&scene, &view, &Rules { sections, ..Rules::STANDARD }).pixel(2, 3).unwrap()[3];
    assert_eq!([SectionCut::Clipped, SectionCut::BySample, SectionCut::ByPixel].map(alpha), [191, 191, 255]);
}

#[test]
fn culling_drops_one_side_even_in_a_mirror() {
    let scene = model("v 0 0 0\nv 8 0 0\nv 0 8 0\nf 1 2 3\n");
    for (transform, front_is_seen) in [("", true), ("mirror z", false), ("mirror x; translate 8,0,0", true)] {
        let view = |cull| View { cull, transform: transform.parse().unwrap(), ..pixel_view(8) };
        let shows = [Cull::Auto, Cull::Back, Cull::Front]
            .map(|cull| drawn(&scene, &view(cull), &Rules::STANDARD).pixel(4, 7) != Some([0; 4]));
        assert_eq!(shows, [true, front_is_seen, !front_is_seen], "{transform}");
    }
}

#[test]
fn a_hidden_sliver_does_not_poke_through() {
    // Snapping makes the sliver cover the centre of pixel 2,3, beside which its plane rises far above the red square.
    let red = "v 0 0 0 1 0 0\nv 8 0 0 1 0 0\nv 8 8 0 1 0 0\nv 0 8 0 1 0 0\nf 1 2 3 4\n";
    let sliver = "v 2.50194 0 -1 0 1 0\nv 2.50194 8 -1 0 1 0\nv 2.50197 4.5 -1.05 0 1 0\nf 5 6 7\n";
    let (scene, view) = (model(&format!("{red}{sliver}")), View { shading: Shading::Unlit, ..pixel_view(8) });
    let traced = crate::trace(&scene, &view, [2, 3]).unwrap();
    assert_eq!((traced.fragments.len(), traced.color), (2, [255, 0, 0, 255]));
}

#[test]
fn being_near_an_edge_explains_nothing() {
    // The left edge passes a thousandth of a pixel from the centres of column 2, and the right one 0.1 from column 5.
    let scene = model("v 2.499 0 0\nv 5.6 0 0\nv 5.6 8 0\nv 2.499 8 0\nf 1 2 3 4\n");
    let found = explained(&scene, &pixel_view(8), &[([2, 3], [0; 4]), ([5, 3], [0; 4]), ([2, 4], [255, 0, 0, 255])]);
    assert_eq!(found, [Some(Explanation::SamplePosition), None, None]);
}

#[test]
fn only_a_true_tie_in_depth_explains_the_other_surface() {
    for (gap, expected) in [(0.0, Some(Explanation::DepthTie)), (0.001, None)] {
        let behind = format!("v 0 0 -{gap} 0 1 0\nv 9 0 -{gap} 0 1 0\nv 0 9 -{gap} 0 1 0\n");
        let scene = model(&format!("v 0 0 0 1 0 0\nv 9 0 0 1 0 0\nv 0 9 0 1 0 0\n{behind}f 1 2 3\nf 4 5 6\n"));
        let view = View { shading: Shading::Unlit, ..pixel_view(8) };
        let first = drawn(&scene, &view, &Rules::STANDARD).pixel(1, 6);
        assert_eq!(first, Some([255, 0, 0, 255]), "of two at one depth, the first stays");
        assert_eq!(explained(&scene, &view, &[([1, 6], [0, 255, 0, 255])]), [expected]);
    }
}

#[test]
fn only_a_close_threshold_explains_the_other_band() {
    let scene = model("v -9 -9 0\nv 30 -9 0\nv -9 30 0\nf 1 2 3\n");
    let lit = |n_dot_l: f64| {
        let lights = vec![Light::directional(dvec3((1.0 - n_dot_l * n_dot_l).sqrt(), 0.0, n_dot_l))];
        View { shading: Shading::Toon, lights, ..pixel_view(4) }
    };
    let brighter = crate::trace(&scene, &lit(0.4), [1, 1]).unwrap().color;
    assert_eq!(explained(&scene, &lit(0.333), &[([1, 1], brighter)]), [Some(Explanation::Threshold)]);
    assert_eq!(explained(&scene, &lit(0.32), &[([1, 1], brighter)]), [None]);
    let text = crate::trace(&scene, &lit(0.3162), [1, 1]).unwrap().to_string();
    assert!(text.contains("in all        0.3162") && text.contains("banded        0.2000"), "{text}");
}

#[test]
fn only_layers_that_are_close_to_rounding_the_other_way_explain_a_larger_difference() {
    let pane = |z: u32| format!("v -9 -9 -0.{z}\nv 30 -9 -0.{z}\nv -9 30 -0.{z}\nf -3 -2 -1\n");
    let scene = model(&(0..6).map(pane).collect::<String>());
    // Each of the six layers adds so many levels of red.
    let adding = |levels: f32| {
        let mut view = View { shading: Shading::Unlit, ..pixel_view(4) };
        (view.material.kd, view.material.opacity) = (Some(Vec3::X * levels / 20.0), Some(20.0 / 255.0));
        view
    };
    let brighter = drawn(&scene, &adding(11.0), &Rules::STANDARD).pixel(1, 1).unwrap();
    assert_eq!(explained(&scene, &adding(10.48), &[([1, 1], brighter)]), [Some(Explanation::Rounding)]);
    assert_eq!(explained(&scene, &adding(10.4), &[([1, 1], brighter)]), [None]);
}
