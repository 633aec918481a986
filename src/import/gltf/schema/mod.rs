//! The JSON, as Rust types.

pub mod document;
pub mod integer;
pub mod material;
