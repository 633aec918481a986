//! Walking a body element by element, and keeping what is drawn.

use std::path::Path;

use super::batch::{Batch, Body, Filled};
use super::colors::Channels;
use super::faces::{FaceProperties, Faces, Shape};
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
enum Role {
    Vertices,
    Faces(FaceProperties),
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
        let roles = choose_roles(header, file, warnings)?;
        let mut contents = Self::empty(header, &roles, known_bytes, file)?;
        for (index, (element, role)) in header.elements.iter().zip(&roles).enumerate() {
            let (filled, records) = contents.read_element(element, role, body, file)?;
            if filled == Filled::Fully {
                continue;
            }
            let name = quoted(element.name.as_bytes());
            let place = if filled == Filled::EndedInRecord { "in the middle of" } else { "before" };
            let ends = format!("the file ends {place} {name} {} of the {} in its header", records + 1, element.count);
            let is_used = |role: &Role| !matches!(role, Role::Nothing);
            // Some programs count one face too many, or count faces that they then leave out.
            let is_miscount =
                filled == Filled::EndedBetweenRecords && element.count - records <= (element.count / 100).max(1);
            if roles[index + 1..].iter().any(is_used) || is_used(role) && (records == 0 || !is_miscount) {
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

    fn empty(header: &Header, roles: &[Role], known_bytes: u64, file: &Path) -> Result<Self> {
        let is_text = header.byte_order.is_none();
        let expected = |element: &Element| element.count.min(known_bytes / least_size(element, is_text)) as usize;
        let (mut vertex_element, mut triangles, mut layouts) = (None, 0, Vec::new());
        for (element, role) in header.elements.iter().zip(roles) {
            match role {
                Role::Vertices => vertex_element = Some(element),
                Role::Faces(layout) => {
                    triangles = triangles.max(expected(element));
                    layouts.push(*layout);
                }
                Role::Nothing => {}
            }
        }
        let element = vertex_element.ok_or_else(|| Error::in_file(file, "its header declares no vertices"))?;
        let has_strips = layouts.iter().any(|layout: &FaceProperties| matches!(layout.shape, Shape::Strips { .. }));
        Ok(Self {
            vertices: Vertices::new(element, expected(element), is_text, file)?,
            faces: Faces::new(file, element.count as u32, triangles, has_strips),
            face_channels: layouts.iter().find_map(|layout: &FaceProperties| layout.channels),
            noun: match layouts.first().map(|layout: &FaceProperties| layout.shape) {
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
        role: &Role,
        body: &mut dyn Body,
        file: &Path,
    ) -> Result<(Filled, u64)> {
        let wanted = match role {
            Role::Vertices => self.vertices.wanted(),
            Role::Faces(layout) => layout.wanted(),
            Role::Nothing => Vec::new(),
        };
        let (mut batch, mut filled) = (Batch::new(file, element, &wanted), Filled::Fully);
        while filled == Filled::Fully && batch.room() > 0 {
            filled = body.fill(&mut batch)?;
            match role {
                _ if filled == Filled::EndedInRecord || batch.length == 0 => {}
                Role::Vertices => self.vertices.add(&batch),
                Role::Faces(layout) => self.faces.add(layout, &batch)?,
                Role::Nothing => {}
            }
            batch.advance();
        }
        Ok((filled, batch.before))
    }
}

fn choose_roles(header: &Header, file: &Path, warnings: &mut Warnings) -> Result<Vec<Role>> {
    let is_edge = |layout: FaceProperties| matches!(layout.shape, Shape::Edge { .. });
    let nonempty = || header.elements.iter().filter(|element: &&Element| element.count > 0);
    let has_faces = nonempty().filter_map(FaceProperties::of).any(|layout: FaceProperties| !is_edge(layout));
    let (mut roles, mut has_vertices) = (Vec::new(), false);
    for element in &header.elements {
        let mut skip = |why: &'static str| {
            warnings.say(file, element.line, why);
            Role::Nothing
        };
        let role = match (element.name.as_str(), FaceProperties::of(element)) {
            _ if element.count == 0 => Role::Nothing,
            ("vertex" | "vertices", _) if has_vertices => skip("only the first `vertex` element is read"),
            ("vertex" | "vertices", _) => Role::Vertices,
            (_, Some(layout)) if is_edge(layout) && has_faces => skip("edges are drawn only in a file without faces"),
            (_, Some(layout)) => Role::Faces(layout),
            ("face" | "tristrips", None) => skip("the faces have no list of vertex indices, so they are skipped"),
            _ => Role::Nothing,
        };
        has_vertices |= matches!(role, Role::Vertices);
        if !matches!(role, Role::Nothing) && element.count > FILE_PRIMITIVES as u64 {
            let cause = format!("a count of {} is over the limit of {FILE_PRIMITIVES}", element.count);
            return Err(Error::at_line(file, element.line, cause));
        }
        roles.push(role);
    }
    Ok(roles)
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
