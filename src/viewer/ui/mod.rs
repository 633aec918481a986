//! What the window shows, laid out with egui.

mod canvas;
mod chooser;
mod help;
mod inspector;
mod interface;
mod labels;
mod pace;
mod panel;
mod status;

pub use interface::Interface;
