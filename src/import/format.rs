//! Which format a model is in. Its contents decide, since extensions lie and standard input has none.

#[cfg(feature = "cli")]
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::locate::has_extension;
use super::sniff;
use super::text::{Text, split_word, trim};

/// What messages and pictures call standard input.
pub const STDIN_NAME: &str = "stdin";

/// How a binary FBX file starts.
pub const FBX_SIGNATURE: &[u8] = b"Kaydara FBX Binary";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Obj,
    Stl,
    Ply,
    Gltf,
    ThreeMf,
    Fbx,
}

impl Format {
    fn by_name(file: &Path) -> Option<Self> {
        let known = [
            ("obj", Self::Obj),
            ("stl", Self::Stl),
            ("ply", Self::Ply),
            ("gltf", Self::Gltf),
            ("glb", Self::Gltf),
            ("vrm", Self::Gltf),
            ("3mf", Self::ThreeMf),
            ("fbx", Self::Fbx),
        ];
        let file = without_gz(file);
        known.into_iter().find(|row| has_extension(&file, row.0)).map(|row| row.1)
    }

    /// The format of a file that starts with `head`, or why it is no model.
    pub fn of(file: &Path, head: &[u8], length: Option<u64>) -> Result<Self, String> {
        // The 80 bytes that start a binary STL may say anything.
        if sniff::stl_count(head).is_some_and(|count| length == Some(84 + 50 * count) && count > 0) {
            return Ok(Self::Stl);
        }
        if head.starts_with(b"PK\x03\x04") {
            return Ok(Self::ThreeMf);
        }
        let text = Text::new(head).map(|text| text.buffer).unwrap_or_default();
        let (start, named) = (trim(&text), Self::by_name(file));
        let first_word = split_word(start).0.to_ascii_lowercase();
        let is_binary = sniff::is_binary(&text);
        if named == Some(Self::Stl) && is_binary && sniff::is_binary_stl(head) {
            return Ok(Self::Stl);
        }
        if head.starts_with(FBX_SIGNATURE) || sniff::is_text_fbx(start) {
            return Ok(Self::Fbx);
        }
        if first_word == b"ply" {
            return Ok(Self::Ply);
        }
        if head.starts_with(b"glTF") || start.starts_with(b"{") {
            return Ok(Self::Gltf);
        }
        if first_word.starts_with(b"solid") || first_word == b"facet" {
            return Ok(Self::Stl);
        }
        if let Some(cause) = sniff::other_kind(&text) {
            return Err(cause);
        }
        let has_obj_vertex = || text.split(|&byte| byte == b'\n' || byte == b'\r').any(|line| line.starts_with(b"v "));
        match named {
            _ if is_binary && sniff::is_binary_stl(head) => Ok(Self::Stl),
            None | Some(Self::Obj) => sniff::refusal(&text).map_or(Ok(Self::Obj), Err),
            Some(_) if !is_binary && has_obj_vertex() => Ok(Self::Obj),
            // Its reader can best say what is wrong with it.
            Some(named) => Ok(named),
        }
    }
}

/// `a.obj` for `a.obj.gz`, and any other name as it is.
pub fn without_gz(file: &Path) -> PathBuf {
    if has_extension(file, "gz") { file.with_extension("") } else { file.into() }
}

#[cfg(feature = "cli")]
pub fn is_model_name(file: &Path) -> bool {
    Format::by_name(file).is_some()
}

/// The name without its folder and extensions: `a` for `models/a.obj.gz`.
#[cfg(feature = "cli")]
pub fn stem(file: &Path) -> &OsStr {
    if crate::input::is_stdin(file) {
        return OsStr::new(STDIN_NAME);
    }
    let stem = file.file_stem().unwrap_or_default();
    if has_extension(file, "gz") { Path::new(stem).file_stem().unwrap_or_default() } else { stem }
}
