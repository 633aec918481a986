//! From picture files to textures: each is decoded, converted for its map, and kept for the next map that names it.

pub mod cache;
pub mod conversion;
mod dds;
mod decode;
mod ktx2;
