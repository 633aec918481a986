//! Numbered lines that end in LF, CR LF or CR. A backslash joins nothing here, as it does in OBJ.

use crate::import::text::trim;

#[derive(Clone)]
pub struct Lines<'a> {
    /// What follows the last line that was taken.
    pub rest: &'a [u8],
    /// The number of the last line that was taken, from 1.
    pub number: u32,
    /// The bytes that ended that line.
    pub ending: &'a [u8],
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, number: 0, ending: b"" }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a [u8];

    /// The next line that is not blank, trimmed.
    fn next(&mut self) -> Option<&'a [u8]> {
        while !self.rest.is_empty() {
            let (line, rest) = self.rest.split_at(memchr::memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len()));
            let ending_length = match rest {
                [b'\r', b'\r', b'\n', ..] => 3,
                [b'\r', b'\n', ..] => 2,
                _ => rest.len().min(1),
            };
            (self.ending, self.rest) = rest.split_at(ending_length);
            self.number = self.number.saturating_add(1);
            if !trim(line).is_empty() {
                return Some(trim(line));
            }
        }
        None
    }
}

/// Text that was pasted from a web page has no-break spaces. Each becomes two plain ones, so that nothing moves.
pub fn make_spaces_plain(text: &mut [u8]) {
    let places: Vec<usize> = memchr::memmem::find_iter(text, "\u{a0}").collect();
    places.into_iter().for_each(|place: usize| text[place..place + 2].fill(b' '));
}
