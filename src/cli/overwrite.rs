//! Keeping the picture of `wood.obj` from being written over the `wood.png` that another model wears.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::terminal::{is_same_file, refusal};
use crate::error::Result;
use crate::import::folder::{files_in, pictures_named_in, stem_of};
use crate::picture::is_rendering;
use crate::scene::Scene;

/// The textures of the models in some folders. They are looked for only once a picture would replace a file.
pub struct WornPictures {
    folders: HashSet<PathBuf>,
    named: OnceLock<HashSet<PathBuf>>,
    models: OnceLock<Vec<PathBuf>>,
}

impl WornPictures {
    /// For the folders of these models, and the others that are given.
    pub fn near<'a>(models: &'a [PathBuf], others: impl Iterator<Item = &'a PathBuf>) -> Self {
        let folders = models.iter().filter_map(|model: &PathBuf| model.parent()).chain(others.map(PathBuf::as_path));
        let folders = folders.map(|folder: &Path| Path::new(".").join(folder)).collect();
        Self { folders, named: OnceLock::new(), models: OnceLock::new() }
    }

    pub fn protect(&self, picture: &Path) -> Result<()> {
        let Ok(existing) = picture.canonicalize() else { return Ok(()) };
        let named = self.named.get_or_init(|| pictures_named_in(self.folders.iter().map(PathBuf::as_path)));
        if named.contains(&existing) {
            return Err(refusal(picture, "a model or material library names it as a texture"));
        }
        if !is_rendering(picture) && self.is_worn_by_its_namesake(picture) {
            return Err(refusal(picture, "the model of the same name wears it as a texture"));
        }
        Ok(())
    }

    /// A model without materials takes a picture of its own name, which only opening it can tell.
    fn is_worn_by_its_namesake(&self, picture: &Path) -> bool {
        let in_folder = |folder: &PathBuf| files_in(folder).unwrap_or_default();
        let models = self.models.get_or_init(|| self.folders.iter().flat_map(in_folder).collect());
        let stem = |file: &Path| stem_of(&[file.into()]).to_lowercase();
        let wears_it = |scene: Scene| scene.sources().iter().any(|source: &PathBuf| is_same_file(source, picture));
        models.iter().any(|model: &PathBuf| stem(model) == stem(picture) && Scene::open(model).is_ok_and(wears_it))
    }
}
