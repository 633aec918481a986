//! Reads a material library: each statement is normalised for tobj, and a bad one costs only itself.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::definition::{Definition, Terms};
use super::map_statement::MapStatement;
use crate::error::{Error, Result};
use crate::import::number::{self, DECIMAL_COMMAS};
use crate::import::sniff;
use crate::import::text::{Text, decode, is_comment, quoted, split_word, without_comment};
use crate::import::warnings::Warnings;
use crate::scene::Slot;

/// What a statement of a library does.
#[derive(Clone, Copy)]
enum Keyword {
    NewMaterial,
    /// A colour or number of the material: its keyword as tobj spells it, and how many numbers it takes.
    Term(&'static str, usize),
    Map(Slot),
    AmbientMap,
    OtherMap,
    /// Refraction, coats and the like have no place in the lighting formula.
    Ignored,
}

impl Keyword {
    fn of(word: &[u8]) -> Option<Self> {
        Some(match &word.to_ascii_lowercase()[..] {
            b"newmtl" => Self::NewMaterial,
            b"ka" => Self::Term("Ka", 3),
            b"kd" => Self::Term("Kd", 3),
            b"ks" => Self::Term("Ks", 3),
            b"ke" => Self::Term("Ke", 3),
            b"ns" => Self::Term("Ns", 1),
            b"d" => Self::Term("d", 1),
            b"tr" => Self::Term("Tr", 1),
            b"pr" => Self::Term("Pr", 1),
            b"pm" => Self::Term("Pm", 1),
            b"illum" => Self::Term("illum", 1),
            b"map_kd" => Self::Map(Slot::Color),
            b"map_d" => Self::Map(Slot::Opacity),
            b"map_ke" => Self::Map(Slot::Emission),
            b"map_ks" => Self::Map(Slot::Specular),
            b"map_ns" => Self::Map(Slot::Shininess),
            b"map_pr" => Self::Map(Slot::Roughness),
            b"map_pm" => Self::Map(Slot::Metallic),
            b"norm" | b"map_kn" | b"map_norm" | b"map_normal" | b"bump" | b"map_bump" => Self::Map(Slot::Normal),
            b"map_ka" => Self::AmbientMap,
            b"refl" | b"decal" | b"disp" | [b'm', b'a', b'p', b'_', ..] => Self::OtherMap,
            b"ni" | b"tf" | b"kt" | b"km" | b"sharpness" | b"ps" | b"pc" | b"pcr" | b"aniso" | b"anisor"
            | b"endmtl" => Self::Ignored,
            _ => return None,
        })
    }
}

/// Whether a statement that starts with this word belongs in a library.
pub fn is_keyword(word: &[u8]) -> bool {
    Keyword::of(word).is_some()
}

pub fn read(bytes: &[u8], file: &Path, warnings: &mut Warnings) -> Result<Vec<Definition>> {
    let text = Text::new(bytes).map_err(|cause| Error::in_file(file, cause))?;
    if let Some(cause) = sniff::refusal(&text.buffer) {
        return Err(Error::in_file(file, cause));
    }
    let mut library = Library::new(file);
    text.for_each_statement(file, |line, statement| {
        library.statement(line, statement, warnings);
        Ok(())
    })?;
    library.finish(warnings)
}

/// The materials of an MTL file, or those written in an OBJ, as they are read.
pub struct Library {
    file: Arc<PathBuf>,
    /// The statements of colours and numbers, rewritten for tobj.
    plain: String,
    definitions: Vec<Definition>,
}

impl Library {
    pub fn new(file: &Path) -> Self {
        Self { file: Arc::new(file.into()), plain: String::new(), definitions: Vec::new() }
    }

    pub fn statement(&mut self, line: u32, text: &[u8], warnings: &mut Warnings) {
        let (word, rest) = split_word(text);
        match Keyword::of(word) {
            Some(Keyword::NewMaterial) => self.start(line, Some(&decode(rest))),
            Some(Keyword::Term(keyword, wanted)) => {
                self.current(line, warnings);
                self.term(line, keyword, rest.strip_prefix(b"-halo").unwrap_or(rest), wanted, warnings);
            }
            Some(Keyword::Map(slot)) => {
                if let Some(map) = MapStatement::parse(line, rest) {
                    self.current(line, warnings).add_map(slot, map);
                }
            }
            Some(Keyword::AmbientMap) => {
                if let Some(map) = MapStatement::parse(line, rest) {
                    self.current(line, warnings).ambient_map = Some(map);
                }
            }
            Some(Keyword::Ignored) => {}
            _ if is_comment(word) || without_comment(rest).is_empty() => {}
            Some(Keyword::OtherMap) => {
                let message = || format!("{} is skipped: that kind of map is not drawn", quoted(word));
                warnings.add(&self.file, Some(line), "other map", message);
            }
            None => {
                let message = || format!("the statement {} is unknown, and skipped", quoted(word));
                warnings.add(&self.file, Some(line), "unknown statement", message);
            }
        }
    }

    fn start(&mut self, line: u32, name: Option<&str>) {
        // tobj takes no empty name, so it gets the same one each time; the order says which is which.
        self.plain += "newmtl m\n";
        self.definitions.push(Definition::new(self.file.clone(), line, name));
    }

    fn current(&mut self, line: u32, warnings: &mut Warnings) -> &mut Definition {
        if self.definitions.is_empty() {
            let message = "what comes before any `newmtl` is taken as the material of the faces that have no other";
            warnings.say(&self.file, line, message);
            self.start(line, None);
        }
        let last = self.definitions.len() - 1;
        &mut self.definitions[last]
    }

    pub fn finish(self, warnings: &mut Warnings) -> Result<Vec<Definition>> {
        let Self { file, plain, mut definitions } = self;
        let (parsed, _) = tobj::load_mtl_buf(&mut plain.as_bytes()).map_err(|cause| Error::in_file(&file, cause))?;
        for (definition, parsed) in definitions.iter_mut().zip(parsed) {
            definition.settle(Terms::of(&parsed), warnings);
        }
        let (nameless, named) = definitions.split_at(definitions.partition_point(|first| first.name.is_none()));
        let judged = if named.is_empty() { nameless } else { named };
        if judged.iter().all(|definition| definition.terms.opacity == Some(0.0)) {
            for definition in &mut definitions {
                let message = "every material has `d 0`, which would hide the model; taken as opaque";
                warnings.say(&file, definition.line, message);
                definition.terms.opacity = None;
            }
        }
        Ok(definitions)
    }

    fn term(&mut self, line: u32, keyword: &str, rest: &[u8], wanted: usize, warnings: &mut Warnings) {
        let values = number::read_all(rest).and_then(|numbers| {
            if numbers.has_decimal_commas {
                warnings.say(&self.file, line, DECIMAL_COMMAS);
            }
            match numbers.values[..] {
                _ if numbers.values.iter().any(|value| !value.is_finite()) => Err("it is not finite".into()),
                [grey] => Ok([grey; 3]),
                [first, _] if wanted == 1 => Ok([first; 3]),
                [r, g, b, ..] => Ok([r, g, b]),
                _ => Err(format!("it has {} numbers", numbers.values.len())),
            }
        });
        match values {
            Ok(values) => {
                // tobj wants a whole number of one byte after `illum`.
                let plain = |value: &f64| {
                    if keyword == "illum" { value.clamp(0.0, 255.0).round() } else { value.clamp(0.0, 1e6) }
                };
                let texts: Vec<String> = values[..wanted].iter().map(|value| plain(value).abs().to_string()).collect();
                self.plain += &format!("{keyword} {}\n", texts.join(" "));
            }
            Err(cause) => warnings.add_loss(&self.file, line, "bad term", || format!("{keyword} is skipped: {cause}")),
        }
    }
}
