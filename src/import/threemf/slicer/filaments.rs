//! The colours of a project's filaments, which each slicer keeps in a part and a syntax of its own.

use std::collections::HashMap;

use serde::Deserialize;

use super::parts::{json_of, text_of};
use super::prusa_json::{self, Container, Mixture};
use crate::error::Result;
use crate::import::text::decode;
use crate::import::threemf::color;
use crate::import::threemf::package::{Archive, Event, Part};
use crate::picture::Rgba;

/// A filament's colour, or `None` if the project gives none that can be read.
pub type Filament = Option<Rgba>;

/// Filaments are numbered in a byte.
const MOST_FILAMENTS: usize = u8::MAX as usize;

/// The mixed filaments of PrusaSlicer 2, which have a part of their own.
pub fn mixtures(archive: &Archive) -> Result<Vec<Mixture>> {
    let Some(part) = archive.find(prusa_json::MIXTURES_PART) else { return Ok(Vec::new()) };
    json_of(archive, part).map(|json: Container| json.virtual_extruders)
}

pub fn read(archive: &Archive, mixtures: &[Mixture]) -> Result<Vec<Filament>> {
    if let Some(part) = archive.find("Metadata/project_settings.config") {
        of_bambu(archive, part)
    } else if let Some(part) = archive.find("Metadata/Slic3r_PE.config") {
        of_prusa(archive, part, mixtures)
    } else {
        of_cura(archive)
    }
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
    let json: Json = json_of(archive, part)?;
    Ok(colors(&json.filament_colour))
}

fn colors(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Filament> {
    texts.into_iter().take(MOST_FILAMENTS).map(|text| color::parse(text.as_ref().trim().trim_matches('"'))).collect()
}

fn of_prusa(archive: &Archive, part: &Part, mixtures: &[Mixture]) -> Result<Vec<Filament>> {
    let text = text_of(archive, part)?;
    let list = |key: &str| colors(value_of(&text, key).into_iter().flat_map(|list: &str| list.split(';')));
    Ok(shown_by_prusa(&list("extruder_colour"), &list("filament_colour"), mixtures))
}

pub fn of_prusa_3(Container { configuration, virtual_extruders }: &Container) -> Vec<Filament> {
    let extruders = colors(&configuration.project_settings.extruder_colour);
    shown_by_prusa(&extruders, &colors(&configuration.filament_settings.filament_colour), virtual_extruders)
}

/// An extruder's colour, if it has one, is shown in place of its filament's.
fn shown_by_prusa(extruders: &[Filament], filaments: &[Filament], mixtures: &[Mixture]) -> Vec<Filament> {
    let color_at = |place: usize| [extruders, filaments].into_iter().find_map(|list| *list.get(place)?);
    let mut shown: Vec<Filament> = (0..extruders.len().max(filaments.len())).map(color_at).collect();
    for mixture in mixtures.iter().filter(|mixture| mixture.id > 0) {
        let number = usize::from(mixture.id);
        shown.resize(shown.len().max(number), None);
        shown[number - 1] = mixture.color.as_deref().and_then(color::parse);
    }
    shown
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
