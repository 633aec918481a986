use glam::DVec3;
use serde_json::{Value, json};

use super::model::ModelArgs;
use super::outcome::Outcome;
use super::terminal;
use super::warnings::warnings;
use crate::error::{Result, printable};
use crate::math::{Bounds, Window};
use crate::render::{matrix_text, numbers_text};
use crate::scene::{Material, Scene};
use crate::view::{Matrices, Samples, View};

/// Lists longer than this are cut short in the text, though not in the JSON.
const MOST_LISTED: usize = 24;

/// Print counts, bounds, materials and warnings; with view flags, the three matrices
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
    let (bounds, matrices, warnings) = (scene.bounds(&view)?, view.matrices(&scene)?, warnings(&scene, &view));
    warnings.iter().for_each(terminal::warn);
    let text = if args.json {
        terminal::json(&as_json(&scene, bounds, &matrices, &warnings)?)
    } else if shows_matrices {
        summary(&scene, bounds, warnings.len()) + "\n\n" + &camera_text(&matrices)?
    } else {
        summary(&scene, bounds, warnings.len())
    };
    terminal::print(text).map(|()| Outcome::Done)
}

fn instances(scene: &Scene) -> u64 {
    scene.total(|node| node.mesh.is_some().into())
}

fn summary(scene: &Scene, Bounds { min, max }: Bounds, warnings: usize) -> String {
    let point = |point: DVec3| format!("{}, {}, {}", point.x, point.y, point.z);
    let materials: Vec<String> = scene.materials().into_iter().map(material_text).collect();
    let objects: Vec<String> = scene.objects().into_iter().map(printable).collect();
    let list = |items: &[String]| {
        let more = (items.len() > MOST_LISTED).then(|| format!("and {} more", items.len() - MOST_LISTED));
        items.iter().take(MOST_LISTED).chain(&more).fold(items.len().to_string(), |text, item| text + "\n  " + item)
    };
    format!(
        "triangles  {}\nlines      {}\npoints     {}\ninstances  {}\nmin        {}\nmax        {}\nmaterials  {}\n\
         objects    {}\nwarnings   {warnings}",
        scene.triangles(),
        scene.lines(),
        scene.points(),
        instances(scene),
        point(min),
        point(max),
        list(&materials),
        list(&objects),
    )
}

fn material_text(material: &Material) -> String {
    let Material { name, kd, ks, ns, opacity, .. } = material;
    let mut text = format!("{}: Kd {kd}, Ks {ks}, Ns {ns}", printable(name));
    if *opacity < 1.0 {
        text += &format!(", d {opacity}");
    }
    for (name, map) in
        [("map_Kd", &material.maps[crate::scene::Slot::Color]), ("map_d", &material.maps[crate::scene::Slot::Opacity])]
    {
        if let Some([width, height]) = map.as_ref().map(|map| map.texture.levels[0].size) {
            text += &format!(", {name} {width}x{height}");
        }
    }
    text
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

fn as_json(scene: &Scene, bounds: Bounds, matrices: &Matrices, warnings: &[String]) -> Result<Value> {
    let (camera, axes) = (matrices.camera, matrices.camera.axes()?);
    let Window { left, right, bottom, top } = camera.window;
    Ok(json!({
        "triangles": scene.triangles(),
        "lines": scene.lines(),
        "points": scene.points(),
        "instances": instances(scene),
        "bounds": bounds,
        "materials": scene.materials().iter().map(|material| &material.name).collect::<Vec<&String>>(),
        "objects": scene.objects(),
        "warnings": warnings,
        "camera": {
            "vrp": camera.vrp.to_array(),
            "eye": camera.eye().to_array(),
            "u": axes.x_axis.to_array(),
            "v": axes.y_axis.to_array(),
            "n": axes.z_axis.to_array(),
            "focal": camera.focal,
            "window": [left, right, bottom, top],
            "near": matrices.near,
            "far": matrices.far,
        },
        "matrices": {
            "modelview": matrices.modelview.transpose().to_cols_array_2d(),
            "projection": matrices.projection.transpose().to_cols_array_2d(),
            "normal": matrices.normal.transpose().to_cols_array_2d(),
        },
    }))
}
