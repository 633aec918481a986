//! Parses one block of lines.

use super::cursor::Cursor;
use crate::import::obj::assemble::{narrow_normal, narrow_uv};
use crate::import::text::{split_word, trim};
use crate::limits;

/// The index of a `vt` or `vn` that a corner does not have.
pub const ABSENT: u32 = u32::MAX;

/// What a block holds. Its lines are counted from its own first, as 0.
#[derive(Default)]
pub struct Parsed {
    pub lines: u32,
    pub positions: Vec<[f64; 3]>,
    pub uvs: Vec<[f32; 2]>,
    pub normals: Vec<[f32; 3]>,
    pub colors: Vec<Color>,
    /// The `v`, `vt` and `vn` of each corner, counted from 0 in the whole file.
    pub corners: Vec<[u32; 3]>,
    pub faces: Vec<Face>,
    /// How many `v`, `vt` and `vn` must come before the block, if no face is to cite one that comes later.
    pub needed: [usize; 3],
    pub others: Vec<Other>,
}

pub struct Face {
    pub line: u32,
    pub corners: u32,
}

pub struct Color {
    pub line: u32,
    /// An index into the block's positions.
    pub position: u32,
    pub rgb: [f32; 3],
}

/// A statement that is neither a vertex nor a face.
pub struct Other {
    pub line: u32,
    pub faces_before: usize,
    pub text: Vec<u8>,
}

impl Parsed {
    /// Reads whole lines in place of what it held. `None` if anything is unusual.
    pub fn read(&mut self, block: &[u8]) -> Option<()> {
        self.clear();
        let mut cursor = Cursor { rest: block };
        while !cursor.rest.is_empty() {
            match cursor.rest {
                [b'v', b' ' | b'\t', rest @ ..] => {
                    cursor.rest = rest;
                    self.position(&mut cursor)?;
                }
                [b'v', b'n', b' ' | b'\t', rest @ ..] => {
                    cursor.rest = rest;
                    self.normals.push(narrow_normal([cursor.number()?, cursor.number()?, cursor.number()?]));
                    cursor.end_line()?;
                }
                [b'v', b't', b' ' | b'\t', rest @ ..] => {
                    cursor.rest = rest;
                    self.uvs.push(narrow_uv([cursor.number()?, cursor.number()?]));
                    let _w = if cursor.has_word() { cursor.number()? } else { 0.0 };
                    cursor.end_line()?;
                }
                [b'f', b' ' | b'\t', rest @ ..] => {
                    cursor.rest = rest;
                    self.face(&mut cursor)?;
                }
                _ => self.other(trim(cursor.line()?))?,
            }
            self.lines += 1;
        }
        Some(())
    }

    /// Keeps the memory, since fresh pages cost more than reading does.
    fn clear(&mut self) {
        (self.lines, self.needed) = (0, [0; 3]);
        self.positions.clear();
        self.uvs.clear();
        self.normals.clear();
        self.colors.clear();
        self.corners.clear();
        self.faces.clear();
        self.others.clear();
    }

    #[inline(always)]
    fn position(&mut self, cursor: &mut Cursor) -> Option<()> {
        self.positions.push([cursor.number()?, cursor.number()?, cursor.number()?]);
        if !cursor.has_word() {
            return cursor.end_line();
        }
        let rgb = [cursor.number()?, cursor.number()?, cursor.number()?].map(|value| value as f32);
        self.colors.push(Color { line: self.lines, position: self.positions.len() as u32 - 1, rgb });
        cursor.end_line()
    }

    #[inline(always)]
    fn face(&mut self, cursor: &mut Cursor) -> Option<()> {
        let (first, mut greatest) = (self.corners.len(), [0; 3]);
        while cursor.has_word() {
            let mut corner = [cursor.index()?, 0, 0];
            if cursor.take(b'/') {
                if cursor.take(b'/') {
                    corner[2] = cursor.index()?;
                } else {
                    corner[1] = cursor.index()?;
                    corner[2] = if cursor.take(b'/') { cursor.index()? } else { 0 };
                }
            }
            cursor.is_at_space().then_some(())?;
            greatest = std::array::from_fn(|list| corner[list].max(greatest[list]));
            // This takes the 0 of an index that was left out to `ABSENT`.
            self.corners.push(corner.map(|index| index.wrapping_sub(1)));
        }
        let (corners, counts) =
            (self.corners.len() - first, [self.positions.len(), self.uvs.len(), self.normals.len()]);
        (3..=limits::POLYGON_CORNERS).contains(&corners).then_some(())?;
        for list in 0..3 {
            self.needed[list] = self.needed[list].max((greatest[list] as usize).saturating_sub(counts[list]));
        }
        self.faces.push(Face { line: self.lines, corners: corners as u32 });
        cursor.end_line()
    }

    fn other(&mut self, text: &[u8]) -> Option<()> {
        let keyword = split_word(text).0;
        let is_known = matches!(keyword, b"o" | b"g" | b"s" | b"usemtl" | b"mtllib" | [] | [b'#', ..]);
        // A no-break space or a backslash needs the care that the normaliser takes.
        (is_known && keyword.is_ascii() && !text.ends_with(b"\\")).then_some(())?;
        if !text.is_empty() {
            self.others.push(Other { line: self.lines, faces_before: self.faces.len(), text: text.into() });
        }
        Some(())
    }
}
