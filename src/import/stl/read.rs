//! Telling the two kinds of STL apart, and making a mesh of either.

use std::sync::Arc;

use memchr::memmem;

use super::{binary, text};
use crate::error::Result;
use crate::import::flat_faces;
use crate::import::load::Load;
use crate::import::sniff;
use crate::import::source::Source;
use crate::import::text::Text;
use crate::scene::{Attribute, Mesh};

pub fn read(source: Source, load: &mut Load) -> Result<Mesh> {
    let (file, length) = (source.file.clone(), source.length);
    let mut geometry = if is_text(source.head(), length) {
        text::read(source, &file, &mut load.warnings)?
    } else {
        binary::read(source, length, &file, &mut load.warnings)?
    };
    if load.options.crease_angle.is_none() {
        geometry.normals = flat_faces::normals(&geometry);
    }
    geometry.materials = vec![Arc::new(load.fallback_material(!matches!(geometry.colors, Attribute::Absent))?)];
    Ok(load.build(geometry)?.mesh)
}

/// The word `solid` says nothing, since many binary headers start with it too.
fn is_text(head: &[u8], length: Option<u64>) -> bool {
    if binary::has_its_length(head, length) {
        return false;
    }
    let decoded = Text::new(&head[..head.len().min(4096)]).map(|text: Text<&[u8]>| text.buffer).unwrap_or_default();
    // A name may be padded with zeros, which look binary.
    let has_vertices = memmem::find_iter(&decoded.to_ascii_lowercase(), b"vertex").count() >= 3;
    let has_count = sniff::stl_count(&decoded).is_some_and(|count: u64| count < 1 << 24);
    has_vertices || !(has_count || sniff::is_binary(&decoded))
}
