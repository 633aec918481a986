//! What a command tells its caller: results on stdout; warnings, errors and progress on stderr; and the exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::{Error, Result, is_unprintable};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Done = 0,
    Differ = 1,
    Failed = 2,
}

impl Outcome {
    pub fn agreeing(agree: bool) -> Self {
        if agree { Self::Done } else { Self::Differ }
    }
}

/// A closed pipe is no error, because programs such as `head` stop reading early.
pub fn write_stdout(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Error::Output { file: "stdout".into(), cause }),
        _ => Ok(()),
    }
}

pub fn print(result: impl Display) -> Result<()> {
    write_stdout(format!("{result}\n").as_bytes())
}

/// One object on one line. JSON lets some control characters stand raw; they are escaped too.
pub fn json(value: &impl serde::Serialize) -> String {
    let escape = |c: char| if is_unprintable(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    serde_json::to_string(value).unwrap_or_default().chars().map(escape).collect()
}

/// A result as its text, or as JSON if that was asked for.
pub fn text_or_json(result: &(impl Display + serde::Serialize), as_json: bool) -> String {
    if as_json { json(result) } else { result.to_string() }
}

pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn warn(message: impl Display) {
    note(format!("warning: {message}"));
}

pub fn is_stdout(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Prints a result, but on stderr if `output` has taken stdout.
pub fn report(result: impl Display, output: Option<&Path>) -> Result<()> {
    if !output.is_some_and(is_stdout) {
        return print(result);
    }
    note(result);
    Ok(())
}

/// A bar that shows only on a terminal, and clears itself.
pub fn progress_bar(length: u64, what: &str, counter: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{what} [{{bar:30}}] {counter} {{elapsed}}"));
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    ProgressBar::new(length).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}
