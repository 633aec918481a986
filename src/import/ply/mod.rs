//! PLY files.

use super::load::Load;
use super::source::Source;
use crate::error::{Error, Result};
use crate::scene::Mesh;

pub fn read(source: Source, _: &mut Load) -> Result<Mesh> {
    Err(Error::in_file(&source.file, "this is in PLY format, not Wavefront OBJ; convert it to OBJ first"))
}
