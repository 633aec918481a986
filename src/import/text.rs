//! From bytes in any usual encoding and line ending to statements.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::input::unreadable;
use crate::limits;

const CHUNK: usize = 1 << 17;

/// A file's text as UTF-8 if it is marked as Unicode, and otherwise its bytes as they are: keywords and numbers are
/// ASCII in every code page, and names are decoded one by one.
pub struct Text<R> {
    source: R,
    decoder: Option<Decoder>,
    /// The text that has been decoded and not yet taken.
    pub buffer: Vec<u8>,
    is_finished: bool,
}

impl<R: Read> Text<R> {
    /// Reads the first chunk.
    pub fn new(mut source: R) -> io::Result<Self> {
        let mut head = Vec::new();
        source.by_ref().take(CHUNK as u64).read_to_end(&mut head)?;
        let (encoding, mark) = Encoding::for_bom(&head).unwrap_or_else(|| (unmarked_encoding(&head), 0));
        let decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        let mut text = Self { source, decoder, buffer: Vec::new(), is_finished: false };
        text.append(&head[mark..]);
        Ok(text)
    }

    fn append(&mut self, bytes: &[u8]) {
        let Some(decoder) = &mut self.decoder else { return self.buffer.extend_from_slice(bytes) };
        let mut decoded = String::with_capacity(2 * bytes.len() + 16);
        let _ = decoder.decode_to_string(bytes, &mut decoded, false);
        self.buffer.extend_from_slice(decoded.as_bytes());
    }

    fn read_more(&mut self) -> io::Result<()> {
        let mut chunk = Vec::with_capacity(CHUNK);
        self.is_finished = self.source.by_ref().take(CHUNK as u64).read_to_end(&mut chunk)? == 0;
        self.append(&chunk);
        Ok(())
    }

    pub fn read_all(mut self) -> io::Result<Vec<u8>> {
        while !self.is_finished {
            self.read_more()?;
        }
        Ok(self.buffer)
    }

    /// Takes the next stretch of the text, which is empty only at its end.
    #[cfg(feature = "3mf")]
    pub fn next_chunk(&mut self) -> io::Result<Vec<u8>> {
        while self.buffer.is_empty() && !self.is_finished {
            self.read_more()?;
        }
        Ok(std::mem::take(&mut self.buffer))
    }

    /// Calls `visit` with each statement, trimmed and with its continuation lines joined, and the line it starts on.
    /// Returns whether the text stops in the middle of a line.
    pub fn for_each_statement(mut self, file: &Path, mut visit: impl FnMut(u32, &[u8]) -> Result<()>) -> Result<bool> {
        let mut lines = LineCounter::default();
        let mut statement = Joiner::default();
        let mut searched = 0;
        while !self.is_finished {
            let mut start = 0;
            for end in memchr::memchr2_iter(b'\n', b'\r', &self.buffer[searched..]).map(|end| end + searched) {
                if let Some(number) = lines.count(end == start, self.buffer[end]) {
                    statement.add(number, &self.buffer[start..end], &mut visit)?;
                }
                start = end + 1;
            }
            self.buffer.drain(..start);
            searched = self.buffer.len();
            if searched + statement.joined.len() > limits::LINE_BYTES {
                let cause = format!("the line is longer than the limit of {} MiB", limits::LINE_BYTES >> 20);
                return Err(Error::at_line(file, statement.first_line.unwrap_or(lines.number + 1), cause));
            }
            self.read_more().map_err(|cause| unreadable(file, &cause))?;
        }
        let last = lines.count(false, b'\n').unwrap_or(lines.number);
        statement.add(last, &self.buffer, &mut visit)?;
        statement.add(last, b"", &mut visit)?;
        Ok(!trim(&self.buffer).is_empty())
    }
}

/// UTF-16 without a byte-order mark shows itself by a zero in every other byte.
fn unmarked_encoding(head: &[u8]) -> &'static Encoding {
    let pairs = head[..head.len().min(512)].as_chunks::<2>().0;
    let is_mostly_ascii =
        |high: usize| 2 * pairs.iter().filter(|p| p[high] == 0 && p[1 - high] != 0).count() > pairs.len();
    match (is_mostly_ascii(1), is_mostly_ascii(0)) {
        (true, _) => UTF_16LE,
        (_, true) => UTF_16BE,
        _ => UTF_8,
    }
}

/// Numbers lines that end in LF, CR, CR LF, or the CR CR LF of a file converted twice.
#[derive(Default)]
struct LineCounter {
    number: u32,
    /// How many CRs in a row came just before.
    returns: u32,
}

impl LineCounter {
    /// The number of the line that `ending` ends, unless it only goes on from the last line's ending.
    fn count(&mut self, is_empty: bool, ending: u8) -> Option<u32> {
        if is_empty && self.returns > 0 {
            self.returns = if ending == b'\r' { self.returns.saturating_add(1) } else { 0 };
            return None;
        }
        self.number = self.number.saturating_add(self.returns.max(1));
        self.returns = u32::from(ending == b'\r');
        Some(self.number)
    }
}

/// Joins the lines that end in a backslash into one statement.
#[derive(Default)]
struct Joiner {
    joined: Vec<u8>,
    first_line: Option<u32>,
}

impl Joiner {
    #[inline]
    fn add(&mut self, number: u32, line: &[u8], visit: &mut impl FnMut(u32, &[u8]) -> Result<()>) -> Result<()> {
        // Files that were joined end to end have a byte-order mark in the middle.
        let line = trim(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line));
        if let Some(plain) = with_keyword_set_apart(line) {
            return self.add(number, plain.as_bytes(), visit);
        }
        if let Some(head) = line.strip_suffix(b"\\").filter(|head| self.is_continued(head)) {
            self.first_line.get_or_insert(number);
            self.joined.extend_from_slice(trim(head));
            self.joined.push(b' ');
            return Ok(());
        }
        let Some(first) = self.first_line.take() else {
            return if line.is_empty() { Ok(()) } else { visit(number, line) };
        };
        self.joined.extend_from_slice(line);
        visit(first, trim(&std::mem::take(&mut self.joined)))
    }

    /// A backslash that ends a comment or a name is part of it: `# C:\models\`, `usemtl paints\`.
    fn is_continued(&self, head: &[u8]) -> bool {
        let keyword = split_word(if self.joined.is_empty() { head } else { &self.joined }).0.to_ascii_lowercase();
        let takes_a_name =
            matches!(&keyword[..], b"usemtl" | b"newmtl" | b"mtllib" | b"g" | b"o") || keyword.starts_with(b"map_");
        if takes_a_name { head.last().is_none_or(is_space) } else { !head.contains(&b'#') }
    }
}

/// The line with plain spaces, if a no-break space clings to its keyword.
#[inline]
fn with_keyword_set_apart(line: &[u8]) -> Option<String> {
    let keyword = split_word(line).0;
    (!keyword.is_ascii() && decode(keyword).contains('\u{a0}')).then(|| decode(line).replace('\u{a0}', " "))
}

/// Control characters count as spaces: tabs, and the padding and Ctrl-Z that end some old files.
fn is_space(byte: &u8) -> bool {
    *byte <= b' '
}

#[inline]
pub fn trim(mut text: &[u8]) -> &[u8] {
    while let [b'\0'..=b' ', rest @ ..] | [rest @ .., b'\0'..=b' '] = text {
        text = rest;
    }
    text
}

/// The first word of trimmed text, and the rest, trimmed.
#[inline]
pub fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = text.split_at(text.iter().position(is_space).unwrap_or(text.len()));
    (word, trim(rest))
}

/// Whether a line that starts with this word says nothing.
pub fn is_comment(first_word: &[u8]) -> bool {
    matches!(first_word, [] | [b'#', ..] | [b'/', b'/', ..])
}

pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(is_space).filter(|word| !word.is_empty())
}

/// A name as UTF-8 if it is that, and otherwise as Windows-1252.
pub fn decode(name: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(name).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(name).0, Cow::Borrowed)
}

/// A name without its case, and with accents composed: macOS keeps them apart from their letters.
pub fn folded(name: &str) -> String {
    unicode_normalization::UnicodeNormalization::nfc(name).flat_map(char::to_lowercase).collect()
}

/// Text from a file, short enough to quote in a message.
pub fn quoted(text: &[u8]) -> String {
    let shown: String =
        decode(text).chars().take(121).enumerate().map(|(i, c)| if i < 120 { c } else { '…' }).collect();
    format!("`{shown}`")
}

/// A name without a comment after it. `Material #25`, as 3ds Max writes, has none.
pub fn without_comment(name: &[u8]) -> &[u8] {
    let starts_comment = |&at: &usize| {
        name[at] == b'#' && (at == 0 || is_space(&name[at - 1])) && !name.get(at + 1).is_some_and(u8::is_ascii_digit)
    };
    trim(&name[..(0..name.len()).find(starts_comment).unwrap_or(name.len())])
}

pub fn without_quotes(name: &[u8]) -> &[u8] {
    match name {
        [b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] => inner,
        _ => name,
    }
}

/// The values of a statement as text: no comment, and typographic spaces and minus signs made plain.
pub fn values(rest: &[u8]) -> String {
    let data = &rest[..(0..rest.len()).find(|&at| starts_comment(rest, at)).unwrap_or(rest.len())];
    let plain = |c: char| match c {
        '\u{2212}' | '\u{2013}' => '-',
        _ if c <= ' ' || c.is_whitespace() => ' ',
        _ => c,
    };
    decode(data).chars().map(plain).collect()
}

/// A `#` among values starts a comment, except in Microsoft's `1.#QNAN`, `-1.#IND` and `1.#INF`.
fn starts_comment(rest: &[u8], at: usize) -> bool {
    let is_special = (rest[..at].ends_with(b"1.") || rest[..at].ends_with(b"1,"))
        && rest.get(at + 1).is_some_and(|next| b"QSIJR".contains(&next.to_ascii_uppercase()));
    rest[at] == b'#' && !is_special
}
