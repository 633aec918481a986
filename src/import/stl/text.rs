//! STL as text. It is read word by word, so that it does not matter where the lines break.
//!
//! ```text
//! solid NAME
//!   facet normal X Y Z
//!     outer loop
//!       vertex X Y Z        three times
//!     endloop
//!   endfacet                and more facets
//! endsolid NAME             and perhaps more solids
//! ```

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};
use crate::import::number::{self, DECIMAL_COMMAS};
use crate::import::text::{Text, decode, is_comment, quoted, split_word, trim, values, without_quotes};
use crate::import::warnings::Warnings;
use crate::input::unreadable;
use crate::limits::FILE_PRIMITIVES;
use crate::scene::{Geometry, Numbering, Positions, Style, Welder};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Solid,
    EndSolid,
    Facet,
    Normal,
    Vertex,
    /// `endloop` or `endfacet`.
    EndFacet,
    /// The first half of `end loop`, `end facet` or `end solid`.
    End,
    /// `outer` and `loop`.
    Filler,
}

/// What the next word may be, besides a keyword.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expecting {
    Keyword,
    /// A number of the normal. That is not used, so any spelling will do.
    Normal,
    /// A coordinate of a vertex, of which this many have been read.
    Coordinate(usize),
}

struct Reader<'a> {
    file: &'a Path,
    warnings: &'a mut Warnings,
    geometry: Geometry,
    /// STL repeats a corner for each facet that has it. Here they become one vertex again.
    welder: Welder<f64>,
    expecting: Expecting,
    point: [f64; 3],
    corners: Vec<u32>,
    /// Where the facet that is being read began.
    facet_line: Option<u32>,
    /// The name of a solid that has no facet yet.
    new_solid: Option<String>,
    name_counts: HashMap<String, usize>,
    is_in_solid: bool,
    line: u32,
}

pub fn read(source: impl Read, file: &Path, warnings: &mut Warnings) -> Result<Geometry> {
    let mut reader = Reader {
        file,
        warnings,
        geometry: Geometry::new(file, Numbering::Lines),
        welder: Welder::with_capacity(0),
        expecting: Expecting::Keyword,
        point: [0.0; 3],
        corners: Vec::new(),
        facet_line: None,
        new_solid: Some(String::new()),
        name_counts: HashMap::new(),
        is_in_solid: false,
        line: 0,
    };
    let text = Text::new(source).map_err(|cause: std::io::Error| unreadable(file, &cause))?;
    text.for_each_statement(file, |line: u32, statement: &[u8]| reader.read_line(line, statement))?;
    reader.finish()
}

impl Reader<'_> {
    fn read_line(&mut self, line: u32, text: &[u8]) -> Result<()> {
        self.line = line;
        let is_named = matches!(keyword(split_word(text).0), Some(Keyword::Solid));
        let plain = (!text.is_ascii() && !is_named).then(|| values(text));
        let mut rest = plain.as_ref().map_or(text, |plain: &String| trim(plain.as_bytes()));
        while !rest.is_empty() {
            rest = self.read_word(rest)?;
        }
        Ok(())
    }

    /// Takes the first word of the text, and whatever belongs to it. Returns the rest.
    fn read_word<'t>(&mut self, text: &'t [u8]) -> Result<&'t [u8]> {
        let (word, rest) = split_word(text);
        if let Expecting::Coordinate(axis) = self.expecting {
            return self.read_coordinate(axis, word).map(|()| rest);
        }
        let Some(found) = keyword(word) else {
            return if self.expecting == Expecting::Normal {
                Ok(rest)
            } else {
                self.skip_line(word).map(|()| &b""[..])
            };
        };
        self.expecting = Expecting::Keyword;
        match found {
            Keyword::Vertex => {
                self.facet_line.get_or_insert(self.line);
                self.expecting = Expecting::Coordinate(0);
            }
            Keyword::Facet => {
                self.end_facet();
                (self.facet_line, self.expecting) = (Some(self.line), Expecting::Normal);
            }
            Keyword::Normal => self.expecting = Expecting::Normal,
            Keyword::Filler => {}
            Keyword::EndFacet => self.end_facet(),
            Keyword::End if keyword(split_word(rest).0) != Some(Keyword::Solid) => {
                self.end_facet();
                return Ok(split_word(rest).1);
            }
            Keyword::End | Keyword::EndSolid => {
                self.end_facet();
                (self.is_in_solid, self.new_solid) = (false, Some(String::new()));
                return Ok(split_name(rest).1);
            }
            Keyword::Solid => {
                self.end_facet();
                let (name, rest) = split_name(&text["solid".len()..]);
                (self.is_in_solid, self.new_solid) = (true, Some(decode(name).into()));
                return Ok(rest);
            }
        }
        Ok(rest)
    }

    fn read_coordinate(&mut self, axis: usize, word: &[u8]) -> Result<()> {
        let text = str::from_utf8(word).unwrap_or_default().trim_end_matches([',', ';']);
        self.point[axis] = number::read(text).ok_or_else(|| match keyword(word) {
            Some(_) => self.fault(format!("a vertex needs 3 numbers, and there are {axis} before {}", quoted(word))),
            None => self.fault(format!("{} is not a number", quoted(word))),
        })?;
        if text.contains(',') {
            self.warnings.say(self.file, self.line, DECIMAL_COMMAS);
        }
        self.expecting = if axis < 2 { Expecting::Coordinate(axis + 1) } else { Expecting::Keyword };
        if axis == 2 {
            self.corners.push(self.welder.number(self.point));
        }
        if self.welder.points.len().max(self.corners.len()).max(self.geometry.origins.len()) > FILE_PRIMITIVES {
            return Err(self.fault(format!("the facets or vertices are over the limit of {FILE_PRIMITIVES}")));
        }
        Ok(())
    }

    /// Between facets a strange line costs nothing, but inside one it may be a corner that is misspelled.
    fn skip_line(&mut self, word: &[u8]) -> Result<()> {
        if is_comment(word) || word.starts_with(b";") {
            return Ok(());
        }
        if self.facet_line.is_some() && !word.eq_ignore_ascii_case(b"color") {
            return Err(self.fault(format!("expected `vertex` or `endloop`, not {}", quoted(word))));
        }
        let message = || format!("{} is no keyword of STL; its line is skipped", quoted(word));
        self.warnings.add(self.file, Some(self.line), "unknown word", message);
        Ok(())
    }

    fn end_facet(&mut self) {
        let Some(line) = self.facet_line.take() else { return };
        if self.corners.len() < 3 {
            self.warnings.say(self.file, line, "a facet has fewer than 3 corners; skipped");
            self.geometry.skipped_faces.push(line);
        } else {
            if let Some(name) = self.new_solid.take() {
                self.start_object(name);
            }
            self.geometry.elements.push(&self.corners);
            self.geometry.origins.push(line);
        }
        self.corners.clear();
    }

    /// A solid without a name takes the file's, and a name that is taken gets a number.
    fn start_object(&mut self, mut name: String) {
        if name.is_empty() {
            name = self.file.file_name().unwrap_or_default().to_string_lossy().into();
        }
        let count = self.name_counts.entry(name.clone()).or_default();
        *count += 1;
        self.geometry.set_style(Style { object: Some(self.geometry.objects.len() as u32), ..Style::default() });
        self.geometry.objects.push(if *count == 1 { name } else { format!("{name} {count}") });
    }

    fn finish(mut self) -> Result<Geometry> {
        if let Some(line) = self.facet_line {
            return Err(self.fault(format!("the file is cut off, in the facet that starts on line {line}")));
        }
        if self.is_in_solid && !self.geometry.origins.is_empty() {
            self.warnings.say(self.file, self.line, "there is no `endsolid`, so the file may be cut off");
            self.warnings.suspect(self.file, "it has no `endsolid`");
        }
        // Facets that share a line could not be told apart by it.
        if self.geometry.origins.windows(2).any(|pair: &[u32]| pair[0] == pair[1]) {
            (self.geometry.numbering, self.geometry.origins) = (Numbering::Elements("facet"), Vec::new());
        }
        (self.geometry.positions, self.geometry.is_welded) = (Positions::Double(self.welder.points), true);
        Ok(self.geometry)
    }

    fn fault(&self, cause: String) -> Error {
        Error::at_line(self.file, self.line, cause)
    }
}

fn keyword(word: &[u8]) -> Option<Keyword> {
    const KEYWORDS: [(&[u8], Keyword); 11] = [
        (b"vertex", Keyword::Vertex),
        (b"facet", Keyword::Facet),
        (b"normal", Keyword::Normal),
        (b"outer", Keyword::Filler),
        (b"loop", Keyword::Filler),
        (b"endloop", Keyword::EndFacet),
        (b"endfacet", Keyword::EndFacet),
        (b"outerloop", Keyword::Filler),
        (b"end", Keyword::End),
        (b"solid", Keyword::Solid),
        (b"endsolid", Keyword::EndSolid),
    ];
    // A name may cling to `solid` or `endsolid`.
    let matches = |&(name, _): &(&[u8], Keyword)| {
        let start = if name.ends_with(b"solid") { word.get(..name.len()).unwrap_or(word) } else { word };
        start.eq_ignore_ascii_case(name)
    };
    KEYWORDS.into_iter().find(matches).map(|(_, keyword): (&[u8], Keyword)| keyword)
}

/// A solid's name, and what follows it. It runs to the end of the line, unless the first facet is on that line too.
fn split_name(text: &[u8]) -> (&[u8], &[u8]) {
    const FIRST_FACET: &[u8] = b"facet normal";
    let end = text.windows(FIRST_FACET.len()).position(|window: &[u8]| window.eq_ignore_ascii_case(FIRST_FACET));
    let (name, rest) = text.split_at(end.unwrap_or(text.len()));
    (without_quotes(trim(name)), rest)
}
