//! Hands each model to the reader of its format, once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::format::Format;
use super::load::{Conventions, Load};
use super::source::Source;
use super::{gltf, obj, ply, stl};
use crate::error::{Error, Result};
use crate::input::is_stdin;
use crate::math::Axis;
use crate::scene::{Mesh, Node};

#[derive(Default)]
pub struct Models {
    /// The node that stands for each file.
    roots: HashMap<PathBuf, usize>,
    conventions: Vec<Conventions>,
}

impl Models {
    /// Reads a model, or shares the one that was read already. Returns the node that stands for it.
    pub fn add_file(&mut self, file: &Path, load: &mut Load) -> Result<usize> {
        let identity = std::fs::canonicalize(file).unwrap_or_else(|_| file.into());
        if let Some(&root) = self.roots.get(&identity) {
            return Ok(root);
        }
        let source = Source::open(file, &load.options.progress)?;
        load.sources.extend((!is_stdin(file)).then(|| file.into()));
        let root = self.add(source, load)?;
        self.roots.insert(identity, root);
        Ok(root)
    }

    pub fn add(&mut self, source: Source, load: &mut Load) -> Result<usize> {
        let format = Format::of(&source.file, source.head(), source.length);
        let format = format.map_err(|cause| Error::in_file(&source.file, cause))?;
        let (root, conventions) = match format {
            Format::Obj => (hold(obj::read(source, None, load)?, load), Conventions::default()),
            // Slicers and CAD take STL as z-up.
            Format::Stl => (hold(stl::read(source, load)?, load), Conventions { up: Axis::Z, ..Default::default() }),
            Format::Ply => (hold(ply::read(source, load)?, load), Conventions::default()),
            Format::Gltf => (gltf::read(source, load)?, Conventions::default()),
            #[cfg(feature = "3mf")]
            Format::ThreeMf => super::threemf::read(source, load)?,
            #[cfg(not(feature = "3mf"))]
            Format::ThreeMf => {
                return Err(Error::in_file(&source.file, "this build of pinhole lacks the feature `3mf`"));
            }
            #[cfg(feature = "fbx")]
            Format::Fbx => super::fbx::read(source, load)?,
            #[cfg(not(feature = "fbx"))]
            Format::Fbx => return Err(Error::in_file(&source.file, "this build of pinhole lacks the feature `fbx`")),
        };
        self.conventions.push(conventions);
        Ok(root)
    }

    /// The up axis and the unit, if all the files agree on them, and the longest list of plates.
    pub fn conventions(&self) -> Conventions {
        let join = |a: Conventions, b: Conventions| Conventions {
            up: if a.up == b.up { a.up } else { Axis::Y },
            unit: a.unit.filter(|_| a.unit == b.unit),
            plates: if a.plates.len() >= b.plates.len() { a.plates } else { b.plates },
        };
        self.conventions.iter().cloned().reduce(join).unwrap_or_default()
    }
}

/// Adds a node for a model that is only a mesh.
fn hold(mesh: Mesh, load: &mut Load) -> usize {
    load.nodes.push(Node { mesh: Some(Arc::new(mesh)), ..Node::default() });
    load.nodes.len() - 1
}
