//! An opened glTF file: its JSON, its buffers and the views into them, and the faults that have been met.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use meshoptimizer_rs::{Error, Limits, Workspace, codec};

use super::budget::Budget;
use super::bytes::Bytes;
use super::uri::Files;
use crate::import::gltf::extensions;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry, sound_entry};
use crate::import::gltf::schema::{Buffer, BufferView, Document, ExtensionNames, Meshopt};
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
    decompressed: HashMap<usize, Checked<Bytes>>,
    /// The extensions that the file requires, and that are not read.
    pub unmet: BTreeSet<&'a str>,
    /// The origins of the faults that have been warned of.
    reported: HashSet<String>,
    /// The first fault that cost any geometry.
    first_loss: Option<Fault>,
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
            let is_fallback = buffer.is_khr_fallback || buffer.is_ext_fallback;
            ensure!(!is_fallback, "it is marked as a fallback, which only compressed views may name");
            match buffer.uri.as_str() {
                "" => binary.take().ok_or_else(|| Fault("it has no uri, and there is no binary chunk".into())),
                uri => files.read(uri, file, load),
            }
        };
        let numbered = document.buffers.iter().enumerate();
        let buffers = numbered.map(|(index, buffer): (usize, &Buffer)| read(buffer).within_entry("buffers", index));
        let mut buffers: Vec<Checked<Bytes>> = buffers.collect();
        // Some tools pack a model's buffer into the GLB, and leave the name of its old file behind.
        if let (Some(first @ Err(_)), Some(binary)) = (buffers.first_mut(), binary) {
            load.warnings.say(
                file,
                None,
                "buffers[0]: its uri cannot be read, so it is taken as the GLB's binary chunk",
            );
            *first = Ok(binary);
        }
        let budget = Budget::new(length + files.total_bytes());
        let unmet = extensions::unmet(document, &load.options.without);
        let (decompressed, reported) = Default::default();
        Self { file, document, budget, load, buffers, decompressed, unmet, reported, first_loss: None }
    }

    /// Only the first warning of a kind is spelled out. The rest are counted.
    pub fn warn(&mut self, kind: &'static str, message: impl FnOnce() -> String) {
        self.load.warnings.add(self.file, None, kind, message);
    }

    /// Warns of a fault and of what is done about it, once however often it is met.
    pub fn report(&mut self, fault: Fault, consequence: &str) {
        if self.reported.insert(fault.origin().into()) {
            self.load.warnings.add_fault(self.file, format!("{}; {consequence}", fault.0));
        }
    }

    /// This is where a fault stops: the reader reports it, and carries on without the `part` that it spoiled.
    pub fn recover<T>(&mut self, outcome: Checked<T>, part: &str) -> Option<T> {
        outcome.map_err(|fault: Fault| self.report(fault, &format!("{part} is left out"))).ok()
    }

    /// As [`Self::recover`], for a part that would have been drawn. If nothing else is, its fault is the file's error.
    pub fn recover_geometry<T>(&mut self, outcome: Checked<T>, part: &str) -> Option<T> {
        if let Err(fault) = &outcome {
            self.first_loss.get_or_insert_with(|| fault.clone());
        }
        self.recover(outcome, part)
    }

    pub fn why_nothing_is_drawn(&self) -> Fault {
        let nothing = "nothing to draw: no visible node in its scene has any geometry";
        let cause = self.first_loss.as_ref().map_or(nothing, |Fault(cause): &Fault| cause);
        match extensions::listed(&self.unmet).as_str() {
            "" => Fault(cause.into()),
            unmet => Fault(format!("{cause}; the file requires {unmet}, which is not read")),
        }
    }

    /// A required extension on an accessor, view or buffer changes what its bytes mean, so they cannot be used without it.
    pub fn check_encoding(&self, used: &ExtensionNames) -> Checked<()> {
        let unmet = used.keys().find(|name: &&String| self.unmet.contains(name.as_str()));
        unmet.map_or(Ok(()), |name| Err(Fault(format!("it cannot be read without {}", quoted(name.as_bytes())))))
    }

    /// A view's bytes, and its stride, which is 0 if its elements are packed.
    pub fn view(&mut self, index: usize) -> Checked<(Bytes, usize)> {
        let view = sound_entry(&self.document.buffer_views, "bufferViews", index)?;
        let bytes = self.contents(view, index).within_entry("bufferViews", index)?;
        Ok((bytes, view.byte_stride))
    }

    fn contents(&mut self, view: &BufferView, index: usize) -> Checked<Bytes> {
        self.check_encoding(&view.extensions)?;
        let Some(compression) = view.khr_meshopt.as_ref().or(view.ext_meshopt.as_ref()) else {
            return self.slice(view.buffer, view.byte_offset, view.byte_length);
        };
        let stream = self.slice(compression.buffer, compression.byte_offset, compression.byte_length)?;
        let decode = || decompress(compression, &stream, &mut self.budget).map(Bytes::from).within("meshopt");
        self.decompressed.entry(index).or_insert_with(decode).clone()
    }

    /// Exporters get lengths wrong, so a view may run past its buffer's end. Accessors are checked against what is there.
    fn slice(&self, index: usize, offset: usize, length: usize) -> Checked<Bytes> {
        let buffer = entry(&self.buffers, "buffers", index)?.clone()?;
        let (json, held) = (&self.document.buffers[index], buffer.len());
        self.check_encoding(&json.extensions).within_entry("buffers", index)?;
        // The last bytes that a buffer claims may be only padding, up to a multiple of four.
        let (claimed, padded) = (json.byte_length, held.next_multiple_of(4));
        let is_lost = claimed > held && offset.saturating_add(length) > padded;
        ensure!(!is_lost, "buffers[{index}]: it is cut off: its byteLength is {claimed}, and it has {held} bytes");
        let past_the_end = || Fault(format!("it begins at byte {offset}, past the {held} of buffers[{index}]"));
        buffer.part(offset, length.min(held.saturating_sub(offset))).ok_or_else(past_the_end)
    }
}

/// Decodes a view that meshoptimizer compressed.
fn decompress(compression: &Meshopt, stream: &[u8], budget: &mut Budget) -> Checked<Vec<u8>> {
    let (count, stride) = (compression.count, compression.byte_stride);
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
    let filtered = match compression.filter.as_str() {
        "NONE" => Ok(()),
        "OCTAHEDRAL" => codec::decode_filter_oct(&mut bytes, count, stride, workspace),
        "QUATERNION" => codec::decode_filter_quat(&mut bytes, count, stride, workspace),
        "EXPONENTIAL" => codec::decode_filter_exp(&mut bytes, count, stride, workspace),
        "COLOR" => codec::decode_filter_color(&mut bytes, count, stride, workspace),
        other => return Err(Fault(format!("{} is not a filter", quoted(other.as_bytes())))),
    };
    filtered.map(|()| bytes).map_err(undecodable)
}
