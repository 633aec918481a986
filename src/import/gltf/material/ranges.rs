//! Brings a material's numbers into the ranges that shading can take.

/// The largest emission or scale that is accepted, the same as for a material's terms given by flags.
pub const LARGEST_TERM: f32 = 1e6;

pub fn fraction(factor: f32) -> f32 {
    factor.clamp(0.0, 1.0)
}

pub fn level(term: f32) -> f32 {
    term.clamp(0.0, LARGEST_TERM)
}
