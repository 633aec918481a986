//! Materials. ufbx gives each program's own kind under one set of names, which it calls `pbr`.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3};
use ufbx::MaterialMap;

use super::textures::{Textures, picture_name};
use crate::import::load::Load;
use crate::import::texture::conversion::{Channel, Conversion, Meaning};
use crate::scene::{Alpha, Maps, Material, MetallicRoughness, Pass, Slot};

/// Glass lets all light through, but is not to vanish.
const LEAST_OPACITY_OF_GLASS: f32 = 0.25;

#[derive(Clone)]
pub struct MappedMaterial<'a> {
    pub material: Arc<Material>,
    /// The name of the uv set that lays on each map.
    pub uv_sets: Vec<(Slot, &'a str)>,
}

pub struct Materials<'a> {
    file: &'a Path,
    textures: Textures<'a>,
    known: HashMap<u32, MappedMaterial<'a>>,
}

/// A texture of a material, and what it is taken for.
struct Link<'a> {
    slot: Slot,
    texture: &'a ufbx::Texture,
    conversion: Conversion,
}

impl<'a> Materials<'a> {
    /// Sets other threads decoding the textures, while this one reads the geometry.
    pub fn new(file: &'a Path, scene: &'a ufbx::Scene, load: &mut Load) -> Self {
        let mut textures = Textures::new(file, scene);
        let used = scene.nodes.into_iter().flat_map(|node: &ufbx::Node| &node.materials);
        for link in used.flat_map(links) {
            textures.request(link.texture, link.conversion, load);
        }
        Self { file, textures, known: HashMap::new() }
    }

    pub fn get(&mut self, source: &'a ufbx::Material, load: &mut Load) -> MappedMaterial<'a> {
        if let Some(known) = self.known.get(&source.element.typed_id) {
            return known.clone();
        }
        let (mut maps, mut uv_sets) = (Maps::default(), Vec::new());
        for Link { slot, texture, conversion } in links(source) {
            maps[slot] = self.textures.map(texture, conversion, load);
            uv_sets.extend(maps[slot].as_ref().map(|_| (slot, &*texture.uv_set)));
        }
        if source.textures.iter().any(|link: &ufbx::MaterialTexture| link.texture.file_textures.len() > 1) {
            load.warnings.say(self.file, None, "a texture is made of several pictures, and only the first is drawn");
        }
        let mut material = material(source, maps);
        if material.opacity == 0.0 {
            load.warnings.say(self.file, None, "a material is wholly transparent, so it is taken as opaque");
            material.opacity = 1.0;
        }
        // Games keep gloss in a colour map's alpha. So unless the material says that it is opacity, it only cuts out.
        if material.opacity == 1.0 && opacity_texture(source).is_none() && material.pass() == Pass::Blended {
            material.alpha = Alpha::Ignored;
        }
        let mapped = MappedMaterial { material: Arc::new(material), uv_sets };
        self.known.insert(source.element.typed_id, mapped.clone());
        mapped
    }
}

/// The picture of the first of these terms that has one.
fn texture_of<'a>(terms: &[&'a MaterialMap]) -> Option<&'a ufbx::Texture> {
    let enabled = terms.iter().filter(|term: &&&MaterialMap| term.texture_enabled);
    enabled.filter_map(|term| term.texture.as_ref()?.file_textures.into_iter().next()).next()
}

fn opacity_texture(source: &ufbx::Material) -> Option<&ufbx::Texture> {
    texture_of(&[&source.pbr.opacity, &source.fbx.transparency_color, &source.fbx.transparency_factor])
}

fn links(source: &ufbx::Material) -> Vec<Link<'_>> {
    let (pbr, fbx) = (&source.pbr, &source.fbx);
    let plain = |meaning: Meaning| Conversion::new(meaning, [0.0, 1.0]);
    let number = Meaning::Number(Channel::Luminance);
    let color = texture_of(&[&pbr.base_color, &fbx.diffuse_color]);
    // Naming the colour's picture as opacity too only says that its alpha counts.
    let opacity = opacity_texture(source).filter(|&texture| Some(picture_name(texture)) != color.map(picture_name));
    let mut all = vec![
        (Slot::Color, color, Conversion::color()),
        (Slot::Opacity, opacity, plain(Meaning::Opacity(Channel::Matte))),
        (Slot::Emission, texture_of(&[&pbr.emission_color]), Conversion::color()),
        (Slot::Normal, texture_of(&[&pbr.normal_map, &fbx.normal_map, &fbx.bump]), plain(Meaning::Normal)),
        (Slot::Occlusion, texture_of(&[&pbr.ambient_occlusion]), plain(number)),
    ];
    if source.features.pbr.enabled {
        all.push((Slot::Metallic, texture_of(&[&pbr.metalness]), plain(number)));
        all.push(match texture_of(&[&pbr.glossiness]) {
            Some(gloss) => (Slot::Roughness, Some(gloss), Conversion::new(number, [1.0, -1.0])),
            None => (Slot::Roughness, texture_of(&[&pbr.roughness]), plain(number)),
        });
    } else {
        all.push((Slot::Specular, texture_of(&[&fbx.specular_color, &fbx.specular_factor]), Conversion::color()));
    }
    all.into_iter()
        .filter_map(|(slot, texture, conversion)| Some(Link { slot, texture: texture?, conversion }))
        .collect()
}

fn value(term: &MaterialMap) -> Option<Vec3> {
    let ufbx::Vec4 { x, y, z, .. } = term.value_vec4;
    let value = if term.value_components == 1 { DVec3::splat(x) } else { DVec3::new(x, y, z) }.as_vec3();
    (term.has_value && value.is_finite()).then(|| value.max(Vec3::ZERO))
}

/// A term from 0 to 1. Some programs write a grey for it.
fn share(term: &MaterialMap) -> Option<f32> {
    value(term).map(|value: Vec3| (value.element_sum() / 3.0).min(1.0))
}

/// In FBX a texture replaces its term, where in pinhole it multiplies it. So a term that has a map is 1.
fn material(source: &ufbx::Material, maps: Maps) -> Material {
    let (pbr, fbx) = (&source.pbr, &source.fbx);
    let has_map = |slot: Slot| maps[slot].is_some();
    let scaled = |color: &MaterialMap, factor: &MaterialMap| Some(value(color)? * value(factor).unwrap_or(Vec3::ONE));
    let term = |slot: Slot, written: Option<Vec3>| if has_map(slot) { Some(Vec3::ONE) } else { written };
    let names_map = |color: &MaterialMap| texture_of(&[color]).is_some();

    // The colour under a texture that is missing was never seen, and is often black.
    let base = scaled(&pbr.base_color, &pbr.base_factor).or(scaled(&fbx.diffuse_color, &fbx.diffuse_factor));
    let base = base.filter(|&base: &Vec3| base != Vec3::ZERO || !names_map(&pbr.base_color));
    let glow = scaled(&pbr.emission_color, &pbr.emission_factor).filter(|_| !names_map(&pbr.emission_color));
    let name = if source.element.name.is_empty() { "(unnamed)" } else { &source.element.name };
    let plain = Material::plain(name, term(Slot::Color, base).unwrap_or(Vec3::splat(0.8)));

    let ns = value(&fbx.specular_exponent).map_or(plain.ns, |exponent: Vec3| exponent.x);
    let is_glossy = source.shader_type != ufbx::ShaderType::FbxLambert && ns > 1.0;
    let ks = term(Slot::Specular, scaled(&fbx.specular_color, &fbx.specular_factor)).filter(|_| is_glossy);
    let metallic_roughness = source.features.pbr.enabled.then(|| MetallicRoughness {
        metallic: if has_map(Slot::Metallic) { 1.0 } else { share(&pbr.metalness).unwrap_or(0.0) },
        roughness: if has_map(Slot::Roughness) { 1.0 } else { share(&pbr.roughness).unwrap_or(0.5) },
    });
    Material {
        ks: ks.unwrap_or(Vec3::ZERO),
        ke: term(Slot::Emission, glow).unwrap_or(Vec3::ZERO),
        ns,
        opacity: if opacity_texture(source).is_some() { 1.0 } else { opacity(source) },
        metallic_roughness,
        maps,
        ..plain
    }
}

fn opacity(source: &ufbx::Material) -> f32 {
    let (pbr, fbx) = (&source.pbr, &source.fbx);
    if source.features.pbr.enabled {
        let transmission = share(&pbr.transmission_factor).filter(|_| source.features.transmission.enabled);
        let of_glass = 1.0 - transmission.unwrap_or(0.0);
        return share(&pbr.opacity).unwrap_or(1.0) * of_glass.max(LEAST_OPACITY_OF_GLASS);
    }
    // Programs disagree on the factor and the colour of transparency, so their own result is trusted if they give it.
    let stated = source.element.props.props.iter().find(|property: &&ufbx::Prop| property.name == "Opacity");
    match stated.map(|property: &ufbx::Prop| property.value_vec4.x as f32) {
        Some(opacity @ 0.0..=1.0) => opacity,
        _ => 1.0 - share(&fbx.transparency_factor).unwrap_or(0.0) * share(&fbx.transparency_color).unwrap_or(1.0),
    }
}
