//! Putting egui's triangles in the window: through wgpu, or with no adapter at all, in software.

mod accelerated;
mod either;
mod software;

pub use either::Screen;
