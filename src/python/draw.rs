//! Pictures and traces for Python, and what it can do with a picture.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use super::arrays::{Pixels, bytes};
use super::call::Call;
use super::errors::exception;
use super::scene::NativeScene;
use super::workers::{self, Renderers};
use crate::cli::{ModelArgs, Sheet, warning_if_empty, warnings};
use crate::error::{Result, require};
use crate::math::Intrinsics;
use crate::picture::{Golden, Picture};
use crate::render::{Backend, LayerFormat, Layers, Renderer, stray_warning};
use crate::scene::Scene;
use crate::view::{Matrices, Samples, View};

/// A scene with the view and the renderer that the flags ask for.
struct Setup<'a> {
    scene: &'a Scene,
    view: View,
    renderer: &'a mut Renderer,
}

impl<'a> Setup<'a> {
    /// `samples` is the default of the program's command that does the same job.
    fn new(scene: &'a Scene, args: &ModelArgs, samples: Samples, renderers: &'a mut Renderers) -> Result<Self> {
        let ModelArgs { flags, backend, shaders, .. } = args;
        let mut view = flags.view(samples)?;
        view.viewpoint.up = flags.up_for(scene);
        let is_on_cpu = matches!(backend, Some(Backend::Cpu | Backend::Reference));
        require!(shaders.is_none() || !is_on_cpu, "only the GPU runs --shaders; leave --backend out");
        let backend = if shaders.is_some() { Backend::Gpu } else { backend.unwrap_or(Backend::Cpu) };
        Ok(Self { scene, view, renderer: renderers.get(backend, shaders.clone())? })
    }

    /// The scene's own warnings are left out, because they were given when it was made.
    fn warnings(&self) -> Vec<String> {
        let of_view = warnings(self.scene, &self.view).into_iter().skip(self.scene.warnings().len());
        of_view
            .chain(self.renderer.shader_warning_for(self.scene, &self.view))
            .chain(self.renderer.fallback_warning())
            .collect()
    }
}

/// A picture with its layers, and the camera of each view in it.
struct Finished {
    picture: Picture,
    layers: Layers,
    cameras: Vec<Matrices>,
}

/// The same, as `shot_of` in `python/pinhole/_draw.py` takes it.
#[derive(IntoPyObject)]
pub struct Drawn<'py> {
    size: [u32; 2],
    color: Bound<'py, PyByteArray>,
    depth: Option<Bound<'py, PyByteArray>>,
    normal: Option<Bound<'py, PyByteArray>>,
    face: Option<Bound<'py, PyByteArray>>,
    object: Option<Bound<'py, PyByteArray>>,
    intrinsics: Option<[[f64; 3]; 3]>,
    extrinsics: Vec<[[f64; 4]; 4]>,
}

impl<'py> Drawn<'py> {
    fn new(py: Python<'py>, Finished { picture, layers, cameras }: Finished) -> Self {
        let rows = |camera: &Matrices| camera.extrinsics.camera_from_world().transpose().to_cols_array_2d();
        Self {
            size: picture.size(),
            color: bytes(py, picture.pixels()),
            depth: layers.depth.map(|values| bytes(py, &values)),
            normal: layers.normal.map(|values| bytes(py, &values)),
            face: layers.face.map(|values| bytes(py, &values)),
            object: layers.object.map(|values| bytes(py, &values)),
            intrinsics: layers.matrices.intrinsics.map(Intrinsics::rows),
            extrinsics: cameras.iter().map(rows).collect(),
        }
    }
}

/// Returns a picture for each view that the flags ask for, or one sheet of them all; and the warnings.
#[pyfunction]
pub fn render<'py>(
    py: Python<'py>,
    scene: &NativeScene,
    flags: Vec<OsString>,
    as_sheet: bool,
) -> PyResult<(Vec<Drawn<'py>>, Vec<String>)> {
    let (scene, call) = (scene.0.clone(), Call::of(&flags).map_err(exception)?);
    let is_interrupted = Arc::new(AtomicBool::new(false));
    let must_stop = is_interrupted.clone();
    let job = move |renderers: &mut Renderers| {
        let setup = Setup::new(&scene, &call.model, Samples::Four, renderers)?;
        let (views, mut warning) = match &call.views {
            Some(views) => (setup.view.all_round(&scene, views)?, stray_warning(&scene, &setup.view)?),
            None => (vec![setup.view.clone()], None),
        };
        let mut sheet = as_sheet.then(|| Sheet::new(views.len() as u32, &views[0])).transpose()?;
        let (mut finished, mut cameras) = (Vec::new(), Vec::new());
        for view in &views {
            require!(!must_stop.load(Relaxed), "interrupted");
            let (picture, layers) = setup.renderer.render_with_layers(&scene, view, &call.layers)?;
            if warning.is_none() {
                warning = warning_if_empty(&picture, &scene, view)?;
            }
            cameras.push(layers.matrices);
            match &mut sheet {
                Some(sheet) => sheet.add(&picture, &layers),
                None => finished.push(Finished { picture, cameras: std::mem::take(&mut cameras), layers }),
            }
        }
        if let Some(sheet) = sheet {
            let (picture, layers, _) = sheet.finish(LayerFormat::default())?;
            finished.push(Finished { picture, layers, cameras });
        }
        Ok((finished, setup.warnings().into_iter().chain(warning).collect()))
    };
    let (finished, warnings) = workers::run(py, job).inspect_err(|_| is_interrupted.store(true, Relaxed))?;
    Ok((finished.into_iter().map(|each| Drawn::new(py, each)).collect(), warnings))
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
        let setup = Setup::new(&scene, &Call::of(&flags)?.model, Samples::One, renderers)?;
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
