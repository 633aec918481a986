//! From the bytes of a PLY file to a mesh.

use std::io;
use std::path::Path;

use super::binary::BinaryBody;
use super::contents::Contents;
use super::header::Header;
use super::lines::make_spaces_plain;
use super::materials;
use super::text::TextBody;
use crate::error::{Error, Result};
use crate::import::load::Load;
use crate::import::source::Source;
use crate::import::text::Text;
use crate::import::warnings::Warnings;
use crate::input::unreadable;
use crate::scene::{Attribute, Mesh, Numbering};

const SPLATS: &str = "these are Gaussian splats; each is drawn as a point of its colour, not as a splat";

pub fn read(source: Source, load: &mut Load) -> Result<Mesh> {
    let file = &source.file.clone();
    let header = header_of(&source, &mut load.warnings)?;
    let mut contents = read_body(source, &header, &mut load.warnings)?;
    if contents.are_splats {
        load.warnings.say(file, None, SPLATS);
    }
    let numbering = number_the_elements(&mut contents);
    for &origin in &contents.faces.too_small {
        let (line, message) = numbering.locate(origin, "a face has fewer than 3 corners; skipped");
        load.warnings.add(file, line, "small face", || message);
    }
    materials::apply(&mut contents, &header, load)?;

    let (mut geometry, vertices) = (contents.faces.geometry, contents.vertices);
    (geometry.positions, geometry.numbering) = (vertices.positions, numbering);
    geometry.skipped_faces = contents.faces.too_small;
    if !vertices.normals.is_empty() {
        geometry.normals = Attribute::PerVertex(vertices.normals);
    }
    Ok(load.build(geometry)?.mesh)
}

/// The pictures that a PLY file's header names. One that cannot be read names none.
#[cfg(feature = "cli")]
pub fn pictures_named_by(file: &Path) -> Vec<std::path::PathBuf> {
    use crate::import::locate::{Found, Locator, folder_of};
    let source = Source::open(file, &Default::default());
    let Ok(header) = source.and_then(|source: Source| header_of(&source, &mut Warnings::default())) else {
        return Vec::new();
    };
    let mut locator = Locator::default();
    let find = |(_, name): &(u32, Vec<u8>)| locator.find(name, &[folder_of(file)]);
    header.textures.iter().filter_map(find).map(|found: Found| found.path).collect()
}

fn header_of(source: &Source, warnings: &mut Warnings) -> Result<Header> {
    let (file, head) = (&source.file, source.head());
    // A binary body is not to be decoded along with its header, but a file of text may be in UTF-16.
    let is_utf_16 = head.iter().take(4).any(|&byte: &u8| byte == 0);
    let mut text = match is_utf_16 {
        true => Text::new(head).map_err(|cause: io::Error| unreadable(file, &cause))?.buffer,
        false => head.to_vec(),
    };
    make_spaces_plain(&mut text);
    let header = Header::parse(&text, file, warnings)?;
    if is_utf_16 && header.byte_order.is_some() {
        return Err(Error::in_file(file, "it was saved as UTF-16 text, which has destroyed its binary body"));
    }
    Ok(header)
}

fn read_body(source: Source, header: &Header, warnings: &mut Warnings) -> Result<Contents> {
    let file: &Path = &source.file.clone();
    if let Some(order) = header.byte_order {
        let known_bytes = source.length.unwrap_or(0);
        let mut body = BinaryBody::new(source, file, header.length, order)?;
        return Contents::read(header, &mut body, known_bytes, file, warnings);
    }
    let mut text = Text::new(source).and_then(Text::read_all).map_err(|cause: io::Error| unreadable(file, &cause))?;
    make_spaces_plain(&mut text);
    let mut body = TextBody::new(&text, file, header);
    let contents = Contents::read(header, &mut body, text.len() as u64, file, warnings)?;
    body.warn(warnings);
    Ok(contents)
}

/// Makes a point of each vertex if nothing joins them. Returns what the elements' origins count.
fn number_the_elements(Contents { vertices, faces, noun, .. }: &mut Contents) -> Numbering {
    let mut has_lines = faces.has_lines;
    if faces.geometry.origins.is_empty() && faces.too_small.is_empty() {
        faces.geometry.elements.push_points(0..vertices.positions.len() as u32);
        (has_lines, *noun) = (!vertices.lines.is_empty(), "vertex");
        faces.geometry.origins = std::mem::take(&mut vertices.lines);
    }
    if has_lines { Numbering::Lines } else { Numbering::Elements(noun) }
}
