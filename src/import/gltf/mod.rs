//! glTF 2.0 and GLB.
//!
//! ```text
//! container ─▶ schema ─▶ data ─┬─▶ material ─▶ mesh ─▶ graph ─▶ the scene's nodes, and a Rig
//!  (the file)  (its JSON)      └─ accessors ────┴────────┘
//! ```

mod container;
mod data;
mod extensions;
mod fault;
mod graph;
mod material;
mod mesh;
mod read;
mod schema;

#[cfg(feature = "cli")]
pub use read::pictures_named_by;
pub use read::read;
