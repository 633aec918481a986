//! The course's five clippers.
//!
//! [`clip`] runs any of them in 2D and records its stages, which [`Clipped::to_svg`] draws. Sutherland-Hodgman,
//! Cyrus-Beck and Cohen-Sutherland also work in any number of dimensions; the renderer calls the first two in
//! homogeneous clip space.
//!
//! ```
//! use pinhole::clip::{Algorithm, clip};
//!
//! let square = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];
//! let clipped = clip(Algorithm::CyrusBeck, &[[-2.0, 1.0], [6.0, 3.0]], &square)?;
//! assert_eq!(clipped.pieces, [[[0.0, 1.5], [4.0, 2.5]]]);
//! # Ok::<(), pinhole::Error>(())
//! ```

mod cohen_sutherland;
mod cyrus_beck;
mod half_space;
mod nicholl_lee_nicholl;
mod polygon;
mod stage;
mod sutherland_hodgman;
mod svg;
mod weiler_atherton;

pub use cohen_sutherland::cohen_sutherland;
pub use cyrus_beck::cyrus_beck;
pub use half_space::HalfSpace;
pub(crate) use polygon::cross;
#[cfg(feature = "cli")]
pub(crate) use polygon::extent;
pub use sutherland_hodgman::SutherlandHodgman;

use crate::error::{Error, Result, require};
use crate::limits;
use stage::Stage;

/// A point in the plane.
pub type Point = [f64; 2];

/// A way to clip in 2D.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Algorithm {
    /// Any polygon against a convex one, edge by edge.
    SutherlandHodgman,
    /// A simple polygon against any other, giving separate pieces.
    WeilerAtherton,
    /// A line against an upright rectangle, by outcodes.
    CohenSutherland,
    /// A line against a convex polygon, by its parameter.
    CyrusBeck,
    /// A line against an upright rectangle, by the slopes to its corners.
    NichollLeeNicholl,
}

/// What is left of a subject, and how it came about.
#[derive(Clone, Debug)]
pub struct Clipped {
    /// Polygons wound as the subject is, or one line of two points; empty if nothing is left.
    pub pieces: Vec<Vec<Point>>,
    algorithm: Algorithm,
    subject: Vec<Point>,
    region: Vec<Point>,
    stages: Vec<Stage>,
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
    stages.push(Stage::result(&pieces));
    Ok(Clipped { pieces, algorithm, subject, region, stages })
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

/// The point a share `t` of the way from `from` to `to`, exactly `to` at 1.
pub(crate) fn between<const N: usize>(from: [f64; N], to: [f64; N], t: f64) -> [f64; N] {
    if t == 1.0 { to } else { std::array::from_fn(|i| from[i] + t * (to[i] - from[i])) }
}

#[cfg(test)]
mod tests;
