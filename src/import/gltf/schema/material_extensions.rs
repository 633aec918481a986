//! The JSON of the `KHR_materials_…` extensions that add to a metallic-roughness material.

use super::json::{Color, FromJson, objects};
use super::material::TextureInfo;
use crate::import::gltf::fault::Checked;

objects! {
    pub struct Specular {
        "specularFactor" => factor: f32 = 1.0,
        "specularTexture" => texture: TextureInfo,
        "specularColorFactor" => color_factor: Color,
        "specularColorTexture" => color_texture: TextureInfo,
    }

    pub struct Clearcoat {
        "clearcoatFactor" => factor: f32,
        "clearcoatTexture" => texture: TextureInfo,
        "clearcoatRoughnessFactor" => roughness_factor: f32,
        "clearcoatRoughnessTexture" => roughness_texture: TextureInfo,
        "clearcoatNormalTexture" => normal_texture: TextureInfo,
    }

    pub struct Sheen {
        "sheenColorFactor" => color_factor: Color = Color([0.0; 4]),
        "sheenColorTexture" => color_texture: TextureInfo,
        "sheenRoughnessFactor" => roughness_factor: f32,
        "sheenRoughnessTexture" => roughness_texture: TextureInfo,
    }

    pub struct Transmission {
        "transmissionFactor" => factor: f32,
        "transmissionTexture" => texture: TextureInfo,
    }

    pub struct Volume {
        "thicknessFactor" => thickness_factor: f32,
        "thicknessTexture" => thickness_texture: TextureInfo,
        /// Exporters write the largest `f64` for no attenuation.
        "attenuationDistance" => attenuation_distance: f64 = f64::INFINITY,
        "attenuationColor" => attenuation_color: Color,
    }

    pub struct Iridescence {
        "iridescenceFactor" => factor: f32,
        "iridescenceTexture" => texture: TextureInfo,
        "iridescenceIor" => ior: f32 = 1.3,
        "iridescenceThicknessMinimum" => thickness_minimum: f32 = 100.0,
        "iridescenceThicknessMaximum" => thickness_maximum: f32 = 400.0,
        "iridescenceThicknessTexture" => thickness_texture: TextureInfo,
    }

    pub struct Anisotropy {
        "anisotropyStrength" => strength: f32,
        "anisotropyRotation" => rotation: f32,
        "anisotropyTexture" => texture: TextureInfo,
    }
}
