//! Opening files, and standard input.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::sync::OnceLock;

use crate::error::{Error, Result};
use crate::limits;

/// Opens a regular file. A pipe or device could block or never end, so it is refused before it is opened.
pub fn open_regular(path: &Path) -> Result<File> {
    if !fs::metadata(path).map_err(|cause| unreadable(path, &cause))?.is_file() {
        return Err(Error::in_file(path, "not a regular file"));
    }
    File::open(path).map_err(|cause| unreadable(path, &cause))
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

pub fn unreadable(path: &Path, cause: &io::Error) -> Error {
    Error::in_file(path, format!("cannot be read: {cause}"))
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// All of standard input. It can be read only once, so it is kept for the viewer's reloads.
pub fn stdin_bytes() -> std::result::Result<&'static [u8], &'static str> {
    static KEPT: OnceLock<std::result::Result<Vec<u8>, String>> = OnceLock::new();
    let read = || {
        if io::stdin().is_terminal() {
            return Err("it is a terminal; pipe a model in, or name a file".into());
        }
        let mut bytes = Vec::new();
        let read = io::stdin().take(limits::MODEL_BYTES + 1).read_to_end(&mut bytes);
        read.map(|_| bytes).map_err(|cause| format!("cannot be read: {cause}"))
    };
    KEPT.get_or_init(read).as_deref().map_err(String::as_str)
}
