//! Buffers, and the views into them.

use std::collections::HashMap;
use std::path::Path;

use super::budget::Allowance;
use super::bytes::Bytes;
use super::meshopt;
use super::uri::Files;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::document::{Buffer, BufferView, Document, MeshoptBuffer};
use crate::import::gltf::schema::integer::Whole;
use crate::import::load::Load;

pub struct Buffers<'a> {
    views: &'a [BufferView],
    /// A buffer that cannot be had is only a fault once something is read from it.
    buffers: Vec<Checked<Bytes>>,
    decompressed: HashMap<usize, Bytes>,
}

impl<'a> Buffers<'a> {
    /// `binary` is a GLB's chunk.
    pub fn read(
        document: &'a Document,
        mut binary: Option<Bytes>,
        file: &Path,
        load: &mut Load,
        allowance: &mut Allowance,
    ) -> Self {
        let mut files = Files::default();
        let mut read = |buffer: &Buffer| {
            let is_fallback = buffer.extensions.meshopt().is_some_and(|meshopt: &MeshoptBuffer| meshopt.fallback);
            ensure!(!is_fallback, "it is marked as a fallback, which only compressed views may name");
            let bytes = match &buffer.uri {
                Some(uri) => files.read(uri, file, load)?,
                None => binary.take().ok_or_else(|| Fault("it has no uri, and there is no binary chunk".into()))?,
            };
            let (claimed, length) = (buffer.byte_length.0, bytes.len());
            let cut_off = || Fault(format!("it is cut off: its byteLength is {claimed}, and it has {length} bytes"));
            bytes.part(0, claimed).ok_or_else(cut_off)
        };
        let numbered = document.buffers.iter().enumerate();
        let buffers = numbered.map(|(index, buffer): (usize, &Buffer)| read(buffer).within_entry("buffers", index));
        let buffers = buffers.collect();
        allowance.add_file(files.total_bytes());
        Self { views: &document.buffer_views, buffers, decompressed: HashMap::new() }
    }

    /// A view's bytes, and its stride, which is 0 if its elements are packed.
    pub fn view(&mut self, Whole(index): Whole, allowance: &mut Allowance) -> Checked<(Bytes, usize)> {
        let view = entry(self.views, "bufferViews", index)?;
        let bytes = self.contents(view, index, allowance).within_entry("bufferViews", index)?;
        Ok((bytes, view.byte_stride.0))
    }

    fn contents(&mut self, view: &BufferView, index: usize, allowance: &mut Allowance) -> Checked<Bytes> {
        let Some(compression) = view.extensions.meshopt() else {
            return self.stretch(view.buffer, view.byte_offset, view.byte_length);
        };
        if let Some(known) = self.decompressed.get(&index) {
            return Ok(known.clone());
        }
        let stream = self.stretch(compression.buffer, compression.byte_offset, compression.byte_length)?;
        let bytes = meshopt::decompress(compression, &stream, allowance).within("meshopt")?;
        Ok(self.decompressed.entry(index).or_insert(bytes.into()).clone())
    }

    fn stretch(&self, Whole(index): Whole, Whole(offset): Whole, Whole(length): Whole) -> Checked<Bytes> {
        let buffer = entry(&self.buffers, "buffers", index)?.clone()?;
        let held = buffer.len();
        let too_long =
            || Fault(format!("its {length} bytes from byte {offset} run past the {held} of buffers[{index}]"));
        buffer.part(offset, length).ok_or_else(too_long)
    }
}
