//! `adapter`: what the GPU is, and how it rasterises.

use super::terminal::{Outcome, print, text_or_json};
use crate::error::Result;
use crate::render::{Backend, Renderer};

/// Print the GPU adapter, and the rasterisation rules measured on it
///
/// `compare` judges the adapter by these rules. WGPU_BACKEND=vulkan, metal, dx12 or gl narrows the choice of adapter.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole adapter --json")]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let adapter = Renderer::new(Backend::Gpu)?.measure_adapter()?;
    print(text_or_json(&adapter, args.json)).map(|()| Outcome::Done)
}
