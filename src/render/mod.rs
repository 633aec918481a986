//! Choosing a back end, comparing the two, tracing a pixel, and layers.

mod compare;
#[cfg(feature = "cli")]
mod empty;
mod layers;
mod renderer;
mod trace;
mod trace_text;

pub use compare::{Comparison, PassComparison};
#[cfg(feature = "cli")]
pub(crate) use empty::{is_nearly_empty, stray_warning, why_nothing_shows};
pub use layers::{Layer, LayerFormat, LayerPixel, Layers};
pub use renderer::{Backend, Renderer, render};
pub use trace::{GpuPixel, Trace, trace};
#[cfg(feature = "cli")]
pub(crate) use trace_text::{matrix_text, numbers_text};

#[cfg(test)]
mod tests;
