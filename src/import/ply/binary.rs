//! A binary body.
//!
//! Records whose lists are of the same lengths have the same size, so a run of them can be decoded a property at a
//! time. All the vertices of a usual file are such records, and so are all its triangles.

use std::io::Read;
use std::path::Path;

use super::batch::{Batch, Body, Filled, list_length};
use super::scalar::{ByteOrder, Strided};
use crate::error::Result;
use crate::input::unreadable;

const CHUNK: usize = 1 << 17;

pub struct BinaryBody<'a, R> {
    source: R,
    file: &'a Path,
    order: ByteOrder,
    buffer: Vec<u8>,
    /// How much of the buffer has been used.
    taken: usize,
    /// Where each property of the next record lies.
    fields: Vec<Field>,
    /// Where a list's length is decoded.
    scratch: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Field {
    /// Where the values start.
    offset: usize,
    length: usize,
    /// How many bytes before the values give their number; 0 for a single value.
    length_size: usize,
}

impl<'a, R: Read> BinaryBody<'a, R> {
    /// `source` is at the start of the file.
    pub fn new(source: R, file: &'a Path, header_length: usize, order: ByteOrder) -> Result<Self> {
        let (buffer, fields, scratch) = (Vec::new(), Vec::new(), Vec::new());
        let mut body = Self { source, file, order, buffer, taken: 0, fields, scratch };
        body.has(header_length)?;
        body.taken = header_length.min(body.buffer.len());
        Ok(body)
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.taken..]
    }

    /// Whether this many more bytes can be had. The buffer grows only by what the file really holds.
    fn has(&mut self, wanted: usize) -> Result<bool> {
        if self.unread().len() < wanted {
            self.buffer.drain(..std::mem::take(&mut self.taken));
            let read = self.source.by_ref().take(wanted.max(CHUNK) as u64).read_to_end(&mut self.buffer);
            read.map_err(|cause: std::io::Error| unreadable(self.file, &cause))?;
        }
        Ok(self.unread().len() >= wanted)
    }

    /// Finds the fields of the next record, and returns its size if it is all there.
    fn measure_record(&mut self, batch: &Batch) -> Result<Option<usize>> {
        self.fields.clear();
        let mut size = 0;
        for property in &batch.element.properties {
            let mut field = Field { offset: size, length: 1, length_size: 0 };
            if let Some(scalar) = property.length_scalar {
                (field.length_size, field.offset) = (scalar.size(), size + scalar.size());
                if !self.has(field.offset)? {
                    return Ok(None);
                }
                let records = &self.buffer[self.taken..][..field.offset];
                self.scratch.clear();
                let strided = Strided { records, record_size: field.offset, offset: size, length: 1 };
                scalar.decode(strided, self.order, &mut self.scratch);
                field.length =
                    list_length(self.scratch[0]).map_err(|cause: String| batch.fault(batch.length, cause))?;
            }
            size = field.offset + field.length * property.scalar.size();
            self.fields.push(field);
        }
        Ok(self.has(size)?.then_some(size))
    }

    /// Decodes the record that was measured, and those after it in the buffer that are laid out the same.
    fn take_run(&mut self, record_size: usize, batch: &mut Batch) {
        let first = &self.unread()[..record_size];
        let is_alike = |record: &&[u8]| {
            let length_bytes = |field: &Field| field.offset - field.length_size..field.offset;
            self.fields.iter().all(|field: &Field| length_bytes(field).all(|at: usize| record[at] == first[at]))
        };
        let count = self.unread().chunks_exact(record_size).take(batch.room()).take_while(is_alike).count();
        let records = &self.unread()[..count * record_size];
        for ((field, property), column) in self.fields.iter().zip(&batch.element.properties).zip(&mut batch.columns) {
            if !column.is_wanted {
                continue;
            }
            let (start, Field { offset, length, .. }) = (column.values.len(), *field);
            property.scalar.decode(Strided { records, record_size, offset, length }, self.order, &mut column.values);
            if property.length_scalar.is_some() {
                column.ends.extend((0..count).map(|record: usize| start + (record + 1) * length));
            }
        }
        self.taken += count * record_size;
        batch.length += count;
    }
}

impl<R: Read> Body for BinaryBody<'_, R> {
    fn fill(&mut self, batch: &mut Batch) -> Result<Filled> {
        while batch.room() > 0 {
            match self.measure_record(batch)? {
                Some(size) => self.take_run(size, batch),
                None if self.unread().is_empty() => return Ok(Filled::EndedBetweenRecords),
                None => return Ok(Filled::EndedInRecord),
            }
        }
        Ok(Filled::Fully)
    }

    fn line(&self) -> Option<u32> {
        None
    }

    fn has_more(&mut self) -> Result<bool> {
        while self.has(1)? {
            if self.unread().iter().any(|&byte: &u8| byte != 0 && !byte.is_ascii_whitespace()) {
                return Ok(true);
            }
            self.taken = self.buffer.len();
        }
        Ok(false)
    }
}
