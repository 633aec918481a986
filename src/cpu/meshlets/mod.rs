//! Meshlets: small groups of nearby triangles, which are culled whole when they are out of view or hidden.

pub mod build;
pub mod cache;
pub mod culling;
pub mod draw;
pub mod order;
