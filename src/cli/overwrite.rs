//! Writing pictures, without ever overwriting a model or one of its textures.

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::terminal::{is_stdout, write_stdout};
use crate::error::{Error, Result, require};
use crate::import::folder::{MODEL_EXTENSIONS, files_in, pictures_named_in, stem_of};
use crate::output::write_whole;
use crate::picture::is_rendering;
use crate::scene::Scene;

/// Writes a PNG to a file, or for `-` to stdout. It never replaces one of `sources`.
pub fn write_png(path: &Path, bytes: &[u8], sources: &[PathBuf]) -> Result<()> {
    if is_stdout(path) {
        require!(!io::stdout().is_terminal(), "a PNG would garble this terminal; redirect stdout, or name a file");
        return write_stdout(bytes);
    }
    check_overwrite(path, sources)?;
    write_whole(path, bytes)
}

/// Writes an SVG to a file, or for `-` to stdout.
pub fn write_svg(path: &Path, svg: &str) -> Result<()> {
    require!(!promises_other_than("svg", path), "the stages are drawn as SVG; name it .svg");
    if is_stdout(path) { write_stdout(svg.as_bytes()) } else { write_whole(path, svg.as_bytes()) }
}

/// The error for a file that the program will not write.
pub fn refusal(path: &Path, why: &str) -> Error {
    Error::Output { file: path.into(), cause: io::Error::other(why) }
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Refuses a name that promises another format, or that is one of the files being drawn.
pub fn check_overwrite(path: &Path, sources: &[PathBuf]) -> Result<()> {
    check_is_no_source(path, sources)?;
    if promises_other_than("png", path) {
        return Err(refusal(path, "pictures are written as PNG; name it .png"));
    }
    Ok(())
}

/// Refuses the name of one of the files being drawn.
pub fn check_is_no_source(path: &Path, sources: &[PathBuf]) -> Result<()> {
    if sources.iter().any(|source| is_same_file(path, source)) {
        return Err(refusal(path, "it is one of the model's own files"));
    }
    Ok(())
}

/// Whether the name is that of another kind of picture, or of a model or one of its files.
fn promises_other_than(format: &str, path: &Path) -> bool {
    const PICTURES: [&str; 14] =
        ["png", "svg", "jpg", "jpeg", "gif", "bmp", "tga", "tif", "tiff", "webp", "exr", "hdr", "dds", "mp4"];
    const BESIDE_MODELS: [&str; 4] = ["mtl", "toml", "bin", "gz"];
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    extension != format && [&PICTURES[..], &MODEL_EXTENSIONS, &BESIDE_MODELS].concat().contains(&extension.as_str())
}

/// Keeps a picture that is named after its model, as `wood.png` is after `wood.obj`, from replacing the texture of any
/// model nearby. Finding those textures is slow, so it is done only once a picture would replace a file.
pub struct OverwriteGuard {
    folders: HashSet<PathBuf>,
    /// The pictures that models and material libraries in those folders name.
    named: OnceLock<HashSet<PathBuf>>,
    models: OnceLock<Vec<PathBuf>>,
}

impl OverwriteGuard {
    /// For the folders of these models, and the others that are given.
    pub fn near<'a>(models: &'a [PathBuf], others: impl Iterator<Item = &'a PathBuf>) -> Self {
        let folders = models.iter().filter_map(|model: &PathBuf| model.parent()).chain(others.map(PathBuf::as_path));
        let folders = folders.map(|folder: &Path| Path::new(".").join(folder)).collect();
        Self { folders, named: OnceLock::new(), models: OnceLock::new() }
    }

    pub fn check(&self, picture: &Path) -> Result<()> {
        self.check_is_not_named(picture)?;
        if picture.exists() && !is_rendering(picture) && self.is_texture_of_its_namesake(picture) {
            return Err(refusal(picture, "the model of the same name uses it as a texture"));
        }
        Ok(())
    }

    pub fn check_is_not_named(&self, picture: &Path) -> Result<()> {
        let Ok(existing) = picture.canonicalize() else { return Ok(()) };
        let named = self.named.get_or_init(|| pictures_named_in(self.folders.iter().map(PathBuf::as_path)));
        if named.contains(&existing) {
            return Err(refusal(picture, "a model or material library names it as a texture"));
        }
        Ok(())
    }

    /// A model without materials takes a picture of its own name as its texture. Only opening the model can tell that.
    fn is_texture_of_its_namesake(&self, picture: &Path) -> bool {
        let in_folder = |folder: &PathBuf| files_in(folder).unwrap_or_default();
        let models = self.models.get_or_init(|| self.folders.iter().flat_map(in_folder).collect());
        let stem = |file: &Path| stem_of(&[file.into()]).to_lowercase();
        let uses_it = |scene: Scene| scene.sources().iter().any(|source: &PathBuf| is_same_file(source, picture));
        models.iter().any(|model: &PathBuf| stem(model) == stem(picture) && Scene::open(model).is_ok_and(uses_it))
    }
}
