//! How the program was started: as an executable of its own, or inside Python by the package's `pinhole` script.

use std::env;
use std::ffi::OsString;
use std::sync::OnceLock;

static CURRENT: OnceLock<Invocation> = OnceLock::new();

pub struct Invocation {
    /// The words of a command that starts this program. It is empty if the system does not tell.
    pub launcher: Vec<OsString>,
    /// The program's name, and then what it was given.
    pub arguments: Vec<OsString>,
}

impl Invocation {
    pub fn of_process() -> Self {
        let launcher = env::current_exe().into_iter().map(OsString::from).collect();
        Self { launcher, arguments: env::args_os().collect() }
    }

    /// A process runs the program only once, so the first invocation stays.
    pub fn make_current(self) -> &'static Self {
        CURRENT.get_or_init(|| self)
    }

    pub fn current() -> &'static Self {
        CURRENT.get_or_init(Self::of_process)
    }
}
