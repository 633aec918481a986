//! The crate's errors as Python's own exceptions.

use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};

use crate::error::Error;

/// `OSError` makes itself a `FileNotFoundError`, a `PermissionError` and so on, by the system's number for the cause.
pub fn exception(error: Error) -> PyErr {
    let (file, cause) = match &error {
        Error::Input { file, cause, .. } => (file, cause.clone()),
        Error::Output { file, cause } => (file, cause.to_string()),
        Error::Invalid(_) => return PyValueError::new_err(error.to_string()),
        Error::Gpu(_) => return PyRuntimeError::new_err(error.to_string()),
    };
    match split_system_number(&cause) {
        // The last argument is the number as Windows means it. Other systems ignore that one.
        Some((cause, number)) => PyOSError::new_err((number, cause.to_owned(), file.clone().into_os_string(), number)),
        None if matches!(error, Error::Output { .. }) => PyOSError::new_err(error.to_string()),
        None => PyValueError::new_err(error.to_string()),
    }
}

/// An input's cause is kept only as text, which ends as `(os error 2)` does if it came from the system.
fn split_system_number(cause: &str) -> Option<(&str, i32)> {
    let (cause, number) = cause.strip_suffix(')')?.rsplit_once(" (os error ")?;
    Some((cause, number.parse().ok()?))
}
