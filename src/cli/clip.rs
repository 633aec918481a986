//! `clip`: a polygon or a line, clipped by one of the course's algorithms.

use std::path::PathBuf;

use glam::{DAffine2, DMat3, DVec2, dvec2};
use serde_json::{Map, Value, json};

use super::flags::values::{self, Points, points_text};
use super::overwrite::write_svg;
use super::terminal::{self, Outcome, report};
use crate::clip::{Algorithm, Point, clip, clip_to_box, extent};
use crate::error::{Error, Result, require};
use crate::math::{Window, affine_from_pairs, window_to_viewport};

const EXAMPLES: &str = r#"Examples:
  pinhole clip --algorithm sutherland-hodgman --subject "-1,1 3,-1 5,3" --against "0,0 4,0 4,4 0,4" -o steps.svg
  pinhole clip --algorithm cyrus-beck --subject "-2,1 6,3" --against "0,0 4,4" --viewport 0,640,480,0
  pinhole clip --algorithm sutherland-hodgman --subject "3,0,0 0,3,0 0,0,3" --against "0,0,0 2,2,2""#;

/// Clip a polygon or a line, and draw each stage
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// How to clip
    #[arg(long)]
    algorithm: Algorithm,
    /// The polygon, or the two ends of the line. Against a box, points are x,y,z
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
    match (args.subject.of::<2>(), args.against.of::<2>()) {
        (Some(subject), Some(against)) => args.clip_in_plane(&subject, &against),
        _ => args.clip_in_3d(),
    }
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

    fn clip_in_plane(&self, subject: &[Point], against: &[Point]) -> Result<Outcome> {
        let (clipped, map) = (clip(self.algorithm, subject, against)?, self.viewport_from_world(against)?);
        let (mut pieces, mut fields) = (clipped.pieces.clone(), Map::new());
        if let Some(map) = map {
            fields.insert("unmapped".into(), json!(pieces));
            fields.insert("viewport_from_world".into(), json!(DMat3::from(map).transpose().to_cols_array_2d()));
            for point in pieces.iter_mut().flatten() {
                *point = map.transform_point2(DVec2::from(*point)).into();
                require!(DVec2::from(*point).is_finite(), "the numbers are too large to compute with");
            }
        }
        self.output.iter().try_for_each(|output: &PathBuf| write_svg(output, &clipped.to_svg()))?;
        self.tell(&pieces, fields)
    }

    fn clip_in_3d(&self) -> Result<Outcome> {
        let corners = self.against.of::<3>().and_then(|points: Vec<[f64; 3]>| points.try_into().ok());
        let (subject, corners) = self.subject.of::<3>().zip(corners).ok_or_else(|| {
            let advice =
                "every point must be x,y; or, in 3D, give the subject and two opposite corners of a box as x,y,z";
            Error::Invalid(advice.into())
        })?;
        require!(self.viewport.is_none(), "--viewport is for clipping in 2D");
        let clipped = clip_to_box(self.algorithm, &subject, corners)?;
        self.output.iter().try_for_each(|output: &PathBuf| write_svg(output, &clipped.to_svg()))?;
        self.tell(&clipped.pieces, Map::new())
    }

    /// Prints the pieces; in JSON, before the other `fields`.
    fn tell<const N: usize>(&self, pieces: &[Vec<[f64; N]>], mut fields: Map<String, Value>) -> Result<Outcome> {
        let text = if self.json {
            let as_json = |piece: &Vec<[f64; N]>| piece.iter().copied().map(Vec::from).collect::<Value>();
            fields.shift_insert(0, "pieces".into(), pieces.iter().map(as_json).collect());
            terminal::json(&fields)
        } else if pieces.is_empty() {
            "nothing is left".into()
        } else {
            pieces.iter().map(|piece: &Vec<[f64; N]>| points_text(piece)).collect::<Vec<String>>().join("\n")
        };
        report(text, self.output.as_deref()).map(|()| Outcome::Done)
    }
}
