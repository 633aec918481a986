use glam::Vec3;
use proptest::prelude::*;

use crate::testing::{asset, model, open_files, seeded};
use crate::testing_frames::{Dice, pixel_view};
use crate::{Backend, Layer, Layers, Overlays, Renderer, Samples, Scene, Shading, View, trace};

fn layers(backend: Backend, scene: &Scene, view: &View) -> Layers {
    Renderer::new(backend).unwrap().layers(scene, view, Layer::ALL).unwrap()
}

/// Looks down −z from z = 10 at the square from 0,0 to 8,8, with a pixel for each unit.
fn from_the_front() -> View {
    let mut view = pixel_view(8);
    view.viewpoint.focal = Some(10.0);
    view
}

/// A quad over the whole height of that square.
fn strip(left: u32, right: u32, z: i32) -> String {
    format!("v {left} 0 {z}\nv {right} 0 {z}\nv {right} 8 {z}\nv {left} 8 {z}\nf -4 -3 -2 -1\n")
}

fn top_row<T: Copy>(layer: &Option<Vec<T>>) -> Vec<T> {
    layer.as_ref().unwrap()[..8].to_vec()
}

#[test]
fn each_pipeline_shows_the_nearest_surface_that_is_half_opaque() {
    let (wall, mist, glass) = (strip(1, 8, 0), strip(2, 4, 1), strip(3, 6, 2));
    let text = format!(
        "mtllib m.mtl\no glass\nusemtl glass\n{glass}o wall\nusemtl wall\nf 1 2\n{wall}o mist\nusemtl mist\n{mist}\
         o back\nusemtl wall\nv 7 0 3\nv 7 8 3\nv 8 8 3\nv 8 0 3\nf -4 -3 -2 -1\n"
    );
    let materials = b"newmtl wall\nKd 1 1 1\nnewmtl mist\nd 0.49\nnewmtl glass\nd 0.5\n";
    let scene = open_files(&[("a.obj", text.as_bytes()), ("m.mtl", materials)]).unwrap();
    assert_eq!(scene.objects(), ["glass", "wall", "mist", "back"]);
    let overlays = Overlays { edges: true, bounds: true, axes: true, ..Overlays::default() };
    let view = View { overlays, samples: Samples::Four, shading: Shading::Toon, ..from_the_front() };
    for backend in [Backend::Reference, Backend::Cpu, Backend::Gpu] {
        let layers = layers(backend, &scene, &view);
        assert_eq!(top_row(&layers.depth), [0.0, 10.0, 10.0, 8.0, 8.0, 8.0, 10.0, 7.0], "{backend:?}");
        assert_eq!(top_row(&layers.face), [-1, 2, 2, 0, 0, 0, 2, 4], "the skipped face keeps its number");
        assert_eq!(top_row(&layers.object), [-1, 1, 1, 0, 0, 0, 1, 3]);
        let normals = top_row(&layers.normal);
        assert!(normals[0] == [0.0; 3] && normals[1..] == [[0.0, 0.0, 1.0]; 7], "{normals:?}");
    }
}

#[test]
fn nodes_tell_instances_apart() {
    let text = "version = 1\nroot = 'all'\n[nodes.all]\n\
        children = [{ node = 'left' }, { node = 'right', transform = 'translate 4,0,1' }]\n\
        [nodes.left]\nmodel = 'a.obj'\n[nodes.right]\nmodel = 'a.obj'\n";
    let scene = open_files(&[("scene.toml", text.as_bytes()), ("a.obj", strip(0, 4, 0).as_bytes())]).unwrap();
    for backend in [Backend::Cpu, Backend::Gpu] {
        let objects = top_row(&layers(backend, &scene, &from_the_front()).object);
        assert_eq!([objects[0], objects[7]].map(|index| scene.objects()[index as usize]), ["left", "right"]);
    }
}

#[test]
fn lines_and_points_have_their_own_depth_and_no_face() {
    let scene = model("o dot\nv 2 2 3\np 1\no wire\nv 0 7.5 0\nv 8 7.5 4\nl 2 3\n");
    for backend in [Backend::Reference, Backend::Cpu, Backend::Gpu] {
        let layers = layers(backend, &scene, &from_the_front());
        assert_eq!(top_row(&layers.depth), [9.75, 9.25, 8.75, 8.25, 7.75, 7.25, 6.75, 6.25], "{backend:?}");
        assert_eq!((top_row(&layers.object), top_row(&layers.face)), (vec![1; 8], vec![-1; 8]));
        let on_the_dot = 6 * 8 + 2;
        assert_eq!((layers.depth.unwrap()[on_the_dot], layers.object.unwrap()[on_the_dot]), (7.0, 0));
    }
}

#[test]
fn the_pipelines_agree_on_any_frame() {
    let renderers = [Backend::Reference, Backend::Cpu, Backend::Gpu].map(|backend| Renderer::new(backend).unwrap());
    let (renderers, totals) = (std::cell::RefCell::new(renderers), std::cell::Cell::new((0, 0)));
    proptest!(seeded(if cfg!(optimized) { 60 } else { 16 }), |(mut dice in Dice::any())| {
        let (scene, view) = (dice.scene(16, true), dice.view([140, 70]));
        let draw = |renderer: &mut Renderer| renderer.layers(&scene, &view, Layer::ALL).unwrap();
        let [reference, cpu, gpu] = renderers.borrow_mut().each_mut().map(draw);
        prop_assert!(cpu == reference, "{view:?}");
        let pairs = cpu.depth.iter().flatten().zip(gpu.depth.iter().flatten());
        let (covered, differing) = totals.get();
        let covered = covered + pairs.clone().filter(|(ours, _)| **ours != 0.0).count();
        totals.set((covered, differing + pairs.filter(|(ours, theirs)| (*ours - *theirs).abs() > 0.01).count()));
    });
    let (covered, differing) = totals.get();
    assert!(covered > 20_000 && differing < covered / 100, "the GPU differs in {differing} of {covered}");
}

#[test]
fn trace_agrees_with_the_layers() {
    let mut compared = 0;
    for (name, shading) in
        [("rocket.obj", Shading::Phong), ("building.toml", Shading::Flat), ("knot.obj", Shading::Gouraud)]
    {
        let scene = asset(name);
        let transform = "mirror x; shear xy 0.3".parse().unwrap();
        let view = View { size: [40, 30], samples: Samples::One, shading, transform, ..View::default() };
        let layers = layers(Backend::Cpu, &scene, &view);
        let world_from_eye = layers.matrices.camera.axes().unwrap().as_mat3();
        for x in (10..30).step_by(2) {
            let (traced, index) = (trace(&scene, &view, [x, 15]).unwrap(), 15 * 40 + x as usize);
            let (depth, normal) = (layers.depth.as_ref().unwrap()[index], layers.normal.as_ref().unwrap()[index]);
            let Some(fragment) = traced.fragments.iter().find(|fragment| fragment.opacity >= 0.5) else {
                assert_eq!((depth, traced.layers), (0.0, None));
                continue;
            };
            let in_camera = layers.matrices.extrinsics.camera_from_world().transform_point3(fragment.world.into());
            assert!((in_camera.z / f64::from(depth) - 1.0).abs() < 1e-4, "{name}: {in_camera} {depth}");
            assert!((world_from_eye * Vec3::from(fragment.normal.unwrap())).abs_diff_eq(normal.into(), 1e-5));
            let pixel = traced.layers.unwrap();
            assert_eq!((pixel.depth, pixel.face), (depth, layers.face.as_ref().unwrap()[index]));
            compared += 1;
        }
    }
    assert!(compared > 10);
}

#[test]
fn the_normal_is_the_one_that_is_lit_with_its_map() {
    let compared = std::cell::Cell::new(0);
    proptest!(seeded(40), |(mut dice in Dice::any())| {
        let (scene, view) = (dice.scene(6, true), View { samples: Samples::One, ..dice.view([20, 20]) });
        let traced = trace(&scene, &view, [10, 10]).unwrap();
        let nearest = traced.fragments.iter().find(|fragment| !fragment.is_overlay());
        // Flat shading passes over an unlit material, but the layer has its face's normal all the same.
        let nearest = nearest.filter(|fragment| view.shading != Shading::Flat || fragment.lighting.is_some());
        if let Some(fragment) = nearest.filter(|fragment| fragment.color[3] > 128 && fragment.normal.is_some()) {
            let world_from_eye = view.camera(&scene).unwrap().axes().unwrap().as_mat3();
            let lit = world_from_eye * Vec3::from(fragment.normal.unwrap());
            prop_assert!(lit.abs_diff_eq(traced.layers.unwrap().normal.into(), 1e-5), "{lit}\n{traced}");
            compared.set(compared.get() + usize::from(fragment.unmapped_normal.is_some()));
        }
    });
    assert!(compared.get() > 0);
}

#[test]
fn a_programs_own_faces_are_numbered_from_0() {
    let corners = [[0.0, 0.0, 0.0], [8.0, 0.0, 0.0], [0.0, 8.0, 0.0], [8.0, 8.0, 0.0]];
    let scene = crate::MeshBuilder::new(corners).triangles([[0, 1, 2], [1, 3, 2]]).build().unwrap();
    let faces = Renderer::on(None).layers(&scene, &pixel_view(8), &[Layer::Face]).unwrap().face.unwrap();
    assert_eq!([faces[7 * 8], faces[7]], [0, 1]);
}
