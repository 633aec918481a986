//! Files in, a [`Scene`](crate::scene::Scene) out. Each format has a folder; what they share stands beside them.
//!
//! ```text
//!                         ┌─ obj ──┐
//! source ─ format ─ models┼─ stl ──┼─▶ Geometry ─ load ─▶ Mesh
//!                         ├─ ply ──┤
//!                         └─ gltf ─┘
//! ```

mod flat_faces;
#[cfg(feature = "cli")]
pub(crate) mod folder;
mod format;
mod gltf;
mod load;
mod loader;
mod locate;
mod models;
mod number;
mod obj;
mod open;
mod ply;
mod scene_file;
mod sniff;
mod source;
mod stl;
mod text;
mod texture;
mod warnings;

#[cfg(feature = "viewer")]
pub(crate) use loader::Progress;
pub use loader::{Loader, VertexColors};
#[cfg(feature = "cli")]
pub(crate) use open::BUILT_IN_NAME;

#[cfg(test)]
mod tests;
