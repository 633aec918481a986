//! `info`: what a scene holds, and the matrices of a view.

use serde_json::{Value, json};

use super::facts::Facts;
use super::flags::ModelArgs;
use super::outcome::Outcome;
use super::terminal;
use super::warnings::warnings;
use crate::error::Result;
use crate::math::Window;
use crate::render::{matrix_text, numbers_text};
use crate::view::{Matrices, Samples, View};

/// Print counts, bounds, area, volume, materials, animations and warnings; with view flags, the three matrices
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  pinhole info teapot.obj --vrp 0,0,0 --vpn 1,1,1 --vup 0,1,0 --focal 5 --window -2,2,-1,1"
)]
pub struct Args {
    /// Print the matrices even for the default view
    #[arg(long)]
    matrices: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let mut view = args.model.flags.view(Samples::Four)?;
    args.model.require_model()?;
    let scene = args.model.load(&args.model.files)?;
    let shows_matrices = args.matrices || view != View::default();
    view.viewpoint.up = args.model.flags.up_for(&scene);
    let (facts, matrices) = (Facts::of(&scene, &view, warnings(&scene, &view))?, view.matrices(&scene)?);
    facts.warnings.iter().for_each(terminal::warn);
    let text = if args.json {
        terminal::json(&with_camera(facts.to_json(), &matrices)?)
    } else if shows_matrices {
        facts.to_text() + "\n\n" + &camera_text(&matrices)?
    } else {
        facts.to_text()
    };
    terminal::print(text).map(|()| Outcome::Done)
}

fn camera_text(Matrices { modelview, projection, normal, camera, near, far }: &Matrices) -> Result<String> {
    let axes = camera.axes()?;
    let vectors =
        [("VRP", camera.vrp), ("eye", camera.eye()), ("u", axes.x_axis), ("v", axes.y_axis), ("n", axes.z_axis)];
    let mut rows: Vec<String> =
        vectors.map(|(name, vector)| format!("{name:9}{}", numbers_text(&vector.to_array()))).into();
    rows.push(format!("focal    {}", numbers_text(&[camera.focal])));
    rows.push(format!("window   {}", numbers_text(&<[f64; 4]>::from(camera.window))));
    rows.push(format!("near, far{}", numbers_text(&[*near, *far])));
    rows.push(format!("\nmodelview\n{}", matrix_text(&modelview.transpose().to_cols_array())));
    rows.push(format!("\nprojection\n{}", matrix_text(&projection.transpose().to_cols_array())));
    rows.push(format!("\nnormal matrix\n{}", matrix_text(&normal.transpose().to_cols_array())));
    Ok(rows.join("\n"))
}

fn with_camera(mut fields: Value, matrices: &Matrices) -> Result<Value> {
    let (camera, axes) = (matrices.camera, matrices.camera.axes()?);
    let Window { left, right, bottom, top } = camera.window;
    fields["camera"] = json!({
        "vrp": camera.vrp.to_array(),
        "eye": camera.eye().to_array(),
        "u": axes.x_axis.to_array(),
        "v": axes.y_axis.to_array(),
        "n": axes.z_axis.to_array(),
        "focal": camera.focal,
        "window": [left, right, bottom, top],
        "near": matrices.near,
        "far": matrices.far,
    });
    fields["matrices"] = json!({
        "modelview": matrices.modelview.transpose().to_cols_array_2d(),
        "projection": matrices.projection.transpose().to_cols_array_2d(),
        "normal": matrices.normal.transpose().to_cols_array_2d(),
    });
    Ok(fields)
}
