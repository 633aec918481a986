//! Nicholl-Lee-Nicholl: rays from P1 through the rectangle's corners divide the plane into regions, and the region
//! that holds P2 names the sides that the line crosses. Only those crossings are ever computed.
//!
//! By symmetry there are three places for P1:
//!
//! ```text
//!            ┌───────┐              ┌───────┐              ┌───────┐
//!            │  P1   │          P1  │       │              │       │
//!            └───────┘              └───────┘              └───────┘
//!             inside                 beside            P1   corner
//! ```

use super::point::Point;
use super::polygon::side as side_of_ray;
use super::stage::{Role, Stage, point_text};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Left,
    Right,
    Bottom,
    Top,
}

/// The sides through which the line enters and leaves; `None` where the end itself is inside.
type Crossed = [Option<Side>; 2];

/// A reflection of the plane that brings P1 inside, to the left, or to the bottom left.
#[derive(Clone, Copy)]
struct Symmetry {
    signs: [f64; 2],
    swaps_axes: bool,
}

impl Symmetry {
    fn for_start(p: Point, min: Point, max: Point) -> Self {
        let is_within = |i: usize| (min[i]..=max[i]).contains(&p[i]);
        Self {
            signs: [0, 1].map(|i| if p[i] > max[i] { -1.0 } else { 1.0 }),
            swaps_axes: is_within(0) && !is_within(1),
        }
    }

    fn apply(self, [x, y]: Point) -> Point {
        let [x, y] = [x * self.signs[0], y * self.signs[1]];
        if self.swaps_axes { [y, x] } else { [x, y] }
    }

    /// The side of the real rectangle that a side of the reflected one came from.
    fn undo(self, side: Side) -> Side {
        let axis = (side as usize / 2) ^ usize::from(self.swaps_axes);
        let end = (side as usize % 2) ^ usize::from(self.signs[axis] < 0.0);
        [Side::Left, Side::Right, Side::Bottom, Side::Top][2 * axis + end]
    }
}

fn crossed_sides(line: [Point; 2], min: Point, max: Point) -> Option<Crossed> {
    let symmetry = Symmetry::for_start(line[0], min, max);
    let [p, q] = line.map(|point| symmetry.apply(point));
    let [min, max] = super::polygon::extent([min, max].map(|corner| symmetry.apply(corner)));
    let crossed = if p[0] >= min[0] {
        Some([None, exit_side(p, q, min, max)])
    } else if p[1] >= min[1] {
        from_beside(p, q, min, max)
    } else {
        from_corner(p, q, min, max)
    };
    crossed.map(|sides| sides.map(|side| side.map(|side| symmetry.undo(side))))
}

fn from_beside(p: Point, q: Point, min: Point, max: Point) -> Option<Crossed> {
    let misses = q[0] < min[0] || side_of_ray(p, [min[0], max[1]], q) > 0 || side_of_ray(p, min, q) < 0;
    (!misses).then(|| [Some(Side::Left), exit_side(p, q, min, max)])
}

fn from_corner(p: Point, q: Point, min: Point, max: Point) -> Option<Crossed> {
    let falls_short = q[0] < min[0] || q[1] < min[1];
    let misses = falls_short || side_of_ray(p, [min[0], max[1]], q) > 0 || side_of_ray(p, [max[0], min[1]], q) < 0;
    let entry = if side_of_ray(p, min, q) >= 0 { Side::Left } else { Side::Bottom };
    (!misses).then(|| [Some(entry), exit_side(p, q, min, max)])
}

/// The side through which a line that meets the rectangle leaves it. When P2 is beyond two sides, the ray through
/// their corner decides.
fn exit_side(p: Point, q: Point, min: Point, max: Point) -> Option<Side> {
    let beyond = |i: usize, below: Side, above: Side| match q[i] {
        value if value < min[i] => Some((below, min[i], -1)),
        value if value > max[i] => Some((above, max[i], 1)),
        _ => None,
    };
    match (beyond(0, Side::Left, Side::Right), beyond(1, Side::Bottom, Side::Top)) {
        (Some((upright, x, x_sign)), Some((level, y, y_sign))) => {
            Some(if side_of_ray(p, [x, y], q) * x_sign * y_sign > 0 { level } else { upright })
        }
        (one, other) => one.or(other).map(|(side, ..)| side),
    }
}

fn crossing([p, q]: [Point; 2], side: Side, min: Point, max: Point) -> Point {
    let (axis, other) = (side as usize / 2, 1 - side as usize / 2);
    let mut point = [min, max][side as usize % 2];
    point[other] = p[other] + (q[other] - p[other]) * (point[axis] - p[axis]) / (q[axis] - p[axis]);
    point
}

pub(super) fn in_stages(line: [Point; 2], min: Point, max: Point, stages: &mut Vec<Stage>) -> Option<[Point; 2]> {
    let sides_beyond = (0..2).filter(|&i| !(min[i]..=max[i]).contains(&line[0][i])).count();
    let mut rays = Stage::titled(["P1 is inside", "P1 is beside an edge", "P1 is off a corner"][sides_beyond]);
    for corner in [min, [max[0], min[1]], max, [min[0], max[1]]] {
        rays.stroke([line[0], corner], Role::Guide);
    }
    rays.dots = vec![(line[0], Role::Guide, "P1".into()), (line[1], Role::Guide, "P2".into())];
    let mut region = rays.clone();
    rays.note("lines from P1 through the corners divide the plane");
    stages.push(rays);

    let crossed = crossed_sides(line, min, max);
    let clipped = crossed.map(|sides| [0, 1].map(|i| sides[i].map_or(line[i], |side| crossing(line, side, min, max))));
    let name = |side: Side| ["left", "right", "bottom", "top"][side as usize];
    let letters: String = crossed.iter().flatten().flatten().map(|&side| name(side)[..1].to_uppercase()).collect();
    region.title = match crossed {
        None => "P2 is in no region: reject".into(),
        Some([None, None]) => "P2 is inside too: accept".into(),
        Some(_) => format!("P2 is in region {letters}"),
    };
    region.stroke(clipped.unwrap_or(line), if clipped.is_some() { Role::Inside } else { Role::Outside });
    if let (Some(sides), Some(ends)) = (crossed, clipped) {
        for (end, role, verb) in [(0, Role::Entering, "enters"), (1, Role::Leaving, "leaves")] {
            if let Some(side) = sides[end] {
                region.dots.push((ends[end], role, String::new()));
                region.notes.push((role, format!("{verb} by the {} side at {}", name(side), point_text(ends[end]))));
            }
        }
    }
    stages.push(region);
    clipped
}
