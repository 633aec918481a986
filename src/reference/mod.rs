//! The reference pipeline: plain, one triangle at a time, and the judge of the other two.
//!
//! Start with `pipeline.rs`, whose one function shows the stages in order. `triangle`, `clipping`, `setup` and
//! `target` hold the stages. `pixel_query`, `trace` and `explain` run the same stages for chosen pixels, and `ids`
//! runs them for the layers. `flipped_corners` finds the corners that a GPU snapped the other way.

mod clipping;
mod explain;
mod flipped_corners;
mod ids;
mod look;
mod pipeline;
mod pixel_query;
mod setup;
mod target;
mod trace;
mod traced;
mod triangle;

pub use explain::Explanation;
pub(crate) use explain::explain;
pub(crate) use flipped_corners::flip_corners;
pub(crate) use ids::{draw_ids, id_at};
pub(crate) use pipeline::draw;
pub(crate) use trace::trace;
pub use traced::{Blocker, ClipStage, Lighting, TracedFragment, TracedShadow, TracedVertex};

#[cfg(test)]
mod tests;
