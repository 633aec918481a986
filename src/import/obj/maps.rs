//! Finds and reads the textures of a material.

use std::path::Path;

use glam::Affine2;

use super::definition::Definition;
use super::map_statement::MapStatement;
use super::udim::{Tile, has_token};
use crate::error::Error;
use crate::import::load::Load;
use crate::import::locate::{Found, folder_of};
use crate::import::text::quoted;
use crate::import::texture::conversion::{Channel, Conversion, Meaning, NOT_NORMALS};
use crate::scene::{Map, Maps, Material, Slot, Wrap};

/// A map, and its file if that is there.
struct Located<'a> {
    slot: Slot,
    statement: &'a MapStatement,
    found: Option<Found>,
}

impl Located<'_> {
    fn conversion(&self) -> Conversion {
        let meaning = match self.slot {
            Slot::Color | Slot::Emission | Slot::Specular => Meaning::Color,
            Slot::Opacity => Meaning::Opacity(self.statement.channel.unwrap_or(Channel::Matte)),
            Slot::Normal => Meaning::Normal,
            _ => Meaning::Number(self.statement.channel.unwrap_or(Channel::Luminance)),
        };
        Conversion::new(meaning, self.statement.base_and_gain)
    }

    /// Whether both lay the same file on in the same way.
    fn repeats(&self, other: &Self) -> bool {
        let identity = |map: &Self| {
            let MapStatement { scale, offset, channel, .. } = *map.statement;
            Some((map.found.as_ref()?.path.canonicalize().ok()?, scale, offset, channel))
        };
        identity(self).is_some_and(|own| Some(own) == identity(other))
    }
}

fn locate<'a>(definition: &'a Definition, model: &Path, load: &mut Load) -> Vec<Located<'a>> {
    let folders = [folder_of(&definition.library), folder_of(model)];
    let locate = |(slot, statement): &'a (Slot, MapStatement)| Located {
        slot: *slot,
        statement,
        found: statement.find(&mut load.locator, &folders),
    };
    let mut maps: Vec<Located> = definition.maps.iter().map(locate).collect();
    // Blender names the colour picture as map_d too, to say that its alpha counts; that is so here anyway.
    let [color, opacity] = [Slot::Color, Slot::Opacity].map(|slot| maps.iter().position(|map| map.slot == slot));
    if let Some((_, opacity)) = color.zip(opacity).filter(|&(color, opacity)| maps[opacity].repeats(&maps[color])) {
        maps.remove(opacity);
    }
    // 3ds Max names each bump map twice.
    maps.dedup_by(|a, b| a.slot == b.slot && a.statement.name == b.statement.name);
    maps
}

/// Sets a material's textures decoding on other threads, while the geometry is still being read.
pub fn start_decoding(definition: &Definition, model: &Path, load: &mut Load) {
    request(&locate(definition, model, load), load);
}

fn request(maps: &[Located], load: &mut Load) {
    for map in maps {
        map.found.iter().for_each(|found| _ = load.textures.request(&found.path, map.conversion()));
    }
}

pub fn material(definition: &Definition, model: &Path, load: &mut Load) -> Material {
    let (located, mut maps, mut normal_scale) = (locate(definition, model, load), Maps::default(), 1.0);
    request(&located, load);
    for map in located {
        if let Some(read) = read(&map, &definition.library, load) {
            maps[map.slot] = Some(read);
            normal_scale = if map.slot == Slot::Normal { map.statement.bump_multiplier } else { normal_scale };
        }
    }
    Material { normal_scale, ..definition.material(maps, &mut load.warnings) }
}

fn read(map: &Located, library: &Path, load: &mut Load) -> Option<Map> {
    let MapStatement { line, ref name, scale, offset, clamp, .. } = *map.statement;
    let Some(found) = &map.found else {
        load.miss_texture(library, Some(line), name);
        return None;
    };
    found.warn_if_guess(name, library, || line, &mut load.warnings);
    load.sources.push(found.path.clone());
    match load.textures.request(&found.path, map.conversion()).wait() {
        Ok(texture) => {
            let texture_from_uv = Affine2::from_scale_angle_translation(scale, 0.0, offset);
            let wrap = [if clamp { Wrap::Clamp } else { Wrap::Repeat }; 2];
            return Some(Map { texture_from_uv, wrap, ..Map::new(texture) });
        }
        Err(Error::Input { cause, .. }) if cause == NOT_NORMALS => {
            let message = || format!("the bump map {} is skipped: {NOT_NORMALS}", quoted(name));
            load.warnings.add(library, Some(line), NOT_NORMALS, message);
        }
        Err(cause) => load.skip_texture(library, Some(line), &cause),
    }
    None
}

/// The definition with the files of one UDIM tile, unless that changes nothing.
pub fn on_tile(whole: &Definition, tile: Tile, model: &Path, load: &mut Load) -> Option<Definition> {
    let (mut tiled, mut is_changed) = (whole.clone(), false);
    for (_, map) in &mut tiled.maps {
        let Some(name) = tile.file_name(&map.name).filter(|name| *name != map.name) else { continue };
        if !has_token(&map.name) {
            if load.locator.find(&name, &[folder_of(&whole.library), folder_of(model)]).is_none() {
                continue;
            }
            let message = || format!("{} is taken as the first of several UDIM tiles", quoted(&map.name));
            load.warnings.add(&whole.library, Some(map.line), "numbered tiles", message);
        }
        map.offset -= map.scale * tile.origin();
        (map.name, map.clamp, is_changed) = (name, true, true);
    }
    is_changed.then_some(tiled)
}
