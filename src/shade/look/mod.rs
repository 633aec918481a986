//! Shading with all that a look and glTF's extensions add. The course's own shading never comes here.
//!
//! Start with `fragment`. It makes a `surface` of the material, has `lighting` sum what that returns of each light and of
//! the environment, and hands the sum to `tone`. Each file has a twin of its name in `shaders/`, after `look_`.

mod environment;
mod fragment;
mod integrals;
mod iridescence;
mod lighting;
mod microfacet;
mod occlusion;
mod shadow;
mod sheen;
mod surface;
mod tone;
mod transmission;

pub use fragment::{Corner, LookFragment, shade_look, shade_look_gouraud, shade_scenery};
pub use integrals::integrals;
pub use surface::Geometry;

#[cfg(test)]
mod tests;
