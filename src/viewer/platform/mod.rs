//! What the viewer needs from the system: a display, a surface to draw on, threads, and word of saved files.

mod accelerated;
pub mod display;
mod screen;
mod software;
mod task;
mod watch;

pub use screen::{GpuAccess, Screen};
pub use task::{Task, Wake, lock, take_finished};
pub use watch::Watch;
