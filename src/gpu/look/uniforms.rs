//! The structures of `look_bindings.wgsl`. A test checks the layouts against naga's.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec4};

use super::extension_maps::{ExtensionMaps, SLOTS};
use crate::frame::{Draw, Frame};
use crate::gpu::uniforms::{MapUniform, padded_columns};
use crate::limits::LIGHTS;
use crate::scene::{Extensions, RadianceMap};
use crate::shade::integrals;

/// Six for each light, and one for the environment's key light.
const SHADOW_MAPS: usize = 6 * LIGHTS + 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ColoredLightUniform {
    pub place: [f32; 4],
    pub cone: [f32; 4],
    pub color: [f32; 3],
    pub falloff: f32,
    pub shadows: [u32; 2],
    padding: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ShadowUniform {
    pub map_from_eye: [f32; 16],
    pub size: [f32; 2],
    pub texel_size: f32,
    pub depth_per_texel: f32,
    pub radius: u32,
    pub first_row: u32,
    padding: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct LookUniform {
    pub environment_from_eye: [[f32; 4]; 3],
    pub occlusion_from_eye: [f32; 16],
    pub backdrop_from_eye: [f32; 16],
    pub fade_from_eye: [f32; 16],
    pub key: [f32; 3],
    pub ambient: f32,
    pub background: [f32; 3],
    pub exposure: f32,
    pub cleared: [f32; 4],
    pub key_shadows: [u32; 2],
    pub occlusion_texel_size: f32,
    pub backdrop_white: f32,
    pub light_count: u32,
    pub has_linear_alpha: u32,
    padding: [u32; 2],
    pub levels: [[f32; 4]; RadianceMap::LEVELS],
    /// Toon shading has the environment's key light as one more.
    pub lights: [ColoredLightUniform; LIGHTS + 1],
    pub shadows: [ShadowUniform; SHADOW_MAPS],
    pub integrals: [[f32; 4]; 256],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ExtensionsUniform {
    pub head_on: [f32; 3],
    pub specular_strength: f32,
    pub sheen_color: [f32; 3],
    pub sheen_roughness: f32,
    pub attenuation: [f32; 3],
    pub thickness: f32,
    pub clearcoat: f32,
    pub clearcoat_roughness: f32,
    pub clearcoat_normal_scale: f32,
    pub transmission: f32,
    pub ior: f32,
    pub iridescence: f32,
    pub iridescence_ior: f32,
    pub anisotropy: f32,
    pub iridescence_thickness: [f32; 2],
    pub anisotropy_turn: [f32; 2],
    pub slots: [[u32; 4]; SLOTS],
    pub maps: [MapUniform; SLOTS],
}

impl LookUniform {
    /// `first_rows` says where each shadow map starts in their table.
    pub fn new(frame: &Frame, first_rows: &[u32]) -> Self {
        let (look, ends) = (&frame.look, |range: &Range<usize>| [range.start as u32, range.end as u32]);
        let mut uniform = Self {
            fade_from_eye: look.fade_from_eye.unwrap_or(Mat4::from_diagonal(Vec4::W)).to_cols_array(),
            ambient: look.ambient,
            background: look.background.into(),
            exposure: look.exposure,
            cleared: frame.background.map(|byte| f32::from(byte) / 255.0),
            light_count: look.lights.len() as u32,
            has_linear_alpha: frame.has_linear_alpha().into(),
            integrals: *integrals(),
            ..Self::zeroed()
        };
        if let Some(environment) = &look.environment {
            uniform.environment_from_eye = padded_columns(environment.map_from_eye);
            (uniform.key, uniform.key_shadows) = (environment.key.into(), ends(&environment.shadows));
            uniform.levels = environment.source.map.levels;
        }
        if let Some(image) = &look.images.occlusion {
            (uniform.occlusion_from_eye, uniform.occlusion_texel_size) =
                (image.image_from_eye.to_cols_array(), image.texel_size);
        }
        if let Some(backdrop) = &look.images.backdrop {
            (uniform.backdrop_from_eye, uniform.backdrop_white) =
                (backdrop.clip_from_eye.to_cols_array(), backdrop.white);
        }
        for (slot, light) in uniform.lights.iter_mut().zip(&look.lights) {
            (slot.place, slot.cone) = (light.place.into(), light.cone.unwrap_or(Vec4::W).into());
            (slot.color, slot.falloff, slot.shadows) =
                (light.color.into(), light.falloff.unwrap_or(-1.0), ends(&light.shadows));
        }
        let shadows = look.shadows.iter().zip(&look.images.shadow_maps).zip(first_rows);
        for (slot, ((lookup, map), &first_row)) in uniform.shadows.iter_mut().zip(shadows) {
            (slot.map_from_eye, slot.size) = (lookup.map_from_eye.to_cols_array(), map.size.map(|side| side as f32));
            (slot.texel_size, slot.depth_per_texel) = (lookup.texel_size, lookup.depth_per_texel);
            (slot.radius, slot.first_row) = (lookup.radius, first_row);
        }
        uniform
    }
}

impl ExtensionsUniform {
    pub fn new(draw: &Draw, maps: &ExtensionMaps) -> Self {
        let terms = draw.material.extensions.unwrap_or(Extensions::NONE);
        let (sine, cosine) = libm::sincosf(terms.anisotropy_rotation);
        Self {
            head_on: terms.head_on().into(),
            specular_strength: terms.specular_strength,
            sheen_color: terms.sheen_color.into(),
            sheen_roughness: terms.sheen_roughness,
            attenuation: terms.attenuation(),
            thickness: terms.thickness * draw.scale(),
            clearcoat: terms.clearcoat,
            clearcoat_roughness: terms.clearcoat_roughness,
            clearcoat_normal_scale: terms.clearcoat_normal_scale,
            transmission: terms.transmission,
            ior: terms.ior,
            iridescence: terms.iridescence,
            iridescence_ior: terms.iridescence_ior,
            anisotropy: terms.anisotropy,
            iridescence_thickness: terms.iridescence_thickness,
            anisotropy_turn: [cosine, sine],
            slots: maps.slots.map(|[index, channel]| [index, channel, 0, 0]),
            maps: std::array::from_fn(|index| {
                maps.distinct.get(index).map_or(MapUniform::zeroed(), |map| MapUniform::new(map))
            }),
        }
    }
}
