//! Running the algorithms in 3D, against a box.

use glam::{DVec3, dvec3};

use super::algorithm::Algorithm;
use super::cohen_sutherland::cohen_sutherland;
use super::cyrus_beck::cyrus_beck;
use super::half_space::HalfSpace;
use super::point::{Point, between};
use super::stage::{Diagram, Role, Stage, number_text};
use super::sutherland_hodgman::{clip_and_record, without_repeats};
use crate::error::{Error, Result, require};

type Point3 = [f64; 3];

/// What is left of a subject in 3D, and how it came about.
#[derive(Clone, Debug)]
pub struct ClippedInBox {
    /// One polygon wound as the subject is, or one line of two points; empty if nothing is left.
    pub pieces: Vec<Vec<[f64; 3]>>,
    diagram: Diagram,
}

impl ClippedInBox {
    /// An SVG picture in an oblique projection, with x to the right and y up.
    pub fn to_svg(&self) -> String {
        self.diagram.to_svg()
    }
}

/// Clips against the box between two opposite corners: a polygon by Sutherland-Hodgman, or a line of two points by
/// Cohen-Sutherland or Cyrus-Beck.
pub fn clip_to_box(algorithm: Algorithm, subject: &[[f64; 3]], corners: [[f64; 3]; 2]) -> Result<ClippedInBox> {
    let is_finite = |points: &[Point3]| points.as_flattened().iter().all(|value: &f64| value.is_finite());
    require!(is_finite(subject) && is_finite(&corners), "coordinates must be finite numbers");
    let [a, b] = corners.map(DVec3::from);
    let (min, max) = (a.min(b).to_array(), a.max(b).to_array());
    let mut stages = Vec::new();
    let piece = match (algorithm, subject) {
        (Algorithm::SutherlandHodgman, [_, _, _, ..]) => clip_polygon(subject, min, max, &mut stages),
        (Algorithm::CohenSutherland, &[start, end]) => cohen_sutherland([start, end], min, max).map(Vec::from),
        (Algorithm::CyrusBeck, &[start, end]) => {
            let kept = cyrus_beck([start, end], &HalfSpace::sides_of_box(min, max));
            kept.map(|kept: [f64; 2]| kept.map(|t: f64| between(start, end, t)).into())
        }
        _ => {
            let advice = "in 3D, use sutherland-hodgman for a polygon, and cohen-sutherland or cyrus-beck for a line";
            return Err(Error::Invalid(advice.into()));
        }
    };
    let pieces: Vec<Vec<Point3>> = piece.into_iter().collect();
    require!(is_finite(&pieces.concat()), "the numbers are too large to compute with");
    stages.push(Stage::result(&pieces, on_page));
    let regions = (0..6).map(|side: usize| outline_of_side(side, min, max)).collect();
    let subject = subject.iter().copied().map(on_page).collect();
    Ok(ClippedInBox { pieces, diagram: Diagram { title: algorithm.title(), regions, subject, stages } })
}

fn clip_polygon(subject: &[Point3], min: Point3, max: Point3, stages: &mut Vec<Stage>) -> Option<Vec<Point3>> {
    let sides = HalfSpace::sides_of_box(min, max);
    let mut ring = without_repeats(subject);
    for (side, &boundary) in sides.iter().enumerate() {
        let (axis, is_upper) = (side / 2, side % 2 == 1);
        let (relation, limit) = if is_upper { ('≤', max[axis]) } else { ('≥', min[axis]) };
        let kept = format!("{} {relation} {}", ['x', 'y', 'z'][axis], number_text(limit));
        let mut stage = Stage::titled(format!("Clip plane {}: keep {kept}", side + 1));
        stage.areas.push((outline_of_side(side, min, max), Role::Boundary));
        ring = clip_and_record(&ring, boundary, on_page, &mut stage);
        stages.push(stage);
    }
    // Rounding can leave a crossing a hair outside its side.
    ring.iter_mut().for_each(|point: &mut Point3| *point = DVec3::from(*point).clamp(min.into(), max.into()).into());
    has_area(&ring, &sides).then(|| without_repeats(&ring))
}

/// Whether more is left than bridges along the sides. A bow tie's halves cancel, so a zero sum alone does not say.
fn has_area(ring: &[Point3], sides: &[HalfSpace<3>]) -> bool {
    let points: Vec<DVec3> = ring.iter().copied().map(DVec3::from).collect();
    let noise = 1e-14 * points.iter().map(|point: &DVec3| point.length()).fold(0.0, f64::max);
    let (mut twice_area, mut perimeter, mut is_all_bridges) = (DVec3::ZERO, 0.0, true);
    for (index, &start) in points.iter().enumerate() {
        let end = points[(index + 1) % points.len()];
        twice_area += (start - points[0]).cross(end - points[0]);
        perimeter += start.distance(end);
        let holds_edge = |side: &HalfSpace<3>| side.distance(start.into()).max(side.distance(end.into())) <= noise;
        is_all_bridges &= sides.iter().any(holds_edge);
    }
    points.len() >= 3 && (twice_area.length() > noise * perimeter || !is_all_bridges)
}

/// The sides are in the order of [`HalfSpace::sides_of_box`]: the least x, the greatest x, then y and z likewise.
fn outline_of_side(side: usize, min: Point3, max: Point3) -> Vec<Point> {
    let (axis, ends) = (side / 2, [min, max]);
    let (second, third) = ((axis + 1) % 3, (axis + 2) % 3);
    let corner = |[along_second, along_third]: [usize; 2]| {
        let mut point = ends[side % 2];
        point[second] = ends[along_second][second];
        point[third] = ends[along_third][third];
        on_page(point)
    };
    [[0, 0], [1, 0], [1, 1], [0, 1]].map(corner).into()
}

/// An oblique projection that draws z down and to the left, at an angle that no edge of a cube hides behind.
fn on_page(point: Point3) -> Point {
    [dvec3(1.0, 0.0, -0.45), dvec3(0.0, 1.0, -0.3)].map(|row: DVec3| row.dot(point.into()))
}
