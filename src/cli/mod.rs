//! The `pinhole` program: a file or folder for each command. `program` lists them.

mod adapter;
mod bench;
mod clip;
mod compare;
mod flags;
mod info;
mod install;
mod invocation;
#[cfg(any(feature = "python", test))]
mod keywords;
mod open;
mod overwrite;
mod program;
mod render;
#[cfg(unix)]
mod restart;
mod terminal;
mod trace;
mod transform;
mod warnings;

pub use program::run;
#[cfg(feature = "python")]
pub use {
    flags::{ModelArgs, values},
    invocation::Invocation,
    keywords::{Keyword, keywords},
    program::run_as,
    render::Sheet,
    warnings::{warning_if_empty, warnings},
};

#[cfg(test)]
mod tests;
