//! The window.
//!
//! Each folder uses only those before it:
//!
//! - `platform` talks to the system: the display, the window's surface, threads, and changes to files.
//! - `session` is all that the user has chosen. It is tested without a window.
//! - `input` turns keys and the mouse into changes to the session.
//! - `drawing` makes the session's pictures, on other threads.
//! - `ui` shows the session: its picture, the panel, and the rest.
//!
//! `app` is the event loop that joins them. Its thread only lays out and presents the window. Whatever takes longer
//! with a larger model, or waits for a disk, is a `Task` on another thread.

mod app;
mod drawing;
mod input;
mod platform;
pub(crate) mod session;
mod ui;

pub use app::run;
pub use session::Options;

#[cfg(test)]
mod tests;
