//! The window.
//!
//! Each folder uses only those before it:
//!
//! - `platform` talks to the system: the display, the window's surface, and changes to files.
//! - `session` is all that the user has chosen. It is tested without a window.
//! - `input` turns keys and the mouse into changes to the session.
//! - `ui` shows the session: its picture, the panel, and the rest.
//!
//! `app` is the event loop that joins them.

mod app;
mod input;
mod platform;
pub(crate) mod session;
mod ui;

pub use app::run;
pub use session::Options;

#[cfg(test)]
mod tests;
