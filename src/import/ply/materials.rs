//! Choosing among a file's textures, vertex colours and face colours. Many files have more than one of them.

use std::mem::take;
use std::sync::Arc;

use super::contents::Contents;
use super::header::Header;
use crate::error::Result;
use crate::import::load::Load;
use crate::scene::{Attribute, Material, Style};

const ALL_BLACK: &str = "every colour is black, as if none had been set, so they are ignored";

/// Gives the geometry its materials, uvs and colours.
pub fn apply(contents: &mut Contents, header: &Header, load: &mut Load) -> Result<()> {
    let Contents { vertices, faces, .. } = contents;
    let (geometry, has_uvs) = (&mut faces.geometry, !(faces.uvs.is_empty() && vertices.uvs.is_empty()));
    geometry.uvs = match faces.uvs.is_empty() {
        true => Attribute::PerVertex(take(&mut vertices.uvs)),
        false => Attribute::PerCorner(take(&mut faces.uvs)),
    };
    let textures = if has_uvs { &header.textures[..] } else { &[] };
    let open = |(line, name): &(u32, Vec<u8>)| load.picture_material(&geometry.file, Some(*line), name);
    let mut pictures: Vec<Option<Material>> = textures.iter().map(open).collect();
    if has_uvs && pictures.is_empty() && vertices.colors.is_empty() && faces.colors.is_empty() {
        pictures.extend(load.namesake_material(&geometry.file).map(Some));
    }

    // Colours beside a texture are a placeholder, or the same colours again; multiplying by them would darken it.
    let is_textured = pictures.iter().any(Option::is_some);
    let colors = if is_textured { Attribute::Absent } else { colors(contents, load) };
    let (geometry, runs) = (&mut contents.faces.geometry, &contents.faces.texture_runs);
    geometry.materials = vec![Arc::new(load.fallback_material(!matches!(colors, Attribute::Absent))?)];
    geometry.colors = colors;

    let mut styles = Vec::new();
    for picture in pictures {
        let material = if picture.is_some() { geometry.materials.len() as u32 } else { 0 };
        geometry.materials.extend(picture.map(Arc::new));
        styles.push(Style { material, ..Style::default() });
    }
    let runs = if runs.is_empty() { &[(0, Some(0))] } else { &runs[..] };
    for &(first, texture) in runs.iter().filter(|_| !styles.is_empty()) {
        let style = texture.map(|texture: u32| styles.get(texture as usize).ok_or(texture));
        if let Some(Err(texture)) = style {
            let message =
                || format!("faces wear texture {texture}, but the header names only {}, from 0", styles.len());
            load.warnings.add(&geometry.file, None, "texnumber", message);
        }
        geometry.styles.push((first as usize, style.and_then(std::result::Result::ok).copied().unwrap_or_default()));
    }
    Ok(())
}

/// The vertices' colours, unless only the faces' vary: programs that write both leave the unused kind all alike.
fn colors(Contents { vertices, faces, face_channels, .. }: &mut Contents, load: &mut Load) -> Attribute<[f32; 4]> {
    let vary = |colors: &[[f32; 4]]| colors.iter().any(|color: &[f32; 4]| *color != colors[0]);
    let is_by_face = vertices.colors.is_empty() || !vary(&vertices.colors) && vary(&faces.colors);
    let (channels, mut colors) = match is_by_face {
        true => (*face_channels, take(&mut faces.colors)),
        false => (vertices.channels, take(&mut vertices.colors)),
    };
    let Some(channels) = channels.filter(|_| !colors.is_empty()) else { return Attribute::Absent };
    let file = &faces.geometry.file;
    if let Some(guess) = channels.normalise(&mut colors) {
        load.warnings.add(file, None, "colour scale", || guess);
    }
    if colors.iter().all(|color: &[f32; 4]| color[..3] == [0.0; 3]) {
        load.warnings.say(file, None, ALL_BLACK);
        return Attribute::Absent;
    }
    if is_by_face { Attribute::PerElement(colors) } else { Attribute::PerVertex(colors) }
}
