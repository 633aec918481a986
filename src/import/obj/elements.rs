//! Faces, polylines and points: every index form becomes absolute, checked and complete.

use std::ops::Range;
use std::path::Path;

use super::annotations::{Annotations, State};
use crate::error::{Error, Result};
use crate::import::text::{quoted, values};
use crate::import::warnings::Warnings;
use crate::limits;

/// tobj keeps 100 bytes a face until a group ends, so a group is ended this often.
const ELEMENTS_PER_GROUP: usize = 1 << 13;

/// Position, texture coordinate and normal, counted from 1; 0 where there is none.
type Corner = [u32; 3];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Polygon,
    Polyline,
    Points,
}

/// The plain OBJ for tobj, and the annotations that go with it.
pub struct PlainObj<'a> {
    file: &'a Path,
    /// The text that tobj has not been handed yet.
    pub output: Vec<u8>,
    pub annotations: Annotations,
    /// These two hold the current statement's corners, as written and made absolute. They are kept for their memory.
    as_written: Vec<[i64; 3]>,
    corners: Vec<Corner>,
    pub primitives: usize,
    /// How many elements tobj's current group has.
    in_group: usize,
    /// Whether the corners in tobj's current group have texture coordinates, and normals.
    form: [bool; 2],
    /// Statements that cite something not yet defined: it may come later, or never.
    waiting: Vec<(u32, State, Kind, Range<usize>)>,
    waiting_corners: Vec<Corner>,
}

/// Reads corners such as `1`, `-2/3`, `4//5` and `6/7/8`. On failure, gives the offset of the word at fault.
fn read_corners(text: &[u8], corners: &mut Vec<[i64; 3]>) -> std::result::Result<(), usize> {
    corners.clear();
    let mut at = 0;
    while at < text.len() {
        let (word, mut corner) = (at, [0; 3]);
        for index in &mut corner {
            let sign = text.get(at).filter(|byte| matches!(byte, b'-' | b'+'));
            at += usize::from(sign.is_some());
            let first_digit = at;
            while let Some(digit) = text.get(at).filter(|byte| byte.is_ascii_digit()) {
                *index = (*index * 10 + i64::from(digit - b'0')).min(1 << 59);
                at += 1;
            }
            let is_unfinished = text.get(at).is_none_or(|&byte| byte <= b' ');
            if at == first_digit && (sign.is_some() || at == word || is_unfinished) {
                return Err(word);
            }
            *index = if sign == Some(&b'-') { -*index } else { *index };
            if text.get(at) != Some(&b'/') {
                break;
            }
            at += 1;
        }
        if text.get(at).is_some_and(|&byte| byte > b' ') {
            return Err(word);
        }
        while text.get(at).is_some_and(|&byte| byte <= b' ') {
            at += 1;
        }
        corners.push(corner);
    }
    Ok(())
}

/// The corners without a comment, commas between them, spaces within them, or the `.0` of indices that were printed as floats.
fn plain_corners(rest: &[u8]) -> String {
    let without_fraction = |index: &str| match index.split_once('.') {
        Some((whole, zeros)) if zeros.bytes().all(|byte| byte == b'0') => whole.to_owned(),
        _ => index.to_owned(),
    };
    let corner = |word: &str| {
        word.trim_end_matches([',', ';', '/']).split('/').map(without_fraction).collect::<Vec<_>>().join("/")
    };
    let spaced = values(rest).split_whitespace().collect::<Vec<&str>>().join(" ");
    // `1/ 4 2/ 5 3/ 6` is three corners written in columns; `1/ 2/ 3/` is three without the second index.
    let tight = spaced.replace("/ ", "/").replace(" /", "/");
    let slashes: Vec<usize> = tight.split(' ').map(|word| word.matches('/').count()).collect();
    let is_in_columns = slashes.len() > 1 && slashes.iter().all(|&count| count == slashes[0]) && !tight.ends_with('/');
    let words = if is_in_columns { tight } else { spaced };
    words.split(' ').map(corner).collect::<Vec<_>>().join(" ")
}

impl<'a> PlainObj<'a> {
    pub fn new(file: &'a Path) -> Self {
        Self {
            file,
            // Entry 1 of each list stands for "none", since tobj's arrays slip when only some corners have one.
            output: b"vt 0 0\nvn 0 0 0\n".to_vec(),
            annotations: Annotations::default(),
            as_written: Vec::new(),
            corners: Vec::new(),
            primitives: 0,
            in_group: 0,
            form: [false; 2],
            waiting: Vec::new(),
            waiting_corners: Vec::new(),
        }
    }

    pub fn has_elements(&self) -> bool {
        self.primitives > 0
    }

    pub fn element(&mut self, line: u32, state: State, kind: Kind, rest: &[u8], warnings: &mut Warnings) -> Result<()> {
        if read_corners(rest, &mut self.as_written).is_err() {
            let plain = plain_corners(rest);
            read_corners(plain.as_bytes(), &mut self.as_written).map_err(|at| {
                let word = plain[at..].split(' ').next().unwrap_or_default();
                Error::at_line(self.file, line, format!("{} is not an index, or v/vt/vn", quoted(word.as_bytes())))
            })?;
        }
        let count = self.as_written.len();
        let primitives = count.saturating_sub([2, 1, 0][kind as usize]);
        if primitives == 0 {
            warnings.say(self.file, line, "a face, line or point has too few vertices, and is skipped");
            self.annotations.skipped_faces.extend((kind == Kind::Polygon).then_some(line));
            return Ok(());
        }
        if kind == Kind::Polygon && count > limits::POLYGON_CORNERS {
            return Err(Error::at_line(
                self.file,
                line,
                format!("a polygon of {count} corners is over the limit of {}", limits::POLYGON_CORNERS),
            ));
        }
        self.primitives += primitives;
        if self.primitives > limits::FILE_PRIMITIVES {
            let cause =
                format!("over the limit of {} triangles, lines and points in one file", limits::FILE_PRIMITIVES);
            return Err(Error::at_line(self.file, line, cause));
        }

        let mut corners = std::mem::take(&mut self.corners);
        corners.clear();
        let mut is_ahead = false;
        for written in &self.as_written {
            let absolute: [i64; 3] = std::array::from_fn(|i| {
                if written[i] < 0 { self.annotations.counts[i] as i64 + 1 + written[i] } else { written[i] }
            });
            if !(1..=limits::FILE_PRIMITIVES as i64).contains(&absolute[0]) {
                return Err(self.out_of_range(line, written[0], " so far"));
            }
            is_ahead |= (0..3).any(|i| absolute[i] > self.annotations.counts[i] as i64);
            corners.push(absolute.map(|index| index.clamp(0, u32::MAX.into()) as u32));
        }
        if is_ahead {
            let first = self.waiting_corners.len();
            self.waiting_corners.extend(&corners);
            self.waiting.push((line, state, kind, first..first + count));
        } else {
            self.write_statement(line, state, kind, &corners);
        }
        self.corners = corners;
        Ok(())
    }

    fn out_of_range(&self, line: u32, index: i64, when: &str) -> Error {
        let cause = match index {
            0 => "vertex index 0 is out of range: OBJ counts from 1".into(),
            _ => format!(
                "vertex index {index} is out of range: the file has {} vertices{when}",
                self.annotations.counts[0]
            ),
        };
        Error::at_line(self.file, line, cause)
    }

    pub fn write_waiting(&mut self, warnings: &mut Warnings) -> Result<()> {
        let mut all_corners = std::mem::take(&mut self.waiting_corners);
        for (line, state, kind, range) in std::mem::take(&mut self.waiting) {
            let corners = &mut all_corners[range];
            if let Some(corner) = corners.iter().find(|corner| corner[0] as usize > self.annotations.counts[0]) {
                return Err(self.out_of_range(line, corner[0].into(), ""));
            }
            for (list, message) in [
                (1, "a texture coordinate index is out of range; 0 0 is used"),
                (2, "a normal index is out of range; the normal is computed"),
            ] {
                let undefined =
                    corners.iter_mut().filter(|corner| corner[list] as usize > self.annotations.counts[list]);
                if undefined.map(|corner| corner[list] = 0).count() > 0 {
                    warnings.say(self.file, line, message);
                }
            }
            self.write_statement(line, state, kind, corners);
        }
        Ok(())
    }

    fn write_statement(&mut self, line: u32, state: State, kind: Kind, corners: &[Corner]) {
        match kind {
            Kind::Polygon => self.write_element(line, state, corners),
            Kind::Polyline => corners.windows(2).for_each(|segment| self.write_element(line, state, segment)),
            Kind::Points => corners.chunks(1).for_each(|point| self.write_element(line, state, point)),
        }
    }

    /// tobj takes a face of two corners for a line, and of one for a point.
    pub fn write_element(&mut self, line: u32, state: State, corners: &[Corner]) {
        let form = [self.annotations.counts[1] > 0, self.annotations.counts[2] > 0];
        if self.form != form || self.in_group == ELEMENTS_PER_GROUP {
            self.output.extend_from_slice(b"g\n");
            (self.form, self.in_group) = (form, 0);
        }
        self.in_group += 1;
        self.annotations.add_elements(state, std::iter::once(line));

        let mut digits = itoa::Buffer::new();
        self.output.push(b'f');
        for &[position, uv, normal] in corners {
            self.annotations.corner_positions.push(position - 1);
            self.output.push(b' ');
            self.output.extend_from_slice(digits.format(position).as_bytes());
            if form != [false; 2] {
                self.output.push(b'/');
            }
            if form[0] {
                self.output.extend_from_slice(digits.format(uv + 1).as_bytes());
            }
            if form[1] {
                self.output.push(b'/');
                self.output.extend_from_slice(digits.format(normal + 1).as_bytes());
            }
        }
        self.output.push(b'\n');
    }
}
