//! glTF 2.0 and GLB.
//!
//! ```text
//! container ─▶ document ─▶ hierarchy ──────────────────────────────────────────┐
//!                 ├─ buffers ─ views (meshopt) ─ accessors ─┬─ animations ─────┼─▶ nodes, and a Rig
//!                 │                        └─ Draco ────────┴─ primitives ─┐   │
//!                 └─ pictures ─ materials ─────────────────────────────────┴─ meshes, figures
//! ```

mod accessors;
mod allowance;
mod animations;
mod asset;
mod bending;
mod buffers;
mod bytes;
mod container;
mod document;
mod draco;
mod elements;
mod extensions;
mod fault;
mod figures;
mod hierarchy;
mod material_schema;
mod materials;
mod meshes;
mod meshopt;
#[cfg(feature = "cli")]
mod named;
mod nodes;
mod pictures;
mod primitive;
mod reader;
mod specular_glossiness;
mod topology;
mod uri;
mod whole;

#[cfg(feature = "cli")]
pub use named::pictures_named_by;
pub use reader::read;
