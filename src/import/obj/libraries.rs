//! A model's material libraries, and the binding of its `usemtl` names to them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::ledger::{MaterialUse, Numbered};
use super::map_statement::MapStatement;
use super::mtl::{self, Definition};
use crate::error::{Error, Result, place};
use crate::import::format::without_gz;
use crate::import::load::Load;
use crate::import::locate::{Found, expected, folder_of};
use crate::import::text::{folded, quoted, without_comment, without_quotes, words};
use crate::import::textures::{Channel, Decoding, Reading};
use crate::input::read_small;
use crate::scene::{Map, Material, Slot, Wrap};

pub struct Libraries {
    own_library: Option<&'static [u8]>,
    model_folder: PathBuf,
    /// The text of each distinct `mtllib` statement, and its number.
    statements: FxHashMap<Vec<u8>, usize>,
    latest: usize,
    files_read: Vec<PathBuf>,
    /// Each with the statement that brought it in.
    definitions: Vec<(usize, Definition)>,
    by_name: FxHashMap<String, Vec<usize>>,
    by_loose_name: FxHashMap<String, Vec<usize>>,
    has_missing_library: bool,
}

/// The materials that a model uses.
pub struct Bound {
    pub all: Vec<Arc<Material>>,
    of_use: Vec<usize>,
    unnamed: usize,
}

impl Bound {
    pub fn index_for(&self, used: Option<u32>) -> usize {
        used.map_or(self.unnamed, |used| self.of_use[used as usize])
    }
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
            model_folder: PathBuf::new(),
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
        self.model_folder = folder_of(model).into();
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
        for definition in definitions {
            let (index, name) = (self.definitions.len(), &definition.material.name);
            let namesakes = self.by_name.entry(name.clone()).or_default();
            if namesakes.last().is_some_and(|&last| self.definitions[last].1.library == definition.library) {
                let message = || format!("{} is defined again; the last definition is used", quoted(name.as_bytes()));
                load.warnings.add(&path, Some(definition.line), "defined again", message);
                namesakes.pop();
            }
            namesakes.push(index);
            self.by_loose_name.entry(loose(name)).or_default().push(index);
            self.definitions.push((self.latest, definition));
        }
    }

    /// The definition from the `mtllib` before the `usemtl` if that has one, and otherwise the first.
    fn find(&self, used: &MaterialUse) -> Option<usize> {
        let namesakes = self.by_name.get(&used.name).or_else(|| self.by_loose_name.get(&loose(&used.name)))?;
        namesakes.iter().find(|&&index| self.definitions[index].0 == used.library).or(namesakes.first()).copied()
    }

    /// Sets a material's textures decoding on other threads, while the geometry is still being read.
    pub fn start_decoding(&self, used: &MaterialUse, load: &mut Load) {
        if let Some(index) = self.find(used) {
            for (_, reading, found) in self.maps(&self.definitions[index].1, load).into_iter().flatten() {
                found.iter().for_each(|found| _ = load.textures.request(&found.path, reading));
            }
        }
    }

    /// The diffuse and opacity maps, how each is read, and its file if that is found.
    fn maps<'d>(
        &self,
        definition: &'d Definition,
        load: &mut Load,
    ) -> [Option<(&'d MapStatement, Reading, Option<Found>)>; 2] {
        let folders = [folder_of(&definition.library), &self.model_folder];
        let mut locate = |map: &'d MapStatement, opacity_from: Option<Channel>| {
            (map, Reading::new(opacity_from, map.base_and_gain), map.find(&mut load.locator, &folders))
        };
        let diffuse = definition.diffuse_map.as_ref().map(|map| locate(map, None));
        let opacity = definition.opacity_map.as_ref().map(|map| locate(map, Some(map.channel.unwrap_or_default())));
        // Blender names the colour picture as map_d too, to say that its alpha counts; that is so here anyway.
        let identity = |(map, _, found): &(&MapStatement, Reading, Option<Found>)| {
            (found.as_ref().and_then(|found| found.path.canonicalize().ok()), map.scale, map.offset, map.channel)
        };
        let is_redundant =
            opacity.as_ref().zip(diffuse.as_ref()).is_some_and(|(a, b)| a.2.is_some() && identity(a) == identity(b));
        [diffuse, opacity.filter(|_| !is_redundant)]
    }

    /// `unnamed_line` is the first face that has no `usemtl`, if there is one.
    pub fn bind(
        &mut self,
        model: &Path,
        uses: &Numbered<MaterialUse>,
        unnamed_line: Option<u32>,
        has_vertex_colors: bool,
        load: &mut Load,
    ) -> Result<Bound> {
        // Renaming a model and its library together leaves the old name inside the model.
        let namesake = without_gz(model).with_extension("mtl");
        if let Some(&line) = uses
            .lines
            .first()
            .filter(|_| self.definitions.is_empty() && !self.files_read.contains(&namesake) && namesake.is_file())
        {
            let message = || format!("materials are taken from {}, which has the model's name", place(&namesake, None));
            load.warnings.add(model, Some(line), "namesake library", message);
            self.read(model, line, namesake, load);
        }
        let mut all = vec![Arc::new(load.fallback_material(has_vertex_colors)?)];
        let mut bound: FxHashMap<usize, usize> = FxHashMap::default();
        let mut bind = |index: usize, load: &mut Load| {
            *bound.entry(index).or_insert_with(|| {
                all.push(Arc::new(self.with_textures(&self.definitions[index].1, load)));
                all.len() - 1
            })
        };
        let mut of_use = Vec::new();
        for (used, &line) in uses.values.iter().zip(&uses.lines) {
            let found = self.find(used);
            if found.is_none() && !self.has_missing_library {
                let message =
                    || format!("the material {} is not defined; the default is used", quoted(used.name.as_bytes()));
                load.warnings.add_loss(model, line, "undefined material", message);
            }
            of_use.push(found.map_or(0, |index| bind(index, load)));
        }
        let unnamed = match unnamed_line {
            Some(line) if uses.values.is_empty() && self.by_name.len() == 1 => {
                load.warnings.say(model, line, "there is no `usemtl`, so the library's only material is used");
                bind(self.definitions.len() - 1, load)
            }
            _ => 0,
        };
        Ok(Bound { all, of_use, unnamed })
    }

    fn with_textures(&self, definition: &Definition, load: &mut Load) -> Material {
        let [diffuse_map, opacity_map] = self.maps(definition, load).map(|map| {
            let ((statement, reading, found), library) = (map?, &**definition.library);
            let Some(found) = found else {
                load.sources.push(expected(&statement.name, folder_of(library)));
                let message = || format!("the texture {} is missing", quoted(&statement.name));
                load.warnings.add_loss(library, statement.line, "missing texture", message);
                return None;
            };
            found.warn_if_guess(&statement.name, library, || statement.line, &mut load.warnings);
            let decoding = load.textures.request(&found.path, reading);
            load.sources.push(found.path);
            let skip = |cause: Error| {
                load.warnings
                    .add_loss(library, statement.line, "bad texture", || format!("a texture is skipped: {cause}"));
            };
            to_map(&decoding, statement).map_err(skip).ok()
        });
        let mut material = definition.material.clone();
        (material.maps[Slot::Color], material.maps[Slot::Opacity]) = (diffuse_map, opacity_map);
        if definition.diffuse_map.is_some() && (!definition.has_kd || material.kd == Vec3::ZERO) {
            if definition.has_kd {
                load.warnings.say(
                    &definition.library,
                    definition.line,
                    "`Kd 0 0 0` would blacken map_Kd, so it is ignored",
                );
            }
            material.kd = Vec3::splat(if material.maps[Slot::Color].is_some() { 1.0 } else { 0.8 });
        }
        material
    }
}

fn is_list(names: &[Vec<u8>]) -> bool {
    names.iter().filter(|name| without_quotes(name).to_ascii_lowercase().ends_with(b".mtl")).count() > 1
}

fn to_map(decoding: &Decoding, statement: &MapStatement) -> Result<Map> {
    let texture_from_uv = glam::Affine2::from_scale_angle_translation(statement.scale, 0.0, statement.offset);
    let wrap = [if statement.clamp { Wrap::Clamp } else { Wrap::Repeat }; 2];
    Ok(Map { texture_from_uv, wrap, ..Map::new(decoding.wait()?) })
}
