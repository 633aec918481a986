//! Files in, a [`Scene`] out.
//!
//! ```text
//! bytes ─ text ─▶ statements ─ tidy ─▶ plain OBJ ─ tobj ─▶ faces ─ assemble ─▶ Mesh
//!                                └──▶ ledger (lines, groups, colours), libraries ──┘
//! ```

mod assemble;
mod colors;
#[cfg(feature = "cli")]
pub(crate) mod folder;
mod ledger;
mod libraries;
mod locate;
mod map_statement;
mod mtl;
mod normals;
mod number;
mod obj;
mod scene_file;
mod sniff;
mod text;
mod textures;
mod tidy;
mod triangulate;
mod warnings;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::error::{Error, Result, require};
use crate::input::open_regular;
use crate::scene::{Edge, Mesh, Node, Scene};
use locate::Locator;
use textures::Textures;
use warnings::Warnings;

/// What the built-in model is called, and its text.
pub(crate) const BUILT_IN_NAME: &str = "rocket.obj";
const BUILT_IN_OBJ: &[u8] = include_bytes!("../../assets/rocket.obj");
const BUILT_IN_MTL: &[u8] = include_bytes!("../../assets/rocket.mtl");

/// Opens OBJ and scene files. [`Scene::open`] uses one with its defaults.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loader {
    /// Recompute every normal, keeping edges sharp where faces meet at more than this many degrees.
    pub crease_angle: Option<f32>,
    /// A picture to lay on the faces that have no material.
    pub texture: Option<PathBuf>,
    pub(crate) progress: Arc<Progress>,
}

/// How far a load has come, for another thread to watch or stop.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    bytes_read: AtomicU64,
    bytes_known: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Progress {
    #[cfg(feature = "cli")]
    pub fn fraction(&self) -> f32 {
        self.bytes_read.load(Relaxed) as f32 / self.bytes_known.load(Relaxed).max(1) as f32
    }

    #[cfg(feature = "viewer")]
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }
}

impl Loader {
    /// Opens `.obj` and `.toml` files together, as one scene.
    pub fn open(&self, files: &[impl AsRef<Path>]) -> Result<Scene> {
        require!(!files.is_empty(), "there is no file to open");
        let mut load = Load::new(self)?;
        let roots = files.iter().map(|file| load.add_file(file.as_ref())).collect::<Result<Vec<usize>>>()?;
        load.finish(&roots).map_err(|cause| Error::in_file(files[0].as_ref(), cause))
    }

    /// The model that is part of the program: a coarse, glossy rocket.
    pub fn built_in(&self) -> Result<Scene> {
        let mut load = Load::new(self)?;
        let mesh = obj::read(BUILT_IN_OBJ, Path::new(BUILT_IN_NAME), Some(BUILT_IN_MTL), &mut load)?;
        load.nodes.push(Node { mesh: Some(Arc::new(mesh)), ..Node::default() });
        load.finish(&[0])
    }
}

impl Scene {
    /// Opens an `.obj`, with its materials and textures, or a `.toml` scene.
    pub fn open(file: impl AsRef<Path>) -> Result<Self> {
        Loader::default().open(&[file])
    }
}

/// Whether the name ends in this extension, in any case.
fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// What the files of one scene share while they are read.
struct Load<'a> {
    options: &'a Loader,
    warnings: Warnings,
    locator: Locator,
    textures: Textures,
    meshes: HashMap<PathBuf, Arc<Mesh>>,
    nodes: Vec<Node>,
    sources: Vec<PathBuf>,
}

impl<'a> Load<'a> {
    fn new(options: &'a Loader) -> Result<Self> {
        let angle = options.crease_angle.unwrap_or(0.0);
        require!((0.0..=180.0).contains(&angle), "the crease angle runs from 0 to 180 degrees, not to {angle}");
        Ok(Self {
            options,
            warnings: Warnings::default(),
            locator: Locator::default(),
            textures: Textures::default(),
            meshes: HashMap::new(),
            nodes: Vec::new(),
            sources: Vec::new(),
        })
    }

    /// Returns the node that stands for the file.
    fn add_file(&mut self, file: &Path) -> Result<usize> {
        if has_extension(file, "toml") {
            self.sources.push(file.into());
            return scene_file::read(file, self);
        }
        let mesh = Some(self.mesh(file)?);
        self.nodes.push(Node { mesh, ..Node::default() });
        Ok(self.nodes.len() - 1)
    }

    /// Reads a model, or shares the one that was read already.
    fn mesh(&mut self, file: &Path) -> Result<Arc<Mesh>> {
        let identity = std::fs::canonicalize(file).unwrap_or_else(|_| file.into());
        if let Some(mesh) = self.meshes.get(&identity) {
            return Ok(mesh.clone());
        }
        let reader = open_regular(file)?;
        self.options.progress.bytes_known.fetch_add(reader.metadata().map_or(0, |found| found.len()), Relaxed);
        self.sources.push(file.into());
        let mesh = Arc::new(obj::read(reader, file, None, self)?);
        self.meshes.insert(identity, mesh.clone());
        Ok(mesh)
    }

    fn finish(mut self, roots: &[usize]) -> Result<Scene> {
        let root = match *roots {
            [only] => only,
            _ => {
                let edges = roots.iter().map(|&child| Edge { child, parent_from_child: Default::default() }).collect();
                self.nodes.push(Node { edges, ..Node::default() });
                self.nodes.len() - 1
            }
        };
        self.sources.sort();
        self.sources.dedup();
        let Self { nodes, sources, warnings: Warnings { list: warnings, damage, .. }, .. } = self;
        let scene = Scene { nodes, root, up: crate::math::Axis::Y, warnings, sources, damage };
        scene.check_size().map(|()| scene)
    }
}

#[cfg(test)]
mod tests;
