//! The seven modes, as plain lists of points, segments or triangles.

use crate::import::gltf::fault::{Checked, Fault};
use crate::import::gltf::schema::integer::Whole;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
}

impl Mode {
    pub fn from_code(code: Option<Whole>) -> Checked<Self> {
        use Mode::{LineLoop, LineStrip, Lines, Points, TriangleFan, TriangleStrip, Triangles};
        let Some(Whole(code)) = code else { return Ok(Triangles) };
        let modes = [Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan];
        modes.get(code).copied().ok_or_else(|| Fault(format!("{code} is not a mode")))
    }

    /// Of each point, segment or triangle.
    pub fn corners(self) -> usize {
        match self {
            Self::Points => 1,
            Self::Lines | Self::LineLoop | Self::LineStrip => 2,
            Self::Triangles | Self::TriangleStrip | Self::TriangleFan => 3,
        }
    }

    /// How many of so many indices belong to nothing.
    pub fn left_over(self, indices: usize) -> usize {
        let is_list = matches!(self, Self::Points | Self::Lines | Self::Triangles);
        if is_list || indices < self.corners() { indices % self.corners() } else { 0 }
    }

    /// The corners of each point, segment or triangle in turn.
    pub fn listed(self, mut indices: Vec<u32>) -> Vec<u32> {
        indices.truncate(indices.len() - self.left_over(indices.len()));
        let Some(&first) = indices.first() else { return indices };
        match self {
            Self::Points | Self::Lines | Self::Triangles => indices,
            Self::LineStrip => indices.windows(2).flatten().copied().collect(),
            Self::LineLoop => {
                indices.push(first);
                Self::LineStrip.listed(indices)
            }
            Self::TriangleStrip => {
                // Every other triangle of a strip would otherwise face the other way.
                let facing = |(i, v): (usize, &[u32])| if i % 2 == 0 { [v[0], v[1], v[2]] } else { [v[0], v[2], v[1]] };
                indices.windows(3).enumerate().flat_map(facing).collect()
            }
            Self::TriangleFan => indices[1..].windows(2).flat_map(|rim: &[u32]| [rim[0], rim[1], first]).collect(),
        }
    }
}
