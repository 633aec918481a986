//! The fast CPU pipeline. It draws the reference pipeline's very bytes, and a property test holds it to them.
//!
//! ```text
//!            a share of the frame on each core          a tile on each core
//! clusters ─ visibility ─┬─ compact ones ─▶ bin ─▶ cluster_order ─ visit ─┐
//!                        ▼                                                ├─ cover ─ colors ─ shading
//! other triangles ─── assemble ─ clipping ─▶ bin ─▶ assemble ─ clipping ──┘
//! ```
//!
//! `docs/architecture.md` says what each file does.
//!
//! Every stage works on 16 triangles or 16 pixels at once; each is a *lane* of one wide instruction. No result depends
//! on the number of threads, on the instruction set, or on whether a mesh has been made into clusters.

mod arena;
mod assemble;
mod batch;
mod bin;
mod clipping;
mod cluster_cache;
mod cluster_order;
mod clusters;
mod colors;
mod cover;
mod cover_large;
mod cover_small;
mod cover_strokes;
mod depth_test;
mod gather;
mod ink;
mod instructions;
mod lanes;
mod layout;
mod lights;
mod mixing;
mod permute;
mod queue;
mod raster;
mod real;
mod renderer;
mod samples;
mod setup;
mod shading;
mod small_edges;
mod spans;
mod stages;
mod table;
mod tile;
mod unlit;
mod vertices;
mod visibility;
mod visit;

pub(crate) use instructions::check_cap;
pub(crate) use renderer::CpuRenderer;

#[cfg(test)]
mod tests;
