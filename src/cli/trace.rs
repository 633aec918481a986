//! `trace`: why a pixel has its colour.

use super::flags::{ModelArgs, values};
use super::terminal::{Outcome, print, text_or_json, warn};
use crate::error::Result;
use crate::render::Backend;
use crate::view::Samples;

/// Follow one pixel through the pipeline
///
/// Lists every fragment at the pixel, visible or hidden, with its file and line, its vertices in each space, its
/// clipping and its lighting. With --backend gpu it also gives the GPU's colour, and why that differs.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole trace teapot.obj --pixel 640,400 --shading gouraud")]
pub struct Args {
    /// 0,0 is top left
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = values::pixel)]
    pixel: [u32; 2],
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let mut view = args.model.view(Samples::One)?;
    let (scene, mut renderer) =
        args.model.load_for(&args.model.files, &mut view, || args.model.renderer(Backend::Cpu))?;
    let trace = renderer.trace(&scene, &view, args.pixel)?;
    renderer.fallback_warning().iter().for_each(warn);
    print(text_or_json(&trace, args.json)).map(|()| Outcome::Done)
}
