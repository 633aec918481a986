//! `bench`: how long a frame takes.

use std::time::Instant;

use super::flags::ModelArgs;
use super::terminal::{Outcome, json, print, warn};
use crate::error::Result;
use crate::limits::FRAMES;
use crate::render::Backend;
use crate::view::Samples;

/// Frames that are drawn first and not timed: they build pipelines, upload geometry or start on its meshlets, and grow
/// buffers.
const WARM_UP: u32 = 4;

/// Time one full orbit of finished frames, after a warm-up
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pinhole bench teapot.obj --frames 120 --backend cpu --size 1920x1080")]
pub struct Args {
    /// Frames in the orbit
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=i64::from(FRAMES)))]
    frames: u32,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let milliseconds = |since: Instant| since.elapsed().as_secs_f64() * 1e3;
    let mut view = args.model.view(Samples::Four)?;
    let start = Instant::now();
    let (scene, mut renderer) =
        args.model.load_for(&args.model.files, &mut view, || args.model.renderer(Backend::Auto))?;
    let load_ms = milliseconds(start);

    let camera = view.steady_camera(&scene, true, false)?;
    let mut times: Vec<f64> = Vec::new();
    for index in 0..WARM_UP + args.frames {
        if index == WARM_UP {
            renderer.finish_preparing();
        }
        let start = Instant::now();
        let degrees = 360.0 * f64::from(index) / f64::from(args.frames);
        view.viewpoint = view.viewpoint.with_camera(camera.orbited(view.viewpoint.up.unit(), degrees));
        renderer.draw_unread(&scene, &view)?;
        times.extend((index >= WARM_UP).then(|| milliseconds(start)));
    }
    renderer.fallback_warning().iter().for_each(warn);
    times.sort_by(f64::total_cmp);
    let median = times[(times.len() - 1) / 2].midpoint(times[times.len() / 2]);
    let p95 = times[(times.len() * 95).div_ceil(100) - 1];

    let (adapter, triangles, frames, [width, height]) = (renderer.adapter(), scene.triangles(), args.frames, view.size);
    print(match args.json {
        true => json(&serde_json::json!({
            "load_ms": load_ms,
            "frame_ms": { "median": median, "p95": p95 },
            "adapter": adapter,
            "frames": frames,
            "triangles": triangles,
        })),
        false => format!(
            "{adapter}\nload   {load_ms:.1} ms for {triangles} triangles\n\
             frame  {median:.2} ms median, {p95:.2} ms p95, over {frames} frames of {width}x{height}"
        ),
    })?;
    Ok(Outcome::Done)
}
