//! The start of an XML element, and the values of its attributes.

use std::borrow::Cow;

use quick_xml::events::BytesStart;

use crate::import::text::{decode, quoted};
use crate::limits;

#[derive(Clone, Copy)]
pub struct Tag<'a> {
    /// The element's name, without its prefix.
    pub name: &'a [u8],
    start: &'a BytesStart<'a>,
}

impl<'a> Tag<'a> {
    #[inline]
    pub fn new(start: &'a BytesStart<'a>) -> Self {
        Self { name: start.local_name().into_inner(), start }
    }

    /// The values of these attributes, as written. A name that starts with a colon may have any prefix.
    #[inline]
    pub fn values<const N: usize>(self, names: [&str; N]) -> Result<[Option<&'a [u8]>; N], String> {
        let mut values = [None; N];
        // Checking that no name comes twice would allocate for each tag.
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| format!("the XML is damaged ({cause})"))?;
            let key = attribute.key.into_inner();
            let is_key =
                |name: &&str| key == name.as_bytes() || name.starts_with(':') && key.ends_with(name.as_bytes());
            if let (Some(place), Cow::Borrowed(value)) = (names.iter().position(is_key), attribute.value) {
                values[place] = Some(value);
            }
        }
        Ok(values)
    }

    /// The text of an attribute, or nothing. `&amp;` and its like become their characters, but no other entity does.
    pub fn text(self, name: &str) -> Result<String, String> {
        let [value] = self.values([name])?;
        let written = decode(value.unwrap_or_default());
        Ok(quick_xml::escape::unescape(&written).as_deref().unwrap_or(&written).trim().into())
    }

    /// An attribute that names something. It is copied for each use of that, so a long one is cut short.
    pub fn short_text(self, name: &str) -> Result<String, String> {
        Ok(self.text(name)?.chars().take(limits::NAME_CHARACTERS).collect())
    }

    /// An attribute that is an id or index, if it is there.
    pub fn optional_index(self, name: &str) -> Result<Option<u32>, String> {
        let [value] = self.values([name])?;
        value.filter(|value: &&[u8]| !value.is_empty()).map(|value: &[u8]| index(name, Some(value))).transpose()
    }

    pub fn index(self, name: &str) -> Result<u32, String> {
        index(name, self.values([name])?[0])
    }

    /// An attribute that is a list parted by spaces, each of whose items `read` takes.
    pub fn list<T>(self, name: &str, read: fn(&str, Option<&[u8]>) -> Result<T, String>) -> Result<Vec<T>, String> {
        self.text(name)?.split_whitespace().map(|word: &str| read(name, Some(word.as_bytes()))).collect()
    }
}

/// The value of the attribute `name`, which must be there and be a whole number from 0.
#[inline]
pub fn index(name: &str, value: Option<&[u8]>) -> Result<u32, String> {
    as_text(value)
        .and_then(|text: &str| text.parse().ok())
        .ok_or_else(|| unreadable(name, value, "a whole number from 0"))
}

/// The value of the attribute `name`, which must be there and be a number.
#[inline]
pub fn number(name: &str, value: Option<&[u8]>) -> Result<f64, String> {
    as_text(value).and_then(crate::import::number::read).ok_or_else(|| unreadable(name, value, "a number"))
}

#[inline]
fn as_text(value: Option<&[u8]>) -> Option<&str> {
    str::from_utf8(value?.trim_ascii()).ok()
}

#[cold]
fn unreadable(name: &str, value: Option<&[u8]>, wanted: &str) -> String {
    match value {
        Some(value) => format!("{name} is {}, which is not {wanted}", quoted(value)),
        None => format!("the attribute {name} is missing"),
    }
}
