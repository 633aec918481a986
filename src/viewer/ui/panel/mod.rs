//! The panel: five pages that edit the view, over the three matrices that it comes to.

mod calibration;
mod camera;
mod file;
mod lighting;
mod look;
mod material;
mod model;
mod pages;
mod scene;
mod widgets;

pub use pages::{Page, Panel};
