//! The JSON of materials and their textures. What is absent is `None`; the reader has the defaults.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Integer;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Material {
    pub name: Option<String>,
    pub pbr_metallic_roughness: MetallicRoughness,
    pub normal_texture: Option<TextureInfo>,
    pub occlusion_texture: Option<TextureInfo>,
    pub emissive_texture: Option<TextureInfo>,
    pub emissive_factor: [f32; 3],
    pub alpha_mode: Option<String>,
    pub alpha_cutoff: Option<f32>,
    pub double_sided: bool,
    pub extensions: MaterialExtensions,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct MetallicRoughness {
    pub base_color_factor: Option<[f32; 4]>,
    pub base_color_texture: Option<TextureInfo>,
    pub metallic_factor: Option<f32>,
    pub roughness_factor: Option<f32>,
    pub metallic_roughness_texture: Option<TextureInfo>,
}

#[derive(Default, Deserialize)]
pub struct MaterialExtensions {
    #[serde(rename = "KHR_materials_unlit")]
    pub unlit: Option<IgnoredAny>,
    #[serde(rename = "KHR_materials_emissive_strength")]
    pub emissive_strength: Option<EmissiveStrength>,
    #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
    pub specular_glossiness: Option<SpecularGlossiness>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct EmissiveStrength {
    pub emissive_strength: Option<f32>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SpecularGlossiness {
    pub diffuse_factor: Option<[f32; 4]>,
    pub diffuse_texture: Option<TextureInfo>,
    pub specular_factor: Option<[f32; 3]>,
    pub glossiness_factor: Option<f32>,
    pub specular_glossiness_texture: Option<TextureInfo>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TextureInfo {
    pub index: Integer,
    #[serde(default)]
    tex_coord: Integer,
    /// Only a normal map has this.
    pub scale: Option<f32>,
    /// Only an occlusion map has this.
    pub strength: Option<f32>,
    #[serde(default)]
    extensions: TextureInfoExtensions,
}

impl TextureInfo {
    pub fn transform(&self) -> Option<&TextureTransform> {
        self.extensions.transform.as_ref()
    }

    /// The texture is looked up with the attribute `TEXCOORD_n`, for this n.
    pub fn uv_set(&self) -> usize {
        self.transform().and_then(|transform: &TextureTransform| transform.tex_coord).unwrap_or(self.tex_coord).0
    }
}

#[derive(Default, Deserialize)]
struct TextureInfoExtensions {
    #[serde(rename = "KHR_texture_transform")]
    transform: Option<TextureTransform>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct TextureTransform {
    pub offset: [f32; 2],
    pub rotation: f32,
    pub scale: Option<[f32; 2]>,
    tex_coord: Option<Integer>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Texture {
    pub sampler: Option<Integer>,
    source: Option<Integer>,
    extensions: TextureExtensions,
}

impl Texture {
    pub fn image(&self) -> Option<Integer> {
        self.extensions.webp.source.or(self.source)
    }
}

#[derive(Default, Deserialize)]
struct TextureExtensions {
    #[serde(default, rename = "EXT_texture_webp")]
    webp: Webp,
}

#[derive(Default, Deserialize)]
struct Webp {
    source: Option<Integer>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Sampler {
    pub mag_filter: Option<Integer>,
    pub wrap_s: Option<Integer>,
    pub wrap_t: Option<Integer>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Image {
    pub uri: Option<String>,
    pub buffer_view: Option<Integer>,
}
