//! The fast path: a parallel parser for large files that are plainly written. It gives up on anything else.
//!
//! ```text
//! bytes ─▶ blocks of whole lines ─ parse, on all threads ─ join, in order ─▶ Geometry
//! ```

mod cursor;
mod join;
mod parse;

pub use join::{BLOCK_BYTES, read};

#[cfg(test)]
mod tests;
