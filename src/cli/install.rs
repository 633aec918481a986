//! Commands that write out what is built into the program.

use std::path::{Path, PathBuf};

use clap::CommandFactory;

use super::terminal::{print, refusal, write_stdout};
use super::{Outcome, Program};
use crate::error::{Error, Result, place};
use crate::gpu::BUILT_IN_SHADERS;
use crate::import::Loader;
use crate::output::{make_folder, write_whole};
use crate::view::{Background, View};

/// Write the built-in shaders to a folder, as a start for --shaders
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole shaders mine && pinhole --shaders mine")]
pub struct ShadersArgs {
    /// Made if missing. A file that has been edited is never replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn shaders(ShadersArgs { folder }: &ShadersArgs) -> Result<Outcome> {
    for (name, text) in BUILT_IN_SHADERS {
        let path = folder.join(name);
        if path.exists() && crate::input::read_small(&path)? != text.as_bytes() {
            return Err(refusal(&path, "it is there already, with other contents; move it, or name another folder"));
        }
    }
    BUILT_IN_SHADERS.iter().try_for_each(|(name, text)| put(&folder.join(name), text.as_bytes()))?;
    Ok(Outcome::Done)
}

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole completions bash > ~/.local/share/bash-completion/completions/pinhole")]
pub struct CompletionsArgs {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn completions(args: &CompletionsArgs) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Program::command(), "pinhole", &mut script);
    write_stdout(&script).map(|()| Outcome::Done)
}

/// Install a desktop entry, an icon and a thumbnailer for freedesktop.org file managers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole desktop ~/.local/share")]
pub struct DesktopArgs {
    /// The data folder: ~/.local/share for you, or /usr/local/share for everyone
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn desktop(DesktopArgs { folder }: &DesktopArgs) -> Result<Outcome> {
    // A desktop session often lacks Cargo's folder in its PATH, so the entries name this very program.
    let program =
        std::env::current_exe().map_err(|cause| Error::Invalid(format!("cannot find this program: {cause}")))?;
    let exec = format!("Exec={}", exec_argument(&program.to_string_lossy()));
    for (path, text) in [
        ("applications/pinhole.desktop", include_str!("../../assets/desktop/pinhole.desktop")),
        ("thumbnailers/pinhole.thumbnailer", include_str!("../../assets/desktop/pinhole.thumbnailer")),
    ] {
        put(&folder.join(path), text.replace("Exec=pinhole", &exec).as_bytes())?;
    }
    let view = View { size: [256, 256], background: Background::Transparent, ..View::default() };
    let icon = crate::render::render(&Loader::default().built_in()?, &view)?;
    put(&folder.join("icons/hicolor/256x256/apps/pinhole.png"), &icon.to_png()?).map(|()| Outcome::Done)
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

fn put(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().map_or(Ok(()), make_folder)?;
    write_whole(path, bytes)?;
    print(format!("wrote {}", place(path, None)))
}
