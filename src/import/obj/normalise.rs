//! Rewrites the statements of an OBJ as the plain kind that tobj reads rightly, and keeps the rest as annotations.

use std::io::Write;
use std::path::Path;

use super::annotations::{Annotations, MaterialUse, Numbered, State};
use super::elements::{Kind, PlainObj};
use super::libraries::Libraries;
use super::{maps, mtl};
use crate::error::{Error, Result};
use crate::import::load::Load;
use crate::import::number::{self, DECIMAL_COMMAS};
use crate::import::text::{decode, is_comment, quoted, split_word, values, without_comment, words};
use crate::limits;
use crate::scene::Smoothing;

/// The lists that a corner indexes, in its order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum List {
    Positions,
    Uvs,
    Normals,
}

/// What a file has, from the least to the most. It words the error for one that has no vertices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Contents {
    Comments,
    Statements,
    Materials,
    Elements,
}

pub struct Normaliser<'a, 'b> {
    file: &'a Path,
    load: &'a mut Load<'b>,
    libraries: &'a mut Libraries,
    pub plain: PlainObj<'a>,
    state: State,
    /// The line of each position, as long as the file may turn out to be a bare point cloud.
    position_lines: Vec<u32>,
    /// The latest `o`, which later groups are part of.
    object: String,
    smoothing_groups: Numbered<String>,
    own_materials: mtl::Library,
    contents: Contents,
    has_free_form: bool,
}

impl<'a, 'b> Normaliser<'a, 'b> {
    pub fn new(file: &'a Path, load: &'a mut Load<'b>, libraries: &'a mut Libraries) -> Self {
        Self {
            file,
            load,
            libraries,
            plain: PlainObj::new(file),
            state: State::default(),
            position_lines: Vec::new(),
            object: String::new(),
            smoothing_groups: Numbered::default(),
            own_materials: mtl::Library::new(file),
            contents: Contents::Comments,
            has_free_form: false,
        }
    }

    pub fn statement(&mut self, line: u32, text: &[u8]) -> Result<()> {
        let (keyword, rest) = split_word(text);
        if !is_comment(keyword) {
            self.contents = self.contents.max(Contents::Statements);
        }
        match keyword {
            b"v" | b"V" => self.vertex(line, List::Positions, rest),
            [b'v' | b'V', b't' | b'T'] => self.vertex(line, List::Uvs, rest),
            [b'v' | b'V', b'n' | b'N'] => self.vertex(line, List::Normals, rest),
            b"f" | b"F" | b"fo" => self.element(line, Kind::Polygon, rest),
            b"l" | b"L" => self.element(line, Kind::Polyline, rest),
            b"p" | b"P" => self.element(line, Kind::Points, rest),
            _ => {
                self.other(line, text);
                Ok(())
            }
        }
    }

    /// Annotates faces that the fast path has read.
    pub fn note_faces(&mut self, lines: impl ExactSizeIterator<Item = u32>) {
        self.plain.annotations.add_elements(self.state, lines);
    }

    fn element(&mut self, line: u32, kind: Kind, rest: &[u8]) -> Result<()> {
        self.contents = Contents::Elements;
        self.plain.element(line, self.state, kind, rest, &mut self.load.warnings)
    }

    fn vertex(&mut self, line: u32, list: List, rest: &[u8]) -> Result<()> {
        let (keyword, wanted): (&[u8], usize) = [(&b"v "[..], 3), (b"vt ", 2), (b"vn ", 3)][list as usize];
        let index = self.plain.annotations.counts[list as usize];
        if index == limits::FILE_PRIMITIVES {
            return Err(Error::at_line(self.file, line, format!("over the limit of {index} vertices in one file")));
        }
        self.plain.annotations.counts[list as usize] += 1;
        self.plain.output.extend_from_slice(keyword);
        match number::count_plain(rest) {
            // tobj passes over further numbers itself, except after a position.
            Some(count) if count == wanted || count > wanted && list != List::Positions => {
                self.plain.output.extend_from_slice(rest)
            }
            Some(count) if count > wanted => {
                let extras = split_word(split_word(split_word(rest).1).1).1;
                self.plain.output.extend_from_slice(&rest[..rest.len() - extras.len()]);
                if count >= 6 {
                    self.plain.annotations.colors.add(
                        index,
                        line,
                        words(extras).filter_map(|word| number::read(&decode(word))),
                    );
                }
            }
            _ => self.rewrite_vertex(line, list, rest, wanted)?,
        }
        self.plain.output.push(b'\n');
        if list == List::Positions && !self.plain.has_elements() {
            self.position_lines.push(line);
        }
        Ok(())
    }

    fn rewrite_vertex(&mut self, line: u32, list: List, rest: &[u8], wanted: usize) -> Result<()> {
        let numbers = number::read_all(rest).map_err(|cause| Error::at_line(self.file, line, cause))?;
        if numbers.has_decimal_commas {
            self.warn(line, DECIMAL_COMMAS);
        }
        let mut values = numbers.values;
        match (list, values.len()) {
            (List::Positions, count @ 0..=1) => {
                return Err(Error::at_line(self.file, line, format!("a vertex needs x y z, but has {count} of them")));
            }
            (List::Positions, 2) => self.warn(line, "a vertex has only x and y; z is taken as 0"),
            (List::Positions, 6..) => self.plain.annotations.colors.add(
                self.plain.annotations.counts[0] - 1,
                line,
                values[3..].iter().copied(),
            ),
            (List::Normals, 0..=2) => {
                self.warn(line, "a normal has fewer than 3 numbers; it is recomputed");
                values.clear();
            }
            _ => {}
        }
        values.resize(wanted, 0.0);
        values
            .iter()
            .try_for_each(|value| write!(self.plain.output, "{value:e} "))
            .map_err(|cause| Error::in_file(self.file, cause))
    }

    /// Takes a statement that is neither a vertex nor an element.
    fn other(&mut self, line: u32, text: &[u8]) {
        let (keyword, rest) = split_word(text);
        match &keyword.to_ascii_lowercase()[..] {
            b"#mrgb" => self.plain.annotations.colors.add_polypaint(rest),
            _ if is_comment(keyword) => {}
            b"usemtl" => {
                let used = MaterialUse { name: decode(rest).into(), library: self.libraries.latest() };
                let known = self.plain.annotations.material_uses.values.len();
                let number = self.plain.annotations.material_uses.number(used, line);
                if number as usize == known {
                    let definition = self.libraries.known(&self.plain.annotations.material_uses.values[known]);
                    definition
                        .into_iter()
                        .for_each(|definition| maps::start_decoding(definition, self.file, self.load));
                }
                self.state.material = Some(number);
            }
            b"mtllib" => self.libraries.add(self.file, line, rest, self.load),
            kind @ (b"o" | b"g") => {
                let name = decode(without_comment(rest)).into_owned();
                if kind == b"o" {
                    self.object.clone_from(&name);
                }
                let path = if self.object.is_empty() || self.object == name {
                    name.clone()
                } else {
                    format!("{}/{name}", self.object)
                };
                // Some exporters put a nameless group before each block of vertices.
                if !name.is_empty() {
                    self.state.object = Some(self.plain.annotations.objects.number(path, line));
                }
            }
            b"s" => {
                self.state.smoothing = match values(rest).trim().to_ascii_lowercase() {
                    off if matches!(&off[..], "" | "0" | "off") => Smoothing::Off,
                    group => Smoothing::Group(self.smoothing_groups.number(group, line)),
                }
            }
            b"cstype" | b"curv" | b"curv2" | b"surf" | b"vp" | b"deg" | b"bmat" | b"step" | b"parm" | b"trim"
            | b"hole" | b"scrv" | b"sp" | b"end" | b"con" | b"ctech" | b"stech" | b"mg" => {
                self.has_free_form = true;
                self.warn(line, "free-form curves and surfaces are skipped; export them as polygons");
            }
            _ if mtl::is_keyword(keyword) => {
                self.contents = self.contents.max(Contents::Materials);
                self.own_materials.statement(line, text, &mut self.load.warnings);
            }
            // These change nothing that is drawn here.
            b"bevel" | b"c_interp" | b"d_interp" | b"lod" | b"shadow_obj" | b"trace_obj" => {}
            _ => {
                let message = || format!("the statement {} is unknown, and skipped", quoted(keyword));
                self.load.warnings.add(self.file, Some(line), "unknown statement", message);
            }
        }
    }

    fn warn(&mut self, line: u32, message: &'static str) {
        self.load.warnings.say(self.file, line, message);
    }

    /// Writes what had to wait for the end of the file, and returns the rest of the output and the annotations.
    pub fn finish(mut self, ends_mid_line: bool) -> Result<(Vec<u8>, Annotations)> {
        if self.plain.annotations.counts[0] == 0 {
            let cause = match self.contents {
                Contents::Comments => "the file is empty, or has only comments",
                Contents::Statements => "there is no `v` statement, which gives an OBJ its vertices",
                Contents::Materials => "this is a material library; open the OBJ that names it",
                Contents::Elements => "it has faces but no vertices: there is no `v` statement",
            };
            return Err(Error::in_file(self.file, format!("nothing to draw: {cause}")));
        }
        self.plain.write_waiting(&mut self.load.warnings)?;
        let own_materials = self.own_materials.finish(&mut self.load.warnings)?;
        self.libraries.define(own_materials, self.load);
        if !self.plain.has_elements() && self.has_free_form {
            return Err(Error::in_file(self.file, "it has only free-form curves or surfaces; export it as polygons"));
        }
        if !self.plain.has_elements() {
            self.load.warnings.suspect(self.file, "it has vertices but no faces");
            for (index, line) in (1..).zip(std::mem::take(&mut self.position_lines)) {
                self.plain.write_element(line, self.state, &[[index, 0, 0]]);
            }
        }
        if ends_mid_line {
            self.load.warnings.suspect(self.file, "it stops in the middle of a line");
        }
        Ok((self.plain.output, self.plain.annotations))
    }
}
