//! What the files of one scene share while they are read.

use std::path::{Path, PathBuf};

use super::format::without_gz;
use super::loader::{Loader, VertexColors};
use super::locate::{Locator, expected, folder_of};
use super::text::quoted;
use super::texture::cache::Textures;
use super::texture::conversion::Conversion;
use super::warnings::Warnings;
use crate::error::{Error, Result, place, require};
use crate::math::Axis;
use crate::scene::{Built, ColorSpace, Edge, Geometry, Map, Material, Node, Scene, Unit, find_plate};

/// What a file, or its format, says of the model as a whole.
#[derive(Clone, Default)]
pub struct Conventions {
    pub up: Axis,
    pub unit: Option<Unit>,
    /// The names of a slicer's plates.
    pub plates: Vec<String>,
}

pub struct Load<'a> {
    pub options: &'a Loader,
    pub warnings: Warnings,
    pub locator: Locator,
    pub textures: Textures,
    pub nodes: Vec<Node>,
    pub sources: Vec<PathBuf>,
}

impl<'a> Load<'a> {
    pub fn new(options: &'a Loader) -> Result<Self> {
        let angle = options.crease_angle.unwrap_or(0.0);
        require!((0.0..=180.0).contains(&angle), "the crease angle runs from 0 to 180 degrees, not to {angle}");
        Ok(Self {
            options,
            warnings: Warnings::default(),
            locator: Locator::default(),
            textures: Textures::default(),
            nodes: Vec::new(),
            sources: Vec::new(),
        })
    }

    /// Builds a mesh as the options ask, and warns of what was skipped or mended.
    pub fn build(&mut self, mut geometry: Geometry) -> Result<Built> {
        geometry.crease_angle = self.options.crease_angle;
        geometry.is_mended &= !self.options.keep_winding;
        geometry.color_space = match self.options.vertex_colors {
            VertexColors::Auto => geometry.color_space,
            VertexColors::Srgb => ColorSpace::Srgb,
            VertexColors::Linear => ColorSpace::Linear,
        };
        let built = geometry.build()?;
        for note in &built.notes {
            self.warnings.add_counted(note.message, note.to_warning(&built.mesh));
        }
        Ok(built)
    }

    /// The material of faces that have none. It is white when vertex colours or a texture are to show through it.
    pub fn fallback_material(&mut self, has_vertex_colors: bool) -> Result<Material> {
        let Some(path) = &self.options.texture else {
            return Ok(if has_vertex_colors { Material::showing(None) } else { Material::fallback() });
        };
        self.sources.push(path.clone());
        Ok(Material::showing(Some(Map::new(self.textures.request(path, Conversion::color()).wait()?))))
    }

    /// The material for a picture that `file` names, or a warning that it cannot be had.
    pub fn picture_material(&mut self, file: &Path, line: Option<u32>, name: &[u8]) -> Option<Material> {
        let Some(found) = self.locator.find_picture(name, &[folder_of(file)]) else {
            self.miss_texture(file, line, name);
            return None;
        };
        found.warn_if_guess(name, file, || line, &mut self.warnings);
        self.material_showing(&found.path, file, line)
    }

    /// The material for a picture beside the model that has its stem, unless the options name one.
    pub fn namesake_material(&mut self, model: &Path) -> Option<Material> {
        if self.options.texture.is_some() {
            return None;
        }
        let path = self.locator.picture_called(folder_of(model), &without_gz(model).file_stem()?.to_string_lossy())?;
        let material = self.material_showing(&path, model, None)?;
        let message =
            || format!("there is no material, so {}, which has the model's name, is its texture", place(&path, None));
        self.warnings.add(model, None, "namesake picture", message);
        Some(material)
    }

    fn material_showing(&mut self, picture: &Path, file: &Path, line: Option<u32>) -> Option<Material> {
        self.sources.push(picture.into());
        let texture = self.textures.request(picture, Conversion::color()).wait();
        let texture = texture.map_err(|cause| self.skip_texture(file, line, &cause)).ok()?;
        Some(Material::showing(Some(Map::new(texture))))
    }

    /// Warns that a picture which `file` names is not there.
    pub fn miss_texture(&mut self, file: &Path, line: Option<u32>, name: &[u8]) {
        self.sources.push(expected(name, folder_of(file)));
        self.warnings.add_loss(file, line, "missing texture", || format!("the texture {} is missing", quoted(name)));
    }

    /// Warns that a picture which `file` names cannot be used.
    pub fn skip_texture(&mut self, file: &Path, line: Option<u32>, cause: &Error) {
        self.warnings.add_loss(file, line, "bad texture", || format!("a texture is skipped: {cause}"));
    }

    pub fn finish(mut self, roots: &[usize], Conventions { up, unit, plates }: Conventions) -> Result<Scene> {
        let root = match *roots {
            [only] => only,
            _ => {
                let edges = roots.iter().map(|&child| Edge { child, parent_from_child: Default::default() }).collect();
                self.nodes.push(Node { edges, ..Node::default() });
                self.nodes.len() - 1
            }
        };
        self.sources.sort();
        self.sources.dedup();
        let Self { nodes, sources, warnings: Warnings { list: warnings, damage, .. }, .. } = self;
        let scene = Scene { nodes, root, up, unit, plates, warnings, sources, damage };
        scene.check_choices(self.options.scene.as_deref(), self.options.variant.as_deref())?;
        self.options.plate.as_deref().map(|wanted: &str| find_plate(&scene.plates, wanted)).transpose()?;
        scene.check_size().map(|()| scene)
    }
}
