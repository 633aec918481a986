//! Reads a slicer's small parts whole.

use serde::de::DeserializeOwned;

use crate::error::Result;
use crate::import::text::{Text, decode};
use crate::import::threemf::package::{Archive, Part};
use crate::limits;

pub fn text_of(archive: &Archive, part: &Part) -> Result<String> {
    let bytes = archive.bytes(part, limits::TEXT_FILE_BYTES)?;
    let text = Text::new(&bytes[..]).and_then(Text::read_all).map_err(|cause| archive.error(part, cause))?;
    Ok(decode(&text).into())
}

pub fn json_of<T: DeserializeOwned>(archive: &Archive, part: &Part) -> Result<T> {
    serde_json::from_str(&text_of(archive, part)?).map_err(|cause| archive.error(part, cause))
}
