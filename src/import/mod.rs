//! Files in, a [`Scene`](crate::scene::Scene) out. Each format has a folder; what they share stands beside them.
//!
//! ```text
//!                         ┌─ obj ─────┐
//!                         ├─ stl ─────┤
//! source ─ format ─ models┼─ ply ─────┼─▶ Geometry ─ load ─▶ Mesh
//!                         ├─ gltf ────┤
//!                         ├─ threemf ─┤
//!                         └─ fbx ─────┘
//! ```

mod environment;
#[cfg(feature = "fbx")]
mod fbx;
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
#[cfg(feature = "3mf")]
mod threemf;
mod warnings;

#[cfg(feature = "viewer")]
pub(crate) use environment::{ENVIRONMENT_EXTENSIONS, is_named_as_environment};
#[cfg(feature = "viewer")]
pub(crate) use loader::Progress;
pub use loader::{Loader, VertexColors};
#[cfg(feature = "cli")]
pub(crate) use open::BUILT_IN_NAME;

#[cfg(test)]
mod tests;
