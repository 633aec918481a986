//! The choices that are made when files are opened.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Opens models and scene files. [`Scene::open`](crate::scene::Scene::open) uses one with its defaults.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loader {
    /// Recompute every normal, keeping edges sharp where faces meet at more than this many degrees.
    pub crease_angle: Option<f32>,
    /// A picture to lay on the faces that have no material.
    pub texture: Option<PathBuf>,
    /// What the numbers of vertex colours mean.
    pub vertex_colors: VertexColors,
    /// Take winding and normals as written, even if they are mixed or reversed, or faces are back to back.
    pub keep_winding: bool,
    /// The glTF scene to draw in place of the default, by name or by number from 0.
    pub scene: Option<String>,
    /// The glTF material variant to draw, by name or by number from 0.
    pub variant: Option<String>,
    /// glTF extensions, such as `KHR_texture_basisu`. Files are read as if they did not use them.
    pub without: Vec<String>,
    /// The one plate of a 3MF project to draw, by name or by number from 1, as slicers count them.
    pub plate: Option<String>,
    pub(crate) progress: Arc<Progress>,
}

/// The colour space of a file's vertex colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum VertexColors {
    /// Linear for glTF, and sRGB for the rest.
    #[default]
    Auto,
    /// As the texels of a picture are.
    Srgb,
    /// As Kd is.
    Linear,
}

/// How far a load has come, for another thread to watch or stop.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    pub(super) bytes_read: AtomicU64,
    pub(super) bytes_known: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Progress {
    #[cfg(feature = "cli")]
    pub fn fraction(&self) -> f32 {
        self.bytes_read.load(Relaxed) as f32 / self.bytes_known.load(Relaxed).max(1) as f32
    }

    #[cfg(any(feature = "viewer", feature = "python"))]
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}
