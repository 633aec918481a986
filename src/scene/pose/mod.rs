//! Models that move: animations turn bones, and bones and morph weights bend meshes.
//!
//! ```text
//! time ─ curves ─▶ bones' transforms ─▶ the graph's edges
//!          │               └─ skin ─┐
//!          └─▶ morph weights ───────┴─▶ a new Mesh
//! ```

mod animation;
mod camera;
mod curve;
mod deform;
mod lights;
mod morph;
mod placement;
mod rig;
mod skin;

pub use animation::Animation;
pub(crate) use animation::{Play, Property, Track};
pub(crate) use camera::{FileCamera, Lens};
pub(crate) use curve::{Curve, Interpolation};
pub(crate) use deform::Deformable;
pub(crate) use lights::{FileLight, FileLights};
pub(crate) use morph::{Morph, Morphed};
pub(crate) use placement::{Placement, Trs};
pub(crate) use rig::{Bone, DeformedInstance, Pose, Rig, Skeleton};
pub(crate) use skin::{Influence, Influences, Joint};

#[cfg(test)]
mod tests;
