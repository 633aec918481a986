//! `render`: pictures of one scene, or of a batch of them.

mod batch;
mod draw;
mod files;
mod job;
mod run;
mod sheet;
mod transforms;

pub use job::Args;
pub use run::run;
#[cfg(feature = "python")]
pub use sheet::Sheet;
