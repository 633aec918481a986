//! Errors and warnings, each with its place and cause.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why something could not be done. Its text is a whole message for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or understood.
    #[error("{}: {}", place(file, *line), printable(cause))]
    Input {
        /// The file.
        file: PathBuf,
        /// The line, counted from 1, if the cause has one.
        line: Option<u32>,
        /// What is wrong.
        cause: String,
    },
    /// A file could not be written. Whatever it held before is still there.
    #[error("cannot write {}: {cause}", place(file, None))]
    Output {
        /// The file.
        file: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// A camera, transform, polygon or other value that cannot be used.
    #[error("{}", printable(.0))]
    Invalid(String),
    /// There is no adapter, or it failed.
    #[error("{0}")]
    Gpu(String),
}

impl Error {
    pub(crate) fn in_file(file: &Path, cause: impl fmt::Display) -> Self {
        Self::Input { file: file.into(), line: None, cause: cause.to_string() }
    }

    pub(crate) fn at_line(file: &Path, line: u32, cause: impl fmt::Display) -> Self {
        Self::Input { file: file.into(), line: Some(line), cause: cause.to_string() }
    }
}

/// Returns [`Error::Invalid`] with a formatted message unless the condition holds, so NaN fails a comparison.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::Invalid(format!($($message)+)));
        }
    };
}
pub(crate) use require;

/// Something in a file that was skipped or guessed at.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The file.
    pub file: PathBuf,
    /// The first line where it happened.
    pub line: Option<u32>,
    /// What happened, and what was done about it.
    pub message: String,
    /// How often something of this kind happened.
    pub count: usize,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", place(&self.file, self.line), printable(&self.message))?;
        if self.count > 1 {
            write!(f, " (and {} more like it)", self.count - 1)?;
        }
        Ok(())
    }
}

/// `file:line`, safe to print.
pub(crate) fn place(file: &Path, line: Option<u32>) -> String {
    let file = printable(&file.to_string_lossy());
    line.map_or_else(|| file.clone(), |line| format!("{file}:{line}"))
}

/// Whether a terminal would act on the character, or reorder the text round it.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with control characters spelled out, so that a name from a file cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}
