//! XML as a stream of starts and ends of elements. No tree is built, so a part's size costs no memory.
//!
//! Namespaces are ignored, because Cura has swapped them and others leave them undeclared. So is a DOCTYPE: no entity
//! that it defines is expanded or fetched.

use std::io::{BufRead, Read};

use quick_xml::Reader;
use quick_xml::events::Event as Xml;

use super::chunks::Chunks;
use super::tag::Tag;
use crate::limits;

pub enum Event<'a, 'text> {
    Start(Tag<'a>),
    /// `name` has no prefix, and `text` is the last that stood in the element.
    End {
        name: &'a [u8],
        text: &'a [u8],
    },
    /// The text that has been unpacked after an empty element. Whole elements that are taken from its start are skipped.
    Ahead(&'a mut &'text [u8]),
}

/// The error is a line and a cause.
pub fn read(bytes: impl Read + Send, visit: impl FnMut(Event) -> Result<(), String>) -> Result<(), (usize, String)> {
    std::thread::scope(|scope| {
        let mut reader = Reader::from_reader(Chunks::start(scope, bytes));
        reader.config_mut().trim_text_start = true;
        reader.config_mut().allow_dangling_amp = true;
        visit_all(&mut reader, visit).map_err(|cause: String| (reader.get_ref().line(), cause))
    })
}

fn visit_all(reader: &mut Reader<Chunks>, mut visit: impl FnMut(Event) -> Result<(), String>) -> Result<(), String> {
    let (mut item, mut text, mut depth, mut is_begun) = (Vec::new(), Vec::new(), 0, false);
    loop {
        item.clear();
        reader.get_mut().start_item();
        match reader.read_event_into(&mut item).map_err(cause_of)? {
            Xml::Start(_) if depth == limits::SCENE_DEPTH => {
                return Err(format!("elements are nested deeper than the limit of {depth}"));
            }
            Xml::Start(start) => {
                (depth, is_begun) = (depth + 1, true);
                text.clear();
                visit(Event::Start(Tag::new(&start)))?;
            }
            Xml::Empty(start) => {
                is_begun = true;
                let tag = Tag::new(&start);
                visit(Event::Start(tag))?;
                visit(Event::End { name: tag.name, text: b"" })?;
                let all = reader.get_ref().ahead();
                let mut rest = all;
                visit(Event::Ahead(&mut rest))?;
                let taken = all.len() - rest.len();
                reader.get_mut().consume(taken);
            }
            Xml::End(end) => {
                depth -= 1;
                visit(Event::End { name: end.local_name().into_inner(), text: text.trim_ascii() })?;
            }
            Xml::Text(content) => text = content.to_vec(),
            Xml::CData(content) => text = content.to_vec(),
            Xml::Eof if !is_begun => return Err("it is empty, or is not XML".into()),
            Xml::Eof if depth > 0 => return Err("the XML is cut short".into()),
            Xml::Eof => return Ok(()),
            Xml::Comment(_) | Xml::Decl(_) | Xml::PI(_) | Xml::DocType(_) | Xml::GeneralRef(_) => {}
        }
    }
}

fn cause_of(error: quick_xml::Error) -> String {
    match error {
        quick_xml::Error::Io(cause) => cause.to_string(),
        // Its words quote the file, so they may be of any length.
        other => format!("the XML is damaged or cut short ({:.200})", other.to_string()),
    }
}
