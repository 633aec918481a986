//! Starting the program again, for an OpenGL driver that needs a variable set. A program that has threads cannot safely
//! change its own environment.

use std::env;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::Command;

use super::invocation::Invocation;
use crate::gpu::{RESTART, WORKAROUND};
use crate::input::is_stdin;

/// Every command opens its adapter before it writes anything, so a restart loses nothing but what stdin has given.
pub fn allow_restart() {
    let arguments = &Invocation::current().arguments;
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
    let Invocation { launcher, arguments } = Invocation::current();
    if let [program, leading @ ..] = &launcher[..] {
        let words = leading.iter().chain(arguments.iter().skip(1));
        // This returns only if it fails, and then the adapter is refused.
        let _ = Command::new(program).args(words).env(variable, format!("{given} {value}")).exec();
    }
}
