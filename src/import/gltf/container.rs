//! From a `.gltf` or `.glb` to its document, and the binary chunk if there is one.

use std::path::Path;

use super::data::Bytes;
use super::fault::{Checked, Fault, ensure};
use super::schema::{Document, parse, repaired};
use crate::error::{Error, Result};
use crate::import::text::{Text, decode, quoted};
use crate::import::warnings::Warnings;

const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

pub struct Contents {
    pub document: Document,
    /// The values in the JSON that made no sense, and have their defaults in the document.
    pub faults: Vec<Fault>,
    pub binary: Option<Bytes>,
}

/// The document is read as if it did not use the extensions in `without`.
pub fn open(bytes: &Bytes, file: &Path, without: &[String], warnings: &mut Warnings) -> Result<Contents> {
    let in_file = |Fault(cause): Fault| Error::in_file(file, cause);
    let is_binary = bytes.starts_with(b"glTF");
    let (json, binary) =
        if is_binary { chunks(bytes, file, warnings).map_err(in_file)? } else { (bytes.clone(), None) };
    let json = Text::new(&json[..]).and_then(Text::read_all).map_err(|cause| Error::in_file(file, cause))?;
    let json = decode(&json);
    // Some writers pad the chunk with zeros, not spaces.
    let json = json.trim_end_matches('\0');
    if json.trim_start().is_empty() {
        return Err(Error::in_file(file, "it is empty"));
    }
    let malformed = |error: serde_json::Error| {
        let (text, line, column) = (error.to_string(), error.line(), error.column());
        let cause = text.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&text);
        let cause = format!("{} (column {column})", if error.is_eof() { "the JSON is cut off" } else { cause });
        if is_binary { Error::in_file(file, cause) } else { Error::at_line(file, line.max(1) as u32, cause) }
    };
    let parsed = parse(json, without).or_else(|error| parse(&repaired(json), without).map_err(|_| error));
    let (mut document, faults): (Document, _) = parsed.map_err(malformed)?;
    // The parser applies `without` only inside `extensions`, and this draft keeps its values outside.
    if without.iter().any(|name: &String| name == "KHR_technique_webgl") {
        document.materials.iter_mut().for_each(|material| material.own_values.clear());
    }
    check_version(&document).map_err(in_file)?;
    Ok(Contents { document, faults, binary })
}

/// A file that gives no version is taken as version 2 if it has that version's list of meshes.
fn check_version(document: &Document) -> Checked<()> {
    let Some(version) = document.version.as_ref().filter(|version| !version.is_empty()) else {
        ensure!(!document.meshes.is_empty(), "this is JSON, but not glTF 2.0: it has no `asset` with a `version`");
        return Ok(());
    };
    let shown = quoted(version.as_bytes());
    ensure!(version.split('.').next() == Some("2"), "asset.version: this is glTF {shown}; only version 2 is read");
    Ok(())
}

/// A GLB is a header, a chunk of JSON, and then usually a chunk of binary data.
fn chunks(bytes: &Bytes, file: &Path, warnings: &mut Warnings) -> Checked<(Bytes, Option<Bytes>)> {
    ensure!(bytes.len() >= HEADER_BYTES, "the GLB is cut off in its header, after {} bytes", bytes.len());
    let (version, claimed, length) = (word_at(bytes, 4), word_at(bytes, 8), bytes.len());
    ensure!(version == 2, "this is a GLB of version {version}; only version 2 is read");
    let is_cut_off = claimed > length;
    let (kind, json, is_whole) = chunk_at(bytes, HEADER_BYTES).unwrap_or((*b"JSON", bytes.clone(), false));
    ensure!(is_whole || !is_cut_off, "the GLB is cut off: its header says {claimed} bytes, and it has {length}");
    ensure!(is_whole, "byte {HEADER_BYTES}: the chunk says it is longer than the file");
    ensure!(&kind == b"JSON", "byte {HEADER_BYTES}: a GLB's first chunk must be JSON, not {}", quoted(&kind));
    if claimed != length {
        let message = || format!("the GLB's header says {claimed} bytes, and it has {length}; its chunks are believed");
        warnings.add_loss(file, None, "GLB length", message);
    }
    // The binary chunk, if there is one, comes second. Some writers leave the padding out of the JSON's length.
    let end = HEADER_BYTES + CHUNK_HEADER_BYTES + json.len();
    let second = [end, end.next_multiple_of(4)].into_iter().filter_map(|start: usize| chunk_at(bytes, start));
    let binary = second.filter(|(kind, ..)| kind == b"BIN\0").map(|(_, contents, _)| contents).next();
    // A file that ends before its binary chunk begins has an empty one, so that its buffer is reported as cut off.
    Ok((json, binary.or_else(|| is_cut_off.then(|| Vec::new().into()))))
}

/// The four-letter kind of the chunk at byte `start`, as much of its contents as the file has, and whether that is all.
fn chunk_at(bytes: &Bytes, start: usize) -> Option<([u8; 4], Bytes, bool)> {
    let left = bytes.len().checked_sub(start + CHUNK_HEADER_BYTES)?;
    let (length, kind) = (word_at(bytes, start), std::array::from_fn(|i: usize| bytes[start + 4 + i]));
    Some((kind, bytes.part(start + CHUNK_HEADER_BYTES, length.min(left))?, length <= left))
}

fn word_at(bytes: &[u8], start: usize) -> usize {
    u32::from_le_bytes(std::array::from_fn(|i: usize| bytes[start + i])) as usize
}
