//! Turning keys, the mouse and the trackpad into changes to the session.

pub mod keys;
pub mod pointer;
