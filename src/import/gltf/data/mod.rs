//! From buffers to numbers: buffer views, accessors, and the two kinds of compression.

pub mod accessors;
mod asset;
mod budget;
mod bytes;
pub mod draco;
pub mod uri;

pub use asset::Asset;
pub use budget::Budget;
pub use bytes::Bytes;
