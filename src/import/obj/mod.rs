//! Wavefront OBJ and MTL files.
//!
//! ```text
//! bytes ─ text ─▶ statements ─ tidy ─▶ plain OBJ ─ tobj ─▶ faces ─ assemble ─▶ Geometry
//!                                └──▶ ledger (lines, groups, colours), libraries ──┘
//! ```

mod assemble;
mod colors;
mod elements;
mod ledger;
mod libraries;
mod map_statement;
mod mtl;
mod read;
mod tidy;

#[cfg(feature = "cli")]
pub use map_statement::pictures_named_by;
pub use read::read;

#[cfg(test)]
mod tests;
