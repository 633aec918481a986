//! Layers: the depth, normal, face and object that each pixel's centre sees.
//!
//! ```text
//! frame of ids ─▶ any pipeline ─▶ a triangle's id in each pixel ─▶ surface.rs ─▶ Layers ─▶ files.rs
//! ```
//!
//! A pipeline only says which triangle is nearest. All else follows from the triangle, in one place for all three.

mod data;
mod draw;
#[cfg(feature = "viewer")]
mod false_color;
mod files;
mod surface;

pub use data::{Layer, LayerPixel, Layers};
pub(super) use draw::layers_at;
pub use files::LayerFormat;

#[cfg(test)]
mod tests;
