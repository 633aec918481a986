//! What the GPU draws, also on an adapter with small limits or few features.

use std::f64::consts::TAU;

use glam::{DVec3, dvec4};
use proptest::prelude::*;

use super::batches::Batcher;
use super::geometry::Geometry;
use super::{Gpu, GpuRenderer};
use crate::error::Result;
use crate::frame::Frame;
use crate::picture::{Difference, Picture};
use crate::testing::{asset, model, seeded, small_view};
use crate::testing_frames::{Dice, frame};
use crate::{Overlays, Renderer, Samples, Scene, Shading, View};

fn draw(gpu: &Gpu, scene: &Scene, view: &View) -> Result<Picture> {
    GpuRenderer::new(gpu.clone()).draw(&Frame::panes(scene, view)?[0])
}

#[test]
fn section_planes_cut_alike_without_clip_distances() {
    let gpu = Gpu::headless(false).unwrap();
    let (mut lacking, scene) = (gpu.clone(), asset("rocket.obj"));
    lacking.has_clip_distances = false;
    for (shading, samples) in [(Shading::Phong, Samples::Four), (Shading::Gouraud, Samples::One)] {
        let whole = View { shading, samples, ..small_view() };
        let cut =
            View { section_planes: vec![dvec4(0.3, -1.0, 0.2, 0.4), dvec4(0.0, 0.1, -1.0, 0.5)], ..whole.clone() };
        let masked = draw(&lacking, &scene, &cut).unwrap();
        assert!(Difference::between(&masked, &draw(&gpu, &scene, &whole).unwrap(), 2).differing > 500);
        assert!(Difference::between(&masked, &draw(&gpu, &scene, &cut).unwrap(), 2).differing <= 4);
    }
}

#[test]
fn a_mesh_over_the_buffer_limit_is_split() {
    let gpu = Gpu::headless(false).unwrap();
    let mut small = gpu.clone();
    small.limits.max_buffer_size = 3000;
    let view = View { overlays: Overlays { edges: true, ..Overlays::default() }, ..small_view() };
    for scene in ["planet.obj", "knot.obj"].map(asset) {
        let frame = &Frame::panes(&scene, &view).unwrap()[0];
        assert!(frame.draws.iter().all(|draw| Geometry::default().chunks(&small, draw).len() > 5));
        assert_eq!(draw(&small, &scene, &view).unwrap(), draw(&gpu, &scene, &view).unwrap());
    }
}

#[test]
fn a_picture_over_the_texture_limit_is_drawn_in_tiles() {
    let gpu = Gpu::headless(false).unwrap();
    let (mut small, scene) = (gpu.clone(), asset("rocket.obj"));
    small.limits.max_texture_dimension_2d = 64;
    let view = View { shading: Shading::Toon, section_planes: vec![dvec4(0.0, -1.0, 0.0, 1.0)], ..small_view() };
    assert!(
        Difference::between(&draw(&small, &scene, &view).unwrap(), &draw(&gpu, &scene, &view).unwrap(), 2).differing
            <= 8
    );
}

#[test]
fn geometry_is_uploaded_once_and_instances_share_a_draw_call() {
    let (gpu, scene) = (Gpu::headless(false).unwrap(), asset("building.toml"));
    let mut renderer = GpuRenderer::new(gpu.clone());
    let mut opaque_batches = |time| {
        let frame = Frame::panes(&scene, &View { time, ..small_view() }).unwrap().remove(0);
        let batches = Batcher::new(&gpu, &frame, &mut renderer.uniforms, &mut renderer.geometry).run();
        let opaque = batches.iter().filter(|batch| batch.draw.pass == crate::scene::Pass::Opaque);
        opaque.map(|batch| (batch.chunk.vertices[0].clone(), batch.instances)).collect::<Vec<_>>()
    };
    let first = opaque_batches(0.0);
    assert_eq!(first, opaque_batches(1.0));
    assert_eq!(first.iter().map(|batch| batch.1).max(), Some(8), "sixteen chairs, half of them mirrored");
}

#[test]
fn of_two_dense_floors_in_one_place_the_first_stays() {
    let mut text = String::new();
    // The second has −0 where the first has 0, in its coordinates and in its faces' normals.
    for (level, color, face) in [("0", "1 0 0", "f -131 -130 -1 -2\n"), ("-0", "0 1 0", "f -130 -1 -2 -131\n")] {
        for (i, j) in (0..=128).flat_map(|i| (0..=128).map(move |j| (i, j))) {
            text += &format!("v {i} {level} {j} {color}\n{}", if i > 0 && j > 0 { face } else { "" });
        }
    }
    let (gpu, scene) = (Gpu::headless(false).unwrap(), model(&text));
    let mut view = View { shading: Shading::Unlit, projection: crate::math::Projection::Orthographic, ..small_view() };
    view.viewpoint = view.viewpoint.with_angles([0.0, 90.0]);
    let (frame, mut renderer) = (frame(&scene, &view), GpuRenderer::new(gpu));
    for _ in 0..6 {
        let picture = renderer.draw(&frame).unwrap();
        let count = |color| picture.pixels().iter().filter(|&&pixel| pixel == color).count();
        assert!(
            scene.triangles() == 65_536
                && count([255, 0, 0, 255]) > 8000
                && picture.pixels().iter().all(|pixel| pixel[1] < 70)
        );
    }
}

/// `tests/run` runs this on SwiftShader too.
#[test]
fn later_frames_of_a_dense_mesh_agree_with_its_first() {
    // A closed ring of 24,576 triangles about the y axis.
    let (around, across) = (64, 192);
    let grid = || (0..around).flat_map(move |i| (0..across).map(move |j| (i, j)));
    let position = |(i, j): (u32, u32)| {
        let [turn, angle] = [(i, around), (j, across)].map(|(step, steps)| TAU * f64::from(step) / f64::from(steps));
        DVec3::new(turn.cos(), 0.0, turn.sin()) * (2.0 + 0.7 * angle.cos()) + DVec3::Y * 0.7 * angle.sin()
    };
    let two_triangles = |(i, j): (u32, u32)| {
        let [a, b, c, d] =
            [(i, j), (i, j + 1), (i + 1, j + 1), (i + 1, j)].map(|(i, j)| i % around * across + j % across);
        [[a, b, c], [a, c, d]]
    };
    let ring =
        crate::MeshBuilder::new(grid().map(|at| position(at).to_array())).triangles(grid().flat_map(two_triangles));
    let (frame, gpu) = (frame(&ring.build().unwrap(), &small_view()), Gpu::headless(false).unwrap());
    let mut renderer = GpuRenderer::new(gpu);
    let first = renderer.draw(&frame).unwrap();
    assert!(first.pixels().iter().filter(|&&pixel| pixel != frame.background).count() > 1000);
    for number in 2..=5 {
        assert_eq!(renderer.draw(&frame).unwrap(), first, "frame {number}");
    }
}

#[test]
fn random_materials_agree_with_the_reference() {
    let renderer = std::cell::RefCell::new(Renderer::on(Some(Gpu::headless(false).unwrap())));
    proptest!(seeded(30), |(mut dice in Dice::any())| {
        let (scene, view) = (dice.scene(12, true), dice.view([200, 150]));
        let found = renderer.borrow_mut().compare(&scene, &view).unwrap();
        prop_assert!(found.agree, "{found}\n{view:?}");
    });
}

#[test]
fn random_looks_and_extensions_agree_with_the_reference() {
    let renderer = std::cell::RefCell::new(Renderer::on(Some(Gpu::headless(false).unwrap())));
    proptest!(seeded(12), |(mut dice in Dice::any())| {
        let (scene, view) = (dice.scene_with(Dice::extended_material, 12, true), dice.view_with_look([160, 120]));
        let found = renderer.borrow_mut().compare(&scene, &view).unwrap();
        prop_assert!(found.agree, "{found}\n{view:?}");
    });
}
