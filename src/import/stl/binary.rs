//! Binary STL: 80 bytes of header, a count, and 50 bytes for each facet.

use std::io::Read;
use std::path::Path;

use super::colors;
use crate::error::{Error, Result};
use crate::import::sniff::stl_count;
use crate::import::warnings::Warnings;
use crate::input::unreadable;
use crate::limits::{COORDINATE, FILE_PRIMITIVES};
use crate::scene::{Attribute, Geometry, Numbering, Soup};

const HEADER: usize = 80;
const START: usize = HEADER + 4;
/// A normal and three corners, each of three floats, and then a spare 16-bit word.
const RECORD: usize = 50;
const NORMAL: usize = 12;
const SPARE_WORD: usize = 48;
const RECORDS_IN_A_CHUNK: usize = 2048;

type Record = [u8; RECORD];

/// Whether the file is just as long as the count in its header says.
pub fn has_its_length(head: &[u8], length: Option<u64>) -> bool {
    stl_count(head).is_some_and(|count: u64| Some(length_for(count)) == length)
}

fn length_for(count: u64) -> u64 {
    START as u64 + RECORD as u64 * count
}

struct Facets {
    declared: usize,
    spare_words: Vec<u16>,
    /// How many bytes follow the last facet.
    leftover: u64,
    /// Whether they are more than padding.
    has_stray_bytes: bool,
}

pub fn read(mut source: impl Read, length: Option<u64>, file: &Path, warnings: &mut Warnings) -> Result<Geometry> {
    let mut chunk = Vec::with_capacity(RECORD * RECORDS_IN_A_CHUNK);
    let mut read_chunk = |size: usize, chunk: &mut Vec<u8>| {
        chunk.clear();
        let read = source.by_ref().take(size as u64).read_to_end(chunk);
        read.map_err(|cause: std::io::Error| unreadable(file, &cause))
    };
    let mut header = Vec::new();
    let header_length = read_chunk(START, &mut header)?;
    let declared = stl_count(&header).ok_or_else(|| {
        Error::in_file(file, format!("it is cut off at byte {header_length}, in the {START} bytes of an STL header"))
    })?;
    if !has_its_length(&header, length) && Some(length_for((declared as u32).swap_bytes().into())) == length {
        return Err(Error::in_file(file, "its bytes are in big-endian order, which STL does not allow"));
    }
    // The length says how many facets there can be; the count is only a claim.
    let room = (length.unwrap_or(0) as usize / RECORD).min(FILE_PRIMITIVES);
    let spare_words = Vec::with_capacity(room);
    let mut facets = Facets { declared: declared as usize, spare_words, leftover: 0, has_stray_bytes: false };
    let mut damage = (!has_its_length(&header, length)).then(|| Damage::new(&header));
    let soup = Soup::gather(room, || {
        if facets.count() > FILE_PRIMITIVES {
            return Err(Error::in_file(file, format!("its facets are over the limit of {FILE_PRIMITIVES}")));
        }
        let length = read_chunk(RECORD * RECORDS_IN_A_CHUNK, &mut chunk)?;
        damage.iter_mut().for_each(|damage: &mut Damage| damage.add(&chunk));
        Ok((length > 0).then(|| facets.add_chunk(&mut chunk)))
    })?;
    if let Some(cause) = damage.and_then(Damage::cause) {
        return Err(Error::in_file(file, format!("the file is damaged: {cause}; export or copy it again, as binary")));
    }
    facets.check_count(file, warnings)?;

    let mut geometry = Geometry::new(file, Numbering::Elements("facet"));
    soup.move_into(&mut geometry);
    let colors = colors::of_facets(&header[..HEADER], &facets.spare_words);
    if !colors.is_empty() {
        geometry.colors = Attribute::PerElement(colors);
    }
    Ok(geometry)
}

impl Facets {
    fn count(&self) -> usize {
        self.spare_words.len()
    }

    /// Returns the chunk's triangles. Only the last chunk may end inside a record.
    fn add_chunk(&mut self, chunk: &mut Vec<u8>) -> Vec<[[f32; 3]; 3]> {
        let lacks_last_word =
            chunk.len() % RECORD == SPARE_WORD && self.count() + chunk.len() / RECORD + 1 == self.declared;
        if lacks_last_word {
            chunk.extend([0, 0]);
        }
        let (mut triangles, mut rest) = (Vec::with_capacity(chunk.len() / RECORD), &chunk[..]);
        while let Some((record, after)) = rest.split_first_chunk::<RECORD>()
            && (self.count() < self.declared || self.leftover == 0 && looks_like_a_facet(record))
        {
            triangles.push(corners(record));
            self.spare_words.push(u16::from_le_bytes([record[SPARE_WORD], record[SPARE_WORD + 1]]));
            rest = after;
        }
        self.leftover += rest.len() as u64;
        self.has_stray_bytes |= rest.iter().any(|&byte: &u8| byte > b' ');
        triangles
    }

    fn check_count(&self, file: &Path, warnings: &mut Warnings) -> Result<()> {
        let (count, declared, leftover) = (self.count(), self.declared, self.leftover);
        if count < declared && (leftover > 0 || count == 0) {
            let (facet, byte) = (count + 1, length_for(count as u64) + leftover);
            let cause = format!("it is cut off at byte {byte}, in facet {facet} of the {declared} in its header");
            return Err(Error::in_file(file, cause));
        }
        if count < declared {
            warnings.suspect(file, "it has fewer facets than its header declares");
        }
        if count != declared {
            let message = || format!("its header declares {declared} facets, but it has {count}; those are drawn");
            warnings.add(file, None, "facet count", message);
        }
        if self.has_stray_bytes {
            let message = || format!("{leftover} stray bytes after the last facet are ignored");
            warnings.add(file, None, "stray bytes", message);
        }
        Ok(())
    }
}

/// Looks for signs that bytes have been added to a file or lost from it, which shifts every number after them.
#[derive(Default)]
struct Damage {
    /// The start of the file. It is long enough to hold the header even if every byte of that has been doubled.
    start: Vec<u8>,
    length: u64,
    last_byte: u8,
    line_feeds: u64,
    /// How many of the line feeds come straight after a carriage return.
    crlf_pairs: u64,
    /// The number, from 1, of the first facet that has an absurd coordinate.
    first_absurd: Option<u64>,
}

impl Damage {
    fn new(header: &[u8]) -> Self {
        let mut damage = Self::default();
        damage.count_bytes(header);
        damage
    }

    /// Takes the records that come next.
    fn add(&mut self, chunk: &[u8]) {
        let is_absurd = |value: &f32| value.is_finite() && f64::from(value.abs()) > COORDINATE;
        let has_absurd = |record: &Record| corners(record).as_flattened().iter().any(is_absurd);
        let mut records = ((self.length - START as u64) / RECORD as u64 + 1..).zip(chunk.as_chunks().0);
        self.first_absurd = self.first_absurd.or_else(|| Some(records.find(|(_, record)| has_absurd(record))?.0));
        self.count_bytes(chunk);
    }

    fn count_bytes(&mut self, bytes: &[u8]) {
        self.start.extend(bytes.iter().take(2 * START - self.start.len()));
        for at in memchr::memchr_iter(b'\n', bytes) {
            self.line_feeds += 1;
            self.crlf_pairs += u64::from(*bytes[..at].last().unwrap_or(&self.last_byte) == b'\r');
        }
        self.length += bytes.len() as u64;
        self.last_byte = bytes.last().copied().unwrap_or(self.last_byte);
    }

    fn cause(self) -> Option<String> {
        // A file that is opened in text mode on Windows gets a carriage return before each line feed.
        let is_original = |&at: &usize| !self.start[at..].starts_with(b"\r\n");
        let original: Vec<u8> = (0..self.start.len()).filter(is_original).map(|at: usize| self.start[at]).collect();
        let is_every_feed_paired = self.line_feeds > 0 && self.crlf_pairs == self.line_feeds;
        if is_every_feed_paired && has_its_length(&original, Some(self.length - self.crlf_pairs)) {
            return Some(format!("it was written in text mode, which turned {} bytes LF into CR LF", self.crlf_pairs));
        }
        let declared = stl_count(&self.start)?;
        let facet =
            self.first_absurd.filter(|&facet: &u64| facet <= declared && self.length != length_for(declared))?;
        Some(format!("its length does not suit the {declared} facets in its header, and facet {facet} is garbled"))
    }
}

/// The normal is passed over: it is often zero, stale or not a number, and the corners say the same.
fn corners(record: &Record) -> [[f32; 3]; 3] {
    let floats: [[u8; 4]; 9] = bytemuck::pod_read_unaligned(&record[NORMAL..SPARE_WORD]);
    bytemuck::cast(floats.map(f32::from_le_bytes))
}

/// Past the declared count, padding, a line of text or random bytes must not become a triangle.
fn looks_like_a_facet(record: &Record) -> bool {
    let [a, b, c] = corners(record);
    let is_usual = |value: f32| value == 0.0 || (1e-30..1e9).contains(&value.abs());
    let is_text = record.iter().all(|&byte: &u8| byte == 0 || byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    let has_a_word = record.windows(5).any(|five: &[u8]| five.iter().all(u8::is_ascii_alphabetic));
    let is_padding = a == b && b == c && (a == [0.0; 3] || record.iter().all(|&byte: &u8| byte == record[0]));
    [a, b, c].into_iter().flatten().all(is_usual) && !is_padding && !(is_text && has_a_word)
}
