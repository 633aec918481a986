//! Which face of its file, and which object, a triangle belongs to.

use std::sync::Arc;

use super::mesh::{Mesh, Numbering, Primitive};

/// The line of every face in a file of text, in order.
struct FaceLines(Vec<u32>);

/// Gives a mesh's triangles the numbers of their faces, from 0. The triangles of one polygon share its number.
pub struct FaceNumbers<'a> {
    mesh: &'a Mesh,
    /// `None` in a file without lines, whose faces are numbered already.
    lines: Option<Arc<FaceLines>>,
}

impl<'a> FaceNumbers<'a> {
    pub fn of(mesh: &'a Mesh) -> Self {
        let list = || {
            let mut lines = [&mesh.triangle_lines[..], &mesh.skipped_face_lines].concat();
            lines.sort();
            lines.dedup();
            FaceLines(lines)
        };
        Self { mesh, lines: (mesh.numbering == Numbering::Lines).then(|| mesh.shared_by_poses.get(list)) }
    }

    pub fn get(&self, triangle: u32) -> Option<u32> {
        let origin = self.mesh.origin(Primitive::Triangles, triangle)?;
        match &self.lines {
            Some(lines) => lines.0.binary_search(&origin).ok().map(|number| number as u32),
            None if self.mesh.numbering == Numbering::Indices => Some(origin),
            None => origin.checked_sub(1),
        }
    }
}

impl Mesh {
    /// The index in `objects` of the one that has this triangle, or else this segment.
    pub fn object_of(&self, is_triangle: bool, index: u32) -> Option<u32> {
        // The parts of triangles come first, and each kind is in order.
        let first_of_segments = self.parts.partition_point(|part| part.primitive == Primitive::Triangles);
        let parts = if is_triangle { &self.parts[..first_of_segments] } else { &self.parts[first_of_segments..] };
        let part = parts.get(parts.partition_point(|part| part.range.end <= index))?;
        let run = part.objects.partition_point(|&(start, _)| start <= index).checked_sub(1)?;
        Some(part.objects[run].1)
    }
}
