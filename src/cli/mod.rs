//! The `pinhole` program: a file for each command.

mod adapter;
mod bench;
mod clip;
mod compare;
mod facts;
mod flags;
mod info;
mod install;
mod open;
mod outcome;
mod overwrite;
mod program;
mod render;
mod terminal;
mod trace;
mod transform;
mod warnings;

pub use program::run;

#[cfg(test)]
mod tests;
