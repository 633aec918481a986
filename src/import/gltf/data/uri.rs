//! The bytes that a URI stands for: its own, or a local file's. Nothing is ever fetched.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use percent_encoding::percent_decode_str;

use super::bytes::Bytes;
use crate::error::{Error, place};
use crate::import::gltf::fault::{Checked, Fault, ensure};
use crate::import::load::Load;
use crate::import::locate::{expected, folder_of};
use crate::import::sniff;
use crate::import::text::quoted;
use crate::input::{open_regular, unreadable};
use crate::limits;

/// The files that have been read, so that each is read once however often it is named.
#[derive(Default)]
pub struct Files(HashMap<PathBuf, Bytes>);

impl Files {
    /// `file` is the model, which the URI is relative to.
    pub fn read(&mut self, uri: &str, file: &Path, load: &mut Load) -> Checked<Bytes> {
        if is_embedded(uri) {
            return embedded(uri).map(Bytes::from);
        }
        let path = locate(uri, file, load)?;
        let identity = std::fs::canonicalize(&path).unwrap_or_else(|_| path.clone());
        if let Some(known) = self.0.get(&identity) {
            return Ok(known.clone());
        }
        let bytes = read_file(&path).map_err(|error: Error| Fault(error.to_string()))?;
        Ok(self.0.entry(identity).or_insert(bytes.into()).clone())
    }

    pub fn total_bytes(&self) -> usize {
        self.0.values().map(|bytes: &Bytes| bytes.len()).sum()
    }
}

pub fn is_embedded(uri: &str) -> bool {
    uri.get(..5).is_some_and(|scheme: &str| scheme.eq_ignore_ascii_case("data:"))
}

pub fn embedded(uri: &str) -> Checked<Vec<u8>> {
    let (kind, data) = uri.split_once(',').ok_or_else(|| Fault("its data URI has no comma".into()))?;
    let decoded = || percent_decode_str(data);
    if !kind.to_ascii_lowercase().ends_with(";base64") {
        return Ok(decoded().collect());
    }
    // Few writers escape base64 or break it into lines, so it is only tidied if it must be.
    let tidied = || decoded().filter(|byte: &u8| !byte.is_ascii_whitespace()).collect::<Vec<u8>>();
    let bytes = STANDARD_PAD_INDIFFERENT.decode(data).or_else(|_| STANDARD_PAD_INDIFFERENT.decode(tidied()));
    bytes.map_err(|cause: base64::DecodeError| Fault(format!("its data URI is not base64: {cause}")))
}

pub fn locate(uri: &str, file: &Path, load: &mut Load) -> Checked<PathBuf> {
    let (name, folder) = (uri.as_bytes(), folder_of(file));
    let Some(found) = load.locator.find(name, &[folder]) else {
        ensure!(!is_remote(uri), "{} is on a network, and nothing is fetched; save it beside the model", quoted(name));
        let path = expected(name, folder);
        let missing = Fault(format!("{} is missing", place(&path, None)));
        load.sources.push(path);
        return Err(missing);
    };
    found.warn_if_guess(name, file, || None, &mut load.warnings);
    load.sources.push(found.path.clone());
    Ok(found.path)
}

fn is_remote(uri: &str) -> bool {
    let has_host = |(scheme, _): (&str, &str)| !scheme.eq_ignore_ascii_case("file");
    uri.starts_with("//") || uri.split_once("://").is_some_and(has_host)
}

fn read_file(path: &Path) -> crate::error::Result<Vec<u8>> {
    let unreadable = |cause: std::io::Error| unreadable(path, &cause);
    let opened = open_regular(path)?;
    let length = opened.metadata().map_err(unreadable)?.len();
    if length > limits::MODEL_BYTES {
        return Err(Error::in_file(path, format!("over the limit of {} GiB", limits::MODEL_BYTES >> 30)));
    }
    let mut bytes = Vec::with_capacity(length as usize);
    opened.take(length).read_to_end(&mut bytes).map_err(unreadable)?;
    if sniff::is_lfs_pointer(&bytes) {
        return Err(Error::in_file(path, sniff::LFS_POINTER));
    }
    Ok(bytes)
}
