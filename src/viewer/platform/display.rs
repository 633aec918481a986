//! Connecting to the display, or saying why that cannot be done. Errors are clauses, such as "there is no display".

use winit::error::EventLoopError;
use winit::event_loop::EventLoop;

#[cfg(not(target_os = "linux"))]
pub fn connect() -> Result<EventLoop<()>, String> {
    EventLoop::new().map_err(|error| none_works(&[cause_of(&error)]))
}

/// Connects to Wayland if it answers, and otherwise to X11. winit allows a process only one attempt, and panics if some
/// libraries are missing, so each is checked before winit is asked.
#[cfg(target_os = "linux")]
pub fn connect() -> Result<EventLoop<()>, String> {
    use winit::platform::wayland::EventLoopBuilderExtWayland;
    use winit::platform::x11::EventLoopBuilderExtX11;

    let setting = |name: &str| {
        let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
        Some(format!("{name}={}", crate::error::printable(&value.to_string_lossy())))
    };
    let mut causes: Vec<String> = Vec::new();
    if let Some(setting) = setting("WAYLAND_SOCKET").or_else(|| setting("WAYLAND_DISPLAY")) {
        let failed = |cause: String| format!("{setting}: {cause}");
        match check_wayland() {
            Ok(()) => {
                let built = EventLoop::builder().with_wayland().build();
                return built.map_err(|error| none_works(&[failed(cause_of(&error))]));
            }
            Err(cause) => causes.push(failed(cause)),
        }
    }
    if let Some(setting) = setting("DISPLAY") {
        let build = |()| EventLoop::builder().with_x11().build().map_err(|error| cause_of(&error));
        match check_x11_libraries().and_then(build) {
            Ok(event_loop) => return Ok(event_loop),
            Err(cause) => causes.push(format!("{setting}: {cause}")),
        }
    }
    Err(if causes.is_empty() { "there is no display".into() } else { none_works(&causes) })
}

#[cfg(target_os = "linux")]
fn check_wayland() -> Result<(), String> {
    use wayland_client::{ConnectError, Connection};

    // A socket that was handed down can be connected to only once.
    if std::env::var_os("WAYLAND_SOCKET").is_none() {
        Connection::connect_to_env().map_err(|error| match error {
            ConnectError::NoWaylandLib => cannot_load("libwayland-client.so.0"),
            _ => "no compositor answers".into(),
        })?;
    }
    check_keyboard_library()
}

#[cfg(target_os = "linux")]
fn check_x11_libraries() -> Result<(), String> {
    x11_dl::xlib::Xlib::open().map_err(|_| cannot_load("libX11.so.6"))?;
    x11_dl::xcursor::Xcursor::open().map_err(|_| cannot_load("libXcursor.so.1"))?;
    x11_dl::xlib_xcb::Xlib_xcb::open().map_err(|_| cannot_load("libX11-xcb.so.1"))?;
    x11_dl::xinput2::XInput2::open().map_err(|_| cannot_load("libXi.so.6"))?;
    check_keyboard_library()?;
    xkbcommon_dl::x11::xkbcommon_x11_option().map(drop).ok_or_else(|| cannot_load("libxkbcommon-x11.so.0"))
}

#[cfg(target_os = "linux")]
fn check_keyboard_library() -> Result<(), String> {
    xkbcommon_dl::xkbcommon_option().map(drop).ok_or_else(|| cannot_load("libxkbcommon.so.0"))
}

#[cfg(target_os = "linux")]
fn cannot_load(library: &str) -> String {
    format!("the library {library} cannot be loaded")
}

fn none_works(causes: &[String]) -> String {
    format!("there is no display that works ({})", causes.join("; "))
}

/// winit's message, without the place in its source that it starts with.
fn cause_of(error: &EventLoopError) -> String {
    let message = error.to_string();
    let after_place = message.strip_prefix("os error at ").and_then(|rest| rest.split_once(": "));
    after_place.map_or(&message[..], |(_, cause)| cause).into()
}
