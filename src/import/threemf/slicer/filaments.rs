//! The colours of a project's filaments, which each slicer keeps in a part and a syntax of its own.

use std::collections::HashMap;

use serde::Deserialize;

use crate::error::Result;
use crate::import::text::{Text, decode};
use crate::import::threemf::color;
use crate::import::threemf::package::{Archive, Event, Part};
use crate::limits;
use crate::picture::Rgba;

/// A filament's colour, or `None` if the project gives none that can be read.
pub type Filament = Option<Rgba>;

/// Filaments are numbered in a byte.
const MOST_FILAMENTS: usize = u8::MAX as usize;

pub fn read(archive: &Archive) -> Result<Vec<Filament>> {
    if let Some(part) = archive.find("Metadata/project_settings.config") {
        of_bambu(archive, part)
    } else if let Some(part) = archive.find("Metadata/Slic3r_PE.config") {
        Ok(of_prusa(&text_of(archive, part)?))
    } else {
        of_cura(archive)
    }
}

fn text_of(archive: &Archive, part: &Part) -> Result<String> {
    let bytes = archive.bytes(part, limits::TEXT_FILE_BYTES)?;
    let text = Text::new(&bytes[..]).and_then(Text::read_all).map_err(|cause| archive.error(part, cause))?;
    Ok(decode(&text).into())
}

/// The value in the first line that is `key = value`. PrusaSlicer starts each line with a semicolon.
fn value_of<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let mut pairs = text.split(['\n', '\r']).filter_map(|line: &str| line.trim_start_matches(';').split_once('='));
    pairs.find(|(found, _)| found.trim() == key).map(|(_, value)| value.trim())
}

fn of_bambu(archive: &Archive, part: &Part) -> Result<Vec<Filament>> {
    #[derive(Deserialize)]
    struct Json {
        #[serde(default)]
        filament_colour: Vec<String>,
    }
    let json: Json = serde_json::from_str(&text_of(archive, part)?).map_err(|cause| archive.error(part, cause))?;
    Ok(json.filament_colour.iter().take(MOST_FILAMENTS).map(|text: &String| color::parse(text)).collect())
}

/// An extruder's colour, if it has one, is shown in place of its filament's.
fn of_prusa(text: &str) -> Vec<Filament> {
    let colors = |key: &str| -> Vec<Filament> {
        let items = value_of(text, key).into_iter().flat_map(|list: &str| list.split(';'));
        items.take(MOST_FILAMENTS).map(|item: &str| color::parse(item.trim().trim_matches('"'))).collect()
    };
    let (extruders, filaments) = (colors("extruder_colour"), colors("filament_colour"));
    let shown = |place: usize| [&extruders, &filaments].into_iter().find_map(|list| *list.get(place)?);
    (0..extruders.len().max(filaments.len())).map(shown).collect()
}

/// Each extruder has a part that lists its profiles, and one of those is a material, with a part of its own.
fn of_cura(archive: &Archive) -> Result<Vec<Filament>> {
    const MATERIAL: &str = ".xml.fdm_material";
    let mut materials: HashMap<String, Filament> = HashMap::new();
    for part in archive.ending_in(MATERIAL).take(MOST_FILAMENTS) {
        let name = part.name.rsplit('/').next().unwrap_or_default().trim_end_matches(MATERIAL);
        materials.insert(name.into(), cura_color(archive, part)?);
    }
    let mut filaments = Vec::new();
    for part in archive.ending_in(".extruder.cfg").take(MOST_FILAMENTS) {
        let text = text_of(archive, part)?;
        let Some(position) = value_of(&text, "position").and_then(|value| value.parse::<u8>().ok()) else { continue };
        // The profiles have the keys 0 to 7. A material's may have the printer and nozzle added to its name.
        let profiles: Vec<&str> = (0..8).filter_map(|key: u8| value_of(&text, &key.to_string())).collect();
        let used = materials.iter().filter(|(name, _)| profiles.iter().any(|profile| profile.starts_with(*name)));
        filaments.resize(filaments.len().max(usize::from(position) + 1), None);
        filaments[usize::from(position)] =
            used.max_by_key(|(name, _)| (name.len(), *name)).and_then(|(_, &color)| color);
    }
    Ok(filaments)
}

fn cura_color(archive: &Archive, part: &Part) -> Result<Filament> {
    let mut found = None;
    archive.read_xml(part, |event: Event| {
        if let Event::End { name: b"color_code", text } = event {
            found = color::parse(&decode(text));
        }
        Ok(())
    })?;
    Ok(found)
}
