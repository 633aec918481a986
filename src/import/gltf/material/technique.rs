//! Materials that bring their own GLSL or name a fixed shader: `KHR_techniques_webgl`, its draft, and
//! `KHR_materials_common`. No such shader is run. The uniforms' names tell enough for what these files mostly are,
//! photogrammetry tiles whose shader only shows a texture.

use crate::import::gltf::schema::{Document, Material, TextureInfo, Value};

/// Bounds the search, which is made for every primitive. Real shaders have about ten.
const MOST_UNIFORMS: usize = 100;
/// Little of a texture would show through a colour that is darker than this.
const NEARLY_BLACK: f32 = 0.05;

/// The texture that a technique seems to show. A material that also has a standard colour texture is drawn with that.
pub fn color_texture<'a>(document: &'a Document, material: &'a Material) -> Option<&'a TextureInfo> {
    if has_standard_look(material) {
        return None;
    }
    let technique = material.technique.and_then(|index: usize| document.techniques.get(index));
    let uniforms = technique.into_iter().flat_map(|technique| &technique.uniforms);
    let defaults = uniforms.map(|(name, uniform)| (name, &uniform.value));
    let all = values(material).chain(defaults).take(MOST_UNIFORMS);
    let textures = all.filter_map(|(name, value)| Some((name, texture(name, value)?)));
    let colored = textures.filter(|(name, _)| !mentions(name, &["normal", "bump", "specular"]));
    let paint = painted(material).filter(|_| !is_constant(material));
    let shown = colored.filter(|(name, _)| match Role::of(name) {
        Role::Color | Role::Unknown => true,
        // Exporters make a picture unlit by giving it as the emission of a black surface.
        Role::Emission => paint.is_none_or(is_black),
        Role::Light => paint.is_none(),
    });
    shown.min_by_key(|(name, _)| Role::of(name)).map(|(_, info)| info)
}

/// What a texture's name says that it is for. The likeliest to hold the surface's picture comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Color,
    Unknown,
    Emission,
    /// It tells how much light reaches the surface.
    Light,
}

impl Role {
    fn of(name: &str) -> Self {
        if names_color(name) && !mentions(name, &["lightmap", "light_map", "occlusion"]) {
            Self::Color
        } else if mentions(name, &["emissi"]) {
            Self::Emission
        } else if mentions(name, &["ambient", "occlusion", "light", "reflect"]) {
            Self::Light
        } else {
            Self::Unknown
        }
    }
}

/// The colour that a technique seems to paint with, where the material has no standard one.
pub fn color(document: &Document, material: &Material) -> Option<[f32; 4]> {
    let paint @ [.., alpha] = painted(material)?;
    let tints_no_texture = is_black(paint) || is_constant(material);
    let is_replaced = tints_no_texture && color_texture(document, material).is_some();
    Some(if is_replaced { [1.0, 1.0, 1.0, alpha] } else { paint })
}

/// This fixed shader takes no notice of a diffuse colour.
fn is_constant(material: &Material) -> bool {
    material.common_technique.eq_ignore_ascii_case("CONSTANT")
}

fn is_black([red, green, blue, _]: [f32; 4]) -> bool {
    red.max(green).max(blue) < NEARLY_BLACK
}

fn painted(material: &Material) -> Option<[f32; 4]> {
    if has_standard_look(material) || material.pbr.base_color_factor.0 != [1.0; 4] {
        return None;
    }
    values(material).find_map(|(name, value)| Some(value.color.as_ref().ok().filter(|_| names_color(name))?.0))
}

fn has_standard_look(material: &Material) -> bool {
    material.pbr.base_color_texture.index.is_some() || material.specular_glossiness.is_some()
}

fn values(material: &Material) -> impl Iterator<Item = (&String, &Value)> {
    [&material.technique_values, &material.common_values, &material.own_values].into_iter().flatten()
}

fn texture<'a>(name: &str, value: &'a Value) -> Option<&'a TextureInfo> {
    // A switch such as `u_useTexture` is a whole number too, so only a few names are trusted.
    let plain_name = name.trim_start_matches("u_").to_ascii_lowercase();
    let may_be_bare = ["diffuse", "diffusetexture", "tex", "texture"].contains(&plain_name.as_str());
    let whole = value.texture.as_ref().ok().filter(|info: &&TextureInfo| info.index.is_some());
    whole.or(value.bare_texture.as_ref().filter(|_| may_be_bare))
}

fn names_color(name: &str) -> bool {
    mentions(name, &["diffuse", "base", "albedo"]) || name.trim_start_matches("u_").eq_ignore_ascii_case("color")
}

fn mentions(name: &str, words: &[&str]) -> bool {
    words.iter().any(|word: &&str| name.to_ascii_lowercase().contains(word))
}
