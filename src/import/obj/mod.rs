//! Wavefront OBJ and MTL files.
//!
//! ```text
//! bytes ─ text ─▶ statements ─ normalise ─▶ plain OBJ ─ tobj ─▶ faces ─ assemble ─▶ Geometry
//!                                  └──▶ annotations (lines, groups, colours), libraries ──┘
//! ```
//!
//! A large file is first tried in [`fast`], which goes from bytes to the same geometry and annotations.

mod annotations;
mod assemble;
mod colors;
mod definition;
mod elements;
mod fast;
mod libraries;
mod map_statement;
mod maps;
mod mtl;
mod normalise;
mod read;
mod udim;

#[cfg(feature = "cli")]
pub use map_statement::pictures_named_by;
pub use read::read;

#[cfg(test)]
mod material_tests;
#[cfg(test)]
mod tests;
