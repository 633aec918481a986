//! The window.
//!
//! [`session::Session`] is all that the user has chosen, and knows nothing of windows. Keys, the mouse and the panel
//! change it; the canvas draws it when it has changed.

mod app;
mod canvas;
pub(crate) mod command;
mod dialogs;
mod documents;
mod inspector;
mod interface;
mod keys;
mod navigate;
mod panel;
mod pointer;
mod screen;
mod session;
mod watch;

use std::path::PathBuf;
use std::sync::Arc;

use winit::event_loop::EventLoop;

use crate::error::{Error, Result};
use crate::import::Loader;
use crate::render::Backend;
use crate::view::View;

#[derive(Clone)]
pub struct Options {
    /// None is the built-in model.
    pub files: Vec<PathBuf>,
    pub loader: Loader,
    pub view: View,
    pub backend: Backend,
    pub shaders: Option<PathBuf>,
    /// Repeats in the terminal what the window says.
    pub report: fn(&str),
}

/// Makes the event loop run again, from any thread.
type Wake = Arc<dyn Fn() + Send + Sync>;

/// Shows the window until it is closed. Returns false if there is no display to show it on.
pub fn run(options: Options) -> Result<bool> {
    let Ok(event_loop) = EventLoop::new() else { return Ok(false) };
    let proxy = event_loop.create_proxy();
    let mut app = app::App::new(options, Arc::new(move || _ = proxy.send_event(())));
    event_loop.run_app(&mut app).map_err(|cause| Error::Invalid(format!("the window failed: {cause}")))?;
    app.finish().map(|()| true)
}

#[cfg(test)]
mod tests;
