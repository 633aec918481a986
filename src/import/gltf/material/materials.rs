//! Turns the file's materials into the scene's.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::specular_glossiness::{Converted, Terms, baked_size};
use super::textures::Textures;
use crate::error::Error;
use crate::import::gltf::data::Asset;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::{self, EmissiveStrength, Integer, SpecularGlossiness, TextureInfo};
use crate::import::text::quoted;
use crate::limits;
use crate::picture::Rgba;
use crate::scene::{Alpha, Channel, ColorSpace, Map, Material, MetallicRoughness, Slot, Texture};

/// The largest emission or scale that is accepted, the same as for a material's terms given by flags.
const LARGEST_TERM: f32 = 1e6;

/// A material, and the uvs that its maps need.
#[derive(Clone)]
pub struct MappedMaterial {
    pub material: Arc<Material>,
    /// The n of each `TEXCOORD_n` that its maps use. They become the mesh's first and second uvs.
    pub uv_sets: Vec<usize>,
}

#[derive(Default)]
pub struct Materials {
    textures: Textures,
    made: HashMap<Option<usize>, MappedMaterial>,
    /// Textures with their opaque copies, by the original's address. Holding the original keeps that address in use.
    opaque_copies: HashMap<*const Texture, [Arc<Texture>; 2]>,
    baked_texels: u64,
}

impl Materials {
    /// Starts decoding a material's images on other threads. Any fault is reported when the material is made.
    pub fn prepare(&mut self, asset: &mut Asset, Integer(index): Integer) {
        for (slot, info) in asset.document.materials.get(index).map(textures_of).unwrap_or_default() {
            _ = self.textures.request(asset, info, color_space(slot));
        }
    }

    pub fn get(&mut self, asset: &mut Asset, index: Option<Integer>) -> Checked<MappedMaterial> {
        let index = index.map(|Integer(index): Integer| index);
        if let Some(known) = self.made.get(&index) {
            return Ok(known.clone());
        }
        let made = match index {
            Some(index) => {
                let json = entry(&asset.document.materials, "materials", index)?;
                let name = json.name.clone().unwrap_or_else(|| format!("material-{index}"));
                self.make(asset, json, &name).within_entry("materials", index)?
            }
            None if asset.load.options.texture.is_some() => {
                let material = asset.load.fallback_material(true).map_err(|error: Error| Fault(error.to_string()))?;
                MappedMaterial { material: Arc::new(material), uv_sets: vec![0] }
            }
            None => self.make(asset, &schema::Material::default(), Material::FALLBACK_NAME)?,
        };
        Ok(self.made.entry(index).or_insert(made).clone())
    }

    fn make(&mut self, asset: &mut Asset, json: &schema::Material, name: &str) -> Checked<MappedMaterial> {
        let mut material = factors(json, name)?;
        let uv_sets = self.add_maps(asset, json, &mut material)?;
        if let Some(glossy) = &json.extensions.specular_glossiness.as_ref().filter(|_| !material.is_unlit) {
            self.convert(glossy, &mut material)?;
        }
        if let Some(roughness) = &mut material.maps[Slot::Roughness] {
            roughness.channel = Channel::Green;
            material.maps[Slot::Metallic] = Some(Map { channel: Channel::Blue, ..roughness.clone() });
        }
        self.drop_alpha(&mut material.maps[Slot::Emission]);
        if material.alpha == Alpha::Ignored {
            material.opacity = 1.0;
            self.drop_alpha(&mut material.maps[Slot::Color]);
        }
        Ok(MappedMaterial { material: Arc::new(material), uv_sets })
    }

    /// Gives the material its maps, and returns the uv sets that they use.
    fn add_maps(&mut self, asset: &mut Asset, json: &schema::Material, material: &mut Material) -> Checked<Vec<usize>> {
        let mut uv_sets: Vec<usize> = Vec::new();
        for (slot, info) in textures_of(json) {
            let Some(map) = self.textures.map(asset, info, color_space(slot))? else { continue };
            let place = uv_sets.iter().position(|&set: &usize| set == info.uv_set()).unwrap_or(uv_sets.len());
            if place == 2 {
                let (name, map) = (quoted(material.name.as_bytes()), slot.name());
                asset.warn("third uvs", || format!("the {map} map of {name} needs a third uv set, so it is left out"));
                continue;
            }
            if place == uv_sets.len() {
                uv_sets.push(info.uv_set());
            }
            material.maps[slot] = Some(Map { uses_second_uvs: place == 1, ..map });
        }
        Ok(uv_sets)
    }

    /// Turns a specular-glossiness material into a metallic-roughness one. On entry, Kd and the colour map hold its
    /// diffuse colour, and the specular map holds glossiness in alpha.
    fn convert(&mut self, glossy: &SpecularGlossiness, material: &mut Material) -> Checked<()> {
        let specular = glossy.specular_factor.map_or(Vec3::ONE, Vec3::from).clamp(Vec3::ZERO, Vec3::ONE);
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
            if picture.texels.iter().all(|texel: &Rgba| texel[3] == 255) {
                return [texture.clone(), texture.clone()];
            }
            let texels = picture.texels.iter().map(|&[red, green, blue, _]: &Rgba| [red, green, blue, 255]).collect();
            [texture.clone(), Arc::new(Texture::new(picture.size, texels, texture.color_space))]
        });
        *texture = opaque.clone();
    }
}

/// Makes the material without its maps.
fn factors(json: &schema::Material, name: &str) -> Checked<Material> {
    let (pbr, extensions) = (&json.pbr_metallic_roughness, &json.extensions);
    let color = match &extensions.specular_glossiness {
        Some(glossy) => glossy.diffuse_factor,
        None => pbr.base_color_factor,
    };
    let color = color.map_or(Vec4::ONE, Vec4::from).clamp(Vec4::ZERO, Vec4::ONE);
    let strength = extensions.emissive_strength.as_ref().and_then(|given: &EmissiveStrength| given.emissive_strength);
    let level = |term: f32| term.clamp(0.0, LARGEST_TERM);
    let emission = Vec3::from(json.emissive_factor).map(level) * level(strength.unwrap_or(1.0));
    let normal_scale = json.normal_texture.as_ref().and_then(|info: &TextureInfo| info.scale);
    let alpha = match json.alpha_mode.as_deref().unwrap_or("OPAQUE") {
        "OPAQUE" => Alpha::Ignored,
        "MASK" => Alpha::CutOff(level(json.alpha_cutoff.unwrap_or(0.5))),
        "BLEND" => Alpha::Blended,
        other => return Err(Fault(format!("{} is not an alphaMode", quoted(other.as_bytes())))),
    };
    let is_unlit = extensions.unlit.is_some();
    let terms =
        MetallicRoughness { metallic: fraction(pbr.metallic_factor), roughness: fraction(pbr.roughness_factor) };
    Ok(Material {
        ke: if is_unlit { Vec3::ZERO } else { emission.map(level) },
        opacity: color.w,
        alpha,
        metallic_roughness: Some(terms),
        normal_scale: normal_scale.unwrap_or(1.0).clamp(-LARGEST_TERM, LARGEST_TERM),
        occlusion_strength: fraction(json.occlusion_texture.as_ref().and_then(|info: &TextureInfo| info.strength)),
        is_unlit,
        is_one_sided: !json.double_sided,
        ..Material::plain(name, color.truncate())
    })
}

/// Each of these factors runs from 0 to 1, and is 1 when absent.
fn fraction(factor: Option<f32>) -> f32 {
    factor.unwrap_or(1.0).clamp(0.0, 1.0)
}

/// Lists a material's textures with the most important first, since only the first two uv sets are kept. The
/// roughness map also holds metalness, and the specular map also holds glossiness.
fn textures_of(json: &schema::Material) -> Vec<(Slot, &TextureInfo)> {
    let pbr = &json.pbr_metallic_roughness;
    let (color, reflectance) = match &json.extensions.specular_glossiness {
        Some(glossy) => (&glossy.diffuse_texture, (Slot::Specular, &glossy.specular_glossiness_texture)),
        None => (&pbr.base_color_texture, (Slot::Roughness, &pbr.metallic_roughness_texture)),
    };
    let mut all = vec![(Slot::Color, color)];
    if json.extensions.unlit.is_none() {
        all.extend([(Slot::Normal, &json.normal_texture), reflectance]);
        all.extend([(Slot::Emission, &json.emissive_texture), (Slot::Occlusion, &json.occlusion_texture)]);
    }
    all.into_iter().filter_map(|(slot, info)| Some((slot, info.as_ref()?))).collect()
}

fn color_space(slot: Slot) -> ColorSpace {
    if matches!(slot, Slot::Color | Slot::Specular | Slot::Emission) { ColorSpace::Srgb } else { ColorSpace::Linear }
}
