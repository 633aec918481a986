//! The [`Frame`]: all that a back end gets.
//!
//! ```text
//! Scene + View ─▶ Shot (camera resolved, instances placed, overlays made) ─▶ Frame (matrices, lights, draws)
//! ```

mod data;
mod draw;
mod draw_list;
mod ids;
mod images;
mod light_cameras;
mod look;
mod order;
mod plan;
mod planes;
mod purpose;
mod rules;
mod staging;

pub(crate) use data::{EyeLight, FloorPlan, Frame, Plan};
pub(crate) use draw::{Draw, Program, Shape, Side, Stroke};
pub(crate) use ids::NO_ID;
pub(crate) use images::{Backdrop, DepthMap, OcclusionImage};
pub(crate) use look::{ColoredLight, EyeEnvironment, EyeLook, ShadowLookup};
pub(crate) use planes::Planes;
pub(crate) use purpose::Purpose;
pub(crate) use rules::Coordinate;
pub use rules::{Blending, Derivative, Rules, SectionCut, Snapping};
