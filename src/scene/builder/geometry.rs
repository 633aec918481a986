//! A model as its file has it, in terms that suit every format.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Error;
use crate::scene::material::Material;
use crate::scene::mesh::Numbering;
use crate::scene::texture::ColorSpace;

/// An element is a polygon, a segment or a point. Its corners are indices of positions.
#[derive(Clone, Debug)]
pub struct Geometry {
    pub file: PathBuf,
    pub positions: Positions,
    /// They need not be of unit length. One that is zero or NaN is computed.
    pub normals: Attribute<[f32; 3]>,
    /// v runs up the picture.
    pub uvs: Attribute<[f32; 2]>,
    pub second_uvs: Attribute<[f32; 2]>,
    /// The direction of +u; w is 1 if normal × tangent is that of +v, and otherwise −1. One that is zero is computed.
    pub tangents: Attribute<[f32; 4]>,
    /// Red, green, blue and alpha, from 0 to 1.
    pub colors: Attribute<[f32; 4]>,
    pub color_space: ColorSpace,
    pub elements: Elements,
    /// The line or number of each element. Empty for 1, 2, 3 and so on.
    pub origins: Vec<u32>,
    /// The origins of the faces that the reader has left out.
    pub skipped_faces: Vec<u32>,
    pub numbering: Numbering,
    /// The first element in each style, in order. Those before the first have the default.
    pub styles: Vec<(usize, Style)>,
    /// Empty for [`Material::fallback`] alone.
    pub materials: Vec<Arc<Material>>,
    pub objects: Vec<String>,
    /// Whether the reader has joined all equal positions already, which saves looking for them.
    pub is_welded: bool,
    /// Whether to look for mixed winding, reversed normals and faces that are back to back.
    pub is_mended: bool,
    /// Replaces the normals and smoothing given: edges are sharp where faces meet at more than this many degrees.
    pub crease_angle: Option<f32>,
}

#[derive(Clone, Debug)]
pub enum Positions {
    Single(Vec<[f32; 3]>),
    Double(Vec<[f64; 3]>),
}

/// A normal, uv, tangent or colour for the corners. A list may stop short; the corners after that have none.
#[derive(Clone, Debug, Default)]
pub enum Attribute<T> {
    #[default]
    Absent,
    /// One for each position.
    PerVertex(Vec<T>),
    PerElement(Vec<T>),
    PerCorner(Vec<T>),
    /// An index for each corner.
    Indexed {
        values: Vec<T>,
        indices: Vec<u32>,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Elements {
    pub corners: Vec<u32>,
    /// How many corners each has. Empty for as long as all are triangles.
    sizes: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    /// An index into [`Geometry::materials`].
    pub material: u32,
    /// An index into [`Geometry::objects`]; `None` for an object named after the file.
    pub object: Option<u32>,
    pub smoothing: Smoothing,
}

/// How a face gets the normals that it was not given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Smoothing {
    /// It is smoothed with the faces at the same point that bend from it by no more than the crease angle.
    #[default]
    ByAngle,
    Off,
    /// It is smoothed with the faces of this group that share the position's index.
    Group(u32),
}

/// A corner of an element, by all the numbers that an [`Attribute`] may go by.
#[derive(Clone, Copy, Debug, Default)]
pub struct Corner {
    pub position: u32,
    pub element: u32,
    pub index: u32,
}

impl Geometry {
    pub fn new(file: &Path, numbering: Numbering) -> Self {
        Self {
            file: file.into(),
            positions: Positions::Single(Vec::new()),
            normals: Attribute::Absent,
            uvs: Attribute::Absent,
            second_uvs: Attribute::Absent,
            tangents: Attribute::Absent,
            colors: Attribute::Absent,
            color_space: ColorSpace::Srgb,
            elements: Elements::default(),
            origins: Vec::new(),
            skipped_faces: Vec::new(),
            numbering,
            styles: Vec::new(),
            materials: Vec::new(),
            objects: Vec::new(),
            is_welded: false,
            is_mended: true,
            crease_angle: None,
        }
    }

    /// Sets the style of the elements that are pushed from now on.
    pub fn set_style(&mut self, style: Style) {
        if self.styles.last().is_none_or(|last| last.1 != style) {
            self.styles.push((self.elements.len(), style));
        }
    }

    /// The stretches of elements that have one style.
    pub fn styled_ranges(&self) -> impl Iterator<Item = (Range<usize>, Style)> {
        let starts = [(0, Style::default())].into_iter().chain(self.styles.iter().copied());
        let count = self.elements.len();
        let ends = self.styles.iter().map(move |next| next.0.min(count)).chain([count]);
        starts.zip(ends).map(|((start, style), end)| (start..end, style)).filter(|(range, _)| !range.is_empty())
    }

    pub fn origin(&self, element: usize) -> u32 {
        self.origins.get(element).copied().unwrap_or(element as u32 + 1)
    }

    pub fn error_at(&self, element: usize, cause: String) -> Error {
        let (line, cause) = self.numbering.locate(self.origin(element), &cause);
        Error::Input { file: self.file.clone(), line, cause }
    }
}

impl Positions {
    pub fn len(&self) -> usize {
        match self {
            Self::Single(points) => points.len(),
            Self::Double(points) => points.len(),
        }
    }
}

impl From<Vec<[f32; 3]>> for Positions {
    fn from(points: Vec<[f32; 3]>) -> Self {
        Self::Single(points)
    }
}

impl From<Vec<[f64; 3]>> for Positions {
    fn from(points: Vec<[f64; 3]>) -> Self {
        Self::Double(points)
    }
}

impl<T: Copy + PartialEq> Attribute<T> {
    #[inline]
    pub fn at(&self, corner: Corner) -> Option<T> {
        match self {
            Self::Absent => None,
            Self::PerVertex(values) => values.get(corner.position as usize),
            Self::PerElement(values) => values.get(corner.element as usize),
            Self::PerCorner(values) => values.get(corner.index as usize),
            Self::Indexed { values, indices } => values.get(*indices.get(corner.index as usize)? as usize),
        }
        .copied()
    }

    /// Whether two corners at one position may differ in it.
    pub fn splits_vertices(&self) -> bool {
        !matches!(self, Self::Absent | Self::PerVertex(_))
    }

    /// Whether two corners at one position do not differ in it.
    #[inline]
    pub fn is_shared(&self, a: Corner, b: Corner) -> bool {
        !self.splits_vertices() || self.at(a) == self.at(b)
    }

    /// Drops indices that only repeat those of the positions.
    pub fn simplify(&mut self, corners: &[u32]) {
        if let Self::Indexed { values, indices } = self
            && indices == corners
        {
            *self = Self::PerVertex(std::mem::take(values));
        }
    }
}

impl Elements {
    pub fn len(&self) -> usize {
        if self.are_triangles() { self.corners.len() / 3 } else { self.sizes.len() }
    }

    pub fn are_triangles(&self) -> bool {
        self.sizes.is_empty()
    }

    /// One corner is a point, two are a segment, and more are a polygon.
    #[inline]
    pub fn push(&mut self, corners: &[u32]) {
        if corners.len() != 3 || !self.are_triangles() {
            self.add_sizes(corners.len() as u32, 1);
        }
        self.corners.extend_from_slice(corners);
    }

    /// Takes three corners for each triangle.
    pub fn push_triangles(&mut self, mut corners: Vec<u32>) {
        corners.truncate(corners.len() / 3 * 3);
        if self.corners.is_empty() && self.are_triangles() {
            self.corners = corners;
            return;
        }
        if !self.are_triangles() {
            self.add_sizes(3, corners.len() / 3);
        }
        self.corners.append(&mut corners);
    }

    /// Takes how many corners each of several elements has, and all of those corners.
    pub fn extend(&mut self, sizes: impl Iterator<Item = u32> + Clone, corners: impl Iterator<Item = u32>) {
        if !self.are_triangles() || sizes.clone().any(|size| size != 3) {
            self.add_sizes(3, 0);
            self.sizes.extend(sizes);
        }
        self.corners.extend(corners);
    }

    pub fn push_points(&mut self, positions: Range<u32>) {
        self.add_sizes(1, positions.len());
        self.corners.extend(positions);
    }

    fn add_sizes(&mut self, size: u32, count: usize) {
        if self.are_triangles() {
            self.sizes = vec![3; self.len()];
        }
        self.sizes.extend(std::iter::repeat_n(size, count));
    }

    /// Where each element is in [`Self::corners`].
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        ranges(&self.sizes, self.len())
    }

    /// [`Self::ranges`], and the corners to change meanwhile.
    pub fn ranges_and_corners(&mut self) -> (impl Iterator<Item = Range<usize>>, &mut [u32]) {
        (ranges(&self.sizes, self.len()), &mut self.corners)
    }

    /// How many triangles, segments and points they make.
    pub fn primitives(&self) -> usize {
        let of_size = |&size: &u32| size.saturating_sub(2).max(1) as usize;
        if self.are_triangles() { self.len() } else { self.sizes.iter().map(of_size).sum() }
    }
}

fn ranges(sizes: &[u32], count: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let mut end = 0;
    (0..count).map(move |element| {
        let start = end;
        end += sizes.get(element).map_or(3, |&size| size as usize);
        start..end
    })
}
