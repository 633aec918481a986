//! Commands that write out what is built into the program.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::invocation::Invocation;
use super::overwrite::{is_same_file, refusal};
use super::terminal::{Outcome, print, warn, write_stdout};
use crate::error::{Result, place, require};
use crate::gpu::built_in_shaders;
use crate::import::Loader;
use crate::input::read_small;
use crate::output::{make_folder, write_whole};
use crate::view::{Background, View};

const ENTRY: &str = include_str!("../../assets/desktop/pinhole.desktop");
const THUMBNAILER: &str = include_str!("../../assets/desktop/pinhole.thumbnailer");
/// Defines each file type that the two entries name. Empty lines separate the definitions.
const MIME_TYPES: &str = include_str!("../../assets/desktop/pinhole.xml");

/// Write the built-in shaders to a folder, as a start for --shaders
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole shaders mine && pinhole --shaders mine")]
pub struct ShadersArgs {
    /// Made if missing. A file that has been edited is never replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn shaders(ShadersArgs { folder }: &ShadersArgs) -> Result<Outcome> {
    for (name, text) in built_in_shaders() {
        let path = folder.join(name);
        if path.exists() && read_small(&path)? != text.as_bytes() {
            return Err(refusal(&path, "it is there already, with other contents; move it, or name another folder"));
        }
    }
    built_in_shaders().try_for_each(|(name, text)| write_and_report(&folder.join(name), text.as_bytes()))?;
    Ok(Outcome::Done)
}

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole completions bash > ~/.local/share/bash-completion/completions/pinhole")]
pub struct CompletionsArgs {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn completions(args: &CompletionsArgs, mut program: clap::Command) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "pinhole", &mut script);
    write_stdout(&script).map(|()| Outcome::Done)
}

/// Install a desktop entry, an icon, a thumbnailer and file types for freedesktop.org file managers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole desktop ~/.local/share")]
pub struct DesktopArgs {
    /// The data folder: ~/.local/share for you, or /usr/local/share for everyone
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn desktop(DesktopArgs { folder }: &DesktopArgs) -> Result<Outcome> {
    // A desktop session often lacks Cargo's folder in its PATH, so the entries name this very program.
    let launcher = &Invocation::current().launcher;
    require!(!launcher.is_empty(), "the system does not say where this program is");
    let words: Vec<String> = launcher.iter().map(|word| exec_argument(&word.to_string_lossy())).collect();
    let exec = format!("Exec={}", words.join(" "));
    for (path, text) in [("applications/pinhole.desktop", ENTRY), ("thumbnailers/pinhole.thumbnailer", THUMBNAILER)] {
        write_and_report(&folder.join(path), text.replace("Exec=pinhole", &exec).as_bytes())?;
    }
    let view = View { size: [256, 256], background: Background::Transparent, ..View::default() };
    let icon = crate::render::render(&Loader::default().built_in()?, &view)?;
    write_and_report(&folder.join("icons/hicolor/256x256/apps/pinhole.png"), &icon.to_png()?)?;
    list_as_handler(&folder.join("applications/mimeinfo.cache"))?;
    register_types(&folder.join("mime")).map(|()| Outcome::Done)
}

/// Adds the entry to the index in which GIO looks up who opens a type. `update-desktop-database` would do the same,
/// but is often not installed.
fn list_as_handler(index: &Path) -> Result<()> {
    let old = if index.exists() { read_small(index)? } else { Vec::new() };
    let mut lines: Vec<String> = String::from_utf8_lossy(&old).lines().map(String::from).collect();
    if lines.is_empty() {
        lines.push("[MIME Cache]".into());
    }
    let types =
        ENTRY.lines().filter_map(|line| line.strip_prefix("MimeType=")).flat_map(|list| list.split_terminator(';'));
    for key in types.map(|name| format!("{name}=")) {
        match lines.iter_mut().find(|line| line.starts_with(&key)) {
            Some(line) if line.split(['=', ';']).any(|handler| handler == "pinhole.desktop") => {}
            Some(line) if line.ends_with(['=', ';']) => *line += "pinhole.desktop;",
            Some(line) => *line += ";pinhole.desktop;",
            None => lines.push(key + "pinhole.desktop;"),
        }
    }
    write_and_report(index, (lines.join("\n") + "\n").as_bytes())
}

/// Defines only the types that the system lacks, since ours would hide its translated names.
fn register_types(database: &Path) -> Result<()> {
    let known = types_known_outside(database);
    let is_known =
        |definition: &str| known.iter().any(|name| definition.contains(&format!("<mime-type type=\"{name}\"")));
    let lacking: Vec<&str> = MIME_TYPES.split("\n\n").filter(|definition| !is_known(definition)).collect();
    write_and_report(&database.join("packages/pinhole.xml"), lacking.join("\n\n").as_bytes())?;

    let updated = Command::new("update-mime-database").arg(Path::new(".").join(database)).stdin(Stdio::null()).output();
    let cause = match updated {
        Ok(output) if output.status.success() => return Ok(()),
        Ok(output) => crate::error::printable(String::from_utf8_lossy(&output.stderr).trim()),
        Err(cause) => cause.to_string(),
    };
    warn(format!(
        "PLY and compressed models will not be recognised until `update-mime-database {}`, from shared-mime-info, has run: {cause}",
        place(database, None)
    ));
    Ok(())
}

/// The types in the system's other databases.
fn types_known_outside(database: &Path) -> Vec<String> {
    let folders = std::env::var_os("XDG_DATA_DIRS").filter(|folders| !folders.is_empty());
    let folders = folders.unwrap_or_else(|| "/usr/local/share:/usr/share".into());
    let others = std::env::split_paths(&folders).map(|folder| folder.join("mime"));
    let lists =
        others.filter(|other| !is_same_file(other, database)).filter_map(|other| read_small(&other.join("types")).ok());
    lists.flat_map(|list| String::from_utf8_lossy(&list).lines().map(String::from).collect::<Vec<String>>()).collect()
}

/// Quoted as the Desktop Entry Specification asks, where it needs to be.
fn exec_argument(text: &str) -> String {
    if text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        return text.into();
    }
    let escape = |c: char| match c {
        '"' | '`' | '$' => format!("\\\\{c}"),
        '\\' => "\\".repeat(4),
        '%' => "%%".into(),
        '\n' => "\\n".into(),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn write_and_report(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().map_or(Ok(()), make_folder)?;
    write_whole(path, bytes)?;
    print(format!("wrote {}", place(path, None)))
}
