//! The elements that join vertices: `face`, `tristrips` and `edge`.

use std::path::Path;

use super::batch::Batch;
use super::colors::Channels;
use super::header::{Element, Property};
use crate::error::Result;
use crate::limits::FILE_PRIMITIVES;
use crate::scene::{Geometry, Numbering};

/// What ends one strip of triangles and starts the next: −1, or the same bits in an unsigned type.
const RESTARTS: [f64; 2] = [-1.0, u32::MAX as f64];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Polygon { corners: usize },
    Strips { corners: usize },
    Edge { ends: [usize; 2] },
}

/// Which properties of a `face`, `tristrips` or `edge` element mean what. Each is given by its index.
#[derive(Clone, Copy)]
pub struct FaceProperties {
    pub shape: Shape,
    pub channels: Option<Channels>,
    /// The property that lists u and v for each corner.
    uvs: Option<usize>,
    /// The property that says which of the header's pictures a face has, counted from 0.
    texture: Option<usize>,
}

/// Everything that joins vertices, in the order of the file.
pub struct Faces {
    /// Only its elements and their origins are filled in here.
    pub geometry: Geometry,
    /// A colour for each face, up to the last that has one.
    pub colors: Vec<[f32; 4]>,
    /// A uv for each corner, up to the last that has one.
    pub uvs: Vec<[f32; 2]>,
    /// Where each run with one texture starts. `None` is no texture.
    pub texture_runs: Vec<(u32, Option<u32>)>,
    /// The origins of the faces that have under three corners.
    pub too_small: Vec<u32>,
    /// Whether origins are lines, and not numbers from 1.
    pub has_lines: bool,
    vertex_count: u32,
}

impl FaceProperties {
    /// `None` for any other element, or one that does not say which vertices it joins.
    pub fn of(element: &Element) -> Option<Self> {
        let is_integer_list = |property: &Property| property.length_scalar.is_some() && !property.scalar.is_float();
        let corners = element
            .list(&["vertex_indices", "vertex_index"])
            .or_else(|| element.properties.iter().position(is_integer_list));
        let shape = match element.name.as_str() {
            "face" | "faces" | "polygon" => Shape::Polygon { corners: corners? },
            "tristrips" => Shape::Strips { corners: corners? },
            "edge" => Shape::Edge { ends: element.group(&[["vertex1", "vertex2"]])? },
            _ => return None,
        };
        let uvs = element.list(&["texcoord", "texcoords"]).filter(|_| matches!(shape, Shape::Polygon { .. }));
        Some(Self { shape, channels: Channels::of(element), uvs, texture: element.single(&["texnumber"]) })
    }

    /// The properties that [`Faces::add`] looks at.
    pub fn wanted(&self) -> Vec<usize> {
        let mut wanted = match self.shape {
            Shape::Polygon { corners } | Shape::Strips { corners } => vec![corners],
            Shape::Edge { ends } => ends.into(),
        };
        wanted.extend(self.channels.into_iter().flat_map(|channels: Channels| channels.properties));
        wanted.extend(self.uvs.into_iter().chain(self.texture));
        wanted
    }

    fn is_bare(&self) -> bool {
        self.channels.is_none() && self.uvs.is_none() && self.texture.is_none()
    }
}

impl Faces {
    /// Makes room for `expected` triangles. Those of a strip share a line, so if there are strips, messages name
    /// every face by its number instead.
    pub fn new(file: &Path, vertex_count: u32, expected: usize, has_strips: bool) -> Self {
        let mut geometry = Geometry::new(file, Numbering::Lines);
        geometry.origins.reserve(expected);
        geometry.elements.corners.reserve(3 * expected);
        let (colors, uvs, texture_runs, too_small) = Default::default();
        Self { geometry, colors, uvs, texture_runs, too_small, has_lines: !has_strips, vertex_count }
    }

    pub fn add(&mut self, layout: &FaceProperties, batch: &Batch) -> Result<()> {
        self.has_lines &= !batch.lines.is_empty();
        if let Shape::Polygon { corners } = layout.shape
            && layout.is_bare()
            && self.geometry.elements.are_triangles()
            && self.add_if_all_triangles(corners, batch)
        {
            return Ok(());
        }
        let mut indices = Vec::new();
        for record in 0..batch.length {
            match layout.shape {
                Shape::Polygon { corners } => {
                    self.read_indices(batch.list(corners, record), batch, record, &mut indices)?;
                    self.add_polygon(&indices, layout, batch, record)?;
                }
                Shape::Strips { corners } => {
                    for strip in batch.list(corners, record).split(|index: &f64| RESTARTS.contains(index)) {
                        self.read_indices(strip, batch, record, &mut indices)?;
                        self.add_strip(&indices, layout, batch, record);
                    }
                }
                Shape::Edge { ends } => {
                    let ends = ends.map(|end: usize| batch.columns[end].values[record]);
                    self.read_indices(&ends, batch, record, &mut indices)?;
                    self.push(&indices, layout, batch, record);
                }
            }
            if self.geometry.origins.len() > FILE_PRIMITIVES {
                return Err(batch.fault(record, format!("the faces are over the limit of {FILE_PRIMITIVES}")));
            }
        }
        Ok(())
    }

    /// The usual case, in bulk. Anything else, faults included, is left to be read record by record.
    fn add_if_all_triangles(&mut self, corners: usize, batch: &Batch) -> bool {
        let column = &batch.columns[corners];
        let are_triangles = column.ends.iter().zip(1..).all(|(&end, count): (&usize, usize)| end == 3 * count);
        if !are_triangles || !column.values.iter().all(|&number: &f64| self.index(number).is_some()) {
            return false;
        }
        self.geometry.elements.corners.extend(column.values.iter().map(|&index: &f64| index as u32));
        if self.has_lines {
            self.geometry.origins.extend(&batch.lines);
        } else {
            let first = self.next_number();
            self.geometry.origins.extend(first..first + batch.length as u32);
        }
        true
    }

    fn index(&self, number: f64) -> Option<u32> {
        let index = number as u32;
        (f64::from(index) == number && index < self.vertex_count).then_some(index)
    }

    fn read_indices(&self, numbers: &[f64], batch: &Batch, record: usize, indices: &mut Vec<u32>) -> Result<()> {
        indices.clear();
        for &number in numbers {
            let count = self.vertex_count;
            let missing = || batch.fault(record, format!("there is no vertex {number}; the file has {count}, from 0"));
            indices.push(self.index(number).ok_or_else(missing)?);
        }
        Ok(())
    }

    fn add_polygon(&mut self, corners: &[u32], layout: &FaceProperties, batch: &Batch, record: usize) -> Result<()> {
        if corners.len() < 3 {
            self.too_small.push(self.origin(batch, record));
            return Ok(());
        }
        let numbers = layout.uvs.map_or(&[][..], |uvs: usize| batch.list(uvs, record));
        if !numbers.is_empty() {
            if numbers.len() != 2 * corners.len() {
                let cause =
                    format!("its {} corners have {} numbers in `texcoord`, not two each", corners.len(), numbers.len());
                return Err(batch.fault(record, cause));
            }
            self.uvs.resize(self.geometry.elements.corners.len(), [0.0; 2]);
            self.uvs.extend(numbers.as_chunks().0.iter().map(|&[u, v]: &[f64; 2]| [u as f32, v as f32]));
        }
        self.push(corners, layout, batch, record);
        Ok(())
    }

    /// Each index makes a triangle with the two before it, and every other triangle is turned over to face the same way.
    fn add_strip(&mut self, strip: &[u32], layout: &FaceProperties, batch: &Batch, record: usize) {
        for (place, three) in strip.windows(3).enumerate() {
            let [a, b, c] = [three[0], three[1], three[2]];
            // A repeated index is how a strip turns a corner; it makes no triangle.
            if a != b && b != c && c != a {
                self.push(&if place % 2 == 0 { [a, b, c] } else { [b, a, c] }, layout, batch, record);
            }
        }
    }

    fn push(&mut self, corners: &[u32], layout: &FaceProperties, batch: &Batch, record: usize) {
        if let Some(channels) = layout.channels {
            self.colors.resize(self.geometry.origins.len(), [f32::NAN, f32::NAN, f32::NAN, 1.0]);
            self.colors.push(channels.raw(batch, record));
        }
        if layout.uvs.is_some() || layout.texture.is_some() {
            let number = layout.texture.map_or(0.0, |texture: usize| batch.columns[texture].values[record]);
            let has_uvs = layout.uvs.is_none_or(|uvs: usize| !batch.list(uvs, record).is_empty());
            let texture = (has_uvs && number >= 0.0).then_some(number as u32);
            if self.texture_runs.last().is_none_or(|&(_, last): &(u32, Option<u32>)| last != texture) {
                self.texture_runs.push((self.geometry.origins.len() as u32, texture));
            }
        }
        self.geometry.elements.push(corners);
        self.geometry.origins.push(self.origin(batch, record));
    }

    fn origin(&self, batch: &Batch, record: usize) -> u32 {
        if self.has_lines { batch.lines[record] } else { self.next_number() }
    }

    fn next_number(&self) -> u32 {
        (self.geometry.origins.len() + self.too_small.len() + 1) as u32
    }
}
