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
    flags::ModelArgs,
    invocation::Invocation,
    keywords::{Keyword, keywords, parse_flags},
    program::run_as,
    warnings::{warning_if_empty, warnings},
};

#[cfg(test)]
mod tests;
