//! The public renderer, which hands each frame to one of the pipelines.

use std::borrow::Cow;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::cpu::CpuRenderer;
use crate::error::{Error, Result};
use crate::frame::{Frame, Rules};
use crate::gpu::{Adapter, Gpu, GpuRenderer, NO_ADAPTER};
use crate::passes::Passes;
use crate::picture::Picture;
use crate::reference;
use crate::scene::Scene;
use crate::view::{Background, Look, Shot, View};

/// Which pipeline draws.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if there is one that can draw, and otherwise the CPU pipeline.
    #[default]
    Auto,
    /// wgpu on any adapter, software ones too. It never falls back.
    Gpu,
    /// The CPU pipeline.
    Cpu,
    /// The plain pipeline that is written to be read. It draws the CPU pipeline's very bytes, slowly.
    Reference,
}

/// Draws pictures without a window. Keep it between pictures: it holds the device, the uploaded geometry and the
/// CPU pipeline's buffers. Clones share the device, so each thread can have one.
pub struct Renderer {
    cpu: CpuRenderer,
    /// What the passes made on the CPU for the latest frame.
    passes: Passes,
    uses_reference: bool,
    /// A picture that is no longer needed, to draw the next into.
    spare: Picture,
    gpu: Option<Arc<Mutex<GpuRenderer>>>,
    /// `None` if the GPU's failures are errors. Otherwise the CPU takes over at the first, and this gets the warning.
    fallback: Option<Arc<OnceLock<String>>>,
}

impl Clone for Renderer {
    fn clone(&self) -> Self {
        Self {
            cpu: CpuRenderer::default(),
            passes: Passes::default(),
            spare: Picture::default(),
            gpu: self.gpu.clone(),
            fallback: self.fallback.clone(),
            ..*self
        }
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
    /// Starts a back end. Only [`Backend::Gpu`] can fail, unless `PINHOLE_SIMD` is set to something unknown.
    pub fn new(backend: Backend) -> Result<Self> {
        crate::instruction_set::check_cap()?;
        Ok(match backend {
            Backend::Auto => match Gpu::headless(true) {
                Ok(gpu) => Self::on(Some(gpu)).with_fallback(),
                Err(Error::Gpu(cause)) if cause == NO_ADAPTER => Self::on(None),
                Err(failure) => {
                    let warning = format!("the GPU cannot be used, so the CPU draws: {failure}");
                    Self { fallback: Some(Arc::new(warning.into())), ..Self::on(None) }
                }
            },
            Backend::Gpu => Self::on(Some(Gpu::headless(false)?)),
            Backend::Cpu => Self::on(None),
            Backend::Reference => Self { uses_reference: true, ..Self::on(None) },
        })
    }

    /// Chooses the reference, or the fast CPU pipeline, for all that is not drawn on the GPU.
    #[cfg(feature = "viewer")]
    pub(crate) fn use_reference(&mut self, uses_reference: bool) {
        if std::mem::replace(&mut self.uses_reference, uses_reference) != uses_reference {
            self.passes = Passes::default();
        }
    }

    pub(crate) fn on(gpu: Option<Gpu>) -> Self {
        Self {
            cpu: CpuRenderer::default(),
            passes: Passes::default(),
            uses_reference: false,
            spare: Picture::default(),
            gpu: gpu.map(|gpu| Arc::new(Mutex::new(GpuRenderer::new(gpu)))),
            fallback: None,
        }
    }

    pub(super) fn with_fallback(self) -> Self {
        Self { fallback: Some(Arc::default()), ..self }
    }

    /// Says why, if [`Backend::Auto`] has left a GPU that could not draw. The CPU pipeline draws from then on.
    pub fn fallback_warning(&self) -> Option<String> {
        self.fallback.as_ref()?.get().cloned()
    }

    /// What draws: the GPU adapter, or the CPU and its instruction set.
    pub fn adapter(&self) -> String {
        match self.gpu() {
            Ok(renderer) => renderer.gpu.name(),
            Err(_) if self.uses_reference => "reference pipeline".into(),
            Err(_) => self.cpu.name(),
        }
    }

    /// Measures how the GPU adapter rasterises. The renderer must have a GPU.
    pub fn measure_adapter(&self) -> Result<Adapter> {
        let mut renderer = self.gpu()?;
        renderer.rules().map(|rules| Adapter::new(&renderer.gpu, rules))
    }

    /// Says so if the shaders that were loaded are of an older format, which lacks something that the scene has.
    pub fn shader_warning(&self, scene: &Scene) -> Option<String> {
        self.shader_warning_for(scene, &View::default())
    }

    /// The same, for all that the scene has or the view asks for.
    pub(crate) fn shader_warning_for(&self, scene: &Scene, view: &View) -> Option<String> {
        let materials = scene.meshes().into_iter().flat_map(|mesh| &mesh.parts).map(|part| &*part.material);
        let warning = self.gpu().ok()?.shader_warning(materials, view.look != Look::default())?;
        Some(format!("{warning}; `pinhole shaders FOLDER` writes today's"))
    }

    /// Takes the WGSL files in a folder in place of the built-in ones. If they are faulty, those in use stay.
    pub fn load_shaders(&mut self, folder: impl AsRef<Path>) -> Result<()> {
        self.gpu()?.load_shaders(folder.as_ref())?;
        // The CPU would draw as if there were no such shaders, so it may no longer take over.
        self.fallback = None;
        Ok(())
    }

    /// Draws a picture.
    pub fn render(&mut self, scene: &Scene, view: &View) -> Result<Picture> {
        self.render_shot(&Shot::new(scene, view)?, view)
    }

    pub(super) fn render_shot(&mut self, shot: &Shot, view: &View) -> Result<Picture> {
        let panes = Frame::panes_of(shot, view)?.iter().map(|frame| self.draw_frame(frame)).collect::<Result<_>>()?;
        let picture = Picture::side_by_side(panes);
        Ok(if view.background == Background::Transparent { picture.unpremultiplied() } else { picture })
    }

    pub(super) fn draw_frame(&mut self, frame: &Frame) -> Result<Picture> {
        let mut picture = std::mem::take(&mut self.spare);
        if self.try_on_gpu(|gpu| gpu.draw_into(frame, &mut picture))?.is_none() {
            self.draw_on_cpu(frame, &mut picture)?;
        }
        Ok(picture)
    }

    /// Takes a picture back, so that a long run of them does not scatter the heap.
    pub(crate) fn recycle(&mut self, picture: Picture) {
        self.spare = picture;
    }

    /// Draws a finished frame as a window would need it: on the GPU it stays there, and on the CPU goes to the spare picture.
    #[cfg(feature = "cli")]
    pub(crate) fn draw_unread(&mut self, scene: &Scene, view: &View) -> Result<()> {
        for frame in &Frame::panes(scene, view)? {
            if self.try_on_gpu(|gpu| gpu.draw_unread(frame))?.is_none() {
                let mut picture = std::mem::take(&mut self.spare);
                self.draw_on_cpu(frame, &mut picture)?;
                self.spare = picture;
            }
        }
        Ok(())
    }

    /// Returns once the work that earlier frames left to another thread is done.
    #[cfg(feature = "cli")]
    pub(crate) fn finish_preparing(&mut self) {
        self.cpu.wait_for_meshlets();
    }

    /// Draws a frame's passes and then its premultiplied colours, without the GPU.
    pub(crate) fn draw_on_cpu(&mut self, frame: &Frame, picture: &mut Picture) -> Result<()> {
        let finished = self.run_passes_on_cpu(frame)?;
        self.draw_finished_on_cpu(&finished, picture);
        Ok(())
    }

    pub(super) fn run_passes_on_cpu<'f>(&mut self, frame: &'f Frame) -> Result<Cow<'f, Frame>> {
        let mut passes = std::mem::take(&mut self.passes);
        let finished = passes.run(frame, &mut |pass, picture| {
            self.draw_finished_on_cpu(pass, picture);
            Ok(())
        });
        self.passes = passes;
        finished
    }

    /// Draws a frame that needs no more passes, and returns how many pixels something was drawn in.
    pub(super) fn draw_finished_on_cpu(&mut self, frame: &Frame, picture: &mut Picture) -> usize {
        match self.uses_reference {
            true if frame.shows_ids() => reference::draw_ids(frame, picture),
            true => reference::draw(frame, &Rules::STANDARD, picture),
            false => self.cpu.draw(frame, picture),
        }
    }

    /// Runs `work` on the GPU. The result is `None` if there is no GPU, or if it fails and the CPU may take over.
    pub(super) fn try_on_gpu<T>(&self, work: impl FnOnce(&mut GpuRenderer) -> Result<T>) -> Result<Option<T>> {
        let Ok(mut renderer) = self.gpu() else { return Ok(None) };
        match (work(&mut renderer), &self.fallback) {
            (Err(failure), Some(warning)) => {
                warning.get_or_init(|| format!("{} cannot draw, so the CPU does: {failure}", renderer.gpu.name()));
                Ok(None)
            }
            (result, _) => result.map(Some),
        }
    }

    pub(crate) fn gpu(&self) -> Result<MutexGuard<'_, GpuRenderer>> {
        if let Some(warning) = self.fallback_warning() {
            return Err(Error::Gpu(warning));
        }
        let gpu = self.gpu.as_ref().ok_or_else(|| Error::Gpu("this needs the GPU back end".into()))?;
        Ok(gpu.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
