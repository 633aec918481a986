//! A mesh while it is being built.

use std::ops::Range;

use super::geometry::Style;
use crate::error::Warning;
use crate::scene::mesh::{Mesh, Primitive};

pub const NONE: u32 = u32::MAX;
/// A normal or tangent that is yet to be computed.
pub const MISSING: [f32; 4] = [0.0; 4];
/// A corner looks through this many copies of its vertex for one to share. Sharing only saves memory, and the tip of a
/// cone has as many copies as faces.
pub const MOST_COPIES_SEARCHED: usize = 16;
/// Less work than this many items is not worth handing to another thread.
pub const ITEMS_PER_JOB: usize = 1 << 13;

/// Primitives in a row that are of one kind and style.
#[derive(Clone)]
pub struct Run {
    pub primitive: Primitive,
    pub style: Style,
    /// Whether other faces cover their backs.
    pub is_backed: bool,
    pub range: Range<u32>,
}

/// Something that was skipped or mended.
#[derive(Clone, Debug)]
pub struct Note {
    /// The line or number of the first element concerned.
    pub origin: u32,
    pub message: &'static str,
    pub count: usize,
}

impl Note {
    pub fn to_warning(&self, mesh: &Mesh) -> Warning {
        let (line, message) = mesh.numbering.locate(self.origin, self.message);
        Warning { file: mesh.file.clone(), line, message, count: self.count }
    }
}

pub struct Draft {
    pub mesh: Mesh,
    /// The index of the position that each vertex came from.
    pub sources: Vec<u32>,
    pub runs: Vec<Run>,
    /// For each triangle, which side of a doubled sheet it is on. Empty if no faces are back to back.
    pub sheets: Vec<u32>,
    pub notes: Vec<Note>,
}

impl Draft {
    pub fn new(mesh: Mesh) -> Self {
        Self { mesh, sources: Vec::new(), runs: Vec::new(), sheets: Vec::new(), notes: Vec::new() }
    }

    pub fn note(&mut self, origin: u32, message: &'static str) {
        match self.notes.iter_mut().find(|note| note.message == message) {
            Some(note) => note.count += 1,
            None => self.notes.push(Note { origin, message, count: 1 }),
        }
    }

    /// The runs of triangles, which cover them all in order.
    pub fn surfaces(&self) -> impl Iterator<Item = &Run> + Clone {
        self.runs.iter().filter(|run| run.primitive == Primitive::Triangles)
    }

    pub fn copy_vertex(&mut self, vertex: u32) -> u32 {
        fn repeat<T: Copy>(values: &mut Vec<T>, vertex: u32) {
            values.extend(values.get(vertex as usize).copied());
        }
        let Mesh { positions, normals, uvs, second_uvs, tangents, colors, .. } = &mut self.mesh;
        [positions, normals, tangents, colors].into_iter().for_each(|values| repeat(values, vertex));
        [uvs, second_uvs].into_iter().for_each(|values| repeat(values, vertex));
        repeat(&mut self.sources, vertex);
        self.sources.len() as u32 - 1
    }

    /// Gives corners of triangles their normals or tangents. A vertex whose own is [`MISSING`] takes the first that
    /// it is given, and is copied for each other.
    pub fn assign(
        &mut self,
        list: impl Fn(&mut Mesh) -> &mut Vec<[f32; 4]>,
        corners_and_values: impl IntoIterator<Item = (u32, [f32; 4])>,
    ) {
        let mut next_copy = vec![NONE; self.sources.len()];
        for (corner, value) in corners_and_values {
            let vertex = self.mesh.triangles.as_flattened()[corner as usize];
            let values = list(&mut self.mesh);
            let copies = std::iter::successors(Some(vertex), |&copy| {
                Some(next_copy[copy as usize]).filter(|&next| next != NONE)
            });
            let suits = |&copy: &u32| values[copy as usize] == value || values[copy as usize] == MISSING;
            let found = copies.take(MOST_COPIES_SEARCHED).find(suits);
            let chosen = found.unwrap_or_else(|| {
                let copy = self.copy_vertex(vertex);
                let older = std::mem::replace(&mut next_copy[vertex as usize], copy);
                next_copy.push(older);
                copy
            });
            list(&mut self.mesh)[chosen as usize] = value;
            self.mesh.triangles.as_flattened_mut()[corner as usize] = chosen;
        }
    }
}
