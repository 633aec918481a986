//! Interpolates a list of fragments for the look's shaders, which take them sixteen at a time.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::interpolation::Interpolator;
use super::maps::MapStage;
use super::packing::packed;
use super::spans::Field;
use crate::cpu::simd::lanes::{Floats, Group, Vector4s, floats};
use crate::frame::{Program, Shape};
use crate::shade::{Corner, Geometry, LookFragment, Weights, shade_look, shade_look_gouraud, shade_scenery};
use crate::view::Shading;

#[inline(never)]
#[simd]
pub fn shade<S: Simd>(
    simd: S,
    &fragments: &Interpolator,
    maps: &MapStage<S>,
    weights: &[Weights<Floats<S>>],
    bytes: &mut [Group],
) {
    let (uniforms, spans) = (fragments.uniforms, fragments.spans);
    let (draw, [positions, normals, ..]) = (uniforms.draw, &spans.rows);
    let (uses_tangents, zero) = (draw.uses_tangents(), floats(simd, 0.0));
    for (group, (bytes, &weights)) in bytes.iter_mut().zip(weights).enumerate() {
        let (maps, position) = (maps.of_group(&draw.material, group), fragments.mix3(simd, group, positions, weights));
        if draw.program == Program::Scenery {
            *bytes = packed(shade_scenery(uniforms, &maps, &position, &mut None));
            continue;
        }
        let geometry = Geometry {
            position,
            normal: fragments.mix3(simd, group, normals, weights),
            tangent: if uses_tangents {
                fragments.mix4(simd, group, &spans.tangents, weights)
            } else {
                [zero; 4].into()
            },
            color: fragments.vertex_color(simd, group, weights),
        };
        let fragment = LookFragment { geometry, is_front: spans.is_front(simd, group), threshold_shift: 0.0 };
        *bytes = packed(match draw.shape {
            Shape::Surface(Shading::Gouraud) => {
                shade_look_gouraud(uniforms, &maps, &fragment, (&corners(simd, &fragments, group), weights), &mut None)
            }
            _ => shade_look(uniforms, &maps, &fragment, &mut None),
        });
    }
}

/// The corners of a group's triangles. What the draw does not use may be anything.
#[inline(never)]
#[simd]
fn corners<S: Simd>(simd: S, fragments: &Interpolator, group: usize) -> [Corner<Floats<S>>; 3] {
    let (spans, zero) = (fragments.spans, Vector4s::from([floats(simd, 0.0); 4]));
    let blank = Geometry { position: zero.xyz(), normal: zero.xyz(), tangent: zero, color: None };
    let mut corners = [(blank, [[zero.x; 2]; 2]); 3];
    for (corner, (geometry, uvs)) in corners.iter_mut().enumerate() {
        let mut attributes = [[zero.x; 4]; 5];
        let [[u, v], [second_u, second_v]] = &spans.uvs;
        let fields: [[&Field; 4]; 5] = [
            spans.rows[0].each_ref(),
            spans.rows[1].each_ref(),
            spans.tangents.each_ref(),
            spans.colors.each_ref(),
            [u, v, second_u, second_v],
        ];
        for (value, field) in attributes.as_flattened_mut().iter_mut().zip(fields.as_flattened()) {
            *value = spans.at_corners(simd, group, field)[corner];
        }
        let [position, normal, tangent, color, [u, v, second_u, second_v]] = attributes;
        *geometry = Geometry {
            position: Vector4s::from(position).xyz(),
            normal: Vector4s::from(normal).xyz(),
            tangent: tangent.into(),
            color: (!fragments.uniforms.draw.mesh.colors.is_empty()).then_some(color.into()),
        };
        *uvs = [[u, v], [second_u, second_v]];
    }
    corners
}
