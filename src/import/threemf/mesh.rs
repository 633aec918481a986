//! Turns the triangles of an object, or of one volume of it, into a mesh.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::color::{self, WHITE};
use super::materials::{Finish, Materials};
use super::model::{Model, Object};
use super::package::Archive;
use super::paint::{Piece, Splitter};
use super::properties::{Appearance, Property};
use crate::error::{Error, Result};
use crate::import::flat_faces;
use crate::import::load::Load;
use crate::limits;
use crate::picture::Rgba;
use crate::scene::{Attribute, Geometry, Node, Numbering, Style};

/// An index past the end of an attribute's values, which leaves a corner without one.
const NO_VALUE: u32 = u32::MAX;

/// Triangles of one object that are printed in one filament, apart from their paint.
pub struct Solid<'a> {
    pub archive: &'a Archive<'a>,
    pub model: &'a Model,
    pub id: u32,
    pub object: &'a Object,
    pub triangles: Range<usize>,
    pub filament: u8,
}

pub fn most_triangles(archive: &Archive) -> usize {
    let for_its_size = limits::ZIP_FREE_TRIANGLES + limits::ZIP_TRIANGLES_PER_BYTE * archive.size();
    for_its_size.min(limits::FILE_PRIMITIVES as u64) as usize
}

impl Solid<'_> {
    /// A node that holds the mesh, if there is anything to draw. `room` is how many more triangles the file may make.
    pub fn build(&self, materials: &mut Materials, room: &mut usize, load: &mut Load) -> Result<Node> {
        let too_many = || {
            let limit = most_triangles(self.archive);
            Error::in_file(
                self.archive.file,
                format!("over the limit of {limit} triangles and pieces of paint for this file"),
            )
        };
        // A whole object's copy has all its vertices, however few of them its triangles use.
        let is_whole = self.triangles.len() == self.object.triangles.len();
        let size = self.triangles.len().max(if is_whole { self.object.positions.len() / 3 } else { 0 });
        *room = room.checked_sub(size).ok_or_else(too_many)?;
        let mut pieces = self.whole_triangles(load);
        let whole = pieces.len();
        if whole == 0 {
            return Ok(Node::default());
        }
        let mut positions = self.positions_of(&mut pieces);
        if self.object.is_painted() && !materials.has_one_filament() {
            pieces = self.painted(pieces, &mut positions, whole + *room, load).ok_or_else(too_many)?;
        }
        let extra_triangles = pieces.len() - whole;
        *room -= extra_triangles;

        let mut geometry = Geometry::new(self.archive.file, Numbering::Elements("triangle"));
        geometry.positions = positions.into();
        geometry.elements.push_triangles(pieces.iter().flat_map(|piece: &Piece| piece.corners).collect());
        geometry.origins = pieces.iter().map(|piece: &Piece| piece.triangle + 1).collect();
        self.color(pieces, &mut geometry, materials, load)?;
        if load.options.crease_angle.is_none() {
            geometry.normals = flat_faces::normals(&geometry);
        }
        let mut mesh = load.build(geometry)?.mesh;
        // Its node has the name, so the mesh needs no object named after the file.
        mesh.objects.iter_mut().for_each(String::clear);
        Ok(Node { mesh: Some(Arc::new(mesh)), extra_triangles, ..Node::default() })
    }

    fn warn(&self, triangle: u32, cause: &'static str, load: &mut Load) {
        let message = || format!("{}: object {}, triangle {}: {cause}", self.model.name, self.id, triangle + 1);
        load.warnings.add_loss(self.archive.file, None, cause, message);
    }

    fn whole_triangles(&self, load: &mut Load) -> Vec<Piece> {
        let mut pieces = Vec::with_capacity(self.triangles.len());
        for triangle in self.triangles.clone() {
            let (corners, triangle) = (self.object.triangles[triangle], triangle as u32);
            if corners.iter().all(|&corner: &u32| (corner as usize) < self.object.positions.len()) {
                pieces.push(Piece { corners, triangle, filament: 0 });
            } else {
                self.warn(triangle, "it names a vertex that is not there, so it is skipped", load);
            }
        }
        pieces
    }

    /// A volume takes only the positions that it uses, and its corners are numbered anew.
    fn positions_of(&self, pieces: &mut [Piece]) -> Vec<[f64; 3]> {
        if self.triangles.len() == self.object.triangles.len() {
            return self.object.positions.clone();
        }
        let (mut positions, mut numbers) = (Vec::new(), FxHashMap::default());
        for corner in pieces.iter_mut().flat_map(|piece: &mut Piece| &mut piece.corners) {
            let position = self.object.positions[*corner as usize];
            *corner = *numbers.entry(*corner).or_insert_with(|| {
                positions.push(position);
                positions.len() as u32 - 1
            });
        }
        positions
    }

    /// Returns `None` if the paint makes more than `most` pieces.
    fn painted(
        &self,
        triangles: Vec<Piece>,
        positions: &mut Vec<[f64; 3]>,
        most: usize,
        load: &mut Load,
    ) -> Option<Vec<Piece>> {
        // No digit makes more than one piece, so this refuses a flood of paint before it takes any memory.
        let paint = |whole: &Piece| self.object.paint(whole.triangle as usize);
        if triangles.iter().filter_map(paint).map(<[u8]>::len).sum::<usize>() > most {
            return None;
        }
        let (mut splitter, mut pieces) =
            (Splitter::new(self.object.paint_dialect, positions), Vec::with_capacity(triangles.len()));
        for whole in triangles {
            match paint(&whole) {
                None => pieces.push(whole),
                Some(digits) if splitter.split(whole, digits, &mut pieces) => {}
                Some(_) => self.warn(whole.triangle, "its paint cannot be read, so it has none", load),
            }
        }
        splitter.close_cracks(pieces, most)
    }

    /// Gives each piece the first that it has of: its paint, its own properties, its object's, and the filament.
    fn color(
        &self,
        pieces: Vec<Piece>,
        geometry: &mut Geometry,
        materials: &mut Materials,
        load: &mut Load,
    ) -> Result<()> {
        let mut palette = Palette::new(self);
        if self.object.property.is_some() && palette.of_object.is_none() {
            self.warn(pieces[0].triangle, MISSING_PROPERTY, load);
        }
        let mut indices = Vec::new();
        for (element, piece) in pieces.into_iter().enumerate() {
            let properties = self.object.corner_properties.get(piece.triangle as usize).copied().flatten();
            let corners = properties.filter(|_| piece.filament == 0).and_then(|(group, indices)| {
                let [a, b, c] = indices.map(|index: u32| palette.corner(Property { group, index }));
                let corners = a.zip(b).zip(c).map(|((a, b), c)| [a, b, c]);
                if corners.is_none() {
                    self.warn(piece.triangle, MISSING_PROPERTY, load);
                }
                corners
            });
            let corners = match corners {
                Some(corners) => corners,
                None if piece.filament == 0 => [palette.plain(); 3],
                None => [palette.filament(materials.existing_filament(piece.filament)); 3],
            };
            let style = Style { material: corners[0].material, ..Style::default() };
            if geometry.styles.last().is_none_or(|&(_, last)| last != style) {
                geometry.styles.push((element, style));
            }
            if corners[0].value != NO_VALUE {
                indices.resize(3 * element, NO_VALUE);
                indices.extend(corners.map(|corner: Corner| corner.value));
            }
        }
        for finish in &palette.finishes {
            geometry.materials.push(materials.get(finish, self.model, load)?);
        }
        if palette.colors.iter().any(|&color: &Rgba| color != WHITE) {
            let values = palette.colors.into_iter().map(|color: Rgba| color::to_vector(color).into()).collect();
            geometry.colors = Attribute::Indexed { values, indices: indices.clone() };
        }
        geometry.uvs = Attribute::Indexed { values: palette.uvs, indices };
        Ok(())
    }
}

const MISSING_PROPERTY: &str = "its colour, material or uv is missing or unreadable, so it is drawn without";

#[derive(Clone, Copy)]
struct Corner {
    /// An index into [`Palette::finishes`]. A triangle takes that of its first corner.
    material: u32,
    /// An index into [`Palette::colors`] and [`Palette::uvs`], or [`NO_VALUE`].
    value: u32,
}

/// The materials, colours and uvs that one mesh has turned out to use.
struct Palette<'a> {
    solid: &'a Solid<'a>,
    of_object: Option<Appearance<'a>>,
    finishes: Vec<Finish>,
    colors: Vec<Rgba>,
    uvs: Vec<[f32; 2]>,
    numbers: HashMap<Finish, u32>,
    corners: FxHashMap<Property, Option<Corner>>,
    plain: Option<Corner>,
}

impl<'a> Palette<'a> {
    fn new(solid: &'a Solid<'a>) -> Self {
        let of_object = solid.object.property.and_then(|property| solid.model.properties.appearance(property));
        let (finishes, colors, uvs, numbers, corners, plain) = Default::default();
        Self { solid, of_object, finishes, colors, uvs, numbers, corners, plain }
    }

    /// A corner that has no paint, and no property of its own.
    #[inline]
    fn plain(&mut self) -> Corner {
        if let Some(known) = self.plain {
            return known;
        }
        let corner = match self.of_object {
            None => self.filament(self.solid.filament),
            Some(Appearance { color: color @ [red, green, blue, _], base: None, texture: None }) => {
                self.whole(Finish::Named(format!("#{red:02X}{green:02X}{blue:02X}"), color::opaque(color)))
            }
            Some(appearance) => self.showing(appearance),
        };
        *self.plain.insert(corner)
    }

    fn filament(&mut self, number: u8) -> Corner {
        self.whole(Finish::Filament(number))
    }

    fn corner(&mut self, property: Property) -> Option<Corner> {
        if let Some(&known) = self.corners.get(&property) {
            return known;
        }
        let corner = self.solid.model.properties.appearance(property).map(|appearance| self.showing(appearance));
        self.corners.insert(property, corner);
        corner
    }

    fn showing(&mut self, appearance: Appearance) -> Corner {
        let (finish, uv) = match (appearance.base, appearance.texture) {
            (Some(name), _) => return self.whole(Finish::Named(name.into(), appearance.color)),
            (None, None) => (Finish::CornerColors, [0.0; 2]),
            (None, Some(texture)) => {
                let under = texture.under.or(self.of_object.map(|object: Appearance| object.color)).unwrap_or(WHITE);
                (Finish::Textured { part: self.solid.model.name.clone(), image: texture.image, under }, texture.uv)
            }
        };
        self.colors.push(color::opaque(appearance.color));
        self.uvs.push(uv);
        Corner { value: self.uvs.len() as u32 - 1, ..self.whole(finish) }
    }

    /// A corner whose material says all.
    fn whole(&mut self, finish: Finish) -> Corner {
        let material = *self.numbers.entry(finish).or_insert_with_key(|finish: &Finish| {
            self.finishes.push(finish.clone());
            self.finishes.len() as u32 - 1
        });
        Corner { material, value: NO_VALUE }
    }
}
