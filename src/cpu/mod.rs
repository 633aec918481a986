//! The fast CPU pipeline: a tiled visibility-buffer rasteriser with meshlets and occlusion culling.
//!
//! It draws the reference pipeline's very bytes, and a property test holds it to them. No result depends on the number
//! of threads, on the instruction set, or on whether a mesh has meshlets yet.
//!
//! Start with `renderer`, which draws a frame, and `tile`, which draws one part of it. `docs/architecture.md` has a
//! picture of the way that a tile takes.

mod binning;
mod geometry;
mod meshlets;
mod raster;
mod renderer;
mod shading;
mod simd;
mod tile;

pub(crate) use renderer::CpuRenderer;

#[cfg(test)]
mod tests;
