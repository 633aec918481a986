//! Skinning: a vertex goes to a weighted mean of where its joints would each carry it.

use glam::DMat4;

/// A bone that a skin is tied to.
#[derive(Clone, Copy, Debug)]
pub struct Joint {
    pub bone: usize,
    /// As it was when they were tied: the inverse bind matrix.
    pub bone_from_mesh: DMat4,
}

#[derive(Clone, Copy, Debug)]
pub struct Influence {
    /// Among the skin's joints.
    pub joint: u32,
    pub weight: f32,
}

/// Which joints pull on each vertex.
#[derive(Debug, Default)]
pub struct Influences {
    all: Vec<Influence>,
    /// Where each vertex's influences end in `all`.
    ends: Vec<usize>,
}

impl Influences {
    /// Adds the next vertex. Its weights are positive, and are scaled here to add up to 1.
    pub fn push(&mut self, influences: &[Influence]) {
        let total: f32 = influences.iter().map(|influence: &Influence| influence.weight).sum();
        let scaled = |influence: &Influence| Influence { weight: influence.weight / total, ..*influence };
        self.all.extend(influences.iter().map(scaled));
        self.ends.push(self.all.len());
    }

    /// How many joints a skin must have for these.
    pub fn joints_needed(&self) -> usize {
        self.all.iter().map(|influence: &Influence| influence.joint as usize + 1).max().unwrap_or(0)
    }

    /// The weighted mean of the joints' matrices; `None` if no joint pulls on the vertex. The first joint stands in for
    /// any that is past the last.
    pub fn blend(&self, vertex: usize, joints: &[DMat4]) -> Option<DMat4> {
        let start = if vertex == 0 { 0 } else { self.ends[vertex - 1] };
        let matrix = |joint: u32| *joints.get(joint as usize).unwrap_or(&joints[0]);
        let share = |influence: &Influence| matrix(influence.joint) * f64::from(influence.weight);
        self.all[start..self.ends[vertex]].iter().map(share).reduce(|sum: DMat4, share: DMat4| sum + share)
    }
}
