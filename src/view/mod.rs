//! How a scene is looked at: the camera and its fitting, lights and options.
//!
//! A [`View`] may leave much open. A [`Shot`] is what it comes to for one scene, with nothing left to fit.

mod all_round;
mod file_lights;
mod fit;
mod look;
mod material;
mod options;
#[cfg(feature = "cli")]
mod outliers;
mod settings;
mod shot;
#[cfg(feature = "cli")]
mod strays;
mod viewpoint;

pub use all_round::Views;
pub(crate) use fit::Subject;
pub use look::{Look, ToneMapping};
pub use material::MaterialOverride;
pub use options::{
    Background, Cull, Gamma, Layout, Light, NormalMatrix, Overlays, Reflection, Samples, Shading, Specular,
    TextureFilter,
};
#[cfg(feature = "cli")]
pub(crate) use outliers::bulk_viewpoint;
pub use settings::View;
pub use shot::Matrices;
pub(crate) use shot::{NEAREST_SHARE, Overlay, Shot};
#[cfg(feature = "cli")]
pub(crate) use strays::strays;
pub use viewpoint::{NamedView, Viewpoint};

#[cfg(test)]
mod tests;
