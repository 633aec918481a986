use super::half_space::HalfSpace;
use super::point::{Point, between};
use super::polygon;
use super::stage::{Role, Stage, point_text};

/// Clips polygons against a convex region, one half-space after another. It keeps its lists between polygons, so
/// that a renderer need not allocate.
///
/// A concave subject can come out with bridges of no area along the boundary.
#[derive(Clone, Debug, Default)]
pub struct SutherlandHodgman<const N: usize> {
    input: Vec<[f64; N]>,
    output: Vec<[f64; N]>,
}

impl<const N: usize> SutherlandHodgman<N> {
    /// The part of `polygon` inside every half-space of `region`.
    pub fn clip(&mut self, polygon: &[[f64; N]], region: &[HalfSpace<N>]) -> &[[f64; N]] {
        self.output.clear();
        self.output.extend_from_slice(polygon);
        for boundary in region {
            std::mem::swap(&mut self.input, &mut self.output);
            self.output.clear();
            clip_against(boundary, &self.input, &mut self.output);
        }
        &self.output
    }
}

/// One stage of the pipeline. It starts with the closing edge, so that no vertex is emitted twice.
fn clip_against<const N: usize>(boundary: &HalfSpace<N>, input: &[[f64; N]], output: &mut Vec<[f64; N]>) {
    let Some(&last) = input.last() else { return };
    let mut start = (last, boundary.distance(last));
    for &point in input {
        let end = (point, boundary.distance(point));
        match (start.1 >= 0.0, end.1 >= 0.0) {
            (true, true) => output.push(point),
            (true, false) => output.extend(crossing(start, end)),
            (false, true) => output.extend(crossing(end, start).into_iter().chain([point])),
            (false, false) => {}
        }
        start = end;
    }
}

/// Where an edge meets the boundary, unless that is its inside end, which is emitted anyway.
/// It is always measured from the inside end, so two polygons that share the edge get the very same point.
fn crossing<const N: usize>(inside: ([f64; N], f64), outside: ([f64; N], f64)) -> Option<[f64; N]> {
    (inside.1 > 0.0).then(|| between(inside.0, outside.0, inside.1 / (inside.1 - outside.1)))
}

pub(super) fn in_stages(subject: &[Point], region: &[Point], stages: &mut Vec<Stage>) -> Option<Vec<Point>> {
    let mut ring = without_repeats(subject);
    for (index, [a, b]) in polygon::edges(region).enumerate() {
        let mut stage = Stage::titled(format!("Clip edge {}: {} to {}", index + 1, point_text(a), point_text(b)));
        stage.stroke([a, b], Role::Boundary);
        ring = clip_and_record(&ring, HalfSpace::left_of(a, b), std::convert::identity, &mut stage);
        stages.push(stage);
    }
    has_area(&ring, region).then_some(ring)
}

/// Clips against one boundary, and marks each edge's case in `stage`.
pub(super) fn clip_and_record<const N: usize>(
    ring: &[[f64; N]],
    boundary: HalfSpace<N>,
    on_page: fn([f64; N]) -> Point,
    stage: &mut Stage,
) -> Vec<[f64; N]> {
    for number in 1..=ring.len() {
        let edge = [ring[number - 1], ring[number % ring.len()]];
        let (role, case) = match edge.map(|point: [f64; N]| boundary.distance(point) >= 0.0) {
            [true, true] => (Role::Inside, "in → in: emit the end"),
            [true, false] => (Role::Leaving, "in → out: emit the crossing"),
            [false, true] => (Role::Entering, "out → in: emit the crossing and the end"),
            [false, false] => (Role::Outside, "out → out: emit nothing"),
        };
        stage.strokes.push((edge.map(on_page), role, number.to_string()));
        stage.notes.push((role, format!("{number}  {case}")));
    }
    let output = without_repeats(SutherlandHodgman::default().clip(ring, &[boundary]));
    let drawn: Vec<Point> = output.iter().copied().map(on_page).collect();
    stage.dots.extend(drawn.iter().map(|&point: &Point| (point, Role::Inside, String::new())));
    stage.areas.push((drawn, Role::Inside));
    output
}

pub(super) fn without_repeats<const N: usize>(points: &[[f64; N]]) -> Vec<[f64; N]> {
    let mut ring = points.to_vec();
    ring.dedup();
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    ring
}

/// Whether anything but bridges is left. A bow tie's two halves cancel, so a zero sum alone does not say.
fn has_area(ring: &[Point], region: &[Point]) -> bool {
    let [min, max] = polygon::extent(ring.iter().copied());
    let noise = 1e-14 * (max[0] - min[0] + max[1] - min[1]) * min.iter().chain(&max).fold(0.0, |m, v| v.abs().max(m));
    let is_bridge = |edge: [Point; 2]| {
        polygon::edges(region).any(|[a, b]| edge.iter().all(|&p| HalfSpace::left_of(a, b).distance(p).abs() <= 1e-9))
    };
    polygon::outline(ring).len() >= 3
        && (polygon::signed_area(ring).abs() > noise || !polygon::edges(ring).all(is_bridge))
}
