//! What a vertex shader and a fragment shader do, written once for both CPU pipelines.
//!
//! Everything here is generic over [`Real`]. Read it as `f32`: that is what the reference pipeline uses. The fast
//! pipeline uses sixteen numbers at once, and gets the same bits. `shaders/` has the same in WGSL.

mod depth;
mod functions;
mod gouraud;
mod interpolate;
mod lighting;
mod material;
mod metal;
mod real;
mod record;
mod stroke;
mod surface;
mod target;
mod texture;
mod vector;
mod vertex;
mod weights;

pub(crate) use depth::DepthPlane;
pub(crate) use functions::clamp;
pub(crate) use gouraud::{apply_maps, light_vertex, shade_gouraud};
pub(crate) use interpolate::Fragment;
pub(crate) use lighting::{Paint, Point, Reflectance, Terms, new_point, reflect_light, toon};
pub(crate) use real::{MANTISSA_BITS, Real};
pub(crate) use record::Record;
pub use record::{MetalLight, TracedMap, TracedMetal};
pub(crate) use stroke::{Quad, kept_part, shade_stroke, stroke_planes, widen};
pub(crate) use surface::{color_of, detail_at, shade_surface};
pub(crate) use target::{average, over, to_target};
pub(crate) use vector::{Vector, Vector4};
pub(crate) use vertex::{Uniforms, Vertex, to_window};
pub(crate) use weights::Weights;

#[cfg(test)]
mod tests;
