//! `pinhole._native`, the half of the Python package that is written in Rust. Users see only the other half, in
//! `python/pinhole`, which turns their arrays into bytes and their keywords into flags.

mod arrays;
mod call;
mod draw;
mod errors;
mod scene;
mod workers;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::draw::{check_golden, encode_png, render, save_png, trace};
    #[pymodule_export]
    use super::scene::NativeScene;
    #[pymodule_export]
    use super::workers::{after_fork_in_child, after_fork_in_parent, before_fork};
    use crate::cli::{self, Invocation, Keyword};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn keywords() -> Vec<Keyword> {
        cli::keywords()
    }

    #[pyfunction]
    fn run_program(py: Python<'_>, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| cli::run_as(Invocation { launcher, arguments }))
    }
}
