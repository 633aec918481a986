//! The flags that several commands share.

mod look;
mod model;
pub mod values;
mod view;

pub use model::ModelArgs;
#[cfg(any(feature = "python", test))]
pub use view::ViewFlags;
