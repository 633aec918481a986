//! Materials and their textures.

pub mod materials;
pub mod specular_glossiness;
mod technique;
mod textures;
