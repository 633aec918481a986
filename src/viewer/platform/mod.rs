//! What the viewer needs from the system: a display, a surface to draw on, and word of saved files.

mod accelerated;
pub mod display;
mod screen;
mod software;
mod watch;

pub use display::Wake;
pub use screen::Screen;
pub use watch::Watch;
