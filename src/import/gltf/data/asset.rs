//! What every part of the reader works on.

use std::path::Path;

use super::budget::Allowance;
use super::buffers::Buffers;
use crate::import::gltf::schema::document::Document;
use crate::import::load::Load;

pub struct Asset<'a, 'load> {
    pub file: &'a Path,
    pub document: &'a Document,
    pub buffers: Buffers<'a>,
    pub allowance: Allowance,
    pub load: &'a mut Load<'load>,
}

impl Asset<'_, '_> {
    /// Only the first warning of a kind is spelled out.
    pub fn warn(&mut self, kind: &'static str, message: impl FnOnce() -> String) {
        self.load.warnings.add(self.file, None, kind, message);
    }
}
