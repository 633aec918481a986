//! The `pinhole` program: a file or folder for each command. `program` lists them.

mod adapter;
mod bench;
mod clip;
mod compare;
mod flags;
mod info;
mod install;
mod invocation;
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

#[cfg(test)]
mod tests;
