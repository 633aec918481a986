//! STL files: loose triangles, in binary or as text.

mod binary;
mod colors;
mod read;
mod text;

pub use read::read;

#[cfg(test)]
mod tests;
