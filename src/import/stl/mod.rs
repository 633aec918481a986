//! STL files: loose triangles, in binary or as text.

mod binary;
mod colors;
mod flat_faces;
mod patches;
mod read;
mod text;

pub use read::read;

#[cfg(test)]
mod tests;
