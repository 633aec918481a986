//! `compare`: the GPU's picture against the CPU's.

use std::path::PathBuf;

use super::flags::ModelArgs;
use super::overwrite::write_png;
use super::terminal::{Outcome, report, text_or_json, warn};
use super::warnings::warning_if_empty;
use crate::error::Result;
use crate::picture::{Picture, check_size};
use crate::view::Samples;

/// Draw on both back ends and judge the difference, pixel by pixel
///
/// A pixel differs when a channel is off by more than 2. It is explained only if the CPU pipeline gives the GPU's colour
/// under a tiny nudge. Any unexplained pixel, or more than 1% explained, is a disagreement: exit status 1.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole compare teapot.obj --shaders my-shaders -o both.png")]
pub struct Args {
    /// Write the GPU's picture, the CPU's and their difference, side by side
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let mut view = args.model.view(Samples::One)?;
    if args.output.is_some() {
        check_size([3 * view.size[0] * view.layout.panes(), view.size[1]])?;
    }
    let (scene, mut renderer) = args.model.load_for(&args.model.files, &mut view, || args.model.gpu_renderer())?;
    let comparison = renderer.compare(&scene, &view)?;
    warning_if_empty(&comparison.cpu, &scene, &view)?.iter().for_each(warn);
    let (outcome, text) = (Outcome::agreeing(comparison.agree), text_or_json(&comparison, args.json));
    if let Some(output) = &args.output {
        let all = Picture::side_by_side(vec![comparison.gpu, comparison.cpu, comparison.difference]);
        write_png(output, &all.to_png()?, scene.sources())?;
    }
    report(text, args.output.as_deref()).map(|()| outcome)
}
