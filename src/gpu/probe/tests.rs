//! No software adapter truncates, takes coarse derivatives or follows Direct3D. Shaders that imitate each stand in.

use glam::{DVec3, dvec3};

use super::drawing::{Probe, SIDE, source};
use super::experiments::{measure, rules_of};
use crate::frame::{Derivative, Frame, Rules, Snapping};
use crate::gpu::{Gpu, GpuRenderer};
use crate::testing_frames::frame;
use crate::{Difference, MeshBuilder, MeshMaterial, Picture, Samples, Shading, View, reference};

/// Replaces text that must be there.
fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "there is no {old}");
    text.replace(old, new)
}

/// The frame as the GPU draws it, with one shader file replaced.
fn drawn_with(gpu: &Gpu, file: &str, wgsl: &str, frame: &Frame) -> Picture {
    let (mut renderer, folder) = (GpuRenderer::new(gpu.clone()), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join(file), wgsl).unwrap();
    renderer.load_shaders(folder.path()).unwrap();
    renderer.draw(frame).unwrap()
}

/// The reference must draw the picture under the `right` rules, and clearly not under the `wrong` ones.
fn assert_follows(picture: &Picture, frame: &Frame, right: Rules, wrong: Rules) {
    let [by_right, by_wrong] = [right, wrong].map(|rules| {
        let mut ours = Picture::default();
        reference::draw(frame, &rules, &mut ours);
        Difference::between(&ours, picture, 2).differing
    });
    assert!(by_wrong > 200 && by_right < by_wrong / 20, "{by_right} and {by_wrong} pixels differ for {right:?}");
}

/// WGSL for `snap`, which moves a clip position to a grid. The adapter's grid is no coarser, so it moves nothing more.
fn snap_function(bits: u32, snapping: [Snapping; 2], picture_size: &str) -> String {
    let [x, y] = snapping.map(|way| match way {
        Snapping::Nearest => "round",
        Snapping::Floor => "floor",
        Snapping::Ceiling => "ceil",
    });
    format!(
        "fn snap(clip: vec4f) -> vec4f {{
            let steps_per_unit = {picture_size} * vec2f(0.5, -0.5) * {};
            let top_left = vec2f(-1.0, 1.0);
            let steps = (clip.xy / clip.w - top_left) * steps_per_unit;
            return vec4f((vec2f({x}(steps.x), {y}(steps.y)) / steps_per_unit + top_left) * clip.w, clip.zw);
        }}",
        1 << bits
    )
}

/// Slivers from black to white, so thin that snapping their corners changes the colour at a pixel.
fn slivers() -> Frame {
    let positions = (0..2000).map(|i| [f64::from(i) / 1000.0, f64::from(i % 2), 0.0]);
    let mesh = MeshBuilder::new(positions)
        .colors((0..2000).map(|i| [(i / 2 % 2) as f32; 3]))
        .triangles((0..1998).map(|i| [i, i + 1, i + 2]));
    let view = View { size: [120, 90], shading: Shading::Unlit, samples: Samples::One, ..View::default() };
    frame(&mesh.build().unwrap(), &view)
}

#[test]
fn snapping_is_measured_and_the_reference_then_agrees() {
    use Snapping::{Ceiling, Floor, Nearest};
    let (gpu, frame) = (Gpu::headless(false).unwrap(), slivers());
    let own = measure(&gpu).unwrap();
    // The first is Direct3D's way: to the nearest step, with the attributes moved along.
    let ways = [
        (own.subpixel_bits, [Nearest; 2]),
        (own.subpixel_bits, [Floor; 2]),
        (4, [Floor, Ceiling]),
        (4, [Ceiling, Nearest]),
    ];
    for (subpixel_bits, snapping) in ways {
        let probe = edited(source(gpu.has_clip_distances), "vec4f(corner.clip, 1.0)", "snap(vec4f(corner.clip, 1.0))")
            + &snap_function(subpixel_bits, snapping, &format!("vec2f({SIDE})"));
        let measured = rules_of(&Probe::new(&gpu, &probe).unwrap()).unwrap();
        assert_eq!(measured, Rules { subpixel_bits, snapping, interpolates_snapped: true, ..own });

        let projected = "frame.projection * vec4f(position, 1.0)";
        let surface = edited(include_str!("../../../shaders/surface.wgsl"), projected, &format!("snap({projected})"))
            + &snap_function(subpixel_bits, snapping, "frame.size");
        let wrong = match snapping {
            [Nearest, Nearest] => Rules { interpolates_snapped: false, ..measured },
            _ => Rules { snapping: [Nearest; 2], ..measured },
        };
        assert_follows(&drawn_with(&gpu, "surface.wgsl", &surface, &frame), &frame, measured, wrong);
    }
}

/// WGSL for the derivative of `value` along an axis, in a shader where `place` is the fragment's place in the picture.
/// To make it coarse, the other derivative first carries the value to the block's first or second row or column.
fn derivative_of(value: &str, axis: usize, way: Derivative, place: &str) -> String {
    let (along, other) = [("x", "y"), ("y", "x")][axis];
    let own_line = format!("(floor({place}.{other}) % 2.0)");
    let line = match way {
        Derivative::Fine => &own_line,
        Derivative::CoarseFirst => "0.0",
        Derivative::CoarseSecond => "1.0",
    };
    format!("dpd{along}Fine({value} + ({line} - {own_line}) * dpd{other}Fine({value}))")
}

/// A textured floor with a slanted horizon. Near that, the mip level changes quickly both across and down.
fn floor_of_noise() -> Frame {
    let mut noise = Picture::blank([64, 64]);
    for (index, texel) in (0_u32..).zip(noise.pixels_mut()) {
        let [r, g, b, _] = (index * index).wrapping_mul(2_654_435_761).to_be_bytes();
        *texel = [r, g, b, 255];
    }
    let corners: [[f32; 2]; 4] = [[-30.0, -2.0], [30.0, -2.0], [30.0, -30.0], [-30.0, -30.0]];
    let floor = MeshBuilder::new(corners.map(|[x, z]| [x, 0.0, z]))
        .uvs(corners.map(|[x, z]| [0.2 * x, 0.2 * z]))
        .material(MeshMaterial::new([1.0; 3]).texture(noise))
        .triangles([[0, 1, 2], [0, 2, 3]]);
    let mut view = View { size: [160, 120], shading: Shading::Unlit, samples: Samples::One, ..View::default() };
    let viewpoint = &mut view.viewpoint;
    (viewpoint.eye, viewpoint.vrp, viewpoint.vup) =
        (Some(DVec3::Y), Some(dvec3(0.0, 0.0, -8.0)), Some(dvec3(1.0, 1.0, 0.0)));
    frame(&floor.build().unwrap(), &view)
}

#[test]
fn coarse_derivatives_are_measured_and_the_reference_then_agrees() {
    use Derivative::{CoarseFirst, CoarseSecond, Fine};
    let gpu = Gpu::headless(false).unwrap();
    let own = measure(&gpu).unwrap();
    let frame = floor_of_noise();
    for derivatives in [[CoarseFirst; 2], [CoarseSecond; 2], [Fine, CoarseFirst], [CoarseSecond, Fine]] {
        let imitated = |wgsl: &str, value: &str, place: &str| {
            let [across, down] = [0, 1].map(|axis| derivative_of(value, axis, derivatives[axis], place));
            let marked = edited(wgsl, &format!("dpdxFine({value})"), "ACROSS");
            edited(&marked, &format!("dpdyFine({value})"), &down).replace("ACROSS", &across)
        };
        let probe = imitated(source(gpu.has_clip_distances), "product", "in.clip");
        let measured = rules_of(&Probe::new(&gpu, &probe).unwrap()).unwrap();
        assert_eq!(measured, Rules { derivatives, ..own });

        let footprint = "Footprint(in.uv, dpdxFine(in.uv), dpdyFine(in.uv))";
        let surface = edited(include_str!("../../../shaders/surface.wgsl"), "footprint_of(in.uv)", footprint);
        let picture = drawn_with(&gpu, "surface.wgsl", &imitated(&surface, "in.uv", "in.clip"), &frame);
        assert_follows(&picture, &frame, measured, own);
    }
}
