//! The panel: four pages that edit the view, over the three matrices that it comes to.

mod camera;
mod lighting;
mod model;
mod pages;
mod scene;
mod widgets;

pub use pages::{Page, Panel};
