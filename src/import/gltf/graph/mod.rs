//! Nodes: where they are, what they draw, and how they move.

pub mod animations;
pub mod cameras;
pub mod hierarchy;
pub mod instances;
pub mod lights;
pub mod nodes;
