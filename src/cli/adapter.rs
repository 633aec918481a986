use super::Outcome;
use super::terminal::{json, print};
use crate::error::Result;
use crate::render::{Backend, Renderer};

/// Print the GPU adapter
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole adapter --json")]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let adapter = Renderer::new(Backend::Gpu)?.adapter();
    print(if args.json { json(&serde_json::json!({ "adapter": adapter })) } else { adapter }).map(|()| Outcome::Done)
}
