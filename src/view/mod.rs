//! How a scene is looked at: the camera and its fitting, lights and options.
//!
//! A [`View`] may leave much open. A [`Shot`] is what it comes to for one scene, with nothing left to fit.

mod framing;
mod material_override;
mod options;
mod settings;
mod shot;
mod viewpoint;

pub use material_override::MaterialOverride;
pub use options::{Background, Gamma, Layout, Light, NormalMatrix, Overlays, Samples, Shading, Specular};
pub use settings::View;
pub use shot::Matrices;
pub(crate) use shot::{Overlay, Shot};
pub use viewpoint::{NamedView, Viewpoint};
