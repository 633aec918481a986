//! Walking a body element by element, and keeping what is drawn.

use std::path::Path;

use super::batch::{Batch, Body, Supply};
use super::colors::Channels;
use super::faces::{Faces, Layout, Shape};
use super::header::{Element, Header, Property};
use super::vertices::Vertices;
use crate::error::{Error, Result};
use crate::import::text::quoted;
use crate::import::warnings::Warnings;
use crate::limits::FILE_PRIMITIVES;

pub struct Contents {
    pub vertices: Vertices,
    pub faces: Faces,
    pub face_channels: Option<Channels>,
    /// What `trace` calls the things that are drawn.
    pub noun: &'static str,
    pub are_splats: bool,
}

/// What an element is read for.
#[derive(Clone, Copy)]
enum Use {
    Vertices,
    Faces(Layout),
    Nothing,
}

impl Contents {
    /// `known_bytes` is the least that the file is known to hold. Room is made for no more than would fit in that.
    pub fn read(
        header: &Header,
        body: &mut dyn Body,
        known_bytes: u64,
        file: &Path,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let uses = choose_uses(header, file, warnings)?;
        let mut contents = Self::empty(header, &uses, known_bytes, file)?;
        for (index, (element, used_as)) in header.elements.iter().zip(&uses).enumerate() {
            let (supply, records) = contents.read_element(element, used_as, body, file)?;
            if supply == Supply::Enough {
                continue;
            }
            let name = quoted(element.name.as_bytes());
            let place = if supply == Supply::EndsInRecord { "in the middle of" } else { "before" };
            let ends = format!("the file ends {place} {name} {} of the {} in its header", records + 1, element.count);
            let is_used = |used_as: &Use| !matches!(used_as, Use::Nothing);
            // Some programs count one face too many, or count faces that they then leave out.
            let is_miscount =
                supply == Supply::EndsBetweenRecords && element.count - records <= (element.count / 100).max(1);
            if uses[index + 1..].iter().any(is_used) || is_used(used_as) && (records == 0 || !is_miscount) {
                let cause = format!("{ends}: it is cut off, or the header is wrong");
                return Err(Error::Input { file: file.into(), line: body.line(), cause });
            }
            warnings.add(file, body.line(), "ends early", || format!("{ends}; what is there is drawn"));
            warnings.suspect(file, "it has fewer records than its header declares");
            return Ok(contents);
        }
        if body.has_more()? {
            let message = "the file goes on after all that its header declares; the rest is ignored";
            warnings.say(file, body.line(), message);
        }
        Ok(contents)
    }

    fn empty(header: &Header, uses: &[Use], known_bytes: u64, file: &Path) -> Result<Self> {
        let is_text = header.byte_order.is_none();
        let expected = |element: &Element| element.count.min(known_bytes / least_size(element, is_text)) as usize;
        let (mut vertex_element, mut triangles, mut layouts) = (None, 0, Vec::new());
        for (element, used_as) in header.elements.iter().zip(uses) {
            match used_as {
                Use::Vertices => vertex_element = Some(element),
                Use::Faces(layout) => {
                    triangles = triangles.max(expected(element));
                    layouts.push(*layout);
                }
                Use::Nothing => {}
            }
        }
        let element = vertex_element.ok_or_else(|| Error::in_file(file, "its header declares no vertices"))?;
        let has_strips = layouts.iter().any(|layout: &Layout| matches!(layout.shape, Shape::Strips { .. }));
        Ok(Self {
            vertices: Vertices::new(element, expected(element), is_text, file)?,
            faces: Faces::new(file, element.count as u32, triangles, has_strips),
            face_channels: layouts.iter().find_map(|layout: &Layout| layout.channels),
            noun: match layouts.first().map(|layout: &Layout| layout.shape) {
                None => "vertex",
                Some(Shape::Edge { .. }) => "edge",
                Some(_) => "face",
            },
            are_splats: Channels::are_splats(element),
        })
    }

    /// Returns how it ended, and how many whole records there were.
    fn read_element(
        &mut self,
        element: &Element,
        used_as: &Use,
        body: &mut dyn Body,
        file: &Path,
    ) -> Result<(Supply, u64)> {
        let wanted = match used_as {
            Use::Vertices => self.vertices.wanted(),
            Use::Faces(layout) => layout.wanted(),
            Use::Nothing => Vec::new(),
        };
        let (mut batch, mut supply) = (Batch::new(file, element, &wanted), Supply::Enough);
        while supply == Supply::Enough && batch.room() > 0 {
            supply = body.fill(&mut batch)?;
            match used_as {
                _ if supply == Supply::EndsInRecord || batch.length == 0 => {}
                Use::Vertices => self.vertices.add(&batch),
                Use::Faces(layout) => self.faces.add(layout, &batch)?,
                Use::Nothing => {}
            }
            batch.advance();
        }
        Ok((supply, batch.before))
    }
}

fn choose_uses(header: &Header, file: &Path, warnings: &mut Warnings) -> Result<Vec<Use>> {
    let is_edge = |layout: Layout| matches!(layout.shape, Shape::Edge { .. });
    let filled = || header.elements.iter().filter(|element: &&Element| element.count > 0);
    let has_faces = filled().filter_map(Layout::of).any(|layout: Layout| !is_edge(layout));
    let (mut uses, mut has_vertices) = (Vec::new(), false);
    for element in &header.elements {
        let mut skip = |why: &'static str| {
            warnings.say(file, element.line, why);
            Use::Nothing
        };
        let used_as = match (element.name.as_str(), Layout::of(element)) {
            _ if element.count == 0 => Use::Nothing,
            ("vertex" | "vertices", _) if has_vertices => skip("only the first `vertex` element is read"),
            ("vertex" | "vertices", _) => Use::Vertices,
            (_, Some(layout)) if is_edge(layout) && has_faces => skip("edges are drawn only in a file without faces"),
            (_, Some(layout)) => Use::Faces(layout),
            ("face" | "tristrips", None) => skip("the faces have no list of vertex indices, so they are skipped"),
            _ => Use::Nothing,
        };
        has_vertices |= matches!(used_as, Use::Vertices);
        if !matches!(used_as, Use::Nothing) && element.count > FILE_PRIMITIVES as u64 {
            let cause = format!("a count of {} is over the limit of {FILE_PRIMITIVES}", element.count);
            return Err(Error::at_line(file, element.line, cause));
        }
        uses.push(used_as);
    }
    Ok(uses)
}

/// The fewest bytes that a record takes, if each of its lists has three values. In text, a value is a digit and a space.
fn least_size(element: &Element, is_text: bool) -> u64 {
    let size = |property: &Property| match (is_text, property.length_scalar) {
        (true, None) => 2,
        (true, Some(_)) => 2 * 4,
        (false, None) => property.scalar.size(),
        (false, Some(length)) => length.size() + 3 * property.scalar.size(),
    };
    element.properties.iter().map(size).sum::<usize>().max(1) as u64
}
