//! A body of text. Nearly always each record has a line of its own, though the format does not insist.

use std::path::Path;

use super::batch::{Batch, Body, Filled, list_length};
use super::header::{Element, Header};
use super::lines::Lines;
use crate::error::{Error, Result};
use crate::import::number::{self, DECIMAL_COMMAS};
use crate::import::text::{quoted, split_word, values};
use crate::import::warnings::Warnings;

#[derive(Clone)]
pub struct TextBody<'a> {
    file: &'a Path,
    lines: Lines<'a>,
    /// What is left of the current line.
    words: &'a [u8],
    /// Whether line breaks mean no more than spaces do.
    is_free_form: bool,
    first_comma: Option<u32>,
    first_surplus: Option<u32>,
}

impl<'a> TextBody<'a> {
    /// `text` is the whole file.
    pub fn new(text: &'a [u8], file: &'a Path, header: &Header) -> Self {
        let mut lines = Lines::new(text);
        while lines.number < header.last_line && lines.next().is_some() {}
        let mut body = Self { file, lines, words: b"", is_free_form: false, first_comma: None, first_surplus: None };
        let records = header.elements.iter().map(Element::records).fold(0, u64::saturating_add);
        if body.lines.clone().count() as u64 != records {
            body.is_free_form = Self { is_free_form: true, ..body.clone() }.holds_exactly(header);
        }
        body
    }

    /// Says what it had to guess at.
    pub fn warn(&self, warnings: &mut Warnings) {
        let surplus = "a line has more values than the header declares; the last are ignored";
        self.first_comma.into_iter().for_each(|line: u32| warnings.say(self.file, line, DECIMAL_COMMAS));
        self.first_surplus.into_iter().for_each(|line: u32| warnings.say(self.file, line, surplus));
    }

    /// Whether the words are just as many as the header's records take.
    fn holds_exactly(mut self, header: &Header) -> bool {
        for element in &header.elements {
            let mut batch = Batch::new(self.file, element, &[]);
            while batch.room() > 0 {
                if !matches!(self.fill(&mut batch), Ok(Filled::Fully)) {
                    return false;
                }
                batch.advance();
            }
        }
        !self.has_word()
    }

    /// Moves on to the next line if this one is used up.
    fn has_word(&mut self) -> bool {
        let is_comment = |line: &[u8]| line.starts_with(b"#") || line.starts_with(b"comment");
        if self.words.is_empty() {
            self.words = self.lines.find(|line: &&[u8]| !is_comment(line)).unwrap_or_default();
        }
        !self.words.is_empty()
    }

    /// The next word of the record, or `None` if the file ends first.
    fn word(&mut self, batch: &Batch) -> Result<Option<&'a [u8]>> {
        if self.words.is_empty() {
            let line = self.lines.number;
            if !self.has_word() {
                return Ok(None);
            }
            if !self.is_free_form {
                let cause = format!("{} has fewer values than the header declares", batch.name_of(batch.length));
                return Err(Error::at_line(self.file, line, cause));
            }
        }
        let word;
        (word, self.words) = split_word(self.words);
        Ok(Some(word))
    }

    fn number(&mut self, word: &[u8]) -> Result<f64> {
        if let Some(number) = str::from_utf8(word).ok().and_then(|word: &str| word.parse().ok()) {
            return Ok(number);
        }
        let text = values(word);
        let text = text.trim().trim_end_matches(',');
        if text.contains(',') {
            self.first_comma.get_or_insert(self.lines.number);
        }
        number::read(text).ok_or_else(|| self.fault(format!("{} is not a number", quoted(word))))
    }

    fn fault(&self, cause: String) -> Error {
        Error::at_line(self.file, self.lines.number, cause)
    }

    /// Returns whether the record was all there.
    fn read_record(&mut self, batch: &mut Batch) -> Result<bool> {
        for (index, property) in batch.element.properties.iter().enumerate() {
            let mut length = 1;
            if property.length_scalar.is_some() {
                let Some(word) = self.word(batch)? else { return Ok(false) };
                length = list_length(self.number(word)?).map_err(|cause: String| self.fault(cause))?;
            }
            for _ in 0..length {
                let Some(word) = self.word(batch)? else { return Ok(false) };
                if batch.columns[index].is_wanted {
                    batch.columns[index].values.push(self.number(word)?);
                }
            }
            let column = &mut batch.columns[index];
            if column.is_wanted && property.length_scalar.is_some() {
                column.ends.push(column.values.len());
            }
        }
        Ok(true)
    }
}

impl Body for TextBody<'_> {
    fn fill(&mut self, batch: &mut Batch) -> Result<Filled> {
        while batch.room() > 0 {
            if !self.has_word() {
                return Ok(Filled::EndedBetweenRecords);
            }
            if !self.read_record(batch)? {
                return Ok(Filled::EndedInRecord);
            }
            batch.length += 1;
            if !self.is_free_form {
                batch.lines.push(self.lines.number);
                let surplus = std::mem::take(&mut self.words);
                if !matches!(surplus, [] | [b'#' | b'{', ..]) {
                    self.first_surplus.get_or_insert(self.lines.number);
                }
            }
        }
        Ok(Filled::Fully)
    }

    fn line(&self) -> Option<u32> {
        Some(self.lines.number)
    }

    fn has_more(&mut self) -> Result<bool> {
        Ok(self.has_word())
    }
}
