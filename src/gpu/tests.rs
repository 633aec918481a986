use std::mem::offset_of;

use glam::dvec4;
use wgpu::naga;

use super::shaders::Source;
use super::uniforms::{FrameUniform, InstanceUniform, LightUniform, MapUniform, MaterialUniform};
use super::*;
use crate::picture::Difference;
use crate::testing::{asset, small_view};
use crate::{Overlays, Samples, Scene, Shading, View};

fn draw(gpu: &Gpu, scene: &Scene, view: &View) -> Result<Picture> {
    GpuRenderer::new(gpu.clone()).draw(&Frame::panes(scene, view)?[0])
}

#[test]
fn both_forms_of_the_shaders_type_check() {
    for has_clip_distances in [true, false] {
        assert_eq!(Source::built_in(has_clip_distances).validate().unwrap().entry_points.len(), 10);
    }
}

#[test]
fn the_uniforms_are_laid_out_as_naga_lays_them() {
    let module = Source::built_in(true).validate().unwrap();
    let layout_of = |name: &str| {
        let (_, found) = module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name)).unwrap();
        let naga::TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
        (
            members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize)).collect::<Vec<_>>(),
            *span as usize,
        )
    };
    macro_rules! assert_layout {
        ($name:literal, $rust:ty, $alignment:literal: $($field:ident),*) => {
            let (fields, span) = layout_of($name);
            assert_eq!(fields, [$((stringify!($field).to_owned(), offset_of!($rust, $field))),*]);
            assert_eq!(span.next_multiple_of($alignment), size_of::<$rust>());
        };
    }
    assert_layout!("Light", LightUniform, 1: place, strength);
    assert_layout!("Frame", FrameUniform, 1: projection, eye_from_window, world_from_eye, viewer, size, ambient, lights, section_planes);
    assert_layout!("Map", MapUniform, 16: scale, offset, is_clamped);
    assert_layout!("Material", MaterialUniform, 1: ka, ns, kd, opacity, ks, stroke_width, ke, stroke_depth_bias, diffuse_map, opacity_map);
    assert_layout!("Instance", InstanceUniform, 1: modelview, normal_matrix);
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
fn a_dense_mesh_is_drawn_whole_with_its_near_side_first() {
    let mut text = String::new();
    for (i, j) in (0..=200).flat_map(|i| (0..=150).map(move |j| (i, j))) {
        let [x, y, z] = crate::math::Axis::Y.orbit(1.8 * f64::from(i), 1.1 * f64::from(j) - 80.0).0.to_array();
        text += &format!("v {x} {y} {z}\n");
        text += if i > 0 && j > 0 { "f -153 -2 -1 -152\n" } else { "" };
    }
    let (gpu, scene) = (Gpu::headless(false).unwrap(), crate::testing::model(&text));
    let view = View { size: [400, 300], section_planes: vec![dvec4(-1.0, 0.0, 0.0, 0.5)], ..View::default() };
    let (frame, mut renderer) = (&Frame::panes(&scene, &view).unwrap()[0], GpuRenderer::new(gpu.clone()));
    let batches = Batcher::new(&gpu, frame, &mut renderer.uniforms, &mut renderer.geometry).run();
    assert_eq!(batches.iter().map(|batch| batch.range.len()).sum::<usize>(), 60_000);
    assert_eq!(
        (batches.len(), batches[0].range.start, batches[7].range.end),
        (8, 0, 60_000),
        "the view is from +x, +y, +z"
    );
    assert!(crate::Renderer::on(Some(gpu)).compare(&scene, &view).unwrap().agree);
}

#[test]
fn a_lost_device_is_an_error() {
    let (gpu, scene) = (Gpu::headless(false).unwrap(), asset("rocket.obj"));
    let mut renderer = GpuRenderer::new(gpu.clone());
    let frame = &Frame::panes(&scene, &small_view()).unwrap()[0];
    renderer.draw(frame).unwrap();
    gpu.device.destroy();
    let _ = gpu.device.poll(wgpu::PollType::wait_indefinitely());
    assert!(renderer.draw(frame).unwrap_err().to_string().contains("device was lost"));
}
