//! Writing files whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{PoisonError, RwLock};

use crate::error::{Error, Result};

/// Held for reading while a temporary file exists.
static WRITING: RwLock<()> = RwLock::new(());

/// Writes `bytes` to `path`. If that fails, an existing file is left as it was.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|cause| Error::Output { file: path.into(), cause })
}

/// Makes a folder and its parents.
pub fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|cause| Error::Output { file: path.into(), cause })
}

/// Writes `bytes` to the first of `stem.png`, `stem-2.png`… that does not exist, and returns its name.
#[cfg(feature = "cli")]
pub fn write_new_png(stem: &str, bytes: &[u8]) -> Result<std::path::PathBuf> {
    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    let mut path = std::path::PathBuf::from(format!("{stem}.png"));
    let failed = |path: &Path, cause: io::Error| Error::Output { file: path.into(), cause };
    let mut temporary = temporary_beside(&path, bytes).map_err(|cause| failed(&path, cause))?;
    for number in 2_u64.. {
        match temporary.persist_noclobber(&path) {
            Ok(_) => break,
            Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => temporary = taken.file,
            Err(other) => return Err(failed(&path, other.error)),
        }
        path = format!("{stem}-{number}.png").into();
    }
    Ok(path)
}

/// Ends the process once no file is half written.
#[cfg(feature = "cli")]
pub fn exit_between_writes(status: i32) -> ! {
    let _idle = WRITING.write().unwrap_or_else(PoisonError::into_inner);
    // The usual exit runs a driver's destructors, which crashes a thread that is still compiling shaders with it.
    #[cfg(unix)]
    signal_hook::low_level::exit(status);
    #[cfg(not(unix))]
    std::process::exit(status);
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        // A device or pipe must be written to, not replaced.
        return fs::write(path, bytes);
    }
    if existing.as_ref().is_some_and(|found| found.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    let behind_links = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let temporary = temporary_beside(&behind_links, bytes)?;
    if let Some(existing) = existing {
        temporary.as_file().set_permissions(existing.permissions())?;
        // The old contents may only go once the new ones are on the disk.
        temporary.as_file().sync_data()?;
    }
    temporary.persist(behind_links).map(drop).map_err(|failed| failed.error)
}

fn temporary_beside(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |name: &Path| fs::File::create_new(name);
    let mut temporary = tempfile::Builder::new().prefix(".pinhole-").make_in(folder, create)?;
    temporary.as_file_mut().write_all(bytes)?;
    Ok(temporary)
}
