//! Starting the program again, for an OpenGL driver that needs a variable set. A program that has threads cannot safely
//! change its own environment.

use std::env;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::gpu::{RESTART, WORKAROUND};
use crate::input::is_stdin;

/// Every command opens its adapter before it writes anything, so a restart loses nothing but what stdin has given.
pub fn allow_restart() {
    let arguments: Vec<OsString> = env::args_os().collect();
    let names_stdin =
        |[before, word]: &[OsString; 2]| is_stdin(word.as_ref()) && before != "-o" && before != "--output";
    if !arguments.array_windows().any(names_stdin) {
        RESTART.get_or_init(|| restart);
    }
}

fn restart() {
    let (variable, value) = WORKAROUND;
    let given = env::var(variable).unwrap_or_default();
    if given.contains(value) {
        return;
    }
    if let Ok(program) = env::current_exe() {
        // This returns only if it fails, and then the adapter is refused.
        let _ = Command::new(program).args(env::args_os().skip(1)).env(variable, format!("{given} {value}")).exec();
    }
}
