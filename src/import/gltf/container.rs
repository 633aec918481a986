//! From a `.gltf` or `.glb` to its document, and the binary chunk if there is one.

use std::path::Path;

use serde::Deserialize;

use super::data::Bytes;
use super::fault::{Checked, Fault, ensure};
use super::schema::{AssetInfo, Document};
use crate::error::{Error, Result};
use crate::import::text::{Text, decode, quoted};
use crate::import::warnings::Warnings;

const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

pub fn open(bytes: &Bytes, file: &Path, warnings: &mut Warnings) -> Result<(Document, Option<Bytes>)> {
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
    match parse(json) {
        Ok(document) => check_version(document.asset.as_ref()).map(|()| (document, binary)).map_err(in_file),
        Err((line, cause)) => {
            // JSON that is glTF 1.0, or not glTF at all, should be reported as that, and not as malformed.
            if let Ok(Header { asset }) = serde_json::from_str(json) {
                check_version(asset.as_ref()).map_err(in_file)?;
            }
            Err(if is_binary { Error::in_file(file, cause) } else { Error::at_line(file, line, cause) })
        }
    }
}

#[derive(Deserialize)]
struct Header {
    asset: Option<AssetInfo>,
}

/// Fails with the line of the mistake, and its cause.
fn parse(json: &str) -> std::result::Result<Document, (u32, String)> {
    let describe = |path: String, error: serde_json::Error| {
        let (text, line, column) = (error.to_string(), error.line(), error.column());
        let cause = text.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&text);
        // The cause may quote a string, which may be a whole buffer.
        let cause: String =
            if error.is_eof() { "the JSON is cut off".into() } else { cause.chars().take(200).collect() };
        let place = if matches!(&path[..], "." | "?") { String::new() } else { path + ": " };
        (line.max(1) as u32, format!("{place}{cause} (column {column})"))
    };
    let mut reader = serde_json::Deserializer::from_str(json);
    let document = serde_path_to_error::deserialize(&mut reader).map_err(
        |error: serde_path_to_error::Error<serde_json::Error>| describe(error.path().to_string(), error.into_inner()),
    )?;
    reader.end().map_err(|error: serde_json::Error| describe(".".into(), error))?;
    Ok(document)
}

fn check_version(versions: Option<&AssetInfo>) -> Checked<()> {
    let AssetInfo { version, min_version } =
        versions.ok_or_else(|| Fault("this is JSON, but not glTF 2.0: it has no `asset`".into()))?;
    let shown = quoted(version.as_bytes());
    ensure!(version.split('.').next() == Some("2"), "asset.version: this is glTF {shown}; only version 2 is read");
    let least = min_version.as_deref().unwrap_or("2.0");
    ensure!(least == "2.0", "asset.minVersion: it needs glTF {}; only 2.0 is read", quoted(least.as_bytes()));
    Ok(())
}

/// A GLB is a header, a chunk of JSON, and then usually a chunk of binary data.
fn chunks(bytes: &Bytes, file: &Path, warnings: &mut Warnings) -> Checked<(Bytes, Option<Bytes>)> {
    ensure!(bytes.len() >= HEADER_BYTES, "the GLB is cut off in its header, after {} bytes", bytes.len());
    let (version, claimed, length) = (word_at(bytes, 4), word_at(bytes, 8), bytes.len());
    ensure!(version == 2, "this is a GLB of version {version}; only version 2 is read");
    ensure!(claimed <= length, "the GLB is cut off: its header says {claimed} bytes, and it has {length}");
    if claimed < length {
        let message = || format!("the GLB's header says {claimed} bytes, and it has {length}; its chunks are believed");
        warnings.add(file, None, "GLB length", message);
    }
    let (kind, json) = chunk_at(bytes, HEADER_BYTES)?;
    ensure!(&kind == b"JSON", "byte {HEADER_BYTES}: a GLB's first chunk must be JSON, not {}", quoted(&kind));
    let next = HEADER_BYTES + CHUNK_HEADER_BYTES + json.len();
    // The binary chunk, if there is one, comes second. Any further chunks belong to extensions.
    let has_binary = bytes.get(next + 4..next + 8) == Some(b"BIN\0");
    Ok((json, if has_binary { Some(chunk_at(bytes, next)?.1) } else { None }))
}

/// The four-letter kind and the contents of the chunk that begins at byte `start`.
fn chunk_at(bytes: &Bytes, start: usize) -> Checked<([u8; 4], Bytes)> {
    let contents = start + CHUNK_HEADER_BYTES;
    ensure!(contents <= bytes.len(), "byte {start}: the GLB is cut off in a chunk's header");
    let (length, left) = (word_at(bytes, start), bytes.len() - contents);
    let too_long = || Fault(format!("byte {start}: the chunk says {length} bytes, and only {left} are left"));
    Ok((std::array::from_fn(|i: usize| bytes[start + 4 + i]), bytes.part(contents, length).ok_or_else(too_long)?))
}

fn word_at(bytes: &[u8], start: usize) -> usize {
    u32::from_le_bytes(std::array::from_fn(|i: usize| bytes[start + i])) as usize
}
