//! All that the user has chosen, and the files on show. Nothing here needs a window.

mod actions;
mod animation;
mod backends;
mod background;
mod camera;
mod choices;
pub mod command;
mod documents;
mod faster;
mod loads;
mod looks;
mod mode;
pub mod navigate;
mod options;
pub mod playback;
pub mod ruler;
mod state;

pub use actions::Action;
pub use documents::{Documents, Summary, name_of};
pub use mode::Mode;
pub use options::Options;
pub use state::{CameraKey, ModelKey, Purpose, Session};
