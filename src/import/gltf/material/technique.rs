//! `KHR_techniques_webgl`: materials that bring their own GLSL. That is not run. The uniforms' names tell enough for
//! what such files mostly are, photogrammetry tiles whose shader only shows a texture.

use crate::import::gltf::fault::Checked;
use crate::import::gltf::schema::{Document, Material, TechniqueValues, TextureInfo};

/// Bounds the search, which is made for every primitive. Real shaders have about ten.
const MOST_UNIFORMS: usize = 100;

/// The texture that a technique seems to show. A material that also has a standard colour texture is drawn with that.
pub fn color_texture<'a>(document: &'a Document, material: &'a Material) -> Option<&'a TextureInfo> {
    let values = values(material)?;
    let uniforms = document.techniques.get(values.technique).into_iter().flat_map(|technique| &technique.uniforms);
    let defaults = uniforms.map(|(name, uniform)| (name, &uniform.texture));
    let as_texture = |(name, value): (&'a String, &'a Checked<TextureInfo>)| {
        Some((name, value.as_ref().ok().filter(|info: &&TextureInfo| info.index.is_some())?))
    };
    let textures = values.textures.iter().chain(defaults).take(MOST_UNIFORMS).filter_map(as_texture);
    let colored = textures.filter(|(name, _)| !mentions(name, &["normal", "bump", "specular"]));
    colored.min_by_key(|(name, _)| !names_color(name)).map(|(_, info)| info)
}

/// The colour that a technique seems to paint with, where the material has no standard one.
pub fn color(material: &Material) -> Option<[f32; 4]> {
    let values = values(material).filter(|_| material.pbr.base_color_factor.0 == [1.0; 4])?;
    values.colors.iter().find_map(|(name, color)| Some(color.as_ref().ok().filter(|_| names_color(name))?.0))
}

fn values(material: &Material) -> Option<&TechniqueValues> {
    let has_standard_texture = material.pbr.base_color_texture.index.is_some();
    material.technique.as_ref().filter(|_| !has_standard_texture && material.specular_glossiness.is_none())
}

fn names_color(name: &str) -> bool {
    mentions(name, &["diffuse", "base", "albedo"]) || name.trim_start_matches("u_").eq_ignore_ascii_case("color")
}

fn mentions(name: &str, words: &[&str]) -> bool {
    words.iter().any(|word: &&str| name.to_ascii_lowercase().contains(word))
}
