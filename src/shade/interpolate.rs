//! A triangle's attributes at a pixel.

use super::real::Real;
use super::record::Record;
use super::texture::{Footprint, Sampler};
use super::vector::{Vector, Vector4};
use super::vertex::Uniforms;
use super::weights::Weights;
use crate::scene::Slot;

/// The part of a triangle in one pixel.
pub struct Fragment<'a, R: Real> {
    /// The triangle's corners in clip space.
    pub corners: [Vector4<R>; 3],
    /// Their numbers in the mesh.
    pub vertices: &'a [R::Index; 3],
    pub is_front: R::Bool,
    /// Where it is shaded, in pixels from the top left: the pixel's centre.
    pub place: [R; 2],
    /// Moves toon's and cut-outs' thresholds; 0 when drawing.
    pub threshold_shift: f32,
}

/// The texture coordinates that a map is laid on by.
pub fn uv_sets(uniforms: Uniforms<'_>) -> [Option<&[[f32; 2]]>; 2] {
    let draw = uniforms.draw;
    [&draw.mesh.uvs, &draw.mesh.second_uvs].map(|uvs| Some(&uvs[..]).filter(|uvs| draw.is_textured && !uvs.is_empty()))
}

impl<R: Real> Fragment<'_, R> {
    #[cfg_attr(optimized, inline(always))]
    pub fn weights(&self, uniforms: Uniforms, record: &mut Option<&mut Record>) -> Weights<R> {
        let weights = Weights::at(&self.corners, self.place, uniforms.frame.extent());
        if let Some(record) = record {
            record.weights = weights.0.map(R::first);
        }
        weights
    }

    /// The vertices' colour, if they have any.
    #[cfg_attr(optimized, inline(always))]
    pub fn vertex_color(&self, uniforms: Uniforms, weights: Weights<R>) -> Option<Vector4<R>> {
        let (colors, [a, b, c], kind) = (&uniforms.draw.mesh.colors, self.vertices, self.place[0]);
        if colors.is_empty() {
            return None;
        }
        Some(weights.mix4([kind.fetch(colors, a).into(), kind.fetch(colors, b).into(), kind.fetch(colors, c).into()]))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn sampler<'a>(&self, uniforms: Uniforms<'a>, weights: Weights<R>) -> Sampler<'a, R> {
        let mut sampler = Sampler::without_maps(&uniforms.draw.material);
        if !uniforms.draw.is_textured {
            return sampler;
        }
        // A GPU shades pixels in 2×2 blocks and takes differences within them, so the same neighbours are used here.
        let ([x, y], size) = (self.place, uniforms.frame.extent());
        let beside = Weights::at(&self.corners, [other_in_block(x), y], size);
        let under = Weights::at(&self.corners, [x, other_in_block(y)], size);
        for (footprint, table) in sampler.footprints.iter_mut().zip(uv_sets(uniforms)) {
            let (Some(table), [a, b, c]) = (table, self.vertices) else { continue };
            let uvs = [x.fetch_uv(table, a), x.fetch_uv(table, b), x.fetch_uv(table, c)];
            let (uv, beside, under) = (weights.mix_uv(uvs), beside.mix_uv(uvs), under.mix_uv(uvs));
            let (across, down) = ([beside[0] - uv[0], beside[1] - uv[1]], [under[0] - uv[0], under[1] - uv[1]]);
            *footprint = Some(Footprint { uv, across, down });
        }
        sampler
    }

    /// The texture times the vertices' colour, and the alpha.
    #[cfg_attr(optimized, inline(always))]
    pub fn tint(
        &self,
        uniforms: Uniforms,
        sampler: &Sampler<R>,
        weights: Weights<R>,
        record: &mut Option<&mut Record>,
    ) -> Vector4<R> {
        let texel = self.color_texel(sampler, record);
        let (mut tint, mut alpha) = (texel.xyz(), texel.w * uniforms.draw.material.opacity);
        if let Some(color) = self.vertex_color(uniforms, weights) {
            (tint, alpha) = (tint * color.xyz(), alpha * color.w);
            if let Some(record) = record {
                record.vertex_color = Some(color.first());
            }
        }
        tint.extend(alpha)
    }

    /// The colour map's texel, with the opacity map's alpha if there is one. White without either.
    #[cfg_attr(optimized, inline(always))]
    pub fn color_texel(&self, sampler: &Sampler<R>, record: &mut Option<&mut Record>) -> Vector4<R> {
        let one = self.place[0].constant(1.0);
        let mut texel = sampler.texel(Slot::Color, record).unwrap_or(Vector::splat(one).extend(one));
        if let Some(opacity) = sampler.texel(Slot::Opacity, record) {
            texel.w = opacity.w;
        }
        texel
    }
}

#[cfg_attr(optimized, inline(always))]
fn other_in_block<R: Real>(coordinate: R) -> R {
    let is_odd = (coordinate - (coordinate * 0.5).floor() * 2.0).is_at_least(1.0);
    R::select(is_odd, coordinate - 1.0, coordinate + 1.0)
}
