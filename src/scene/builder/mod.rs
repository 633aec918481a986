//! Makes meshes. Every reader, and every user of the library, fills a [`Geometry`], which goes through these steps.
//!
//! ```text
//! Geometry ─ vertices ─ primitives ─ mend ─ normals ─ tangents ─ parts ─▶ Mesh
//! ```

mod build;
mod draft;
mod geometry;
mod mend;
mod mesh_builder;
mod mesh_material;
mod normals;
mod parts;
mod primitives;
mod soup;
mod tangent_batches;
mod triangulate;
mod vertices;

pub use build::Built;
pub use geometry::{Attribute, Corner, Geometry, Positions, Smoothing, Style};
pub use mesh_builder::MeshBuilder;
pub use mesh_material::MeshMaterial;
pub use soup::Soup;

#[cfg(test)]
mod tests;
