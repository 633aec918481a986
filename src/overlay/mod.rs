//! What is drawn with a scene but is no part of it. Each is ordinary geometry, so it works on every back end.

mod guides;
mod lines;
mod observer;
mod scenery;
mod vanishing;

pub(crate) use guides::{add_axes, in_world, outline};
#[cfg(feature = "viewer")]
pub(crate) use observer::LEGEND as OBSERVER_LEGEND;
pub(crate) use observer::observe;
pub(crate) use scenery::{floor, sky};
pub(crate) use vanishing::add_vanishing_points;
