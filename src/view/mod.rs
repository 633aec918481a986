//! How a scene is looked at: the camera and its fitting, lights and options.
//!
//! A [`View`] may leave much open. A [`Shot`] is what it comes to for one scene, with nothing left to fit.

mod framing;
mod material_override;
mod options;
mod restyle;
mod settings;
mod shot;
#[cfg(feature = "cli")]
mod strays;
mod subject;
mod viewpoint;

pub use material_override::MaterialOverride;
pub use options::{
    Background, Cull, Gamma, Layout, Light, NormalMatrix, Overlays, Reflection, Samples, Shading, Specular,
    TextureFilter,
};
pub use settings::View;
pub use shot::Matrices;
pub(crate) use shot::{Overlay, Shot};
pub(crate) use subject::Subject;
pub use viewpoint::{NamedView, Viewpoint};

#[cfg(test)]
mod tests;
