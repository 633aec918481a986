//! The values on the way to a fragment's colour, kept for `trace`.

use serde::Serialize;

use super::real::Real;

#[derive(Default)]
pub struct Record {
    pub weights: [f32; 3],
    /// Before the normal map, if there is one.
    pub unmapped_normal: Option<[f32; 3]>,
    /// `None` under Gouraud shading, which interpolates no normal.
    pub normal: Option<[f32; 3]>,
    pub vertex_color: Option<[f32; 4]>,
    pub maps: Vec<TracedMap>,
    /// The diffuse and specular share of each light.
    pub lights: Vec<[f32; 2]>,
    pub metal: Option<TracedMetal>,
    /// The diffuse and specular light before toon's bands, and after them.
    pub banding: Option<[[f32; 2]; 2]>,
    /// Emission, ambient, diffuse and specular.
    pub terms: Option<[[f32; 3]; 4]>,
    /// Under Gouraud shading.
    pub corner_colors: Vec<[f32; 3]>,
    /// The linear colour, and alpha.
    pub color: [f32; 4],
    pub look_terms: Vec<TracedTerm>,
    pub shadows: Vec<ShadowRecord>,
}

/// One light's shadow at the fragment.
pub struct ShadowRecord {
    /// The light's number from 0, or `None` for the environment's key light.
    pub light: Option<usize>,
    pub visibility: f32,
    /// The shadow map, and the texel of it, that takes most of the light away, if any does.
    pub darkest: Option<(usize, [u32; 2])>,
}

/// Keeps a value of the look's formulas for `trace`.
#[cfg_attr(optimized, inline(always))]
pub fn note<R: Real, const N: usize>(record: &mut Option<&mut Record>, name: &'static str, values: [R; N]) {
    if let Some(record) = record {
        record.look_terms.push(TracedTerm { name, values: values.map(R::first).into() });
    }
}

/// A value that the look or a material's extension adds to the formula. The manual's page on light lists them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TracedTerm {
    /// Such as `occlusion`, `irradiance` or `clearcoat`.
    pub name: &'static str,
    /// One number, or a linear red, green and blue.
    pub values: Vec<f32>,
}

/// One of a material's maps, read for a fragment.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TracedMap {
    /// What it varies: `colour`, `opacity`, `emission`, `specular`, `shininess`, `normal`, `metallic`, `roughness`,
    /// `occlusion`, or a term of one of glTF's extensions, such as `clearcoat roughness`.
    pub slot: &'static str,
    /// The texture coordinates, with v up the picture.
    pub uv: [f32; 2],
    /// The mip level; 0 is the full size.
    pub level: f32,
    /// The filtered texture there: linear red, green and blue, and alpha.
    pub texel: [f32; 4],
}

/// The terms of the metallic-roughness formula at a fragment.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct TracedMetal {
    /// With its map applied.
    pub metallic: f32,
    /// With its map applied.
    pub roughness: f32,
    /// The terms for each light.
    pub lights: Vec<MetalLight>,
    /// The ambient light that the base colour multiplies, and the white reflection of it.
    pub studio: [f32; 2],
}

/// One light's terms in the metallic-roughness formula.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct MetalLight {
    /// The cosine of the light's angle to the normal.
    pub n_dot_l: f32,
    /// D: how many of the surface's tiny facets mirror the light to the eye.
    pub distribution: f32,
    /// V: how many of those are neither shadowed nor hidden.
    pub visibility: f32,
    /// F(0.04): the share that a non-metal reflects at this angle.
    pub fresnel: f32,
}
