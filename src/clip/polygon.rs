//! Exact questions about polygons in the plane.

use super::point::Point;

/// 1 if `p` is to the left of the line from `a` to `b`, −1 if to the right, 0 if on it. Never wrong by rounding.
pub fn side(a: Point, b: Point, p: Point) -> i32 {
    let coord = |[x, y]: Point| robust::Coord { x, y };
    let area = robust::orient2d(coord(a), coord(b), coord(p));
    i32::from(area > 0.0) - i32::from(area < 0.0)
}

/// Whether `p` is on the segment, ends included.
pub fn is_on_segment([a, b]: [Point; 2], p: Point) -> bool {
    (0..2).all(|i| a[i].min(b[i]) <= p[i] && p[i] <= a[i].max(b[i])) && side(a, b, p) == 0
}

/// Whether the segments cross at a point that is an end of neither.
pub fn cross([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0
}

pub fn edges(ring: &[Point]) -> impl Iterator<Item = [Point; 2]> + '_ {
    (0..ring.len()).map(|i| [ring[i], ring[(i + 1) % ring.len()]])
}

/// Positive when counter-clockwise.
pub fn signed_area(ring: &[Point]) -> f64 {
    let Some(&[x, y]) = ring.first() else { return 0.0 };
    edges(ring).map(|[a, b]| (a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y)).sum::<f64>() / 2.0
}

/// The least and greatest corners of the box round the points.
pub fn extent(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let grow = |[min, max]: [Point; 2], [x, y]: Point| [[min[0].min(x), min[1].min(y)], [max[0].max(x), max[1].max(y)]];
    points.into_iter().fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], grow)
}

/// The same region counter-clockwise, without repeated vertices, straight corners or spikes.
pub fn outline(points: &[Point]) -> Vec<Point> {
    let mut ring: Vec<Point> = Vec::new();
    for &point in points {
        while matches!(ring[..], [.., a, b] if side(a, b, point) == 0) {
            ring.pop();
        }
        if ring.last() != Some(&point) {
            ring.push(point);
        }
    }
    // The two corners where the ring closes.
    while let [first, second, ..] = ring[..] {
        let (before_last, last) = (ring[ring.len() - 2], ring[ring.len() - 1]);
        if side(before_last, last, first) == 0 {
            ring.pop();
        } else if side(last, first, second) == 0 {
            ring.remove(0);
        } else {
            break;
        }
    }
    if signed_area(&ring) < 0.0 {
        ring.reverse();
    }
    ring
}

/// Whether the edges of an [`outline`] meet only where one follows another.
pub fn is_simple(ring: &[Point]) -> bool {
    let all: Vec<[Point; 2]> = edges(ring).collect();
    let meet = |e: [Point; 2], f: [Point; 2]| is_on_segment(e, f[0]) || is_on_segment(f, e[0]) || cross(e, f);
    (0..all.len()).all(|i| (i + 2..all.len() - usize::from(i == 0)).all(|j| !meet(all[i], all[j])))
}

/// Whether a simple [`outline`] never turns right. A vertex typed as lying on an edge may be a rounding error inside.
pub fn is_convex(ring: &[Point]) -> bool {
    (0..ring.len()).all(|i| {
        let [a, b, c] = [0, 1, 2].map(|ahead| glam::DVec2::from(ring[(i + ahead) % ring.len()]));
        let (before, after) = (b - a, c - b);
        before.perp_dot(after) >= -1e-13 * before.length() * after.length()
    })
}

/// The least and greatest corners, if the [`outline`] is an upright rectangle.
pub fn as_rectangle(ring: &[Point]) -> Option<[Point; 2]> {
    (ring.len() == 4 && edges(ring).all(|[a, b]| a[0] == b[0] || a[1] == b[1])).then(|| extent(ring.iter().copied()))
}

/// Whether a point that is not on the boundary is inside: a ray to the right crosses it an odd number of times.
pub fn contains(ring: &[Point], p: Point) -> bool {
    let is_crossed = |&[a, b]: &[Point; 2]| (a[1] > p[1]) != (b[1] > p[1]) && (side(a, b, p) > 0) == (b[1] > a[1]);
    edges(ring).filter(is_crossed).count() % 2 == 1
}
