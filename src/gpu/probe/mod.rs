//! Measures the rules by which an adapter rasterises, with a few tiny draws.
//!
//! `experiments` has a function for each rule, and `drawing` draws what they ask for.

mod drawing;
mod experiments;

#[cfg(test)]
pub use drawing::source;
pub use experiments::{keeps_bindings_apart, measure};

#[cfg(test)]
mod tests;
