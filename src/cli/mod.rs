//! The `pinhole` program: a file for each command.

mod adapter;
mod batch;
mod bench;
mod clip;
mod compare;
mod facts;
mod info;
mod install;
mod job;
mod model;
mod open;
mod outcome;
mod program;
mod render;
mod terminal;
mod trace;
mod transform;
mod values;
mod view_flags;
mod warnings;
mod worn;

pub use program::run;

#[cfg(test)]
mod tests;
