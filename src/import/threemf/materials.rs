//! Makes a material of each filament, colour and texture, once.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3};

use super::color::{self, WHITE};
use super::model::Model;
use super::package::Archive;
use super::properties::Image;
use super::slicer::Filament;
use crate::error::Result;
use crate::import::load::Load;
use crate::import::text::quoted;
use crate::limits;
use crate::picture::Rgba;
use crate::scene::{Alpha, ColorSpace, Map, Material, Slot, Texture, Wrap};

/// A file that has no printer's settings may still use several filaments. These tell them apart, from the second on.
const STAND_INS: [Rgba; 6] = [
    [52, 120, 200, 255],
    [205, 60, 55, 255],
    [70, 160, 80, 255],
    [235, 200, 60, 255],
    [140, 85, 175, 255],
    [60, 60, 65, 255],
];

/// All that one material is made from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Finish {
    /// Counted from 1.
    Filament(u8),
    Named(String, Rgba),
    /// White, for the colours of the corners to show through.
    CornerColors,
    /// An image of the part, laid over a colour.
    Textured {
        part: String,
        image: u32,
        under: Rgba,
    },
}

pub struct Materials<'a> {
    archive: &'a Archive<'a>,
    filaments: &'a [Filament],
    known: HashMap<Finish, Arc<Material>>,
    /// Each picture by its path, or `None` if it cannot be had.
    pictures: HashMap<String, Option<Arc<Texture>>>,
    /// The texels of the copies that have been laid over colours.
    copied_texels: u64,
}

impl<'a> Materials<'a> {
    pub fn new(archive: &'a Archive<'a>, filaments: &'a [Filament]) -> Self {
        Self { archive, filaments, known: HashMap::new(), pictures: HashMap::new(), copied_texels: 0 }
    }

    /// A slicer takes its first filament for any number that it does not have.
    pub fn existing_filament(&self, number: u8) -> u8 {
        let is_past_the_last = !self.filaments.is_empty() && usize::from(number) > self.filaments.len();
        if is_past_the_last { 1 } else { number.max(1) }
    }

    pub fn has_one_filament(&self) -> bool {
        self.filaments.len() == 1
    }

    pub fn get(&mut self, finish: &Finish, model: &Model, load: &mut Load) -> Result<Arc<Material>> {
        if let Some(known) = self.known.get(finish) {
            return Ok(known.clone());
        }
        let material = Arc::new(match finish {
            Finish::Filament(number) => self.filament(*number, load)?,
            Finish::Named(name, color) => plastic(name, *color),
            Finish::CornerColors => Material::showing(None),
            Finish::Textured { image, under, .. } => {
                let mut material = plastic(&format!("texture {image}"), WHITE);
                match self.map(model.properties.images.get(image), *under, load) {
                    Some(map) => (material.maps[Slot::Color], material.alpha) = (Some(map), Alpha::Ignored),
                    None => material.kd = plastic("", *under).kd,
                }
                material
            }
        });
        self.known.insert(finish.clone(), material.clone());
        Ok(material)
    }

    fn filament(&self, number: u8, load: &mut Load) -> Result<Material> {
        let color = match self.filaments.get(usize::from(number) - 1) {
            Some(&Some(color)) => color,
            _ if number == 1 => return load.fallback_material(false),
            _ => {
                load.warnings.say(self.archive.file, None, "a filament has no colour in the file, so one is chosen");
                STAND_INS[usize::from(number - 2) % STAND_INS.len()]
            }
        };
        Ok(plastic(&format!("filament {number}"), color))
    }

    fn map(&mut self, image: Option<&Image>, under: Rgba, load: &mut Load) -> Option<Map> {
        let file = self.archive.file;
        let Some(image) = image else {
            load.warnings.add_loss(file, None, "missing texture", || "a group of uvs names no texture2d".into());
            return None;
        };
        let picture = self.pictures.entry(image.path.clone()).or_insert_with(|| decode(self.archive, image, load));
        let wrap = image.wrap.map(|wrap: Option<Wrap>| wrap.unwrap_or(Wrap::Clamp));
        let map = Map { wrap, is_nearest: image.is_nearest, ..Map::new(picture.clone()?) };
        let border = image.wrap.map(|wrap: Option<Wrap>| u32::from(wrap.is_none()));
        if map.texture.is_opaque && border == [0, 0] {
            return Some(map);
        }
        // A small file could ask for a copy over each of thousands of colours.
        let is_first = self.copied_texels == 0;
        self.copied_texels += map.texture.levels[0].texels.len() as u64;
        if !is_first && self.copied_texels > limits::LAYERED_TEXELS {
            load.warnings.say(file, None, "too many textures are laid over colours, so the rest hide theirs");
            return Some(map);
        }
        Some(laid_over(map, under, border))
    }
}

/// CAD programs write an alpha of 0 and mean nothing by it.
fn plastic(name: &str, [red, green, blue, alpha]: Rgba) -> Material {
    let kd = Vec3::from([red, green, blue].map(|byte: u8| ColorSpace::Srgb.decoding()[usize::from(byte)]));
    let opacity = if alpha == 0 { 1.0 } else { f32::from(alpha) / 255.0 };
    let material = Material { name: name.into(), kd, opacity, ..Material::showing(None) };
    // Black reflects no diffuse light, so only a broad highlight shows its shape.
    if kd.max_element() < 0.02 { Material { ns: 3.0, ..material } } else { material }
}

fn decode(archive: &Archive, image: &Image, load: &mut Load) -> Option<Arc<Texture>> {
    let Some(part) = archive.find(&image.path) else {
        let message = || format!("the texture {} is missing", quoted(image.path.as_bytes()));
        load.warnings.add_loss(archive.file, None, "missing texture", message);
        return None;
    };
    let bytes = archive.bytes(part, limits::MODEL_BYTES);
    let texture =
        bytes.and_then(|bytes| load.textures.request_bytes(part.name.as_ref(), bytes, ColorSpace::Srgb).wait());
    texture.map_err(|cause| load.skip_texture(archive.file, None, &cause)).ok()
}

/// An opaque copy of the map, in which `under` shows through the picture and in a border of so many texels round it.
fn laid_over(map: Map, under: Rgba, border: [u32; 2]) -> Map {
    let (picture, under) = (&map.texture.levels[0], color::opaque(under));
    let size = [0, 1].map(|axis: usize| picture.size[axis] + 2 * border[axis]);
    let mut texels = vec![under; (size[0] * size[1]) as usize];
    for row in 0..picture.size[1] {
        for column in 0..picture.size[0] {
            let place = (row + border[1]) * size[0] + column + border[0];
            texels[place as usize] = color::over(picture.texel(column, row), under);
        }
    }
    let share = |texels: [u32; 2]| Vec2::new(texels[0] as f32 / size[0] as f32, texels[1] as f32 / size[1] as f32);
    let texture_from_uv = Affine2::from_scale_angle_translation(share(picture.size), 0.0, share(border));
    Map { texture: Arc::new(Texture::new(size, texels, ColorSpace::Srgb)), texture_from_uv, ..map }
}
