//! The window.
//!
//! [`session::Session`] is all that the user has chosen, and knows nothing of windows. Keys, the mouse and the panel
//! change it; the canvas draws it when it has changed.

mod app;
mod arrival;
mod canvas;
mod chooser;
pub(crate) mod command;
mod display;
mod documents;
mod help;
mod inspector;
mod interface;
mod keys;
mod labels;
mod mode;
mod navigate;
mod options;
mod pace;
mod panel;
mod playback;
mod pointer;
mod ruler;
mod screen;
mod session;
mod status;
mod strokes;
mod suit;
mod watch;

pub use app::run;
pub use options::Options;

#[cfg(test)]
mod tests;
