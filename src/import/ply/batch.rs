//! A few thousand records of one element, decoded into a column for each property that is wanted.
//!
//! Text and binary bodies both fill batches, so the rest of the reader need not know which it has.

use std::fmt::Display;
use std::path::Path;

use super::header::Element;
use crate::error::{Error, Result};
use crate::import::text::quoted;
use crate::limits;

/// A batch has few enough records to stay in the processor's cache.
const MOST_RECORDS: usize = 4096;

#[derive(Clone, Default)]
pub struct Column {
    pub is_wanted: bool,
    pub values: Vec<f64>,
    /// For a list, where each record's values end.
    pub ends: Vec<usize>,
}

pub struct Batch<'a> {
    pub file: &'a Path,
    pub element: &'a Element,
    pub columns: Vec<Column>,
    /// How many of the element's records came before these.
    pub before: u64,
    pub length: usize,
    /// The line that each record starts on; empty if records do not have a line each.
    pub lines: Vec<u32>,
}

/// How filling a batch went: the file may end first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filled {
    Fully,
    EndedBetweenRecords,
    EndedInRecord,
}

pub trait Body {
    /// Adds records until the batch has no room.
    fn fill(&mut self, batch: &mut Batch) -> Result<Filled>;

    /// The line that it has come to, if it has lines.
    fn line(&self) -> Option<u32>;

    /// Whether there is more than blank padding left.
    fn has_more(&mut self) -> Result<bool>;
}

impl<'a> Batch<'a> {
    pub fn new(file: &'a Path, element: &'a Element, wanted: &[usize]) -> Self {
        let mut columns = vec![Column::default(); element.properties.len()];
        wanted.iter().for_each(|&property: &usize| columns[property].is_wanted = true);
        Self { file, element, columns, before: 0, length: 0, lines: Vec::new() }
    }

    /// How many more records belong in this batch.
    pub fn room(&self) -> usize {
        (self.element.records() - self.before).min(MOST_RECORDS as u64) as usize - self.length
    }

    /// Empties it for the records that follow.
    pub fn advance(&mut self) {
        self.before += std::mem::take(&mut self.length) as u64;
        self.lines.clear();
        for column in &mut self.columns {
            column.values.clear();
            column.ends.clear();
        }
    }

    /// For each record, the single values of these properties.
    pub fn rows<const N: usize>(&self, properties: [usize; N]) -> impl Iterator<Item = [f64; N]> {
        let columns = properties.map(|property: usize| &self.columns[property].values[..self.length]);
        (0..self.length).map(move |record: usize| std::array::from_fn(|i: usize| columns[i][record]))
    }

    pub fn list(&self, property: usize, record: usize) -> &[f64] {
        let Column { values, ends, .. } = &self.columns[property];
        let start = if record == 0 { 0 } else { ends[record - 1] };
        &values[start..ends[record]]
    }

    /// Names a record of this batch as messages do, counting from 1.
    pub fn name_of(&self, record: usize) -> String {
        format!("{} {}", quoted(self.element.name.as_bytes()), self.before + record as u64 + 1)
    }

    pub fn fault(&self, record: usize, cause: impl Display) -> Error {
        let cause = format!("{}: {cause}", self.name_of(record));
        Error::Input { file: self.file.into(), line: self.lines.get(record).copied(), cause }
    }
}

/// The length of a list, or why a number cannot be one.
pub fn list_length(number: f64) -> std::result::Result<usize, String> {
    if number > limits::FILE_PRIMITIVES as f64 {
        Err(format!("a list of {number} values is over the limit of {}", limits::FILE_PRIMITIVES))
    } else if f64::from(number as u32) == number {
        Ok(number as usize)
    } else {
        Err(format!("a list cannot have {number} values"))
    }
}
