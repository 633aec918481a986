//! Choosing a back end, comparing the two, and tracing a pixel.

mod compare;
#[cfg(feature = "cli")]
mod empty;
mod trace;
mod trace_text;

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use compare::Comparison;
#[cfg(feature = "cli")]
pub(crate) use empty::{is_nearly_empty, stray_warning, why_nothing_shows};
pub use trace::{GpuPixel, Trace, trace};
#[cfg(feature = "cli")]
pub(crate) use trace_text::{matrix_text, numbers_text};

use crate::cpu::CpuRenderer;
use crate::error::{Error, Result};
use crate::frame::Frame;
use crate::gpu::{Gpu, GpuRenderer, may_have_hardware};
use crate::picture::Picture;
use crate::scene::Scene;
use crate::view::{Background, View};

/// Which pipeline draws.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if there is one, and otherwise the CPU pipeline.
    #[default]
    Auto,
    /// wgpu on any adapter, software ones too. It never falls back.
    Gpu,
    /// The CPU pipeline.
    Cpu,
}

/// Draws pictures without a window. Keep it between pictures: it holds the device, the uploaded geometry and the
/// CPU pipeline's buffers. Clones share the device, so each thread can have one.
pub struct Renderer {
    cpu: CpuRenderer,
    /// A picture that is no longer needed, to draw the next into.
    spare: Picture,
    gpu: Option<Arc<Mutex<GpuRenderer>>>,
}

impl Clone for Renderer {
    fn clone(&self) -> Self {
        Self { cpu: CpuRenderer::default(), spare: Picture::default(), gpu: self.gpu.clone() }
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Renderer({})", self.adapter())
    }
}

/// Draws one picture with the CPU pipeline.
pub fn render(scene: &Scene, view: &View) -> Result<Picture> {
    Renderer::on(None).render(scene, view)
}

impl Renderer {
    /// Starts a back end. Only [`Backend::Gpu`] can fail.
    pub fn new(backend: Backend) -> Result<Self> {
        Ok(Self::on(match backend {
            Backend::Auto => may_have_hardware().then(|| Gpu::headless(true).ok()).flatten(),
            Backend::Gpu => Some(Gpu::headless(false)?),
            Backend::Cpu => None,
        }))
    }

    pub(crate) fn on(gpu: Option<Gpu>) -> Self {
        Self {
            cpu: CpuRenderer::default(),
            spare: Picture::default(),
            gpu: gpu.map(|gpu| Arc::new(Mutex::new(GpuRenderer::new(gpu)))),
        }
    }

    /// What draws: the GPU adapter, or the CPU and its instruction set.
    pub fn adapter(&self) -> String {
        self.gpu().map_or_else(|_| self.cpu.name(), |renderer| renderer.gpu.name())
    }

    /// Takes the WGSL files in a folder in place of the built-in ones. If they are faulty, those in use stay.
    pub fn load_shaders(&mut self, folder: impl AsRef<Path>) -> Result<()> {
        self.gpu()?.load_shaders(folder.as_ref())
    }

    /// Draws a picture.
    pub fn render(&mut self, scene: &Scene, view: &View) -> Result<Picture> {
        let draw = |frame: &Frame| {
            let mut picture = std::mem::take(&mut self.spare);
            match self.gpu {
                Some(_) => self.gpu()?.draw_into(frame, &mut picture)?,
                None => _ = self.cpu.draw(frame, &mut picture),
            }
            Ok(picture)
        };
        let panes = Frame::panes(scene, view)?.iter().map(draw).collect::<Result<_>>()?;
        let picture = Picture::side_by_side(panes);
        Ok(if view.background == Background::Transparent { picture.unpremultiplied() } else { picture })
    }

    /// Takes a picture back, so that a long run of them does not scatter the heap.
    #[cfg(feature = "cli")]
    pub(crate) fn recycle(&mut self, picture: Picture) {
        self.spare = picture;
    }

    /// Draws a finished frame as a window would need it: on the GPU it stays there, and on the CPU goes to the spare picture.
    #[cfg(feature = "cli")]
    pub(crate) fn draw_unread(&mut self, scene: &Scene, view: &View) -> Result<()> {
        for frame in &Frame::panes(scene, view)? {
            match self.gpu {
                Some(_) => self.gpu()?.draw_unread(frame)?,
                None => _ = self.cpu.draw(frame, &mut self.spare),
            }
        }
        Ok(())
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn cpu(&mut self) -> &mut CpuRenderer {
        &mut self.cpu
    }

    pub(crate) fn gpu(&self) -> Result<MutexGuard<'_, GpuRenderer>> {
        let gpu = self.gpu.as_ref().ok_or_else(|| Error::Gpu("this needs the GPU back end".into()))?;
        Ok(gpu.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
