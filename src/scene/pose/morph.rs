//! Morphing: each target's offsets, times its weight, are added to the vertices.

use glam::Vec4;

/// What of a vertex a morph changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Morphed {
    Position,
    Normal,
    Tangent,
    Uv,
    SecondUv,
    Color,
}

/// What one target does to one attribute.
#[derive(Debug)]
pub struct Morph {
    /// Which of the weights is its own.
    pub target: usize,
    pub attribute: Morphed,
    /// Only the vertices that change, since a face's many targets each move few.
    pub offsets: Vec<(u32, [f32; 4])>,
}

/// What all the targets together add to each of `count` vertices. Empty if they add nothing.
pub fn total_offsets(morphs: &[Morph], attribute: Morphed, weights: &[f64], count: usize) -> Vec<Vec4> {
    let mut totals = Vec::new();
    for morph in morphs.iter().filter(|morph: &&Morph| morph.attribute == attribute) {
        let weight = weights.get(morph.target).map_or(0.0, |&weight: &f64| weight as f32);
        if weight != 0.0 {
            totals.resize(count, Vec4::ZERO);
            for &(vertex, offset) in &morph.offsets {
                totals[vertex as usize] += weight * Vec4::from(offset);
            }
        }
    }
    totals
}
