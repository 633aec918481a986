//! What the viewer is started with.

use std::path::PathBuf;
use std::sync::Arc;

use crate::import::Loader;
use crate::render::Backend;
use crate::view::View;

#[derive(Clone)]
pub struct Options {
    /// None is the built-in model.
    pub files: Vec<PathBuf>,
    pub loader: Loader,
    pub view: View,
    /// Otherwise the view takes the up axis of each format.
    pub is_up_given: bool,
    /// Otherwise a dark model gets a light one.
    pub is_background_given: bool,
    pub backend: Backend,
    pub shaders: Option<PathBuf>,
    /// Repeats in the terminal what the window says.
    pub report: fn(&str),
}

/// Makes the event loop run again, from any thread.
pub type Wake = Arc<dyn Fn() + Send + Sync>;
