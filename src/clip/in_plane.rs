//! Running any of the algorithms in 2D.

use super::algorithm::Algorithm;
use super::point::Point;
use super::stage::{Diagram, Stage};
use super::{cohen_sutherland, cyrus_beck, nicholl_lee_nicholl, polygon, sutherland_hodgman, weiler_atherton};
use crate::error::{Error, Result, require};
use crate::limits;

/// What is left of a subject, and how it came about.
#[derive(Clone, Debug)]
pub struct Clipped {
    /// Polygons wound as the subject is, or one line of two points; empty if nothing is left.
    pub pieces: Vec<Vec<Point>>,
    diagram: Diagram,
}

impl Clipped {
    /// An SVG picture with a panel for each stage, and the case of each edge under it.
    pub fn to_svg(&self) -> String {
        self.diagram.to_svg()
    }
}

/// Clips a polygon, or a line of two points, against a polygon of either winding.
/// Two points as `against` are opposite corners of a rectangle.
///
/// A subject or region that the algorithm cannot take is an error, which names an algorithm that can.
pub fn clip(algorithm: Algorithm, subject: &[Point], against: &[Point]) -> Result<Clipped> {
    require!(
        subject.iter().chain(against).flatten().all(|value| value.abs() <= limits::COORDINATE),
        "coordinates must be numbers within ±{:e}",
        limits::COORDINATE
    );
    let region = match *against {
        [[x0, y0], [x1, y1]] => polygon::outline(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]]),
        _ => polygon::outline(against),
    };
    require!(region.len() >= 3, "the clip region has no area; give a polygon, or two opposite corners of a rectangle");
    require!(polygon::is_simple(&region), "the clip region crosses or touches itself, which no algorithm takes");

    let mut subject = subject.to_vec();
    let mut stages = Vec::new();
    let pieces = match algorithm {
        Algorithm::SutherlandHodgman | Algorithm::WeilerAtherton => {
            require!(
                subject.len() >= 3,
                "a polygon needs 3 points; for a line use cyrus-beck, cohen-sutherland or nicholl-lee-nicholl"
            );
            clip_polygon(algorithm, &subject, &region, &mut stages)?
        }
        _ => {
            if subject.len() > 2 {
                subject.dedup();
            }
            let line = <[Point; 2]>::try_from(&subject[..]).map_err(|_| {
                Error::Invalid("a line is 2 points; for a polygon use sutherland-hodgman or weiler-atherton".into())
            })?;
            clip_line(algorithm, line, &region, &mut stages)?.into_iter().map(Vec::from).collect()
        }
    };
    stages.push(Stage::result(&pieces, std::convert::identity));
    Ok(Clipped { pieces, diagram: Diagram { title: algorithm.title(), regions: vec![region], subject, stages } })
}

fn clip_polygon(
    algorithm: Algorithm,
    subject: &[Point],
    region: &[Point],
    stages: &mut Vec<Stage>,
) -> Result<Vec<Vec<Point>>> {
    if algorithm == Algorithm::WeilerAtherton {
        return weiler_atherton::in_stages(subject, region, stages);
    }
    require!(
        polygon::is_convex(region),
        "sutherland-hodgman needs a convex clip region; weiler-atherton takes this one"
    );
    Ok(sutherland_hodgman::in_stages(subject, region, stages).into_iter().collect())
}

fn clip_line(
    algorithm: Algorithm,
    line: [Point; 2],
    region: &[Point],
    stages: &mut Vec<Stage>,
) -> Result<Option<[Point; 2]>> {
    require!(
        polygon::is_convex(region),
        "the line clippers need a convex clip region; only weiler-atherton, which clips polygons, takes a concave one"
    );
    if algorithm == Algorithm::CyrusBeck {
        return Ok(cyrus_beck::in_stages(line, region, stages));
    }
    let [min, max] = polygon::as_rectangle(region).ok_or_else(|| {
        Error::Invalid("this algorithm needs an upright rectangle as its clip region; cyrus-beck takes this one".into())
    })?;
    Ok(match algorithm {
        Algorithm::CohenSutherland => cohen_sutherland::in_stages(line, min, max, stages),
        _ => nicholl_lee_nicholl::in_stages(line, min, max, stages),
    })
}
