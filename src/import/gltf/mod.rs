//! glTF files.

use super::load::Load;
use super::source::Source;
use crate::error::{Error, Result};

pub fn read(source: Source, _: &mut Load) -> Result<usize> {
    Err(Error::in_file(&source.file, "this is in glTF format, not Wavefront OBJ; convert it to OBJ first"))
}
