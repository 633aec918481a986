//! Making the session's pictures. `canvas` runs on the window's thread and decides what to draw; `painter` draws it on
//! another.

mod canvas;
mod pace;
mod painter;

pub use canvas::{Canvas, Shown};
pub use painter::Devices;
