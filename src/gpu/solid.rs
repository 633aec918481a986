//! Whether triangles enclose a solid, so that from outside it only their fronts can be seen.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use crate::math::Bounds;
use crate::scene::Mesh;

/// So many rays each way are cast along each axis.
pub const RAYS: usize = 384;
/// Where long, slanting triangles would make the rays take longer than this many tests, the answer is no.
const MOST_TESTS: usize = 40_000_000;

/// Where a ray meets a triangle.
pub struct Hit {
    /// Counted across the two axes that follow the one that it runs along. Ray n is between n − 1 and n of the
    /// [`RAYS`] steps from one side of the bounds to the other.
    pub ray: [u32; 2],
    /// The coordinate along its axis.
    pub at: f64,
    /// 1 for entering, and −1 for leaving.
    pub step: i32,
}

/// If the triangles enclose a solid: the hits of the rays along z, in order.
///
/// `welded` has, for each of the mesh's vertices, the first that is at the same place.
pub fn hits_if_solid(mesh: &Mesh, triangles: &[[u32; 3]], welded: &[u32]) -> Option<Vec<Hit>> {
    let corners = |triangle: &[u32; 3]| triangle.map(|vertex| mesh.position(vertex).as_dvec3());
    if !(is_closed(triangles, welded) && every_piece_has_volume(triangles, welded, corners)) {
        return None;
    }
    let along = |axis: usize| cast_rays(triangles, corners, axis).filter(|hits| enter_before_they_leave(hits));
    (0..3).into_par_iter().map(along).collect::<Option<Vec<_>>>()?.pop()
}

/// Whether every edge is walked as often one way as the other.
fn is_closed(triangles: &[[u32; 3]], welded: &[u32]) -> bool {
    let edges = |is_forwards: bool| {
        let walks = triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
            .map(|ends| ends.map(|end| welded[end as usize]));
        let mut edges: Vec<u64> = walks
            .filter(|[from, to]| from != to && (from < to) == is_forwards)
            .map(|[from, to]| u64::from(from.min(to)) << 32 | u64::from(from.max(to)))
            .collect();
        edges.sort_unstable();
        edges
    };
    let (forwards, backwards) = rayon::join(|| edges(true), || edges(false));
    forwards == backwards
}

/// A piece that is inside out has a negative volume. It may be too small for any ray to meet.
fn every_piece_has_volume(triangles: &[[u32; 3]], welded: &[u32], corners: impl Fn(&[u32; 3]) -> [DVec3; 3]) -> bool {
    fn piece_of(leaders: &mut [u32], mut vertex: u32) -> u32 {
        while leaders[vertex as usize] != vertex {
            leaders[vertex as usize] = leaders[leaders[vertex as usize] as usize];
            vertex = leaders[vertex as usize];
        }
        vertex
    }
    let mut leaders = welded.to_vec();
    for triangle in triangles {
        let pieces = triangle.map(|vertex| piece_of(&mut leaders, vertex));
        let first = pieces[0].min(pieces[1]).min(pieces[2]);
        pieces.into_iter().for_each(|piece| leaders[piece as usize] = first);
    }
    let mut volumes: Vec<f64> = vec![0.0; leaders.len()];
    for triangle in triangles {
        let [a, b, c] = corners(triangle);
        volumes[piece_of(&mut leaders, triangle[0]) as usize] += a.dot(b.cross(c));
    }
    triangles.iter().all(|triangle| volumes[piece_of(&mut leaders, triangle[0]) as usize] > 0.0)
}

/// `None` if it would take too long.
fn cast_rays(triangles: &[[u32; 3]], corners: impl Fn(&[u32; 3]) -> [DVec3; 3], axis: usize) -> Option<Vec<Hit>> {
    let across = |point: DVec3| DVec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3]);
    let Bounds { min, max } = Bounds::of(triangles.iter().flat_map(&corners));
    // The rays are at whole numbers. The odd offset keeps them off the edges of regular meshes.
    let on_grid = |point: DVec3| {
        (across(point) - across(min)) / across(max - min) * RAYS as f64 + DVec2::new(0.381_966, 0.414_214)
    };

    let (mut hits, mut tests) = (Vec::new(), 0);
    for triangle in triangles {
        let points = corners(triangle);
        let [a, b, c] = points.map(on_grid);
        let (first, last, area) = (a.min(b).min(c).ceil(), a.max(b).max(c), (b - a).perp_dot(c - a));
        for (x, y) in
            (first.y as u32..=last.y as u32).flat_map(|y| (first.x as u32..=last.x as u32).map(move |x| (x, y)))
        {
            let ray = DVec2::new(x.into(), y.into());
            let weights =
                DVec3::new((b - ray).perp_dot(c - ray), (c - ray).perp_dot(a - ray), (a - ray).perp_dot(b - ray))
                    / area;
            if weights.cmpgt(DVec3::ZERO).all() && weights.is_finite() {
                let at = weights.dot(points.map(|point| point[axis]).into());
                hits.push(Hit { ray: [x, y], at, step: if area < 0.0 { 1 } else { -1 } });
            }
            tests += 1;
        }
        if tests > MOST_TESTS {
            return None;
        }
    }
    hits.sort_unstable_by(|a, b| a.ray.cmp(&b.ray).then(a.at.total_cmp(&b.at)).then(a.step.cmp(&b.step)));
    Some(hits)
}

/// A closed surface can pass through itself and turn part of itself inside out. A ray then leaves it before entering.
fn enter_before_they_leave(hits: &[Hit]) -> bool {
    hits.chunk_by(|a, b| a.ray == b.ray).all(|ray| {
        let mut depth = 0;
        ray.iter().all(|hit| {
            depth += hit.step;
            depth >= 0
        })
    })
}
