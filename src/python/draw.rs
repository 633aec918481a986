//! Pictures and traces for Python, and what it can do with a picture.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use super::arrays::{Pixels, bytes};
use super::errors::exception;
use super::scene::NativeScene;
use super::workers::{self, Renderers};
use crate::cli::{ModelArgs, parse_flags, warning_if_empty, warnings};
use crate::error::{Result, require};
use crate::math::Intrinsics;
use crate::picture::Golden;
use crate::render::{Backend, Renderer};
use crate::scene::Scene;
use crate::view::{Samples, View};

/// A scene with the view and the renderer that the flags ask for.
struct Setup<'a> {
    scene: &'a Scene,
    view: View,
    renderer: &'a mut Renderer,
}

impl<'a> Setup<'a> {
    /// `samples` is the default of the program's command that does the same job.
    fn new(scene: &'a Scene, flags: &[OsString], samples: Samples, renderers: &'a mut Renderers) -> Result<Self> {
        let ModelArgs { flags, backend, shaders, .. } = parse_flags(flags)?;
        let mut view = flags.view(samples)?;
        view.viewpoint.up = flags.up_for(scene);
        let is_on_cpu = matches!(backend, Some(Backend::Cpu | Backend::Reference));
        require!(shaders.is_none() || !is_on_cpu, "only the GPU runs --shaders; leave --backend out");
        let backend = if shaders.is_some() { Backend::Gpu } else { backend.unwrap_or(Backend::Cpu) };
        Ok(Self { scene, view, renderer: renderers.get(backend, shaders)? })
    }

    /// The scene's own warnings are left out, because they were given when it was made.
    fn warnings(&self) -> Vec<String> {
        let of_view = warnings(self.scene, &self.view).into_iter().skip(self.scene.warnings().len());
        of_view.chain(self.renderer.shader_warning(self.scene)).chain(self.renderer.fallback_warning()).collect()
    }
}

#[derive(IntoPyObject)]
pub struct Drawn<'py> {
    size: [u32; 2],
    color: Bound<'py, PyByteArray>,
    intrinsics: Option<[[f64; 3]; 3]>,
    extrinsics: [[f64; 4]; 4],
    warnings: Vec<String>,
}

#[pyfunction]
pub fn render<'py>(py: Python<'py>, scene: &NativeScene, flags: Vec<OsString>) -> PyResult<Drawn<'py>> {
    let scene = scene.0.clone();
    let (picture, matrices, warnings) = workers::run(py, move |renderers: &mut Renderers| {
        let setup = Setup::new(&scene, &flags, Samples::Four, renderers)?;
        let picture = setup.renderer.render(&scene, &setup.view)?;
        let mut warnings = setup.warnings();
        warnings.extend(warning_if_empty(&picture, &scene, &setup.view)?);
        Ok((picture, setup.view.matrices(&scene)?, warnings))
    })?;
    Ok(Drawn {
        size: picture.size(),
        color: bytes(py, picture.pixels())?,
        intrinsics: matrices.intrinsics.map(Intrinsics::rows),
        extrinsics: matrices.extrinsics.camera_from_world().transpose().to_cols_array_2d(),
        warnings,
    })
}

/// Returns the trace as JSON and as text, and the warnings.
#[pyfunction]
pub fn trace(
    py: Python<'_>,
    scene: &NativeScene,
    pixel: [u32; 2],
    flags: Vec<OsString>,
) -> PyResult<(String, String, Vec<String>)> {
    let scene = scene.0.clone();
    workers::run(py, move |renderers: &mut Renderers| {
        let setup = Setup::new(&scene, &flags, Samples::One, renderers)?;
        let trace = setup.renderer.trace(&scene, &setup.view, pixel)?;
        Ok((serde_json::to_string(&trace).unwrap_or_default(), trace.to_string(), setup.warnings()))
    })
}

#[pyfunction]
pub fn encode_png(py: Python<'_>, pixels: Pixels) -> PyResult<Vec<u8>> {
    let picture = pixels.picture()?;
    py.detach(|| picture.to_png()).map_err(exception)
}

#[pyfunction]
pub fn save_png(py: Python<'_>, pixels: Pixels, path: PathBuf) -> PyResult<()> {
    let picture = pixels.picture()?;
    // Files are not written on a worker, which could still have its temporary file when Ctrl-C ends the process.
    py.detach(|| picture.save(path)).map_err(exception)
}

/// Returns whether the picture passes, and the report.
#[pyfunction]
pub fn check_golden(
    py: Python<'_>,
    pixels: Pixels,
    path: PathBuf,
    tolerance: u8,
    max_differing: usize,
    update: bool,
) -> PyResult<(bool, String)> {
    let picture = pixels.picture()?;
    let golden = Golden::new(path).tolerance(tolerance).max_differing(max_differing).update(update);
    let verdict = py.detach(|| golden.check(&picture)).map_err(exception)?;
    Ok((verdict.agree, verdict.to_string()))
}
