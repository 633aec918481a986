//! A parallel way round tobj, for large files that are plainly written. It gives up on anything else.
//!
//! ```text
//! bytes ─▶ blocks of whole lines ─ all threads ─▶ pieces ─ in order ─▶ Geometry, and tidy for the rare statements
//! ```

mod cursor;
mod gather;
mod piece;

pub use gather::{BLOCK_BYTES, read};

#[cfg(test)]
mod tests;
