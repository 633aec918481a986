//! What a vertex shader and a fragment shader do, written once for both CPU pipelines.
//!
//! Everything here is generic over [`Real`]. Read it as `f32`: that is what the reference pipeline uses. The fast
//! pipeline uses sixteen numbers at once, and gets the same bits. `shaders/` has the same in WGSL.

mod depth;
mod functions;
mod gouraud;
mod interpolate;
mod lighting;
mod look;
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
pub(crate) use interpolate::{Fragment, footprint_at, uv_sets};
pub(crate) use lighting::{Point, Reflectance, Terms, new_point, reflect_light};
pub(crate) use look::{Corner, Geometry, LookFragment, integrals, shade_look, shade_look_gouraud, shade_scenery};
pub(crate) use material::{course_terms, finish_at, map_normal, openness_at, shininess_at, tint_at};
pub(crate) use metal::{Finish, Shares, metal_terms, reflect_light as reflect_light_off_metal};
pub(crate) use real::{MANTISSA_BITS, Real};
pub use record::{MetalLight, TracedMap, TracedMetal, TracedTerm};
pub(crate) use record::{Record, ShadowRecord};
pub(crate) use stroke::{Quad, along_line, kept_part, shade_stroke, stroke_planes, widen};
pub(crate) use surface::{lit_color, normal_color, shade_surface, unlit_color};
pub(crate) use target::{average, blend, fragment_output, in_levels, over, to_bytes};
pub(crate) use texture::{Decoding, Footprint, MapValues, TapTexels, Taps};
pub(crate) use vector::{Vector, Vector4};
pub(crate) use vertex::{Uniforms, Vertex, to_window};
pub(crate) use weights::Weights;

#[cfg(test)]
mod tests;
