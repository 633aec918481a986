//! All that the user has chosen, and the files on show. Nothing here needs a window.

mod background;
mod choices;
pub mod command;
mod documents;
mod faster;
mod mode;
pub mod navigate;
mod options;
pub mod playback;
pub mod ruler;
mod state;

pub use documents::{Documents, Summary, name_of};
pub use mode::Mode;
pub use options::Options;
pub use state::{Action, CameraKey, ModelKey, Purpose, Session};
