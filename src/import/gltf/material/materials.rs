//! Turns the file's materials into the scene's.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::ranges::{LARGEST_TERM, fraction, level};
use super::specular_glossiness::{Converted, Terms, baked_size};
use super::textures::Textures;
use super::{extensions, technique};
use crate::error::Error;
use crate::import::gltf::data::Asset;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::{self, Document, SpecularGlossiness, TextureInfo};
use crate::import::text::quoted;
use crate::limits;
use crate::picture::Rgba;
use crate::scene::{Alpha, Channel, ColorSpace, Extensions, Map, Material, MetallicRoughness, Slot, Texture};

/// A material, and the uvs that its maps need.
#[derive(Clone)]
pub struct MappedMaterial {
    pub material: Arc<Material>,
    /// The material for a primitive whose vertex colours all have an alpha of 1. Download sites mark solid models as
    /// `BLEND`, and blended triangles cannot always be sorted, so this one is opaque if its own alpha is 1 too.
    pub if_alpha_is_one: Arc<Material>,
    /// The n of each `TEXCOORD_n` that its maps or tangents use. They become the mesh's first and second uvs.
    pub uv_sets: Vec<usize>,
}

#[derive(Default)]
pub struct Materials {
    /// The material variant that the user has chosen.
    pub variant: Option<usize>,
    textures: Textures,
    made: HashMap<Option<usize>, MappedMaterial>,
    /// Textures with their opaque copies, by the original's address. Holding the original keeps that address in use.
    opaque_copies: HashMap<*const Texture, [Arc<Texture>; 2]>,
    baked_texels: u64,
    /// What went wrong with the user's own texture. That is no fault of the file's, so it is not passed over.
    pub error: Option<Error>,
}

impl Materials {
    /// Starts decoding a material's images on other threads. Any fault is reported when the material is made.
    pub fn prepare(&mut self, asset: &mut Asset, index: usize) {
        let Some(json) = asset.document.materials.get(index) else { return };
        for (slot, info) in textures_of(asset.document, json) {
            self.textures.prepare(asset, info, color_space(slot));
        }
    }

    /// `None` asks for the default material. So does an index that the file lacks, which `place` is warned of.
    pub fn get(&mut self, asset: &mut Asset, index: Option<usize>, place: &str) -> MappedMaterial {
        let all = &asset.document.materials;
        let exists = |&index: &usize| asset.recover(entry(all, "materials", index).within(place), "it").is_some();
        let index = index.filter(exists);
        if let Some(known) = self.made.get(&index) {
            return known.clone();
        }
        let made = match index {
            Some(index) => {
                let name = all[index].name.clone().unwrap_or_else(|| format!("material-{index}"));
                self.make(asset, &all[index], &name, &format!("materials[{index}]"))
            }
            None => self.make_default(asset),
        };
        self.made.entry(index).or_insert(made).clone()
    }

    /// The user may have given a texture for the faces that have no material.
    fn make_default(&mut self, asset: &mut Asset) -> MappedMaterial {
        match asset.load.options.texture.as_ref().map(|_| asset.load.fallback_material(true).map(Arc::new)) {
            Some(Ok(material)) => {
                return MappedMaterial { if_alpha_is_one: material.clone(), material, uv_sets: vec![0] };
            }
            Some(Err(error)) => self.error = Some(error),
            None => {}
        }
        self.make(asset, &schema::Material::default(), Material::FALLBACK_NAME, "")
    }

    /// Warnings call the material `place`.
    fn make(&mut self, asset: &mut Asset, json: &schema::Material, name: &str, place: &str) -> MappedMaterial {
        let mut material = factors(asset.document, json, name);
        material.alpha = asset.recover(alpha(json).within(place), "the mode").unwrap_or(Alpha::Ignored);
        let mut uv_sets = self.add_maps(asset, json, &mut material, place);
        if takes_extensions(asset.document, json) {
            let terms = extensions::terms(json);
            let has_maps = Slot::OF_EXTENSIONS.into_iter().any(|slot: Slot| material.maps[slot].is_some());
            material.extensions = (has_maps || terms != Extensions::NONE).then_some(terms);
        }
        if uv_sets.is_empty() && material.needs_tangents() {
            uv_sets.push(0);
        }
        if let Some(glossy) = json.specular_glossiness.as_ref().filter(|_| !material.is_unlit) {
            let converted = self.convert(glossy, &mut material);
            asset.recover(converted.within(place), "the extension");
        }
        if let Some(roughness) = &mut material.maps[Slot::Roughness] {
            roughness.channel = Channel::Green;
            material.maps[Slot::Metallic] = Some(Map { channel: Channel::Blue, ..roughness.clone() });
        }
        for slot in [Slot::Emission, Slot::SpecularColor, Slot::SheenColor] {
            self.drop_alpha(&mut material.maps[slot]);
        }
        if material.alpha == Alpha::Ignored {
            material.opacity = 1.0;
            self.drop_alpha(&mut material.maps[Slot::Color]);
        }
        let has_opaque_map = || material.maps[Slot::Color].as_ref().is_none_or(|map: &Map| map.texture.is_opaque);
        // An alpha that was computed is often a rounding short of 1.
        let is_solid = material.alpha == Alpha::Blended && material.opacity > 0.99999 && has_opaque_map();
        let solid = is_solid.then(|| Arc::new(Material { alpha: Alpha::Ignored, opacity: 1.0, ..material.clone() }));
        let material = Arc::new(material);
        MappedMaterial { if_alpha_is_one: solid.unwrap_or_else(|| material.clone()), material, uv_sets }
    }

    /// Gives the material its maps, and returns the uv sets that they use.
    fn add_maps(
        &mut self,
        asset: &mut Asset,
        json: &schema::Material,
        material: &mut Material,
        place: &str,
    ) -> Vec<usize> {
        let mut uv_sets: Vec<usize> = Vec::new();
        for (slot, info) in textures_of(asset.document, json) {
            let map = self.textures.map(asset, info, color_space(slot)).within(place);
            let Some(map) = asset.recover(map, "the map").flatten() else { continue };
            let number = uv_sets.iter().position(|&set: &usize| set == info.uv_set()).unwrap_or(uv_sets.len());
            if number == 2 {
                let (name, map) = (quoted(material.name.as_bytes()), slot.name());
                asset.warn("third uvs", || format!("the {map} map of {name} needs a third uv set, so it is left out"));
                continue;
            }
            if number == uv_sets.len() {
                uv_sets.push(info.uv_set());
            }
            material.maps[slot] = Some(Map { uses_second_uvs: number == 1, channel: extensions::channel(slot), ..map });
        }
        uv_sets
    }

    /// Turns a specular-glossiness material into a metallic-roughness one. On entry, Kd and the colour map hold its
    /// diffuse colour, and the specular map holds glossiness in alpha.
    fn convert(&mut self, glossy: &SpecularGlossiness, material: &mut Material) -> Checked<()> {
        let specular = Vec3::from_slice(&glossy.specular_factor.0).clamp(Vec3::ZERO, Vec3::ONE);
        let terms = Terms { diffuse: material.kd, specular, glossiness: fraction(glossy.glossiness_factor) };
        let (diffuse_map, specular_map) = (material.maps[Slot::Color].clone(), material.maps[Slot::Specular].take());
        let Some(main_map) = specular_map.as_ref().or(diffuse_map.as_ref()) else {
            let Converted { base_color, metallic, roughness } = terms.converted();
            material.kd = base_color;
            material.metallic_roughness = Some(MetallicRoughness { metallic, roughness });
            return Ok(());
        };
        let mapping = |map: &Map| (map.texture_from_uv, map.uses_second_uvs, map.wrap);
        let is_aligned = diffuse_map.as_ref().is_none_or(|map: &Map| mapping(map) == mapping(main_map));
        let white = Texture::new([1, 1], vec![[255; 4]], ColorSpace::Srgb);
        let specular = specular_map.as_ref().map_or(&white, |map: &Map| &map.texture);
        let diffuse = diffuse_map.as_ref().filter(|_| is_aligned).map(|map: &Map| &*map.texture);

        let [width, height] = baked_size(diffuse, specular).map(u64::from);
        self.baked_texels += 2 * width * height;
        let limit = limits::SCENE_TEXELS;
        ensure!(self.baked_texels <= limit, "converting specular-glossiness takes over the limit of {limit} texels");
        let [base_color, roughness] = terms.baked(diffuse, specular);
        material.maps[Slot::Roughness] = Some(Map { texture: roughness, ..main_map.clone() });
        // Two pictures that lie differently cannot be combined, so the surface is then taken not to be metal.
        if is_aligned {
            material.kd = Vec3::ONE;
            material.maps[Slot::Color] = Some(Map { texture: base_color, ..main_map.clone() });
        }
        material.metallic_roughness = Some(MetallicRoughness { metallic: f32::from(is_aligned), roughness: 1.0 });
        Ok(())
    }

    /// Makes a map's texture opaque. Mipmaps weight texels by their alpha, which is wrong where alpha is ignored.
    fn drop_alpha(&mut self, map: &mut Option<Map>) {
        let Some(Map { texture, .. }) = map else { return };
        let [_, opaque] = self.opaque_copies.entry(Arc::as_ptr(texture)).or_insert_with(|| {
            let picture = &texture.levels[0];
            if texture.is_opaque {
                return [texture.clone(), texture.clone()];
            }
            let texels = picture.texels.iter().map(|&[red, green, blue, _]: &Rgba| [red, green, blue, 255]).collect();
            [texture.clone(), Arc::new(Texture::new(picture.size, texels, texture.color_space))]
        });
        *texture = opaque.clone();
    }
}

/// Makes the material without its maps and its alpha mode.
fn factors(document: &Document, json: &schema::Material, name: &str) -> Material {
    let (pbr, technique_color) = (&json.pbr, technique::color(document, json));
    let standard_color =
        json.specular_glossiness.as_ref().map_or(pbr.base_color_factor, |glossy| glossy.diffuse_factor);
    let color = Vec4::from(technique_color.unwrap_or(standard_color.0)).clamp(Vec4::ZERO, Vec4::ONE);
    let metallic = if technique_color.is_some() { 0.0 } else { fraction(pbr.metallic_factor) };
    let emission = Vec3::from_slice(&json.emissive_factor.0).map(level) * level(json.emissive_strength);
    let is_unlit = is_unlit(document, json);
    Material {
        ke: if is_unlit { Vec3::ZERO } else { emission.map(level) },
        opacity: color.w,
        metallic_roughness: Some(MetallicRoughness { metallic, roughness: fraction(pbr.roughness_factor) }),
        normal_scale: json.normal_texture.scale.clamp(-LARGEST_TERM, LARGEST_TERM),
        occlusion_strength: fraction(json.occlusion_texture.strength),
        is_unlit,
        is_one_sided: !json.double_sided,
        ..Material::plain(name, color.truncate())
    }
}

/// A technique's texture is a photograph, which has its lighting in it already.
fn is_unlit(document: &Document, json: &schema::Material) -> bool {
    json.unlit.is_some() || technique::color_texture(document, json).is_some()
}

/// The specifications allow them on neither unlit nor specular-glossiness materials.
fn takes_extensions(document: &Document, json: &schema::Material) -> bool {
    json.specular_glossiness.is_none() && !is_unlit(document, json)
}

fn alpha(json: &schema::Material) -> Checked<Alpha> {
    match json.alpha_mode.to_ascii_uppercase().as_str() {
        "OPAQUE" | "" => Ok(Alpha::Ignored),
        "MASK" => Ok(Alpha::CutOff(level(json.alpha_cutoff))),
        "BLEND" => Ok(Alpha::Blended),
        _ => Err(Fault(format!("{} is not an alphaMode", quoted(json.alpha_mode.as_bytes())))),
    }
}

/// Lists a material's textures with the most important first, since only the first two uv sets are kept. The
/// roughness map also holds metalness, and the specular map also holds glossiness.
fn textures_of<'a>(document: &'a Document, json: &'a schema::Material) -> Vec<(Slot, &'a TextureInfo)> {
    let (color, reflectance) = match &json.specular_glossiness {
        Some(glossy) => (&glossy.diffuse_texture, (Slot::Specular, &glossy.specular_glossiness_texture)),
        None => (&json.pbr.base_color_texture, (Slot::Roughness, &json.pbr.metallic_roughness_texture)),
    };
    let mut all = vec![(Slot::Color, technique::color_texture(document, json).unwrap_or(color))];
    if !is_unlit(document, json) {
        all.extend([(Slot::Normal, &json.normal_texture), reflectance]);
        all.extend([(Slot::Emission, &json.emissive_texture), (Slot::Occlusion, &json.occlusion_texture)]);
    }
    if takes_extensions(document, json) {
        all.extend(extensions::textures(json));
    }
    all
}

fn color_space(slot: Slot) -> ColorSpace {
    let colors = [Slot::Color, Slot::Specular, Slot::Emission, Slot::SpecularColor, Slot::SheenColor];
    if colors.contains(&slot) { ColorSpace::Srgb } else { ColorSpace::Linear }
}
