//! The JSON, as Rust types.

mod document;
mod json;
mod material;
mod repair;

pub use document::*;
pub use json::parse;
pub use material::*;
pub use repair::repaired;
