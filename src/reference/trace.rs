//! Every fragment at one pixel, with the values that the pipeline's stages had on the way.

use glam::{DVec3, DVec4, Vec4};

use super::pixel_query::{pieces, triangles_near};
use super::setup::{Nudge, Setup};
use super::target::{Depths, Pixel, Sample};
use super::traced::{Blocker, ClipStage, Lighting, TracedFragment, TracedShadow, TracedVertex};
use super::triangle::Triangle;
use crate::clip::{SutherlandHodgman, between, cyrus_beck};
use crate::frame::{Frame, Planes, Rules, Shape, Side};
use crate::picture::{Rgba, unpremultiply};
use crate::scene::{Numbering, Pass, Primitive, Scene, Slot};
use crate::shade::{
    Record, ShadowRecord, Uniforms, Vector, Vector4, Weights, average, stroke_planes, to_bytes, to_window,
};

/// The pixel's premultiplied colour, and its fragments from the nearest. `scene` is what the frame was made from.
pub fn trace(scene: &Scene, frame: &Frame, rules: &Rules, pixel: Pixel) -> (Rgba, Vec<TracedFragment>) {
    let mut samples = vec![Sample::cleared(frame); frame.samples];
    // For each sample, the fragments that have a share in it.
    let mut showing: Vec<Vec<usize>> = vec![Vec::new(); frame.samples];
    let mut traced: Vec<TracedFragment> = Vec::new();
    let mut latest = None;
    let triangles =
        triangles_near(frame, &[pixel]).remove(0).into_iter().filter_map(|id| Triangle::transform(frame, id));
    for (_, setup) in triangles.flat_map(|triangle| pieces(&triangle, rules, Nudge::NONE)) {
        let (depths, draw, mut record) = (setup.depths_in(pixel, [0; 2]), setup.triangle.draw(), Record::default());
        if depths == [None; 4] {
            continue;
        }
        let color = setup.shader().color_at(pixel.map(|side| side as f32 + 0.5), 0.0, Some(&mut record));
        let bytes = to_bytes(color);

        // The pieces of a clipped triangle, and the two halves of a line or point, are one thing to the reader.
        let identity = Some((draw.ids.start, setup.triangle.primitive));
        if std::mem::replace(&mut latest, identity) != identity {
            traced.push(describe(scene, &setup, rules, pixel, depths, record, bytes));
        }
        let index = traced.len() - 1;
        for (number, sample) in samples.iter_mut().enumerate() {
            traced[index].samples.extend(depths[number].map(|_| number));
            if sample.merge(depths[number], color, draw.pass, rules.blending) {
                showing[number].retain(|_| draw.pass == Pass::Blended && bytes[3] < 255);
                showing[number].push(index);
            }
        }
        traced[index].samples.sort_unstable();
    }
    showing.iter().flatten().for_each(|&index| traced[index].visible = true);
    traced.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    (average(samples.iter().map(|sample| sample.color)), traced)
}

fn describe(
    scene: &Scene,
    setup: &Setup,
    rules: &Rules,
    pixel: Pixel,
    depths: Depths,
    record: Record,
    color: Rgba,
) -> TracedFragment {
    let (triangle, Uniforms { frame, draw }) = (&setup.triangle, setup.triangle.uniforms);
    let is_surface = matches!(draw.shape, Shape::Surface(_));
    let origin = draw.mesh.origin(if is_surface { Primitive::Triangles } else { Primitive::Lines }, triangle.primitive);
    let (line, element) = match draw.mesh.numbering {
        Numbering::Lines => (origin, None),
        Numbering::Elements(name) => (None, origin.map(|number| format!("{name} {number}"))),
        Numbering::Indices => (None, origin.map(|number| format!("element {number}"))),
    };
    let mut vertices: Vec<TracedVertex> =
        triangle.vertices().iter().map(|&index| vertex(triangle.uniforms, index)).collect();
    vertices.iter_mut().zip(&record.corner_colors).for_each(|(vertex, &color)| vertex.color = Some(color));

    let (sample, stored_depth) =
        (0..).zip(depths).find_map(|(sample, depth)| Some((sample, f64::from(depth?)))).unwrap_or_default();
    let [_, within] = rules.sample(sample, frame.samples);
    let place = [0, 1].map(|axis| f64::from(pixel[axis]) + f64::from(within[axis]) / 16.0);

    let texel_of = |slot: Slot| record.maps.iter().find(|map| map.slot == slot.name()).map(|map| map.texel);
    let with_opacity =
        |opacity: [f32; 4]| Vec4::from(texel_of(Slot::Color).unwrap_or([1.0; 4])).with_w(opacity[3]).into();
    let [r, g, b, opacity] = record.color;
    TracedFragment {
        file: draw.mesh.file.to_string_lossy().into(),
        line,
        element,
        node: draw.node.map(|node| scene.nodes[node].label.clone()).filter(|label| !label.is_empty()),
        visible: false,
        material: draw.material.name.clone(),
        front_facing: !is_surface || setup.side == Side::Front,
        samples: Vec::new(),
        depth: 1.0 - stored_depth,
        world: frame.unproject(place, stored_depth).into(),
        clipping: clip_stages(triangle),
        barycentrics: record.weights[..vertices.len()].to_vec(),
        vertices,
        normal: is_surface.then(|| record.normal.unwrap_or_else(|| normal_at(setup, record.weights))),
        unmapped_normal: record.unmapped_normal,
        vertex_color: record.vertex_color,
        uv: record.maps.first().map(|map| map.uv),
        texel: texel_of(Slot::Opacity).map(with_opacity).or(texel_of(Slot::Color)),
        maps: record.maps,
        lighting: record.terms.map(|[emission, ambient, diffuse, specular]| Lighting {
            emission,
            ambient,
            diffuse,
            specular,
            lights: record.lights,
            material: [draw.material.ambient(), draw.material.kd, draw.material.ks].map(Into::into),
            metal: record.metal,
            banding: record.banding,
        }),
        look: record.look_terms,
        shadows: record.shadows.iter().map(|shadow| traced_shadow(scene, frame, shadow)).collect(),
        linear: [r, g, b],
        opacity,
        color: unpremultiply(color),
    }
}

/// A shadow map is a frame too, so what is in the way is found by tracing one of its pixels.
fn traced_shadow(
    scene: &Scene,
    frame: &Frame,
    &ShadowRecord { light, visibility, darkest }: &ShadowRecord,
) -> TracedShadow {
    let nearest = darkest.and_then(|(map, texel): (usize, Pixel)| {
        let (_, fragments) = trace(scene, &frame.plan.shadow_maps[map], &Rules::STANDARD, texel);
        fragments.into_iter().find(|fragment| fragment.visible)
    });
    let blocker = nearest.map(|TracedFragment { file, line, element, node, world, .. }| Blocker {
        file,
        line,
        element,
        node,
        world,
    });
    TracedShadow { light, visibility, blocker }
}

/// The normal that Phong shading would interpolate.
fn normal_at(Setup { triangle, side, .. }: &Setup, weights: [f32; 3]) -> [f32; 3] {
    let normals = [0, 1, 2].map(|corner| triangle.uniforms.vertex(0.0, &triangle.vertices()[corner]).normal);
    (Weights(weights).mix3(normals).unit_or_zero(1e-12) * if *side == Side::Front { 1.0 } else { -1.0 }).first()
}

/// From the back ends' reversed depth to the course's, −w to w.
fn as_in_the_course(clip: Vec4) -> Vec4 {
    clip.with_z(clip.w - 2.0 * clip.z)
}

fn vertex(uniforms: Uniforms, index: u32) -> TracedVertex {
    let Uniforms { frame, draw } = uniforms;
    let eye: Vector<f32> = uniforms.eye_position(Vector4::from(draw.mesh.positions[index as usize]).xyz());
    let window = to_window(uniforms.clip_position(eye), frame.extent());
    let clip = as_in_the_course(uniforms.clip_position(eye).to_array().into());
    TracedVertex {
        model: draw.mesh.model_from_stored().transform_point3(draw.mesh.position(index).as_dvec3()).into(),
        eye: (DVec3::from(eye.first().map(f64::from)) - DVec3::Z * frame.eye_shift).into(),
        clip: clip.into(),
        normalised: (clip.truncate() / clip.w).into(),
        window: [window.x, window.y, 1.0 - window.z],
        color: None,
    }
}

fn clip_stages(triangle: &Triangle) -> Vec<ClipStage> {
    let planes = match triangle.draw().shape {
        Shape::Surface(_) => triangle.planes(),
        Shape::Stroke(style) => stroke_planes(triangle.uniforms, style),
    };
    let in_clip_space = |index: &u32| triangle.uniforms.project(0.0_f32, index).to_array().map(f64::from);
    let whole: Vec<[f64; 4]> = triangle.vertices().iter().map(in_clip_space).collect();
    let mut before = whole.clone();
    let stage = |count: usize| {
        let after: Vec<[f64; 4]> = match whole[..] {
            [start, end] => cyrus_beck([start, end], &planes[..count])
                .into_iter()
                .flatten()
                .map(|t| between(start, end, t))
                .collect(),
            _ => SutherlandHodgman::default().clip(&whole, &planes[..count]).to_vec(),
        };
        let names = Planes::FRUSTUM_NAMES;
        ClipStage {
            plane: names.get(count - 1).map_or_else(|| format!("section {}", count - names.len()), |&name| name.into()),
            polygon: after.iter().map(|&corner| as_in_the_course(DVec4::from(corner).as_vec4()).into()).collect(),
            cuts: std::mem::replace(&mut before, after) != before,
        }
    };
    (1..=planes.len()).map(stage).collect()
}
