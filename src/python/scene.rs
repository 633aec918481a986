//! The ways for Python to make a scene.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use glam::DMat4;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::arrays::{Pixels, values};
use super::call::Call;
use super::errors::exception;
use super::workers;
use crate::error::Result;
use crate::import::Loader;
use crate::scene::{MeshBuilder, MeshMaterial, Scene, bounds_of};
use crate::view::View;

#[pyclass(frozen, name = "Scene", module = "pinhole._native")]
pub struct NativeScene(pub Arc<Scene>);

/// The fields of `Arrays` in `python/pinhole/_arrays.py`, which has checked their shapes.
#[derive(FromPyObject)]
struct Arrays {
    vertices: PyBackedBytes,
    faces: PyBackedBytes,
    corners_per_face: usize,
    normals: Option<PyBackedBytes>,
    uvs: Option<PyBackedBytes>,
    colors: Option<PyBackedBytes>,
    texture: Option<Pixels>,
    crease_angle: Option<f32>,
    keep_winding: bool,
}

impl Arrays {
    fn builder(&self) -> PyResult<MeshBuilder> {
        let mut mesh = MeshBuilder::new(values::<[f64; 3]>(&self.vertices));
        if let Some(normals) = &self.normals {
            mesh = mesh.normals(values(normals));
        }
        if let Some(uvs) = &self.uvs {
            mesh = mesh.uvs(values(uvs));
        }
        if let Some(colors) = &self.colors {
            mesh = mesh.colors(values(colors));
        }
        if let Some(texture) = &self.texture {
            mesh = mesh.material(MeshMaterial::white().texture(texture.picture()?));
        }
        if let Some(degrees) = self.crease_angle {
            mesh = mesh.crease_angle(degrees);
        }
        if self.keep_winding {
            mesh = mesh.keep_winding();
        }
        Ok(match self.corners_per_face {
            0 | 1 => mesh.points(values(&self.faces)),
            2 => mesh.segments(values(&self.faces)),
            3 => mesh.triangles(values(&self.faces)),
            count => values(&self.faces).chunks(count).fold(mesh, |mesh, face: &[u32]| mesh.polygon(face.to_vec())),
        })
    }
}

impl NativeScene {
    fn make(py: Python<'_>, job: impl FnOnce() -> Result<Scene> + Send + 'static) -> PyResult<Self> {
        workers::run(py, |_| job()).map(|scene: Scene| Self(Arc::new(scene)))
    }

    fn load(
        py: Python<'_>,
        flags: &[OsString],
        job: impl FnOnce(Loader) -> Result<Scene> + Send + 'static,
    ) -> PyResult<Self> {
        let loader = Call::of(flags).map_err(exception)?.model.loader();
        let progress = loader.progress.clone();
        // After Ctrl-C the load would otherwise go on reading.
        Self::make(py, || workers::with_one_more_thread(|| job(loader))).inspect_err(|_| progress.cancel())
    }
}

#[pymethods]
impl NativeScene {
    #[staticmethod]
    fn open(py: Python<'_>, files: Vec<PathBuf>, flags: Vec<OsString>) -> PyResult<Self> {
        Self::load(py, &flags, move |loader: Loader| loader.open(&files))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, name: PathBuf, data: PyBackedBytes, flags: Vec<OsString>) -> PyResult<Self> {
        Self::load(py, &flags, move |loader: Loader| loader.open_bytes(name, &data))
    }

    #[staticmethod]
    fn from_arrays(py: Python<'_>, arrays: Arrays) -> PyResult<Self> {
        let builder = py.detach(|| arrays.builder())?;
        Self::make(py, || builder.build())
    }

    /// Each part has a name, a scene, and the rows of its model matrix.
    #[staticmethod]
    fn combine(py: Python<'_>, parts: Vec<(String, Py<Self>, [[f64; 4]; 4])>) -> PyResult<Self> {
        let part = |(name, scene, rows): (String, Py<Self>, [[f64; 4]; 4])| {
            (name, Scene::clone(&scene.get().0), DMat4::from_cols_array_2d(&rows).transpose())
        };
        let parts: Vec<(String, Scene, DMat4)> = parts.into_iter().map(part).collect();
        Self::make(py, move || Scene::combine(&parts))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    fn sources(&self) -> Vec<OsString> {
        self.0.sources().iter().map(OsString::from).collect()
    }

    fn objects(&self) -> Vec<&str> {
        self.0.objects()
    }

    fn triangles(&self) -> u64 {
        self.0.triangles()
    }

    fn bounds(&self, py: Python<'_>) -> PyResult<[[f64; 3]; 2]> {
        let scene = self.0.clone();
        let bounds = workers::run(py, move |_| Ok(bounds_of(&View::default().instances(&scene, &BTreeSet::new())?)))?;
        Ok([bounds.min.to_array(), bounds.max.to_array()])
    }
}
