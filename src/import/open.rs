//! The ways to open a scene.

use std::path::Path;
use std::sync::Arc;

use super::load::{Conventions, Load};
use super::loader::Loader;
use super::locate::has_extension;
use super::models::Models;
use super::source::Source;
use super::{obj, scene_file};
use crate::error::{Error, Result, require};
use crate::input::read_small;
use crate::scene::{Node, Scene};

/// What the built-in model is called, and its text.
pub(crate) const BUILT_IN_NAME: &str = "rocket.obj";
const BUILT_IN_OBJ: &[u8] = include_bytes!("../../assets/rocket.obj");
const BUILT_IN_MTL: &[u8] = include_bytes!("../../assets/rocket.mtl");

impl Loader {
    /// Opens models and `.toml` scenes together, as one scene. A model may be gzipped, and `-` is standard input.
    pub fn open(&self, files: &[impl AsRef<Path>]) -> Result<Scene> {
        require!(!files.is_empty(), "there is no file to open");
        let (mut load, mut models) = (Load::new(self)?, Models::default());
        let add = |file: &Path| {
            if !has_extension(file, "toml") {
                return models.add_file(file, &mut load);
            }
            load.sources.push(file.into());
            scene_file::read(file, &read_small(file)?, &mut models, &mut load)
        };
        let roots = files.iter().map(AsRef::as_ref).map(add).collect::<Result<Vec<usize>>>()?;
        load.finish(&roots, models.conventions()).map_err(|cause| Error::in_file(files[0].as_ref(), cause))
    }

    /// Opens the bytes of a file. Messages call it `name`, and the files that it names are looked for beside `name`.
    ///
    /// ```
    /// let text = b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";
    /// let scene = pinhole::Loader::default().open_bytes("square.obj", text)?;
    /// assert_eq!(scene.triangles(), 2);
    /// # Ok::<(), pinhole::Error>(())
    /// ```
    pub fn open_bytes(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<Scene> {
        let (name, mut load, mut models) = (name.as_ref(), Load::new(self)?, Models::default());
        let root = if has_extension(name, "toml") {
            scene_file::read(name, bytes, &mut models, &mut load)?
        } else {
            models.add(Source::of_bytes(name, bytes, &self.progress)?, &mut load)?
        };
        load.finish(&[root], models.conventions()).map_err(|cause| Error::in_file(name, cause))
    }

    /// The model that is part of the program: a coarse, glossy rocket.
    pub fn built_in(&self) -> Result<Scene> {
        let mut load = Load::new(self)?;
        let source = Source::of_bytes(Path::new(BUILT_IN_NAME), BUILT_IN_OBJ, &self.progress)?;
        let mesh = obj::read(source, Some(BUILT_IN_MTL), &mut load)?;
        load.nodes.push(Node { mesh: Some(Arc::new(mesh)), ..Node::default() });
        load.finish(&[0], Conventions::default())
    }
}

impl Scene {
    /// Opens an OBJ, STL, PLY, glTF, 3MF or FBX model, with its materials and textures, or a `.toml` scene.
    pub fn open(file: impl AsRef<Path>) -> Result<Self> {
        Loader::default().open(&[file])
    }

    /// Opens the bytes of such a file: see [`Loader::open_bytes`].
    pub fn from_bytes(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self> {
        Loader::default().open_bytes(name, bytes)
    }
}
