//! FBX, binary or text. The ufbx crate parses it, and works its pivots and rotation orders into plain transforms.
//!
//! ```text
//! parse ─▶ textures ─▶ materials ─▶ mesh, deformers ─┬─▶ graph ─▶ the scene's nodes, and a Rig
//!   └────────────────────────────▶ animations ───────┘
//! ```

mod animations;
mod convert;
mod deformers;
mod graph;
mod materials;
mod mesh;
mod normals;
mod parse;
mod read;
mod textures;

pub use read::read;
#[cfg(feature = "cli")]
pub use textures::pictures_named_by;
