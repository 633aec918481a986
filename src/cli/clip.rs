use std::path::PathBuf;

use glam::{DAffine2, DVec2, dvec2};

use super::outcome::Outcome;
use super::terminal::{is_stdout, json, report, write_stdout};
use super::values::{self, Points};
use crate::clip::{Algorithm, HalfSpace, Point, between, clip, cohen_sutherland, cyrus_beck, extent};
use crate::error::{Error, Result, require};
use crate::math::{Window, affine_from_pairs, window_to_viewport};
use crate::output::write_whole;

const EXAMPLES: &str = r#"Examples:
  pinhole clip --algorithm sutherland-hodgman --subject "-1,1 3,-1 5,3" --against "0,0 4,0 4,4 0,4" -o steps.svg
  pinhole clip --algorithm cyrus-beck --subject "-2,1 6,3" --against "0,0 4,4" --viewport 0,640,480,0
  pinhole clip --algorithm cohen-sutherland --subject "-1,0,0 3,2,1" --against "0,0,0 2,2,2""#;

/// Clip a polygon or a line, and draw each stage
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// How to clip
    #[arg(long)]
    algorithm: Algorithm,
    /// The polygon, or the two ends of the line. A line may be x,y,z, against a box
    #[arg(long, value_name = "x,y x,y …", allow_hyphen_values = true, value_parser = values::points)]
    subject: Points,
    /// The clip region: a polygon of either winding, or two opposite corners of a rectangle or box
    #[arg(long, value_name = "x,y x,y …", allow_hyphen_values = true, value_parser = values::points)]
    against: Points,
    /// Draw the stages as SVG; - for stdout
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Map the result from the window to this viewport
    #[arg(long, value_name = "L,R,B,T", allow_hyphen_values = true, value_parser = values::window, help_heading = "2D viewing")]
    viewport: Option<Window>,
    /// The window [default: the box round the clip region]
    #[arg(long, value_name = "L,R,B,T", allow_hyphen_values = true, value_parser = values::window, requires = "viewport", help_heading = "2D viewing")]
    window: Option<Window>,
    /// Turn the window counter-clockwise about its centre
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::number, requires = "viewport", help_heading = "2D viewing")]
    window_angle: Option<f64>,
    /// Swap the window's left and right
    #[arg(long, requires = "viewport", help_heading = "2D viewing")]
    mirror: bool,
    /// Solve the map from the three points that go to the viewport's L,B and R,B and L,T
    #[arg(long, value_name = "x,y x,y x,y", allow_hyphen_values = true, value_parser = values::points, requires = "viewport", conflicts_with_all = ["window", "window_angle", "mirror"], help_heading = "2D viewing")]
    window_corners: Option<Points>,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let mut result = serde_json::Map::new();
    let pieces: Vec<Vec<Vec<f64>>> = match (args.subject.of::<2>(), args.against.of::<2>()) {
        (Some(subject), Some(against)) => {
            let (clipped, map) = (clip(args.algorithm, &subject, &against)?, args.viewport_from_world(&against)?);
            if let Some(output) = &args.output {
                let svg = clipped.to_svg();
                require!(
                    output.extension().is_none_or(|ending| ending != "png"),
                    "the stages are drawn as SVG; name it .svg"
                );
                if is_stdout(output) { write_stdout(svg.as_bytes()) } else { write_whole(output, svg.as_bytes()) }?;
            }
            if let Some(map) = map {
                result.insert("unmapped".into(), serde_json::json!(clipped.pieces));
                result.insert(
                    "viewport_from_world".into(),
                    serde_json::json!(glam::DMat3::from(map).transpose().to_cols_array_2d()),
                );
            }
            let mapped = |&point: &Point| map.map_or(point, |map| map.transform_point2(point.into()).into()).to_vec();
            clipped.pieces.iter().map(|piece| piece.iter().map(mapped).collect()).collect()
        }
        _ => args.clip_in_3d()?.into_iter().map(|line| line.map(Vec::from).into()).collect(),
    };
    require!(
        pieces.iter().flatten().flatten().all(|value| value.is_finite()),
        "the numbers are too large to compute with"
    );
    let point_text = |point: &Vec<f64>| {
        point
            .iter()
            .map(|value| format!("{:?}", value + 0.0).trim_end_matches(".0").to_owned())
            .collect::<Vec<String>>()
            .join(",")
    };
    let lines: Vec<String> =
        pieces.iter().map(|piece| piece.iter().map(point_text).collect::<Vec<String>>().join(" ")).collect();
    result.shift_insert(0, "pieces".into(), pieces.into());
    let text = match (args.json, lines.is_empty()) {
        (true, _) => json(&result),
        (false, true) => "nothing is left".into(),
        (false, false) => lines.join("\n"),
    };
    report(text, args.output.as_deref()).map(|()| Outcome::Done)
}

impl Args {
    fn viewport_from_world(&self, against: &[Point]) -> Result<Option<DAffine2>> {
        let Some(viewport @ Window { left, right, bottom, top }) = self.viewport else { return Ok(None) };
        require!(left != right && bottom != top, "the viewport L,R,B,T has no area");
        if let Some(corners) = &self.window_corners {
            let corners: Option<[Point; 3]> = corners.of::<2>().and_then(|points| points.try_into().ok());
            let corners = corners.ok_or_else(|| Error::Invalid("--window-corners takes three points x,y".into()))?;
            return affine_from_pairs(
                corners.map(DVec2::from),
                [dvec2(left, bottom), dvec2(right, bottom), dvec2(left, top)],
            )
            .map(Some);
        }
        let [min, max] = extent(against.iter().copied());
        let window = self.window.unwrap_or(Window::from([min[0], max[0], min[1], max[1]]));
        window_to_viewport(window, self.window_angle.unwrap_or(0.0), self.mirror, viewport).map(Some)
    }

    fn clip_in_3d(&self) -> Result<Option<[[f64; 3]; 2]>> {
        let pair = |points: &Points| points.of::<3>().and_then(|points| <[[f64; 3]; 2]>::try_from(points).ok());
        let (line, [a, b]) = pair(&self.subject).zip(pair(&self.against)).ok_or_else(|| {
            Error::Invalid(
                "every point must be x,y; or, in 3D, give a line and two opposite corners of a box as x,y,z".into(),
            )
        })?;
        require!(self.output.is_none() && self.viewport.is_none(), "-o and --viewport are for clipping in 2D");
        let (min, max) = ([0, 1, 2].map(|i| a[i].min(b[i])), [0, 1, 2].map(|i| a[i].max(b[i])));
        match self.algorithm {
            Algorithm::CohenSutherland => Ok(cohen_sutherland(line, min, max)),
            Algorithm::CyrusBeck => Ok(cyrus_beck(line, &HalfSpace::sides_of_box(min, max))
                .map(|kept| kept.map(|t| between(line[0], line[1], t)))),
            _ => Err(Error::Invalid("in 3D, use cohen-sutherland or cyrus-beck".into())),
        }
    }
}
