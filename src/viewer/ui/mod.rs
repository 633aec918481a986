//! What the window shows, laid out with egui.

mod chooser;
mod help;
mod inspector;
mod interface;
mod panel;
mod panes;
mod status;

pub use interface::Interface;
