//! Hands each model to the reader of its format, once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::format::Format;
use super::load::Load;
use super::source::Source;
use super::{gltf, obj, ply, stl};
use crate::error::{Error, Result};
use crate::input::is_stdin;
use crate::math::Axis;
use crate::scene::Node;

#[derive(Default)]
pub struct Models {
    /// The node that stands for each file.
    roots: HashMap<PathBuf, usize>,
    formats: Vec<Format>,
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
        self.formats.push(format);
        let mesh = match format {
            Format::Obj => obj::read(source, None, load)?,
            Format::Stl => stl::read(source, load)?,
            Format::Ply => ply::read(source, load)?,
            Format::Gltf => return gltf::read(source, load),
        };
        load.nodes.push(Node { mesh: Some(Arc::new(mesh)), ..Node::default() });
        Ok(load.nodes.len() - 1)
    }

    /// Slicers and CAD take STL as z-up.
    pub fn up(&self) -> Axis {
        if self.formats.iter().all(|&format| format == Format::Stl) { Axis::Z } else { Axis::Y }
    }
}
