//! What the viewer is started with.

use std::path::PathBuf;
use std::sync::Arc;

use crate::error::Result;
use crate::import::Loader;
use crate::render::Backend;
use crate::view::{Look, View};

#[derive(Clone)]
pub struct Options {
    /// With no files, the built-in model is shown.
    pub files: Vec<PathBuf>,
    pub loader: Loader,
    pub view: View,
    /// Unless it is, the view takes the up axis of each format.
    pub is_up_given: bool,
    /// Unless it is, a dark model gets a light background.
    pub is_background_given: bool,
    /// Makes the look that a metallic-roughness model opens in. Without it, every model opens in the view's.
    pub automatic_studio: Option<Arc<dyn Fn() -> Result<Look> + Send + Sync>>,
    pub backend: Backend,
    pub shaders: Option<PathBuf>,
    /// Repeats in the terminal what the window says.
    pub report: fn(&str),
}
