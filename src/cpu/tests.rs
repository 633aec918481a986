use std::sync::Arc;

use fearless_simd::Level;
use glam::{DVec3, Vec3, dvec4};
use proptest::prelude::*;

use super::meshlets::cache::FRAMES_WITHOUT_MESHLETS;
use super::*;
use crate::frame::{Frame, Rules, Shape};
use crate::instruction_set::capped_at;
use crate::limits::PICTURE_SIDE;
use crate::math::{Bounds, Camera};
use crate::passes::Passes;
use crate::picture::{Difference, Picture};
use crate::scene::{Alpha, Material, Mesh, MipLevel, Primitive, Slot, Texture};
use crate::testing::{asset, direction, model, seeded, small_view};
use crate::testing_frames::{Dice, frame, pixel_view, scene_of, tessellated_plane};
use crate::{Background, Light, Overlays, Samples, Scene, Shading, View, reference, render, trace};

/// Every instruction set that this processor has.
fn levels() -> Vec<Level> {
    let mut levels: Vec<Level> = ["", "avx2", "sse4.2", "sse2"].map(capped_at).into();
    levels.dedup_by_key(|level| format!("{level:?}"));
    assert!(levels.len() > 1 || !cfg!(target_arch = "x86_64"), "only {levels:?} would be tried");
    levels
}

fn renderer_at(level: Level) -> CpuRenderer {
    let mut renderer = CpuRenderer::default();
    renderer.level = level;
    renderer
}

/// After one frame has been drawn, makes the renderer build meshlets as further frames would, and waits for them.
fn make_meshlets(renderer: &mut CpuRenderer, frame: &Frame) {
    (0..FRAMES_WITHOUT_MESHLETS).for_each(|_| _ = renderer.meshlets.for_draws_of(frame));
    renderer.wait_for_meshlets();
}

fn meshlets_drawn(renderer: &CpuRenderer) -> usize {
    renderer.tiles.iter().map(|tile| tile.meshlets_drawn()).sum()
}

/// Holds the pipeline to the reference's bytes. Returns how many pixels and meshlets were drawn.
fn check(frame: &Frame, view: &View, level: Level) -> (usize, usize) {
    let (mut expected, mut picture, mut renderer) = (Picture::default(), Picture::default(), renderer_at(level));
    let drawn = reference::draw(frame, &Rules::STANDARD, &mut expected);
    for stage in ["without meshlets", "with meshlets"] {
        let count = renderer.draw(frame, &mut picture);
        let difference = Difference::between(&picture, &expected, 0);
        assert!(
            picture == expected && count == drawn,
            "{stage} on {level:?}: {difference}, {count} of {drawn}\n{view:?}"
        );
        make_meshlets(&mut renderer, frame);
    }
    (drawn, meshlets_drawn(&renderer))
}

/// It runs on threads with small stacks, as a user's unoptimised tests have. `tests/run` runs it unoptimised too.
#[test]
fn the_bytes_are_the_references() {
    const STACK: usize = 512 << 10;
    let pools = [1, 2, 5]
        .map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build().unwrap());
    let (cases, rings, sizes) =
        if cfg!(optimized) { (300, 48, [[150, 110], [333, 250]]) } else { (24, 24, [[70, 50], [140, 70]]) };
    let (levels, case, meshlets, covered) =
        (levels(), std::cell::Cell::new(0), std::cell::Cell::new(0), std::cell::Cell::new(0));
    proptest!(seeded(cases), |(mut dice in Dice::any())| {
        let (scene, size) = (dice.scene(rings, false), dice.pick(&sizes));
        let view = View { overlays: Overlays { edges: dice.chance(0.15), ..Overlays::default() }, ..dice.view(size) };
        let (frame, level) = (frame(&scene, &view), levels[case.replace(case.get() + 1) % levels.len()]);
        let (drawn, more) = pools[dice.pick(&[0, 1, 2])].install(|| check(&frame, &view, level));
        meshlets.set(meshlets.get() + more);
        covered.set(covered.get() + drawn);
    });
    assert!(meshlets.get() > 3 * cases as usize && covered.get() > 500 * cases as usize, "{meshlets:?} {covered:?}");
}

/// Every pass is held to the reference too. As above, the stacks are small, and `tests/run` runs it unoptimised as well.
#[test]
fn with_any_look_the_bytes_are_the_references() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).stack_size(512 << 10).build().unwrap();
    let (cases, size) = if cfg!(optimized) { (120, [110, 80]) } else { (4, [40, 30]) };
    let (levels, purposes) = (levels(), std::sync::Mutex::new(std::collections::BTreeSet::new()));
    proptest!(seeded(cases), |(mut dice in Dice::any())| {
        let (scene, view) = (dice.scene_with(Dice::extended_material, 24, false), dice.view_with_look(size));
        let (frame, level) = (frame(&scene, &view), dice.pick(&levels));
        pool.install(|| {
            let mut draw = |pass: &Frame, picture: &mut Picture| {
                purposes.lock().unwrap().insert(pass.purpose.name());
                check(pass, &view, level);
                renderer_at(level).draw(pass, picture);
                Ok(())
            };
            check(&Passes::default().run(&frame, &mut draw).unwrap(), &view, level);
        });
    });
    assert!(purposes.lock().unwrap().len() >= if cfg!(optimized) { 4 } else { 1 }, "{purposes:?}");
}

/// A thicket of short lines, perhaps twice in two colours, with a pane through its middle.
fn thicket(dice: &mut Dice, is_doubled: bool, alpha: Alpha) -> Scene {
    const LINES: u32 = 12_000;
    let mut mesh = Mesh::empty("thicket".into(), Bounds { min: DVec3::splat(-1.0), max: DVec3::splat(1.0) });
    for _ in 0..LINES {
        let start = (dice.color() * 2.0 - 1.0).as_dvec3() * DVec3::new(1.0, 1.0, 0.1);
        let ends = [start, start + dice.direction() * 0.05].map(|end| mesh.push_position(end));
        mesh.segments.push(ends);
    }
    mesh.push_part(Primitive::Lines, Arc::new(Material::plain("first", Vec3::X)), 0..LINES);
    if is_doubled {
        mesh.segments.extend_from_within(..);
        mesh.push_part(Primitive::Lines, Arc::new(Material::plain("second", Vec3::Y)), LINES..2 * LINES);
    }
    let pane = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.3], [0.0, 1.0, 0.15]].map(|corner| mesh.push_position(corner.into()));
    mesh.triangles.push(pane);
    mesh.normals = vec![[0.0, 0.0, 1.0, 0.0]; mesh.positions.len()];
    let glass = Material { alpha, opacity: 0.5, ..Material::plain("pane", Vec3::Z) };
    mesh.push_part(Primitive::Triangles, Arc::new(glass), 0..1);
    (mesh.triangle_lines, mesh.segment_lines) = (vec![1], vec![1; mesh.segments.len()]);
    scene_of(mesh)
}

#[test]
fn lines_keep_their_ties_and_the_depths_that_later_draws_need() {
    let camera = Camera::look_at(DVec3::Z * 4.0, DVec3::ZERO, DVec3::Y, 45.0, 1.2);
    let viewpoint = crate::Viewpoint::default().with_camera(camera);
    proptest!(seeded(2), |(mut dice in Dice::any())| {
        for (is_doubled, alpha) in [(true, Alpha::Ignored), (false, Alpha::Ignored), (false, Alpha::Blended)] {
            let scene = thicket(&mut dice, is_doubled, alpha);
            for samples in [Samples::One, Samples::Four] {
                let view = View { samples, viewpoint, size: [60, 50], ..View::default() };
                let (_, meshlets) = check(&frame(&scene, &view), &view, dice.pick(&levels()));
                prop_assert!(meshlets > 50);
            }
        }
    });
}

#[test]
fn gouraud_clamps_at_the_vertex() {
    proptest!(seeded(20), |(mut dice in Dice::any())| {
        let mut view = View { shading: Shading::Gouraud, ambient: dice.pick(&[0.1, 0.6, 3.0]), ..small_view() };
        let light = |dice: &mut Dice| Light { strength: dice.pick(&[0.5, 2.0]), ..Light::directional(dice.direction()) };
        view.lights = vec![light(&mut dice), light(&mut dice)];
        let mut frame = frame(&asset("rocket.obj"), &view);
        let (kd, ke) = (dice.color() - dice.pick(&[0.0, 0.0, 0.5]), dice.color() * dice.pick(&[0.0, 0.0, 0.5]));
        let material = Arc::new(Material { kd, ke, ks: dice.color(), ..Material::plain("bright", dice.color()) });
        frame.draws.iter_mut().for_each(|draw| draw.material = material.clone());
        prop_assert!(check(&frame, &view, dice.pick(&levels())).0 > 500);
    });
}

/// Maps that lie alike share their taps, and channels of one picture their texels. Those that nearly do must not.
#[test]
fn maps_share_their_work_only_where_it_is_the_same() {
    proptest!(seeded(if cfg!(optimized) { 60 } else { 4 }), |(mut dice in Dice::any())| {
        let (mut material, mut map) = (dice.material(), dice.map(Slot::Color));
        for slot in Slot::CORE {
            let other = dice.map(slot);
            let MipLevel { size, texels } = &map.texture.levels[0];
            let inverse = texels.iter().map(|texel| texel.map(|byte| !byte)).collect();
            match dice.pick(&[0, 1, 2, 3, 4, 5, 6]) {
                0 => map.texture = Arc::new(Texture::new(*size, inverse, other.texture.color_space)),
                1 => map.texture = other.texture,
                2 => map.texture_from_uv = other.texture_from_uv,
                3 => map.wrap = other.wrap,
                4 => map.is_nearest ^= true,
                5 => map.uses_second_uvs ^= true,
                _ => map.channel = other.channel,
            }
            material.maps[slot] = dice.chance(0.8).then(|| map.clone());
        }
        let (material, view) = (Arc::new(material), View { size: [90, 70], ..View::default() });
        let mut frame = frame(&dice.scene(8, true), &view);
        for draw in frame.draws.iter_mut().filter(|draw| matches!(draw.shape, Shape::Surface(_))) {
            (draw.material, draw.is_textured) = (material.clone(), true);
        }
        prop_assert!(check(&frame, &view, dice.pick(&levels())).0 > 0);
    });
}

/// Edge functions are cut down to 32 bits, which is hardest where edges are longest.
#[test]
fn triangles_may_span_the_longest_picture() {
    let scene = model("v -1 -1 0\nv 1 -0.9 0.5\nv 0.99 1 0\nv -1 0.7 -0.5\nv 0.3 0 0.9\nf 1 2 3\nf 1 3 4\nf 2 5 4\n");
    for size in [[PICTURE_SIDE, 70], [130, PICTURE_SIDE]] {
        let mut view = View { size, ..pixel_view(2) };
        let window = [-1.0, 1.0, -1.0, 1.0].into();
        view.viewpoint =
            view.viewpoint.with_camera(Camera { vrp: DVec3::ZERO, vpn: DVec3::Z, vup: DVec3::Y, focal: 4.0, window });
        let (drawn, _) = check(&frame(&scene, &view), &view, capped_at(""));
        assert!(drawn > (size[0] * size[1]) as usize * 3 / 4, "{drawn}");
    }
}

#[test]
fn a_picture_that_is_drawn_into_again_keeps_nothing_of_the_last_frame() {
    let scene = asset("rocket.obj");
    proptest!(seeded(3), |(mut dice in Dice::any())| {
        let (mut renderer, mut reused) = (CpuRenderer::default(), Picture::default());
        for _ in 0..20 {
            let background = dice.pick(&[Background::default(), Background::default(), Background::Transparent]);
            let mut view = View { size: dice.pick(&[[700, 400], [700, 400], [400, 700]]), background, ..View::default() };
            let target = dice.direction() * dice.pick(&[4.0, 30.0]);
            view.viewpoint = view.viewpoint.with_camera(Camera::look_at(DVec3::Z * 20.0, target, DVec3::Y, 40.0, 1.5));
            let (frame, mut fresh) = (frame(&scene, &view), Picture::default());
            renderer.draw(&frame, &mut reused);
            renderer.draw(&frame, &mut fresh);
            prop_assert_eq!(&reused, &fresh);
            if dice.chance(0.2) {
                reused.pixels_mut().fill([1; 4]);
            }
        }
    });
}

#[test]
fn what_is_hidden_or_out_of_view_is_skipped() {
    let (plane, view) = (tessellated_plane(100, 4.0, 1), View { size: [400, 300], ..View::default() });
    let wall = model("v -5 -5 3\nv 5 -5 3\nv 5 5 3\nv -5 5 3\nf 1 2 3 4\n");
    let meshlets_at = |is_walled: bool, target: DVec3| {
        let camera = Camera::look_at(target + DVec3::Z * 20.0, target, DVec3::Y, 30.0, 4.0 / 3.0);
        let view =
            View { viewpoint: view.viewpoint.with_camera(camera), near: Some(1.0), far: Some(40.0), ..view.clone() };
        let mut frame = frame(&plane, &view);
        if is_walled {
            let mut draw = crate::testing_frames::frame(&wall, &view).draws.remove(0);
            draw.ids = frame.triangle_count()..frame.triangle_count() + 2;
            frame.draws.push(draw);
        }
        let mut renderer = CpuRenderer::default();
        renderer.draw(&frame, &mut Picture::default());
        assert_eq!(meshlets_drawn(&renderer), 0, "a single picture pays for no meshlets");
        make_meshlets(&mut renderer, &frame);
        renderer.draw(&frame, &mut Picture::default());
        meshlets_drawn(&renderer)
    };
    let whole = meshlets_at(false, DVec3::ZERO);
    assert!(whole >= 20_000 / 128);
    assert_eq!(meshlets_at(true, DVec3::ZERO), 0);
    assert!((1..whole / 2).contains(&meshlets_at(false, DVec3::X * 8.0)));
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
fn trace_gives_the_rendered_colour_and_the_values_behind_it() {
    proptest!(seeded(if cfg!(optimized) { 100 } else { 10 }), |(mut dice in Dice::any())| {
        let (scene, view) = (dice.scene(8, false), dice.view([150, 110]));
        let picture = render(&scene, &view).unwrap();
        for _ in 0..30 {
            let [x, y] = view.size.map(|side| (dice.unit() * side as f32) as u32);
            let traced = trace(&scene, &view, [x, y]).unwrap();
            prop_assert_eq!(Some(traced.color), picture.pixel(x, y));
            for fragment in traced.fragments.iter().filter(|fragment| fragment.vertices.len() == 3) {
                // The weights must mix the corners into the point that is seen at the pixel's centre.
                let corners = fragment.vertices.iter().map(|vertex| glam::Vec4::from(vertex.clip));
                let point: glam::Vec4 = corners.zip(&fragment.barycentrics).map(|(corner, &weight)| corner * weight).sum();
                let place = [(1.0 + point.x / point.w) * 75.0, (1.0 - point.y / point.w) * 55.0];
                let reach: f32 = fragment.barycentrics.iter().map(|weight| weight.abs()).sum();
                prop_assert!((place[0] - x as f32 - 0.5).abs().max((place[1] - y as f32 - 0.5).abs()) < 0.02 * reach, "{place:?}");
            }
            // Where one opaque fragment has the whole pixel, its terms must add up to the colour that was drawn.
            let visible: Vec<_> = traced.fragments.iter().filter(|fragment| fragment.visible).collect();
            if let ([only], [.., 255]) = (&visible[..], traced.color)
                && let (Some(terms), 255, true) = (&only.lighting, only.color[3], only.samples.len() == 1 && view.samples == Samples::One)
            {
                for channel in 0..3 {
                    let linear = (terms.emission[channel] + terms.ambient[channel] + terms.diffuse[channel] + terms.specular[channel]).clamp(0.0, 1.0);
                    let srgb = if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
                    let expected = 255.0 * if view.gamma == crate::Gamma::Srgb { srgb } else { linear };
                    prop_assert!((f32::from(picture.pixel(x, y).unwrap()[channel]) - expected).abs() < 0.51);
                }
            }
        }
    });
}

#[test]
fn a_warm_renderer_allocates_nothing_in_an_orbit() {
    let strokes = model("v 0 0 0 1 0 0\nv 2 0 1 0 1 0\nv 1 2 0 0 0 1\nv 1 1 2 1 1 0\nf 1 2 3\nl 1 4 2\np 3 4\n");
    // Allocations are counted on one thread, so everything has to run on it.
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        for scene in [asset("planet.obj"), asset("building.toml"), asset("knot.obj"), strokes] {
            let cut =
                View { shading: Shading::Phong, section_planes: vec![dvec4(-1.0, 0.2, 0.1, 1.5)], ..small_view() };
            let at = |degrees: f64| {
                frame(&scene, &View { viewpoint: cut.viewpoint.with_angles([degrees, 20.0]), ..cut.clone() })
            };
            let orbit: Vec<Frame> = (0..12).map(|step| at(30.0 * f64::from(step))).collect();
            let (mut renderer, mut picture) = (CpuRenderer::default(), Picture::default());
            let mut count = || {
                let draw = |frame: &Frame| {
                    renderer.draw(frame, &mut picture);
                    renderer.wait_for_meshlets();
                };
                allocation_counter::measure(|| orbit.iter().for_each(draw)).count_total
            };
            assert!(count() > 0);
            // Meshlets come during the first orbit, so the lists that they need grow during the second.
            count();
            assert_eq!(count(), 0);
        }
    });
}
