//! From a mesh's primitives to one mesh of the scene.

mod deformation;
pub mod join;
mod palette;
mod primitive;
