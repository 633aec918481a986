//! A triangle's attributes at a pixel.

use super::real::Real;
use super::record::Record;
use super::texture::{Footprint, Sampler};
use super::vector::Vector4;
use super::vertex::Uniforms;
use super::weights::Weights;
use crate::frame::Derivative;
use crate::scene::MinFilter;

/// The part of a triangle in one pixel.
pub struct Fragment<'a, R: Real> {
    /// The triangle's corners in clip space.
    pub corners: [Vector4<R>; 3],
    /// Their numbers in the mesh.
    pub vertices: &'a [R::Index; 3],
    pub is_front: R::Bool,
    /// Where it is shaded, in pixels from the top left: the pixel's centre.
    pub place: [R; 2],
    /// Moves the thresholds of toon shading, cut-outs and texture filters; 0 when drawing.
    pub threshold_shift: f32,
    /// Across, and down. They are fine, except where the reference imitates an adapter.
    pub derivatives: [Derivative; 2],
}

/// The texture coordinates that a map is laid on by.
pub fn uv_sets(uniforms: Uniforms<'_>) -> [Option<&[[f32; 2]]>; 2] {
    let draw = uniforms.draw;
    [&draw.mesh.uvs, &draw.mesh.second_uvs].map(|uvs| Some(&uvs[..]).filter(|uvs| draw.is_textured && !uvs.is_empty()))
}

impl<R: Real> Fragment<'_, R> {
    pub fn weights(&self, uniforms: Uniforms, record: &mut Option<&mut Record>) -> Weights<R> {
        let weights = Weights::at(&self.corners, self.place, uniforms.frame.extent());
        if let Some(record) = record {
            record.weights = weights.0.map(R::first);
        }
        weights
    }

    /// The vertices' colour, if they have any.
    pub fn vertex_color(&self, uniforms: Uniforms, weights: Weights<R>) -> Option<Vector4<R>> {
        let (colors, [a, b, c], kind) = (&uniforms.draw.mesh.colors, self.vertices, self.place[0]);
        if colors.is_empty() {
            return None;
        }
        Some(weights.mix4([kind.fetch(colors, a).into(), kind.fetch(colors, b).into(), kind.fetch(colors, c).into()]))
    }

    pub fn sampler<'a>(&self, uniforms: Uniforms<'a>, weights: Weights<R>) -> Sampler<'a, R> {
        let ([x, y], size) = (self.place, uniforms.frame.extent());
        let footprint = |table: &[[f32; 2]]| {
            let uvs = self.vertices.map(|vertex| x.fetch_uv(table, &vertex));
            let own = footprint_at(&self.corners, self.place, size, weights, uvs);
            if self.derivatives == [Derivative::Fine; 2] {
                return own;
            }
            // A coarse derivative is the fine one of another pixel in the block.
            let at = |place| footprint_at(&self.corners, place, size, Weights::at(&self.corners, place, size), uvs);
            let (row, column) = (line_in_block(y, self.derivatives[0]), line_in_block(x, self.derivatives[1]));
            Footprint { across: at([x, row]).across, down: at([column, y]).down, ..own }
        };
        let (material, mut footprints) = (&uniforms.draw.material, uv_sets(uniforms).map(|table| table.map(footprint)));
        // Every filter but the trilinear one changes in a step at some size of footprint, which is a threshold too.
        if material.maps.iter().any(|(_, map)| map.min_filter != MinFilter::default()) {
            for Footprint { across, down, .. } in footprints.iter_mut().flatten() {
                across.iter_mut().chain(down).for_each(|step| *step = *step * (1.0 + self.threshold_shift));
            }
        }
        Sampler { material, footprints }
    }
}

/// The texture coordinates at a pixel that has these `weights`, from those at the corners. `size` is the picture's.
#[cfg_attr(optimized, inline(always))]
pub fn footprint_at<R: Real>(
    corners: &[Vector4<R>; 3],
    [x, y]: [R; 2],
    size: [f32; 2],
    weights: Weights<R>,
    uvs: [[R; 2]; 3],
) -> Footprint<R> {
    // A GPU shades pixels in 2×2 blocks and takes differences within them, so the same neighbours are used here.
    let beside = Weights::at(corners, [other_in_block(x), y], size).mix_uv(uvs);
    let under = Weights::at(corners, [x, other_in_block(y)], size).mix_uv(uvs);
    let uv = weights.mix_uv(uvs);
    Footprint { uv, across: [beside[0] - uv[0], beside[1] - uv[1]], down: [under[0] - uv[0], under[1] - uv[1]] }
}

#[cfg_attr(optimized, inline(always))]
fn is_second_in_block<R: Real>(coordinate: R) -> R::Bool {
    (coordinate - (coordinate * 0.5).floor() * 2.0).is_at_least(1.0)
}

#[cfg_attr(optimized, inline(always))]
pub fn other_in_block<R: Real>(coordinate: R) -> R {
    R::select(is_second_in_block(coordinate), coordinate - 1.0, coordinate + 1.0)
}

/// The row or column that a derivative is taken along, for a pixel in the one at `coordinate`.
fn line_in_block<R: Real>(coordinate: R, derivative: Derivative) -> R {
    match derivative {
        Derivative::Fine => coordinate,
        Derivative::CoarseFirst => R::select(is_second_in_block(coordinate), coordinate - 1.0, coordinate),
        Derivative::CoarseSecond => R::select(is_second_in_block(coordinate), coordinate, coordinate + 1.0),
    }
}
