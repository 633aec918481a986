//! Finding the file that another file names, however that name was written.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use super::text::{folded, quoted, without_comment, without_quotes};
use super::warnings::Warnings;
use crate::error::place;
use crate::picture::is_rendering;

/// Where exporters and people put textures.
const USUAL_FOLDERS: [&str; 6] = ["textures", "texture", "tex", "maps", "images", "materials"];

const PICTURE_EXTENSIONS: [&str; 11] = ["png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp", "dds", "exr", "gif"];
/// Files of painting programs and renderers cannot be read, but often have a plain copy beside them.
const UNREADABLE_EXTENSIONS: [&str; 6] = ["psd", "xcf", "tx", "rat", "ktx", "ktx2"];

pub struct Found {
    pub path: PathBuf,
    /// Whether it is somewhere other than the name says, or spelled in another case.
    pub is_guess: bool,
}

impl Found {
    /// `name` is as it stands in `file`.
    pub fn warn_if_guess<L: Into<Option<u32>>>(
        &self,
        name: &[u8],
        file: &Path,
        line: impl FnOnce() -> L,
        warnings: &mut Warnings,
    ) {
        if self.is_guess {
            let message = || format!("{} is not there, so {} is used", quoted(name), place(&self.path, None));
            warnings.add(file, line().into(), "guessed file", message);
        }
    }
}

#[derive(Default)]
pub struct Locator {
    /// Each folder's entries, by their folded names.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
}

impl Locator {
    /// Looks for the name as written in each folder; then for ever shorter tails of it in any case; then for its last
    /// part in the usual subfolders.
    pub fn find(&mut self, name: &[u8], folders: &[&Path]) -> Option<Found> {
        let spellings = spellings(name);
        let mut as_written = spellings.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
        if let Some(path) = as_written.find(|path| path.exists()).or_else(|| with_raw_bytes(name, folders)) {
            return Some(Found { path, is_guess: false });
        }
        guess(&spellings, folders, |folder, tail| self.in_any_case(folder, tail).filter(|path| path.is_file()))
    }

    /// As [`Self::find`], and then the same stem with another extension: textures are often converted after export.
    pub fn find_picture(&mut self, name: &[u8], folders: &[&Path]) -> Option<Found> {
        let found = self.find(name, folders);
        let is_readable =
            |found: &Found| !UNREADABLE_EXTENSIONS.iter().any(|ending| has_extension(&found.path, ending));
        if found.as_ref().is_some_and(is_readable) {
            return found;
        }
        let converted = guess(&spellings(name), folders, |folder, tail| {
            let (last, above) = tail.split_last()?;
            let folder = self.in_any_case(folder, above)?;
            let stem = last.rsplit_once('.').map_or(*last, |(stem, _)| stem);
            self.picture_called(&folder, stem).or_else(|| self.picture_called(&folder, last))
        });
        converted.or(found)
    }

    /// A picture with this stem, in any case, unless it is a rendering: those are named after their model too.
    pub fn picture_called(&mut self, folder: &Path, stem: &str) -> Option<PathBuf> {
        let (listing, stem) = (self.listing(folder), folded(stem));
        let names = PICTURE_EXTENSIONS.iter().filter_map(|extension| listing.get(&format!("{stem}.{extension}")));
        names.map(|name| folder.join(name)).find(|path| path.is_file() && !is_rendering(path))
    }

    fn in_any_case(&mut self, folder: &Path, parts: &[&str]) -> Option<PathBuf> {
        let mut path = folder.to_path_buf();
        for &part in parts {
            if part == ".." || path.join(part).exists() {
                path.push(part);
            } else {
                path.push(self.listing(&path).get(&folded(part))?);
            }
        }
        Some(path)
    }

    fn listing(&mut self, folder: &Path) -> &HashMap<String, OsString> {
        self.listings.entry(folder.into()).or_insert_with(|| {
            let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
            let mut names: Vec<OsString> = entries.map(|entry| entry.file_name()).collect();
            names.sort();
            names.into_iter().map(|name| (folded(&name.to_string_lossy()), name)).collect()
        })
    }
}

/// Calls `look` with each folder and each path under it that the name may have meant, until it finds a file.
fn guess(
    spellings: &[String],
    folders: &[&Path],
    mut look: impl FnMut(&Path, &[&str]) -> Option<PathBuf>,
) -> Option<Found> {
    for name in spellings {
        let parts: Vec<&str> = name.split(['/', ':']).filter(|part| !matches!(*part, "" | ".")).collect();
        let tails = (parts.len().saturating_sub(16)..parts.len()).map(|start| parts[start..].to_vec());
        let usual = parts.last().into_iter().flat_map(|last| USUAL_FOLDERS.map(|folder| vec![folder, last]));
        for tail in tails.chain(usual) {
            if let Some(path) = folders.iter().find_map(|folder| look(folder, &tail)) {
                return Some(Found { path, is_guess: true });
            }
        }
    }
    None
}

/// Whether the name ends in this extension, in any case.
pub fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The folder that names in a file are relative to.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// Where the name would be if it were there, so that the viewer notices when it appears.
pub fn expected(name: &[u8], folder: &Path) -> PathBuf {
    folder.join(spellings(name).last().map_or("", String::as_str))
}

/// What the bytes may mean, with `/` between folders, the likeliest first.
fn spellings(name: &[u8]) -> Vec<String> {
    let mut spellings: Vec<String> = Vec::new();
    for bytes in [name, without_comment(name)].map(without_quotes) {
        let decoded: Vec<String> = match std::str::from_utf8(bytes) {
            Ok(text) => vec![text.into(), percent_encoding::percent_decode_str(text).decode_utf8_lossy().into()],
            Err(_) => [WINDOWS_1252, SHIFT_JIS, GBK, WINDOWS_1251, WINDOWS_1250, EUC_KR, BIG5]
                .into_iter()
                .filter_map(|page| Some(page.decode_without_bom_handling_and_without_replacement(bytes)?.into_owned()))
                .collect(),
        };
        for text in decoded {
            let mut path = text.trim_start_matches("file://").replace('\\', "/");
            // Another machine's share is never opened, only its file looked for here. Blender starts relative paths so.
            if path.starts_with("//") {
                path = path.trim_start_matches('/').into();
            }
            if !path.is_empty() && !spellings.contains(&path) {
                spellings.push(path);
            }
        }
    }
    spellings
}

/// An archive from another code page can unpack to names that are not Unicode either.
#[cfg(unix)]
fn with_raw_bytes(name: &[u8], folders: &[&Path]) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStrExt;
    folders.iter().map(|folder| folder.join(std::ffi::OsStr::from_bytes(name))).find(|path| path.is_file())
}

#[cfg(not(unix))]
fn with_raw_bytes(_: &[u8], _: &[&Path]) -> Option<PathBuf> {
    None
}
