//! What a folder holds.

use std::collections::HashSet;
use std::fs::DirEntry;
use std::path::{Path, PathBuf};

use super::format::{is_model_name, stem, without_gz};
use super::locate::has_extension;
use super::{gltf, obj, ply, scene_file};
use crate::error::{Error, Result};

/// What the name of a model ends in, before any `.gz`.
pub const MODEL_EXTENSIONS: [&str; 8] = ["obj", "stl", "ply", "gltf", "glb", "vrm", "3mf", "fbx"];

/// The models and scenes in a folder, by name. Hidden files and other TOML files are passed over.
pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).map_err(|cause| Error::in_file(folder, cause))?;
    let is_openable = |file: &PathBuf| {
        // Archives made on a Mac have a `._NAME.obj` beside each model.
        let is_hidden = file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        !is_hidden
            && file.is_file()
            && (is_model_name(file) || has_extension(file, "toml") && scene_file::is_scene(file))
    };
    let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).filter(is_openable).collect();
    files.sort_by_cached_key(|file| (file.to_string_lossy().to_lowercase(), file.clone()));
    Ok(files)
}

/// Every picture that a material library, PLY, glTF or FBX file in one of these folders names, drawn or not.
pub fn pictures_named_in<'a>(folders: impl Iterator<Item = &'a Path>) -> HashSet<PathBuf> {
    let entries = folders.flat_map(|folder: &Path| folder.read_dir().into_iter().flatten().flatten());
    let pictures = entries.flat_map(|entry: DirEntry| pictures_named_by(&entry.path()));
    pictures.filter_map(|picture: PathBuf| picture.canonicalize().ok()).collect()
}

fn pictures_named_by(file: &Path) -> Vec<PathBuf> {
    match &without_gz(file).extension().unwrap_or_default().to_string_lossy().to_lowercase()[..] {
        "mtl" => obj::pictures_named_by(file),
        "ply" => ply::pictures_named_by(file),
        "gltf" | "glb" | "vrm" => gltf::pictures_named_by(file),
        #[cfg(feature = "fbx")]
        "fbx" => super::fbx::pictures_named_by(file),
        _ => Vec::new(),
    }
}

/// What a picture of these files is named after. No files are the built-in model.
pub fn stem_of(files: &[PathBuf]) -> String {
    let file = files.first().map_or(Path::new(super::BUILT_IN_NAME), PathBuf::as_path);
    stem(file).to_string_lossy().into()
}

/// The file itself, or the first model in a folder.
pub fn first_if_folder(path: &Path) -> Result<PathBuf> {
    if !path.is_dir() {
        return Ok(path.into());
    }
    files_in(path)?.into_iter().next().ok_or_else(|| Error::in_file(path, NO_MODELS))
}

pub const NO_MODELS: &str =
    "there is no model (.obj, .stl, .ply, .gltf, .glb, .vrm, .3mf, .fbx) or scene file in this folder";
