//! `transform`: the 3×3 matrix of steps in the plane, and what it does to a shape.

use std::path::PathBuf;

use glam::DMat3;
use serde_json::json;

use super::flags::values::{self, Points, points_text};
use super::overwrite::write_svg;
use super::terminal::{self, Outcome, report};
use crate::clip::{Diagram, Point, Role, Stage, number_text};
use crate::error::{Error, Result, printable, require};
use crate::limits::COORDINATE;
use crate::math::Transform2d;
use crate::render::matrix_text;

const EXAMPLES: &str = r#"Examples:
  pinhole transform "rotate 90 about 1,1" -o turn.svg
  pinhole transform "scale 2; translate 3,0" --shape "0,0 1,0 0,1""#;

/// No turn or reflection of this letter looks like any other.
const LETTER_F: &str = "0,0 1,0 1,2 2,2 2,3 1,3 1,4 3,4 3,5 0,5";

/// Print the 3×3 matrix of steps in the plane, and draw a shape before and after
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Steps in order: translate X,Y; scale K or X,Y [about X,Y]; rotate A [about X,Y]; shear xy K (or yx);
    /// mirror x (or y); mirror across X,Y X,Y; matrix and 9 numbers
    #[arg(value_name = "STEP; STEP…")]
    steps: Transform2d,
    /// A polygon, a line or a point [default: a letter F]
    #[arg(long, value_name = "x,y x,y …", allow_hyphen_values = true, value_parser = values::points, default_value = LETTER_F, hide_default_value = true)]
    shape: Points,
    /// Draw the shape before and after each step, as SVG; - for stdout
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let before = args.shape.of::<2>().filter(|points: &Vec<Point>| !points.is_empty());
    let before = before.ok_or_else(|| Error::Invalid("--shape takes points x,y with spaces between".into()))?;
    let (transform, after) = (&args.steps, moved(&before, args.steps.matrix())?);
    if let Some(output) = &args.output {
        write_svg(output, &diagram(transform, &before)?.to_svg())?;
    }
    let text = if args.json { as_json(transform, &before, &after) } else { as_text(transform, &before, &after) };
    report(text, args.output.as_deref()).map(|()| Outcome::Done)
}

fn moved(shape: &[Point], matrix: DMat3) -> Result<Vec<Point>> {
    let moved: Vec<Point> = shape.iter().map(|&point: &Point| matrix.transform_point2(point.into()).into()).collect();
    let is_in_reach = shape.iter().chain(&moved).flatten().all(|value: &f64| value.abs() <= COORDINATE);
    require!(is_in_reach, "the shape must stay within ±{COORDINATE:e}");
    Ok(moved)
}

/// Adding zero makes −0 into 0.
fn rows(matrix: DMat3) -> [[f64; 3]; 3] {
    (matrix + DMat3::ZERO).transpose().to_cols_array_2d()
}

fn as_json(transform: &Transform2d, before: &[Point], after: &[Point]) -> String {
    let step = |(text, matrix): (&str, DMat3)| json!({ "step": text, "matrix": rows(matrix) });
    terminal::json(&json!({
        "matrix": rows(transform.matrix()),
        "inverse": transform.inverse().map(rows),
        "steps": transform.steps().map(step).collect::<Vec<serde_json::Value>>(),
        "before": before,
        "after": after,
    }))
}

fn as_text(transform: &Transform2d, before: &[Point], after: &[Point]) -> String {
    let titled = |title: &str, matrix: DMat3| format!("{title}\n{}", matrix_text(rows(matrix).as_flattened()));
    let (mut blocks, mut factors) = (Vec::new(), Vec::new());
    for (number, (text, matrix)) in (1..).zip(transform.steps()) {
        blocks.push(titled(&format!("M{number}: {}", printable(text)), matrix));
        factors.insert(0, format!("M{number}"));
    }
    if factors.len() > 1 {
        blocks.push(titled(&factors.join("·"), transform.matrix()));
    }
    blocks.push(match transform.inverse() {
        Some(inverse) => titled("inverse", inverse),
        None => "there is no inverse: the plane is flattened".into(),
    });
    blocks.push(format!("before  {}\nafter   {}", points_text(before), points_text(after)));
    blocks.join("\n\n")
}

/// The shape as given, then a panel for each step, with the product so far under it.
fn diagram(transform: &Transform2d, before: &[Point]) -> Result<Diagram> {
    let mut stages = vec![panel("Before".into(), before)];
    let (mut so_far, mut previous) = (DMat3::IDENTITY, before.to_vec());
    for (text, step) in transform.steps() {
        so_far = step * so_far;
        let shape = moved(before, so_far)?;
        let mut stage = panel(format!("After {}", printable(text)), &shape);
        stage.areas.insert(0, (std::mem::replace(&mut previous, shape), Role::Outside));
        stage.matrix = Some(rows(so_far));
        stages.push(stage);
    }
    Ok(Diagram { title: "Transformation in the plane", regions: Vec::new(), subject: Vec::new(), stages })
}

fn panel(title: String, shape: &[Point]) -> Stage {
    let mut stage = Stage { has_axes: true, ..Stage::titled(title) };
    stage.areas.push((shape.to_vec(), Role::Inside));
    stage.dots.extend(shape.iter().map(|&point: &Point| (point, Role::Inside, String::new())));
    // One named corner shows which way round the shape lies.
    let [x, y] = shape[0].map(number_text);
    stage.dots[0] = (shape[0], Role::Leaving, format!("({x}, {y})"));
    stage
}
