//! The [`Frame`]: all that a back end gets.
//!
//! ```text
//! Scene + View ─▶ Shot (camera resolved, instances placed, overlays made) ─▶ Frame (matrices, lights, draws)
//! ```

mod data;
mod draws;
mod ids;
mod planes;
mod rules;
mod staging;

pub(crate) use data::{EyeLight, Frame};
pub(crate) use draws::{Draw, Shape, Side, Stroke};
pub(crate) use ids::NO_ID;
pub(crate) use planes::Planes;
pub use rules::{Blending, Derivative, Rules, SectionCut, Snapping};
