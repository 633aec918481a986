//! Finds the parts of a ZIP archive by name, and unpacks them within the limits.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Read};
use std::path::Path;

use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord, ZipSliceArchive};

use super::xml::{self, Event};
use crate::error::{Error, Result};
use crate::import::loader::Progress;
use crate::import::text::{decode, folded};
use crate::limits;

pub struct Archive<'a> {
    pub file: &'a Path,
    zip: &'a ZipSliceArchive<Vec<u8>>,
    /// The parts, by the [`key`] of their names.
    parts: BTreeMap<String, Part<'a>>,
    /// How many bytes the parts that were opened unpack to.
    unpacked: Cell<u64>,
    progress: &'a Progress,
}

pub struct Part<'a> {
    pub name: String,
    record: ZipFileHeaderRecord<'a>,
}

/// A part's name without all in which writers differ: case, percent signs, backslashes and a leading slash.
fn key(name: &str) -> String {
    let name = percent_encoding::percent_decode_str(name.trim()).decode_utf8_lossy();
    let steps: Vec<&str> = name.split(['/', '\\']).filter(|step: &&str| !matches!(*step, "" | ".")).collect();
    folded(&steps.join("/"))
}

impl<'a> Archive<'a> {
    /// Finds the list of parts, which is at the very end of an archive.
    pub fn locate(file: &Path, bytes: Vec<u8>) -> Result<ZipSliceArchive<Vec<u8>>> {
        let cause = match &bytes[..] {
            [b'P', b'K', ..] => "this ZIP archive is cut short or damaged: its list of parts is missing",
            _ => "this is not a ZIP archive, as a 3MF file must be",
        };
        ZipArchive::from_slice(bytes).map_err(|_| Error::in_file(file, cause))
    }

    pub fn new(file: &'a Path, zip: &'a ZipSliceArchive<Vec<u8>>, progress: &'a Progress) -> Result<Self> {
        let damaged = |cause| Error::in_file(file, format!("this ZIP archive's list of parts is damaged ({cause})"));
        let mut parts = BTreeMap::new();
        for record in zip.entries().take(zip.entries_hint() as usize) {
            let record = record.map_err(damaged)?;
            let name = decode(record.file_path().as_bytes()).into_owned();
            if name.chars().count() <= limits::NAME_CHARACTERS {
                parts.insert(key(&name), Part { name, record });
            }
        }
        Ok(Self { file, zip, parts, unpacked: Cell::new(0), progress })
    }

    /// How many bytes the file has.
    pub fn size(&self) -> u64 {
        self.zip.get_ref().len() as u64
    }

    pub fn find(&self, name: &str) -> Option<&Part<'a>> {
        self.parts.get(&key(name))
    }

    /// The parts whose names end so. `ending` is in lower case.
    pub fn ending_in(&self, ending: &str) -> impl Iterator<Item = &Part<'a>> {
        self.parts.iter().filter(move |(key, _)| key.ends_with(ending)).map(|(_, part)| part)
    }

    pub fn error(&self, part: &Part, cause: impl Display) -> Error {
        Error::in_file(self.file, format!("{}: {cause}", part.name))
    }

    /// The whole of a part that may have no more than `most` bytes.
    pub fn bytes(&self, part: &Part, most: u64) -> Result<Vec<u8>> {
        if part.record.uncompressed_size_hint() > most {
            return Err(self.error(part, format!("it unpacks to over the limit of {} MiB", most >> 20)));
        }
        let mut bytes = Vec::new();
        self.open(part)?.read_to_end(&mut bytes).map_err(|cause| self.error(part, cause))?;
        Ok(bytes)
    }

    /// Calls `visit` with each start and end of an element. An error that it returns is given the part and the line.
    pub fn read_xml(&self, part: &Part, visit: impl FnMut(Event) -> std::result::Result<(), String>) -> Result<()> {
        let in_part =
            |(line, cause): (usize, String)| Error::in_file(self.file, format!("{}:{line}: {cause}", part.name));
        xml::read(self.open(part)?, visit).map_err(in_part)
    }

    fn open(&self, part: &Part) -> Result<Unpacking<'a>> {
        let (record, archive_size) = (&part.record, self.size());
        let limit = limits::MODEL_BYTES.min(limits::ZIP_FREE_BYTES + limits::ZIP_BYTES_PER_BYTE * archive_size);
        let size = record.uncompressed_size_hint();
        if self.unpacked.get().saturating_add(size) > limit {
            let cause = format!("it unpacks to over the limit of {} MiB for an archive of this size", limit >> 20);
            return Err(self.error(part, cause));
        }
        self.unpacked.set(self.unpacked.get() + size);
        if record.flags().is_encrypted() {
            return Err(self.error(part, "it is encrypted"));
        }
        let packed = self.zip.get_entry(record.wayfinder()).map_err(|cause| self.error(part, damaged(cause)))?.data();
        let bytes: Box<dyn Read + Send> = match record.compression_method() {
            CompressionMethod::STORE => Box::new(packed),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
            other => return Err(self.error(part, format!("it is packed by method {other}; 3MF allows only Deflate"))),
        };
        Ok(Unpacking { bytes: CrcReader::new(bytes), left: size, checksum: record.crc32(), progress: self.progress })
    }
}

fn damaged(cause: impl Display) -> io::Error {
    io::Error::other(format!("its data is damaged ({cause})"))
}

/// A part's bytes, held to the size and checksum that the archive declares. The limits rely on that size.
struct Unpacking<'a> {
    bytes: CrcReader<Box<dyn Read + Send + 'a>>,
    left: u64,
    checksum: u32,
    progress: &'a Progress,
}

impl Read for Unpacking<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.progress.is_cancelled() {
            return Err(io::Error::other("the load was cancelled"));
        }
        let count = self.bytes.read(into).map_err(damaged)?;
        self.left =
            self.left.checked_sub(count as u64).ok_or_else(|| damaged("it unpacks to more than it declares"))?;
        if count == 0 && !into.is_empty() && self.bytes.crc().sum() != self.checksum {
            return Err(damaged("its checksum is wrong"));
        }
        Ok(count)
    }
}
