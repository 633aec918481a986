//! An opened glTF file: its JSON, its buffers, and the views into them.

use std::collections::HashMap;
use std::path::Path;

use meshoptimizer_rs::{Error, Limits, Workspace, codec};

use super::budget::Budget;
use super::bytes::Bytes;
use super::uri::Files;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::{Buffer, BufferView, Document, Integer, Meshopt, MeshoptBuffer};
use crate::import::load::Load;
use crate::import::text::quoted;

/// What every part of the reader works on.
pub struct Asset<'a, 'load> {
    pub file: &'a Path,
    pub document: &'a Document,
    pub budget: Budget,
    pub load: &'a mut Load<'load>,
    /// A buffer that cannot be had is only a fault once something is read from it.
    buffers: Vec<Checked<Bytes>>,
    decompressed: HashMap<usize, Bytes>,
}

impl<'a, 'load> Asset<'a, 'load> {
    /// Reads the buffers of a file of `length` bytes. `binary` is a GLB's binary chunk, for a buffer with no URI.
    pub fn new(
        file: &'a Path,
        length: usize,
        document: &'a Document,
        mut binary: Option<Bytes>,
        load: &'a mut Load<'load>,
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
        let budget = Budget::new(length + files.total_bytes());
        Self { file, document, budget, load, buffers, decompressed: HashMap::new() }
    }

    /// Only the first warning of a kind is spelled out. The rest are counted.
    pub fn warn(&mut self, kind: &'static str, message: impl FnOnce() -> String) {
        self.load.warnings.add(self.file, None, kind, message);
    }

    /// A view's bytes, and its stride, which is 0 if its elements are packed.
    pub fn view(&mut self, Integer(index): Integer) -> Checked<(Bytes, usize)> {
        let view = entry(&self.document.buffer_views, "bufferViews", index)?;
        let bytes = self.contents(view, index).within_entry("bufferViews", index)?;
        Ok((bytes, view.byte_stride.0))
    }

    fn contents(&mut self, view: &BufferView, index: usize) -> Checked<Bytes> {
        let Some(compression) = view.extensions.meshopt() else {
            return self.slice(view.buffer, view.byte_offset, view.byte_length);
        };
        if let Some(known) = self.decompressed.get(&index) {
            return Ok(known.clone());
        }
        let stream = self.slice(compression.buffer, compression.byte_offset, compression.byte_length)?;
        let bytes = decompress(compression, &stream, &mut self.budget).within("meshopt")?;
        Ok(self.decompressed.entry(index).or_insert(bytes.into()).clone())
    }

    fn slice(&self, Integer(index): Integer, Integer(offset): Integer, Integer(length): Integer) -> Checked<Bytes> {
        let buffer = entry(&self.buffers, "buffers", index)?.clone()?;
        let held = buffer.len();
        let too_long =
            || Fault(format!("its {length} bytes from byte {offset} run past the {held} of buffers[{index}]"));
        buffer.part(offset, length).ok_or_else(too_long)
    }
}

/// Decodes a view that meshoptimizer compressed.
fn decompress(compression: &Meshopt, stream: &[u8], budget: &mut Budget) -> Checked<Vec<u8>> {
    let (count, stride) = (compression.count.0, compression.byte_stride.0);
    budget.spend_on_decompressing(count, stride)?;
    // The budget has limited the size. The decoders also check the stream's length before they allocate.
    let workspace = &mut Workspace::new(Limits { max_bytes: usize::MAX, max_work: u64::MAX });
    let undecodable = |cause: Error| Fault(format!("{count} elements of {stride} bytes cannot be decoded: {cause}"));
    let decoded = match compression.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer(count, stride, stream, workspace),
        "TRIANGLES" => codec::decode_index_buffer(count, stride, stream, workspace),
        "INDICES" => codec::decode_index_sequence(count, stride, stream, workspace),
        other => return Err(Fault(format!("{} is not a mode", quoted(other.as_bytes())))),
    };
    let mut bytes = decoded.map_err(undecodable)?;
    let filtered = match compression.filter.as_deref().unwrap_or("NONE") {
        "NONE" => Ok(()),
        "OCTAHEDRAL" => codec::decode_filter_oct(&mut bytes, count, stride, workspace),
        "QUATERNION" => codec::decode_filter_quat(&mut bytes, count, stride, workspace),
        "EXPONENTIAL" => codec::decode_filter_exp(&mut bytes, count, stride, workspace),
        "COLOR" => codec::decode_filter_color(&mut bytes, count, stride, workspace),
        other => return Err(Fault(format!("{} is not a filter", quoted(other.as_bytes())))),
    };
    filtered.map(|()| bytes).map_err(undecodable)
}
