//! The flags that several commands share.

mod model;
pub mod values;
mod view;

pub use model::ModelArgs;
