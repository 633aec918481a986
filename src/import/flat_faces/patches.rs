//! Patches: triangles that are joined edge to edge and lie in one plane.

use glam::Vec3;
use rayon::prelude::*;

use crate::scene::UnionFind;

/// Two triangles lie in one plane if they bend by less than this many radians, which is 0.1°.
const LEAST_BEND: f32 = 0.001_75;
/// Bends that are each too small to count can add up. A patch that bends by over 1° in all is no plane.
const MOST_TOTAL_BEND: f32 = 0.017_5;
/// Where more triangles than this share an edge, it is no edge of a solid, and joins none of them.
const MOST_AT_AN_EDGE: usize = 4;

pub struct Triangle {
    pub corners: [u32; 3],
    /// Unit, or zero if it has no area.
    pub normal: Vec3,
    pub area: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Patch {
    /// The normal of its largest triangle, which rounding has disturbed least.
    pub normal: Vec3,
    pub area: f32,
    pub is_bent: bool,
    largest_area: f32,
}

/// An edge between two triangles, or two patches.
#[derive(Clone, Copy)]
pub struct Hinge {
    pub sides: [usize; 2],
    /// The angle between their normals, in radians.
    pub bend: f32,
}

pub struct Patches {
    /// For each triangle, the index of its patch.
    pub of_triangle: Vec<usize>,
    /// As many as there are triangles. Those that no triangle refers to are empty.
    pub list: Vec<Patch>,
    pub hinges: Vec<Hinge>,
}

impl Patches {
    pub fn of(triangles: &[Triangle]) -> Self {
        let mut hinges = hinges(triangles);
        let flat = hinges.iter().filter(|hinge: &&Hinge| hinge.bend < LEAST_BEND);
        let of_triangle = groups(triangles.len(), flat);
        let mut list = vec![Patch::default(); triangles.len()];
        for (triangle, &patch) in triangles.iter().zip(&of_triangle) {
            let patch = &mut list[patch];
            patch.area += triangle.area;
            if triangle.area > patch.largest_area {
                (patch.normal, patch.largest_area) = (triangle.normal, triangle.area);
            }
        }
        for (triangle, &patch) in triangles.iter().zip(&of_triangle) {
            list[patch].is_bent |= triangle.normal.cross(list[patch].normal).length() > MOST_TOTAL_BEND.sin();
        }
        hinges.iter_mut().for_each(|hinge: &mut Hinge| hinge.sides = hinge.sides.map(|side: usize| of_triangle[side]));
        hinges.retain(|hinge: &Hinge| hinge.sides[0] != hinge.sides[1]);
        Self { of_triangle, list, hinges }
    }
}

/// For each of `count` triangles or patches, the first of those that a chain of these hinges joins it to.
pub fn groups<'a>(count: usize, hinges: impl Iterator<Item = &'a Hinge>) -> Vec<usize> {
    let links = hinges.map(|hinge: &Hinge| hinge.sides.map(|side: usize| side as u32));
    UnionFind::roots(count, links).into_iter().map(|root: u32| root as usize).collect()
}

/// The angle between two unit vectors. Unlike an arc cosine, it stays accurate when that is small.
pub fn angle(a: Vec3, b: Vec3) -> f32 {
    a.cross(b).length().atan2(a.dot(b))
}

/// One triangle's use of an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct HalfEdge {
    /// Its two vertices, the lesser first.
    ends: [u32; 2],
    triangle: u32,
    is_reversed: bool,
}

fn hinges(triangles: &[Triangle]) -> Vec<Hinge> {
    let mut halves = Vec::with_capacity(3 * triangles.len());
    for (triangle, &Triangle { corners: [a, b, c], area, .. }) in (0..).zip(triangles) {
        let half =
            |[from, to]: [u32; 2]| HalfEdge { ends: [from.min(to), from.max(to)], triangle, is_reversed: from > to };
        if area > 0.0 {
            halves.extend([[a, b], [b, c], [c, a]].map(half));
        }
    }
    halves.par_sort_unstable();
    let hinge = |first: &HalfEdge, second: &HalfEdge| {
        let sides = [first.triangle as usize, second.triangle as usize];
        // Neighbours that are wound alike run along their edge in opposite directions.
        let sign = if first.is_reversed == second.is_reversed { -1.0 } else { 1.0 };
        Hinge { sides, bend: angle(triangles[sides[0]].normal, sign * triangles[sides[1]].normal) }
    };
    let mut hinges = Vec::with_capacity(halves.len() / 2);
    for edge in halves.chunk_by(|a: &HalfEdge, b: &HalfEdge| a.ends == b.ends) {
        for (index, first) in edge.iter().enumerate().filter(|_| edge.len() <= MOST_AT_AN_EDGE) {
            hinges.extend(edge[index + 1..].iter().map(|second: &HalfEdge| hinge(first, second)));
        }
    }
    hinges
}
