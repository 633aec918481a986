//! Materials and their textures.

pub mod materials;
mod specular_glossiness;
mod technique;
mod textures;
