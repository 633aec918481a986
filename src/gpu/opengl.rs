//! A fault of wgpu 30 on some OpenGL drivers before 4.2, and the way round it.
//!
//! If the driver has compute shaders, wgpu expects each shader to state its bindings. But GLSL can do that only from
//! 4.20, so every uniform is read from the first binding, and the picture is blank with no error. Mesa can be told to
//! hide its compute shaders, and wgpu then sets the bindings itself.

use std::sync::OnceLock;

use super::device::Gpu;
use super::probe::keeps_bindings_apart;
use crate::error::{Error, Result};

/// An environment variable, and what it must hold before the driver starts.
pub const WORKAROUND: (&str, &str) = ("MESA_EXTENSION_OVERRIDE", "-GL_ARB_compute_shader");

/// A program may set this to a function that starts it again with [`WORKAROUND`], and returns only if it cannot.
pub static RESTART: OnceLock<fn()> = OnceLock::new();

/// Fails if the device has the fault.
pub fn check_bindings(gpu: &Gpu) -> Result<()> {
    if !gpu.is_opengl() || keeps_bindings_apart(gpu)? {
        return Ok(());
    }
    if let Some(restart) = RESTART.get() {
        restart();
    }
    let (name, (variable, value)) = (gpu.name(), WORKAROUND);
    Err(Error::Gpu(format!("wgpu cannot bind uniforms on {name}; with a Mesa driver, set {variable}={value}")))
}
