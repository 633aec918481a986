//! Opening files that other files name.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};
use crate::limits;

/// Opens a regular file. A pipe or device could block or never end, so it is refused before it is opened.
pub fn open_regular(path: &Path) -> Result<File> {
    let unreadable = |cause: std::io::Error| Error::in_file(path, format!("cannot be read: {cause}"));
    if !fs::metadata(path).map_err(unreadable)?.is_file() {
        return Err(Error::in_file(path, "not a regular file"));
    }
    File::open(path).map_err(unreadable)
}

/// Reads the whole of a small regular file: a material library, scene or shader.
pub fn read_small(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = open_regular(path)?.take(limits::TEXT_FILE_BYTES + 1).read_to_end(&mut bytes);
    if read.map_err(|cause| Error::in_file(path, cause))? as u64 > limits::TEXT_FILE_BYTES {
        return Err(Error::in_file(path, format!("over the limit of {} MiB", limits::TEXT_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}
