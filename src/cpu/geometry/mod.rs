//! From triangles' ids to snapped corners in the window: vertex fetch, clipping and triangle set-up.

pub mod assembly;
pub mod batch;
pub mod clipping;
pub mod setup;
