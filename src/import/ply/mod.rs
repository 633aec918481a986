//! PLY files: a header that declares tables of values, and then the tables, in binary or as text.
//!
//! ```text
//! header ─▶ binary or text ─▶ batches ─▶ vertices, faces ─▶ materials ─▶ Geometry
//! ```

mod batch;
mod binary;
mod colors;
mod contents;
mod faces;
mod header;
mod lines;
mod materials;
mod read;
mod scalar;
mod text;
mod vertices;

#[cfg(feature = "cli")]
pub use read::pictures_named_by;
pub use read::read;

#[cfg(test)]
mod tests;
