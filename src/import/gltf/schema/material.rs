//! The JSON of materials and their textures.

use std::collections::BTreeMap;

use super::json::{Color, FromJson, Reader, objects};
use crate::import::gltf::fault::Checked;

objects! {
    pub struct Material {
        "name" => name: Option<String>,
        "pbrMetallicRoughness" => pbr: MetallicRoughness,
        "normalTexture" => normal_texture: TextureInfo,
        "occlusionTexture" => occlusion_texture: TextureInfo,
        "emissiveTexture" => emissive_texture: TextureInfo,
        "emissiveFactor" => emissive_factor: Color = Color([0.0; 4]),
        "alphaMode" => alpha_mode: String = "OPAQUE".into(),
        "alphaCutoff" => alpha_cutoff: f32 = 0.5,
        "doubleSided" => double_sided: bool,
        "extensions" / "KHR_materials_unlit" => unlit: Option<()>,
        "extensions" / "KHR_materials_emissive_strength" / "emissiveStrength" => emissive_strength: f32 = 1.0,
        "extensions" / "KHR_materials_pbrSpecularGlossiness" => specular_glossiness: Option<SpecularGlossiness>,
        "extensions" / "KHR_techniques_webgl" / "technique" => technique: Option<usize>,
        "extensions" / "KHR_techniques_webgl" / "values" => technique_values: Values,
        "extensions" / "KHR_materials_common" / "technique" => common_technique: String,
        "extensions" / "KHR_materials_common" / "values" => common_values: Values,
        /// The draft `KHR_technique_webgl` kept them in the material itself, as glTF 1.0 did.
        "values" => own_values: Values,
        "extensions" / "KHR_materials_ior" / "ior" => ior: f32 = 1.5,
        "extensions" / "KHR_materials_specular" => specular: Specular,
        "extensions" / "KHR_materials_clearcoat" => clearcoat: Clearcoat,
        "extensions" / "KHR_materials_sheen" => sheen: Sheen,
        "extensions" / "KHR_materials_transmission" => transmission: Transmission,
        "extensions" / "KHR_materials_volume" => volume: Volume,
        "extensions" / "KHR_materials_iridescence" => iridescence: Iridescence,
        "extensions" / "KHR_materials_anisotropy" => anisotropy: Anisotropy,
    }

    pub struct MetallicRoughness {
        "baseColorFactor" => base_color_factor: Color,
        "baseColorTexture" => base_color_texture: TextureInfo,
        "metallicFactor" => metallic_factor: f32 = 1.0,
        "roughnessFactor" => roughness_factor: f32 = 1.0,
        "metallicRoughnessTexture" => metallic_roughness_texture: TextureInfo,
    }

    pub struct SpecularGlossiness {
        "diffuseFactor" => diffuse_factor: Color,
        "diffuseTexture" => diffuse_texture: TextureInfo,
        "specularFactor" => specular_factor: Color,
        "glossinessFactor" => glossiness_factor: f32 = 1.0,
        "specularGlossinessTexture" => specular_glossiness_texture: TextureInfo,
    }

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

    /// A shader of the file's own. Only the defaults of its uniforms are read.
    pub struct Technique {
        "uniforms" => uniforms: BTreeMap<String, Uniform>,
    }

    pub struct Uniform {
        /// The value for materials that pass none.
        "value" => value: Value,
    }

    pub struct TextureInfo {
        "index" => index: Option<usize>,
        "texCoord" => tex_coord: usize,
        /// Only a normal map has this.
        "scale" => scale: f32 = 1.0,
        /// Only an occlusion map has this.
        "strength" => strength: f32 = 1.0,
        "extensions" / "KHR_texture_transform" => transform: Option<TextureTransform>,
    }

    pub struct TextureTransform {
        "offset" => offset: [f32; 2],
        "rotation" => rotation: f32,
        "scale" => scale: [f32; 2] = [1.0; 2],
        "texCoord" => tex_coord: Option<usize>,
    }

    pub struct Texture {
        "sampler" => sampler: Option<usize>,
        "source" => source: Option<usize>,
        "extensions" / "EXT_texture_webp" / "source" => webp: Option<usize>,
        "extensions" / "KHR_texture_basisu" / "source" => ktx2: Option<usize>,
        "extensions" / "MSFT_texture_dds" / "source" => dds: Option<usize>,
        "extensions" / "EXT_texture_avif" / "source" => avif: Option<usize>,
    }

    pub struct Sampler {
        "magFilter" => mag_filter: Option<usize>,
        "minFilter" => min_filter: Option<usize>,
        "wrapS" => wrap_s: Option<usize>,
        "wrapT" => wrap_t: Option<usize>,
    }

    pub struct Image {
        "uri" => uri: String,
        "bufferView" => buffer_view: Option<usize>,
    }
}

impl TextureInfo {
    /// The texture is looked up with the attribute `TEXCOORD_n`, for this n.
    pub fn uv_set(&self) -> usize {
        self.transform.as_ref().and_then(|transform: &TextureTransform| transform.tex_coord).unwrap_or(self.tex_coord)
    }
}

impl Texture {
    /// The images to try, in order. AVIF cannot be decoded, and is tried only so that the warning can name it.
    pub fn images(&self) -> impl Iterator<Item = usize> + use<> {
        [self.webp, self.ktx2, self.source, self.dds, self.avif].into_iter().flatten()
    }
}

/// What a material passes to a shader of its own, by the uniforms' names.
pub type Values = BTreeMap<String, Value>;

/// Only the shader knows a uniform's type, so the value is read as each type that matters.
pub struct Value {
    pub color: Checked<Color>,
    pub texture: Checked<TextureInfo>,
    /// Old exporters give a texture as its bare index, perhaps in a list. Any whole number looks like that.
    pub bare_texture: Option<TextureInfo>,
}

impl FromJson for Value {
    fn absent() -> Self {
        Self { color: FromJson::absent(), texture: FromJson::absent(), bare_texture: None }
    }

    fn read(&mut self, json: &str, reader: &mut Reader) -> Checked<()> {
        let index = json.trim_matches(['[', ']']).trim().parse().ok();
        self.bare_texture = index.map(|index: usize| TextureInfo { index: Some(index), ..TextureInfo::default() });
        self.color.read(json, reader)?;
        self.texture.read(json, reader)
    }
}
