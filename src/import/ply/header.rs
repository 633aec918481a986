//! The text at the top of a PLY file, which declares what the rest holds.

use std::path::Path;

use super::lines::Lines;
use super::scalar::{ByteOrder, Scalar};
use crate::error::{Error, Result};
use crate::import::text::{decode, quoted, split_word, without_quotes, words};
use crate::import::warnings::Warnings;

pub struct Header {
    /// `None` for text.
    pub byte_order: Option<ByteOrder>,
    pub elements: Vec<Element>,
    /// The pictures that `comment TextureFile` names, each with its line.
    pub textures: Vec<(u32, Vec<u8>)>,
    /// How many bytes the header takes.
    pub length: usize,
    pub last_line: u32,
}

/// A table: `count` records, each with a value or a list for every property.
pub struct Element {
    /// In lower case.
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
    pub line: u32,
}

pub struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// For a list, the type of the length that comes before its values.
    pub length_scalar: Option<Scalar>,
}

impl Header {
    /// `text` is the start of the file.
    pub fn parse(text: &[u8], file: &Path, warnings: &mut Warnings) -> Result<Self> {
        let mut lines = Lines::new(text);
        let first = lines.next().ok_or_else(|| Error::in_file(file, "the file is empty"))?;
        if !first.strip_prefix("\u{feff}".as_bytes()).unwrap_or(first).eq_ignore_ascii_case(b"ply") {
            return Err(Error::at_line(file, lines.number, "a PLY file starts with the line `ply`"));
        }
        let usual_ending = lines.ending;
        let (mut format, mut elements, mut textures) = (None, Vec::new(), Vec::new());
        while let Some(line) = lines.next() {
            let (keyword, rest) = split_word(line);
            let fault = |cause: String| Error::at_line(file, lines.number, cause);
            match &keyword.to_ascii_lowercase()[..] {
                b"format" => format = Some(parse_format(rest).map_err(fault)?),
                b"element" => elements.push(Element::parse(rest, lines.number).map_err(fault)?),
                b"property" => {
                    let element = elements.last_mut().ok_or_else(|| fault("a property before any element".into()))?;
                    element.properties.push(Property::parse(rest).map_err(fault)?);
                }
                b"comment" | b"obj_info" => {
                    textures.extend(texture_named(rest).map(|name: Vec<u8>| (lines.number, name)))
                }
                b"end_header" => {
                    let byte_order = format.ok_or_else(|| fault("the header has no `format` line".into()))?;
                    // Where lines end in CR alone, a CR or LF after it is the first byte of the body.
                    let given_back = if usual_ending == b"\r" { lines.ending.len().saturating_sub(1) } else { 0 };
                    let length = text.len() - lines.rest.len() - given_back;
                    return Ok(Self { byte_order, elements, textures, length, last_line: lines.number });
                }
                _ => warnings.add(file, Some(lines.number), "header line", || {
                    format!("{} is no keyword of a PLY header; the line is taken as a comment", quoted(keyword))
                }),
            }
        }
        let cause = "there is no `end_header` in the first 128 KiB: the file is cut off, or its header is damaged";
        Err(Error::in_file(file, cause))
    }
}

fn parse_format(rest: &[u8]) -> std::result::Result<Option<ByteOrder>, String> {
    let name = split_word(rest).0;
    match &name.to_ascii_lowercase()[..] {
        b"ascii" => Ok(None),
        b"binary_little_endian" => Ok(Some(ByteOrder::Little)),
        b"binary_big_endian" => Ok(Some(ByteOrder::Big)),
        _ => Err(format!("the format {} is not ascii, binary_little_endian or binary_big_endian", quoted(name))),
    }
}

fn texture_named(comment: &[u8]) -> Option<Vec<u8>> {
    let (keyword, name) = split_word(comment);
    (keyword.eq_ignore_ascii_case(b"TextureFile") && !name.is_empty()).then(|| without_quotes(name).into())
}

fn lower_case_words(text: &[u8]) -> Vec<String> {
    words(text).map(|word: &[u8]| decode(word).to_lowercase()).collect()
}

impl Element {
    fn parse(rest: &[u8], line: u32) -> std::result::Result<Self, String> {
        let [name, count, ..] = &lower_case_words(rest)[..] else { return Err("expected `element NAME COUNT`".into()) };
        let count = count.parse().map_err(|_| format!("{} is not a count", quoted(count.as_bytes())))?;
        Ok(Self { name: name.clone(), count, properties: Vec::new(), line })
    }

    /// The index of the first of these that is a single value.
    pub fn single(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name: &&str| self.find(name, false))
    }

    /// The index of the first of these that is a list.
    pub fn list(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name: &&str| self.find(name, true))
    }

    /// The indices of the first group whose names are all single values.
    pub fn group<const N: usize>(&self, groups: &[[&str; N]]) -> Option<[usize; N]> {
        groups.iter().find_map(|names: &[&str; N]| {
            let found: Option<Vec<usize>> = names.iter().map(|name: &&str| self.find(name, false)).collect();
            found?.try_into().ok()
        })
    }

    /// How many records there are to read: those without properties take no room.
    pub fn records(&self) -> u64 {
        if self.properties.is_empty() { 0 } else { self.count }
    }

    fn find(&self, name: &str, is_list: bool) -> Option<usize> {
        let is_wanted = |property: &Property| property.name == name && property.length_scalar.is_some() == is_list;
        self.properties.iter().position(is_wanted)
    }
}

impl Property {
    fn parse(rest: &[u8]) -> std::result::Result<Self, String> {
        let scalar =
            |name: &str| Scalar::named(name).ok_or_else(|| format!("{} is not a PLY type", quoted(name.as_bytes())));
        let words = lower_case_words(rest);
        match &words[..] {
            [list, length, item, name, ..] if list == "list" => {
                Ok(Self { name: name.clone(), scalar: scalar(item)?, length_scalar: Some(scalar(length)?) })
            }
            [item, name @ ..] if item != "list" && !name.is_empty() => {
                Ok(Self { name: name.join(" "), scalar: scalar(item)?, length_scalar: None })
            }
            _ => Err("expected `property TYPE NAME` or `property list TYPE TYPE NAME`".into()),
        }
    }
}
