//! What every command that takes a model shares: its files, how they are read, and the back end.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::view::ViewFlags;
use crate::cli::terminal::{progress_bar, warn};
use crate::cli::warnings::warnings;
use crate::error::{Error, Result, require};
use crate::import::{Loader, VertexColors};
use crate::render::{Backend, Renderer};
use crate::scene::Scene;
use crate::view::{Samples, View};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct ModelArgs {
    /// Models (.obj, .stl, .ply, .gltf, .glb, .vrm, .3mf, .fbx, any of them with .gz), scenes (.toml), or - for standard input
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// Use the built-in model
    #[arg(long, conflicts_with = "files")]
    pub built_in: bool,
    /// Recompute all normals, keeping edges sharp where faces meet at more than this angle
    #[arg(long, value_name = "DEG", allow_hyphen_values = true)]
    crease_angle: Option<f32>,
    /// How the colours of vertices and faces are encoded; auto is linear for glTF, and sRGB for the rest
    #[arg(long, default_value = "auto")]
    vertex_colors: VertexColors,
    /// Leave mixed winding, reversed normals and back-to-back faces as the file has them
    #[arg(long)]
    keep_winding: bool,
    /// Lay this picture on the faces that have no material
    #[arg(long, value_name = "IMAGE")]
    texture: Option<PathBuf>,
    /// The glTF scene to draw, by name or number from 0
    #[arg(long, value_name = "NAME")]
    scene: Option<String>,
    /// The glTF material variant to draw, by name or number from 0
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,
    /// Draw a glTF file as if it did not use this extension; repeatable
    #[arg(long, value_name = "EXTENSION")]
    without: Vec<String>,
    /// The one plate of a 3MF project to draw, by name or number from 1
    #[arg(long, value_name = "NAME")]
    plate: Option<String>,
    /// Which pipeline draws [default: auto]
    #[arg(long)]
    pub backend: Option<Backend>,
    /// Take WGSL from this folder instead of the built-in files; `pinhole shaders DIR` writes a start
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    pub shaders: Option<PathBuf>,
    #[command(flatten)]
    pub flags: ViewFlags,
}

impl ModelArgs {
    pub fn loader(&self) -> Loader {
        let Self { crease_angle, vertex_colors, keep_winding, .. } = *self;
        let (texture, without) = (self.texture.clone(), self.without.clone());
        let (scene, variant, plate) = (self.scene.clone(), self.variant.clone(), self.plate.clone());
        Loader {
            crease_angle,
            vertex_colors,
            keep_winding,
            texture,
            scene,
            variant,
            without,
            plate,
            ..Loader::default()
        }
    }

    /// The view of a command that needs a model. `samples` is that command's default.
    pub fn view(&self, samples: Samples) -> Result<View> {
        let view = self.flags.view(samples)?;
        require!(self.built_in || !self.files.is_empty(), "name a FILE, or use --built-in");
        Ok(view)
    }

    pub fn load(&self, files: &[PathBuf]) -> Result<Scene> {
        self.open(files).map(|scene: Scene| self.with_environment_as_source(scene))
    }

    /// No output may replace one of a scene's sources, so the environment's file is counted among them.
    pub fn with_environment_as_source(&self, mut scene: Scene) -> Scene {
        scene.sources.extend(self.flags.look.environment_file().map(PathBuf::from));
        scene
    }

    /// Opens the files together, with a bar on a terminal if that takes long. With no files, it is the built-in model.
    fn open(&self, files: &[PathBuf]) -> Result<Scene> {
        let loader = self.loader();
        if files.is_empty() {
            return loader.built_in();
        }
        if !std::io::stderr().is_terminal() {
            return loader.open(files);
        }
        let (done, waiting) = channel::<()>();
        std::thread::scope(|scope| {
            let progress = &loader.progress;
            scope.spawn(move || {
                let is_slow = |milliseconds: u64| {
                    waiting.recv_timeout(Duration::from_millis(milliseconds)) == Err(RecvTimeoutError::Timeout)
                };
                let bar = is_slow(300).then(|| progress_bar(1000, "loading", "{percent}%"));
                while let Some(bar) = bar.as_ref().filter(|_| is_slow(50)) {
                    bar.set_position((progress.fraction() * 1000.0) as u64);
                }
            });
            let _done_when_dropped = done;
            loader.open(files)
        })
    }

    /// `backend` is what the command uses unless the flags say otherwise.
    pub fn renderer(&self, backend: Backend) -> Result<Renderer> {
        match (&self.shaders, self.backend.unwrap_or(backend)) {
            (Some(_), chosen) if matches!(self.backend, Some(Backend::Cpu | Backend::Reference)) => {
                warn("only the GPU runs shaders, so --shaders changes nothing");
                Renderer::new(chosen)
            }
            (Some(_), _) => self.gpu_renderer(),
            (None, backend) => Renderer::new(backend),
        }
    }

    pub fn gpu_renderer(&self) -> Result<Renderer> {
        let mut renderer = Renderer::new(Backend::Gpu)?;
        self.shaders.iter().try_for_each(|folder| renderer.load_shaders(folder))?;
        Ok(renderer)
    }

    /// Loads the files while a back end starts, and prints their warnings. The view gets the scene's up axis, unless
    /// the flags name one.
    pub fn load_for(
        &self,
        files: &[PathBuf],
        view: &mut View,
        start: impl FnOnce() -> Result<Renderer> + Send,
    ) -> Result<(Scene, Renderer)> {
        std::thread::scope(|scope| {
            let starting = scope.spawn(start);
            let scene = self.load(files);
            let renderer = starting
                .join()
                .unwrap_or_else(|_| Err(Error::Gpu("the GPU driver failed to start; use --backend cpu".into())));
            let scene = scene?;
            view.viewpoint.up = self.flags.up_for(&scene);
            warnings(&scene, view).iter().for_each(warn);
            let renderer = renderer?;
            renderer.shader_warning_for(&scene, view).iter().for_each(warn);
            Ok((scene, renderer))
        })
    }
}
