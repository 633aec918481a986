use super::outcome::Outcome;
use super::terminal::{json, print};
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
    print(if args.json { json(&adapter) } else { adapter.to_string() }).map(|()| Outcome::Done)
}
