//! Rasterisation into a tile's visibility buffer, which holds the depth and the triangle that is nearest in each sample.

pub mod arena;
pub mod depth_test;
pub mod grid;
pub mod ids;
pub mod large;
pub mod points;
pub mod rasterizer;
pub mod small;
pub mod small_edges;
pub mod triangle_table;
pub mod triangles;
pub mod vertices;
pub mod visibility_buffer;
