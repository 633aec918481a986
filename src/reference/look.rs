//! Interpolates a triangle's vertices for the look's shaders.

use crate::frame::{Program, Shape};
use crate::shade::{
    Fragment, Geometry, LookFragment, Record, Uniforms, Vertex, shade_look, shade_look_gouraud, shade_scenery, uv_sets,
};
use crate::view::Shading;

/// The premultiplied colour and alpha.
pub fn shade(
    uniforms: Uniforms,
    fragment: &Fragment<f32>,
    vertices: &[Vertex<f32>; 3],
    record: &mut Option<&mut Record>,
) -> [f32; 4] {
    let (draw, weights) = (uniforms.draw, fragment.weights(uniforms, record));
    let corners = vertices.map(|Vertex { index, position, normal }| Geometry {
        position,
        normal,
        tangent: if draw.uses_tangents() { uniforms.eye_tangent(0.0, &index) } else { [0.0; 4].into() },
        color: draw.mesh.colors.get(index as usize).map(|&color| color.into()),
    });
    let geometry = Geometry {
        position: weights.mix3(corners.map(|corner| corner.position)),
        normal: weights.mix3(corners.map(|corner| corner.normal)),
        tangent: weights.mix4(corners.map(|corner| corner.tangent)),
        color: fragment.vertex_color(uniforms, weights),
    };
    let maps = fragment.sampler(uniforms, weights);
    let at_pixel = LookFragment { geometry, is_front: fragment.is_front, threshold_shift: fragment.threshold_shift };
    match (draw.program, draw.shape) {
        (Program::Scenery, _) => shade_scenery(uniforms, &maps, &geometry.position, record),
        (_, Shape::Surface(Shading::Gouraud)) => {
            let uvs_of =
                |vertex: u32| uv_sets(uniforms).map(|table| table.map_or([0.0; 2], |uvs| uvs[vertex as usize]));
            let with_uvs = [0, 1, 2].map(|corner| (corners[corner], uvs_of(vertices[corner].index)));
            shade_look_gouraud(uniforms, &maps, &at_pixel, (&with_uvs, weights), record)
        }
        _ => shade_look(uniforms, &maps, &at_pixel, record),
    }
}
