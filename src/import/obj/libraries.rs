//! A model's material libraries, and the binding of its `usemtl` names to them.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::annotations::{MaterialUse, Numbered};
use super::definition::Definition;
use super::mtl;
use crate::error::place;
use crate::import::format::without_gz;
use crate::import::load::Load;
use crate::import::locate::{Found, expected, folder_of};
use crate::import::text::{folded, quoted, without_comment, without_quotes, words};
use crate::input::read_small;

pub struct Libraries {
    own_library: Option<&'static [u8]>,
    /// The text of each distinct `mtllib` statement, and its number.
    statements: FxHashMap<Vec<u8>, usize>,
    latest: usize,
    files_read: Vec<PathBuf>,
    /// Each definition, after the number of the `mtllib` statement that brought it in.
    definitions: Vec<(usize, Definition)>,
    by_name: FxHashMap<String, Vec<usize>>,
    by_loose_name: FxHashMap<String, Vec<usize>>,
    has_missing_library: bool,
}

/// The definitions that a model's faces use, by their indices. `None` is the default material.
pub struct Bindings {
    /// For each distinct `usemtl`.
    pub of_use: Vec<Option<usize>>,
    /// For the faces that come before any `usemtl`.
    pub unnamed: Option<usize>,
}

/// A name without its comment, quotes, case and spacing.
fn loose(name: &str) -> String {
    let bare = String::from_utf8_lossy(without_quotes(without_comment(name.as_bytes())));
    folded(&bare.split_whitespace().collect::<Vec<_>>().join("_"))
}

/// The names in `a.mtl "b c.mtl" d e.mtl`: each ends at a closing quote or at `.mtl`, or failing both is one word.
fn several_names(text: &[u8]) -> Vec<Vec<u8>> {
    let all: Vec<&[u8]> = words(without_comment(text)).collect();
    let ends_name = |word: &&[u8]| word.ends_with(b"\"") || word.to_ascii_lowercase().ends_with(b".mtl");
    let names = all.split_inclusive(ends_name).flat_map(|name| match name.last() {
        Some(last) if ends_name(last) => vec![name.join(&b' ')],
        _ => name.iter().map(|word| word.to_vec()).collect(),
    });
    names.take(256).collect()
}

impl Libraries {
    pub fn new(own_library: Option<&'static [u8]>) -> Self {
        Self {
            own_library,
            statements: FxHashMap::default(),
            latest: 0,
            files_read: Vec::new(),
            definitions: Vec::new(),
            by_name: FxHashMap::default(),
            by_loose_name: FxHashMap::default(),
            has_missing_library: false,
        }
    }

    pub fn latest(&self) -> usize {
        self.latest
    }

    /// Takes the rest of an `mtllib` statement.
    pub fn add(&mut self, model: &Path, line: u32, text: &[u8], load: &mut Load) {
        let count = self.statements.len();
        self.latest = *self.statements.entry(text.into()).or_insert(count);
        if self.latest < count || without_comment(text).is_empty() {
            return;
        }
        if self.own_library.is_some() {
            return self.read(model, line, model.with_extension("mtl"), load);
        }
        let (folder, names) = (folder_of(model), several_names(text));
        // The whole line may be one name with spaces; but a guess at it could be just the last of several.
        let whole = load.locator.find(text, &[folder]).filter(|found| !found.is_guess || !is_list(&names));
        let found: Vec<(&[u8], Option<Found>)> = match whole {
            Some(_) => vec![(text, whole)],
            None => names.iter().map(|name| (&name[..], load.locator.find(name, &[folder]))).collect(),
        };
        for (name, found) in found {
            match found {
                Some(found) => {
                    found.warn_if_guess(name, model, || line, &mut load.warnings);
                    self.read(model, line, found.path, load);
                }
                None => {
                    self.has_missing_library = true;
                    load.sources.push(expected(name, folder));
                    let message = || format!("the material library {} is missing", quoted(name));
                    load.warnings.add_loss(model, line, "missing library", message);
                }
            }
        }
    }

    fn read(&mut self, model: &Path, line: u32, path: PathBuf, load: &mut Load) {
        if self.files_read.contains(&path) {
            return;
        }
        self.files_read.push(path.clone());
        load.sources.extend(self.own_library.is_none().then(|| path.clone()));
        let bytes = self.own_library.map_or_else(|| read_small(&path), |bytes| Ok(bytes.to_vec()));
        let definitions =
            bytes.and_then(|bytes| mtl::read(&bytes, &path, &mut load.warnings)).unwrap_or_else(|cause| {
                self.has_missing_library = true;
                load.warnings
                    .add_loss(model, line, "bad library", || format!("a material library is skipped: {cause}"));
                Vec::new()
            });
        self.define(definitions, load);
    }

    pub fn define(&mut self, definitions: Vec<Definition>, load: &mut Load) {
        for definition in definitions {
            if let Some(name) = &definition.name {
                let (index, namesakes) = (self.definitions.len(), self.by_name.entry(name.clone()).or_default());
                if namesakes.last().is_some_and(|&last| self.definitions[last].1.library == definition.library) {
                    let message =
                        || format!("{} is defined again; the last definition is used", quoted(name.as_bytes()));
                    load.warnings.add(&definition.library, Some(definition.line), "defined again", message);
                    namesakes.pop();
                }
                namesakes.push(index);
                self.by_loose_name.entry(loose(name)).or_default().push(index);
            }
            self.definitions.push((self.latest, definition));
        }
    }

    /// The definition from the `mtllib` before the `usemtl` if that has one, and otherwise the first.
    fn find(&self, used: &MaterialUse) -> Option<usize> {
        let namesakes = self.by_name.get(&used.name).or_else(|| self.by_loose_name.get(&loose(&used.name)))?;
        namesakes.iter().find(|&&index| self.definitions[index].0 == used.library).or(namesakes.first()).copied()
    }

    pub fn definition(&self, index: usize) -> &Definition {
        &self.definitions[index].1
    }

    /// The definition that a `usemtl` means, as far as the libraries so far tell.
    pub fn known(&self, used: &MaterialUse) -> Option<&Definition> {
        self.find(used).map(|index| self.definition(index))
    }

    /// `unnamed_line` is the first face that has no `usemtl`, if there is one.
    pub fn bind(
        &mut self,
        model: &Path,
        uses: &Numbered<MaterialUse>,
        unnamed_line: Option<u32>,
        load: &mut Load,
    ) -> Bindings {
        // Renaming a model and its library together leaves the old name inside the model.
        let namesake = without_gz(model).with_extension("mtl");
        if let Some(&line) = uses.lines.first()
            && self.definitions.is_empty()
            && !self.files_read.contains(&namesake)
            && namesake.is_file()
        {
            let message = || format!("materials are taken from {}, which has the model's name", place(&namesake, None));
            load.warnings.add(model, Some(line), "namesake library", message);
            self.read(model, line, namesake, load);
        }
        let nameless = self.definitions.iter().position(|(_, definition)| definition.name.is_none());
        let mut of_use = Vec::new();
        for (used, &line) in uses.values.iter().zip(&uses.lines) {
            let found = self.find(used).or(nameless);
            if found.is_none() && !self.has_missing_library {
                let message =
                    || format!("the material {} is not defined; the default is used", quoted(used.name.as_bytes()));
                load.warnings.add_loss(model, line, "undefined material", message);
            }
            of_use.push(found);
        }
        let unnamed = match unnamed_line {
            Some(line) if uses.values.is_empty() && self.by_name.len() == 1 => {
                load.warnings.say(model, line, "there is no `usemtl`, so the library's only material is used");
                self.definitions.iter().rposition(|(_, definition)| definition.name.is_some())
            }
            Some(_) => nameless,
            None => None,
        };
        Bindings { of_use, unnamed }
    }
}

fn is_list(names: &[Vec<u8>]) -> bool {
    names.iter().filter(|name| without_quotes(name).to_ascii_lowercase().ends_with(b".mtl")).count() > 1
}
