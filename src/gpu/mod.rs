//! The wgpu back end. Geometry and textures are uploaded once; a frame writes uniforms and draws.
//!
//! Start with `renderer.rs`. It groups a frame's draws into `batches`, whose `geometry`, `textures` and `uniforms` it
//! binds, and draws each with one of the `pipelines` of the `modules`
//! into the `target`. `search` and `device` get it an adapter, and
//! `probe` measures that.

mod adapter;
mod batches;
mod bindings;
mod device;
mod format_1;
mod geometry;
mod ids;
mod look;
mod modules;
mod opengl;
mod pipelines;
mod probe;
mod renderer;
mod search;
mod shaders;
mod target;
mod textures;
mod uniforms;
mod upload_cache;

pub use adapter::Adapter;
pub(crate) use device::Gpu;
#[cfg(all(feature = "cli", unix))]
pub(crate) use opengl::{RESTART, WORKAROUND};
pub(crate) use renderer::GpuRenderer;
pub(crate) use search::NO_ADAPTER;
#[cfg(feature = "viewer")]
pub(crate) use search::Search;
#[cfg(feature = "cli")]
pub(crate) use shaders::built_in_files as built_in_shaders;
#[cfg(feature = "viewer")]
pub(crate) use target::Target;

#[cfg(test)]
mod device_tests;
#[cfg(test)]
mod drawing_tests;
#[cfg(test)]
mod shader_tests;
