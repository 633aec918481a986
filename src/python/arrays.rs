//! Arrays cross between the two languages as plain bytes, so the module is not tied to any version of NumPy.

use bytemuck::Pod;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;

use super::errors::exception;
use crate::picture::Picture;

/// The values of a contiguous array. They are copied, because Python's bytes need not be aligned for them.
pub fn values<T: Pod>(bytes: &[u8]) -> Vec<T> {
    bytemuck::pod_collect_to_vec(bytes)
}

/// Bytes that NumPy can take as an array, and write to.
pub fn bytes<'py, T: Pod>(py: Python<'py>, values: &[T]) -> Bound<'py, PyByteArray> {
    PyByteArray::new(py, bytemuck::cast_slice(values))
}

/// A width and a height, and then RGBA bytes, row by row from the top.
#[derive(FromPyObject)]
pub struct Pixels([u32; 2], PyBackedBytes);

impl Pixels {
    pub fn picture(&self) -> PyResult<Picture> {
        Picture::from_pixels(self.0, values(&self.1)).map_err(exception)
    }
}
