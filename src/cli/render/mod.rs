//! `render`: pictures of one scene, or of a batch of them.

mod batch;
mod job;
mod run;

pub use job::Args;
pub use run::run;
