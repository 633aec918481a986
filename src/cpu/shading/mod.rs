//! Deferred shading: from the triangles that are left in the visibility buffer to the colours of the tile.

pub mod color_buffer;
pub mod interpolation;
pub mod look;
mod maps;
mod packing;
pub mod shader;
pub mod spans;
pub mod stages;
