//! Sixteen numbers at once: the vector types, and ways to move values between their lanes.

pub mod lanes;
pub mod permute;
pub mod queue;
pub mod real;
pub mod transpose;
