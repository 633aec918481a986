//! Materials and their textures.

mod extensions;
pub mod materials;
mod ranges;
pub mod specular_glossiness;
mod technique;
mod textures;

#[cfg(test)]
mod tests;
