//! Results to stdout; warnings, errors and progress to stderr.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::{Error, Result, is_unprintable, require};
use crate::import::folder::MODEL_EXTENSIONS;
use crate::output::write_whole;

/// A reader that has had enough, as `head` has, is no error.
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

/// Writes a PNG to a file, or for `-` to stdout. It never replaces one of `sources`.
pub fn write_png(path: &Path, bytes: &[u8], sources: &[std::path::PathBuf]) -> Result<()> {
    if is_stdout(path) {
        require!(!io::stdout().is_terminal(), "a PNG would garble this terminal; redirect stdout, or name a file");
        return write_stdout(bytes);
    }
    check_overwrite(path, sources)?;
    write_whole(path, bytes)
}

/// Writes an SVG to a file, or for `-` to stdout.
pub fn write_svg(path: &Path, svg: &str) -> Result<()> {
    require!(!promises_other_than("svg", path), "the stages are drawn as SVG; name it .svg");
    if is_stdout(path) { write_stdout(svg.as_bytes()) } else { write_whole(path, svg.as_bytes()) }
}

/// The error for a file that the program will not write.
pub fn refusal(path: &Path, why: &str) -> Error {
    Error::Output { file: path.into(), cause: io::Error::other(why) }
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Refuses a name that promises another format, or that is one of the files being drawn.
pub fn check_overwrite(path: &Path, sources: &[std::path::PathBuf]) -> Result<()> {
    let refuse = |why: &str| Err(refusal(path, why));
    if sources.iter().any(|source| is_same_file(path, source)) {
        return refuse("it is one of the model's own files");
    }
    if promises_other_than("png", path) { refuse("pictures are written as PNG; name it .png") } else { Ok(()) }
}

/// Whether the name is that of another kind of picture, or of a model or one of its files.
fn promises_other_than(format: &str, path: &Path) -> bool {
    const PICTURES: [&str; 13] =
        ["png", "svg", "jpg", "jpeg", "gif", "bmp", "tga", "tif", "tiff", "webp", "exr", "dds", "mp4"];
    const BESIDE_MODELS: [&str; 4] = ["mtl", "toml", "bin", "gz"];
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    extension != format && [&PICTURES[..], &MODEL_EXTENSIONS, &BESIDE_MODELS].concat().contains(&extension.as_str())
}

/// A bar that shows only on a terminal, and clears itself.
pub fn progress_bar(length: u64, what: &str, counter: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{what} [{{bar:30}}] {counter} {{elapsed}}"));
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    ProgressBar::new(length).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}
