//! From buffers to numbers: buffer views, accessors, and the two kinds of compression.

pub mod accessors;
pub mod asset;
pub mod budget;
pub mod buffers;
pub mod bytes;
pub mod draco;
pub mod elements;
mod meshopt;
pub mod uri;
