//! What tobj does not keep about each face, line and point.

use rustc_hash::FxHashMap;

use super::colors::Colors;
use crate::scene::Smoothing;

/// What earlier statements have set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State {
    /// An index into [`Annotations::material_uses`].
    pub material: Option<u32>,
    /// An index into [`Annotations::objects`].
    pub object: Option<u32>,
    pub smoothing: Smoothing,
}

/// A `usemtl`. The name is bound once every library has been read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MaterialUse {
    pub name: String,
    /// Which `mtllib` statement was the latest.
    pub library: usize,
}

/// Distinct values, numbered in the order that they first came.
pub struct Numbered<T> {
    pub values: Vec<T>,
    /// The line where each first came.
    pub lines: Vec<u32>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self { values: Vec::new(), lines: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + std::hash::Hash> Numbered<T> {
    pub fn number(&mut self, value: T, line: u32) -> u32 {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.lines.push(line);
            self.values.len() as u32 - 1
        })
    }
}

/// An element is a polygon, one segment of a polyline, or a point. They are listed in the order that tobj got them.
#[derive(Default)]
pub struct Annotations {
    /// The source line of each element.
    pub lines: Vec<u32>,
    /// The lines of the faces that have too few vertices.
    pub skipped_faces: Vec<u32>,
    /// The `v` of each corner of each element, counted from 0.
    pub corner_positions: Vec<u32>,
    /// The first element under each state.
    pub states: Vec<(usize, State)>,
    /// How many `v`, `vt` and `vn` there have been.
    pub counts: [usize; 3],
    pub material_uses: Numbered<MaterialUse>,
    pub objects: Numbered<String>,
    pub colors: Colors,
}

impl Annotations {
    pub fn add_elements(&mut self, state: State, lines: impl ExactSizeIterator<Item = u32>) {
        if lines.len() > 0 && self.states.last().is_none_or(|last| last.1 != state) {
            self.states.push((self.lines.len(), state));
        }
        self.lines.extend(lines);
    }
}
