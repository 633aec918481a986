//! An OBJ viewer's library: one frame, drawn by wgpu or by a CPU pipeline, and the means to compare the two.
//!
//! A [`Scene`] is what is drawn and a [`View`] is how. A [`Renderer`] makes a [`Picture`] of them, or a
//! [`Comparison`] of its two back ends; [`trace`] says why a pixel has its colour. [`math`] and [`clip`] hold the
//! algorithms of the graphics course that the project follows.
//!
//! # A screenshot test
//!
//! The CPU pipeline needs no display or driver, and gives the same bytes on any number of cores.
//!
//! ```
//! use pinhole::{Golden, Scene, View};
//!
//! let mut view = View::default();
//! view.size = [320, 240];
//! let picture = pinhole::render(&Scene::open("assets/rocket.obj")?, &view)?;
//! let verdict = Golden::new("tests/goldens/phong.png").check(&picture)?;
//! assert!(verdict.agree, "{verdict}");
//! # Ok::<(), pinhole::Error>(())
//! ```
//!
//! # Features
//!
//! `cli` is the `pinhole` program and `viewer` its window. Both are on by default; the library needs neither.
//! `python` is for building the Python package.

mod error;
mod input;
mod instruction_set;
mod limits;
mod output;

pub mod math;
mod picture;

pub mod clip;

mod scene;

mod view;

mod overlay;

mod frame;

mod shade;

mod passes;

mod cpu;
mod gpu;
mod import;
mod reference;

mod render;

#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "python")]
mod python;

#[cfg(test)]
mod testing;
#[cfg(test)]
mod testing_frames;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as run_program;
pub use error::{Error, Result, Warning};
pub use frame::{Blending, Derivative, Rules, SectionCut, Snapping};
/// The vectors and matrices in this crate's interface.
pub use glam;
pub use gpu::Adapter;
pub use import::{Loader, VertexColors};
pub use picture::{Difference, Golden, Picture, Rgba, Verdict};
pub use reference::{Blocker, ClipStage, Explanation, Lighting, TracedFragment, TracedShadow, TracedVertex};
pub use render::{
    Backend, Comparison, GpuPixel, Layer, LayerFormat, LayerPixel, Layers, PassComparison, Renderer, Trace, render,
    trace,
};
pub use scene::{Animation, Environment, MeshBuilder, MeshMaterial, Scene};
pub use shade::{MetalLight, TracedMap, TracedMetal, TracedTerm};
pub use view::{
    Background, Cull, Gamma, Layout, Light, Look, MaterialOverride, Matrices, NamedView, NormalMatrix, Overlays,
    Reflection, Samples, Shading, Specular, TextureFilter, ToneMapping, View, Viewpoint, Views,
};
