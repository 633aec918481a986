//! The commands, and which one is run.

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use super::flags::ModelArgs;
use super::invocation::Invocation;
use super::terminal::Outcome;
use super::{adapter, bench, clip, compare, info, install, open, render, terminal, trace, transform};
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  pinhole teapot.obj                                   open the viewer
  pinhole render teapot.obj -o teapot.png --shading toon
  pinhole render fox.glb -o run.png --animation 30
  pinhole info part.stl                                size, area and volume
  pinhole render models/ -o thumbnails --size 256x256
  pinhole render teapot.obj --reference golden.png     a screenshot test
  pinhole compare teapot.obj -o both.png               GPU against CPU, pixel by pixel
  pinhole trace teapot.obj --pixel 640,400             why has this pixel its colour?

Exit status: 0 done or the pictures agree, 1 they differ, 2 any error.";

/// A real-time viewer for OBJ, STL, PLY, glTF, 3MF and FBX that draws each frame on the GPU and on the CPU, and shows why a pixel has its colour.
///
/// With no command it opens the files together in a window, or a built-in model if there are none. With no display it
/// draws the same view to a new PNG.
#[derive(Parser)]
#[command(name = "pinhole", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, max_term_width = 120)]
pub struct Program {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    pub model: ModelArgs,
}

#[derive(Subcommand)]
enum Command {
    Render(render::Args),
    Compare(compare::Args),
    Info(info::Args),
    Trace(trace::Args),
    Clip(clip::Args),
    Transform(transform::Args),
    Bench(bench::Args),
    Adapter(adapter::Args),
    Shaders(install::ShadersArgs),
    Completions(install::CompletionsArgs),
    Desktop(install::DesktopArgs),
}

/// Runs the program on the process's arguments.
pub fn run() -> ExitCode {
    ExitCode::from(run_as(Invocation::of_process()))
}

/// Runs the program, and returns its exit status.
pub fn run_as(invocation: Invocation) -> u8 {
    let invocation = invocation.make_current();
    let program = Program::parse_from(&invocation.arguments);
    handle_signals();
    #[cfg(unix)]
    super::restart::allow_restart();
    let outcome = program.run().unwrap_or_else(|error| {
        terminal::note(format!("error: {error}"));
        Outcome::Failed
    });
    outcome as u8
}

impl Program {
    fn run(self) -> Result<Outcome> {
        match self.command {
            None => open::run(&self.model),
            Some(Command::Render(args)) => render::run(&args),
            Some(Command::Compare(args)) => compare::run(&args),
            Some(Command::Info(args)) => info::run(&args),
            Some(Command::Trace(args)) => trace::run(&args),
            Some(Command::Clip(args)) => clip::run(&args),
            Some(Command::Transform(args)) => transform::run(&args),
            Some(Command::Bench(args)) => bench::run(&args),
            Some(Command::Adapter(args)) => adapter::run(&args),
            Some(Command::Shaders(args)) => install::shaders(&args),
            Some(Command::Completions(args)) => install::completions(&args, Self::command()),
            Some(Command::Desktop(args)) => install::desktop(&args),
        }
    }
}

/// Keeps a signal from leaving a temporary file behind. If a handler cannot be set, outputs are still whole.
fn handle_signals() {
    let _ = ctrlc::set_handler(|| crate::output::exit_between_writes(130));
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGTERM, SIGXFSZ};
        // Once SIGXFSZ is caught, a write past the file size limit fails instead of killing the process.
        if let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGTERM, SIGXFSZ]) {
            std::thread::spawn(move || {
                if signals.forever().any(|signal| signal == SIGTERM) {
                    crate::output::exit_between_writes(128 + SIGTERM);
                }
            });
        }
    }
}
