//! Which triangles share each edge. Edges go by the places of their ends, whichever vertices stand there.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::scene::builder::draft::LEAST_SHARE;
use crate::scene::mesh::Mesh;
use crate::scene::weld::fingerprint;

/// Normals with a cosine below this belong to faces that are folded onto each other.
pub const FOLDED: f32 = -0.7;
/// A mesh with more triangles than this is examined in full only if a sample of its edges shows a fault.
const ALWAYS_EXAMINED: usize = 100_000;
/// The sample has one in this many edges, and all that are longer than this share of the mesh's diagonal.
const SAMPLE_STRIDE: u64 = 32;
const LONG_EDGE: f64 = 0.01;
/// Of the triangles at one edge, no more than this many are compared with each other.
const MOST_COMPARED: usize = 16;

/// One triangle's side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct HalfEdge {
    /// The same for every side between the same two places.
    edge: u64,
    pub triangle: u32,
    /// Neighbours that are wound alike go along their edge in opposite directions.
    pub is_forward: bool,
}

impl HalfEdge {
    /// Over any patch of triangles, the inner edges of these cancel. The sum names the outline, and its negative
    /// names the outline reversed.
    fn signed(self) -> u64 {
        if self.is_forward { self.edge } else { self.edge.wrapping_neg() }
    }
}

pub struct Edges {
    /// Sorted.
    halves: Vec<HalfEdge>,
    /// Of each triangle; zero if it has no area.
    pub normals: Vec<Vec3>,
}

impl Edges {
    pub fn of(mesh: &Mesh) -> Self {
        let triangles = mesh.triangles.par_iter().with_min_len(LEAST_SHARE);
        Self { halves: halves(mesh, 1), normals: triangles.map(|triangle| unit_normal(mesh, triangle)).collect() }
    }

    /// The sides at each edge.
    pub fn iter(&self) -> impl Iterator<Item = &[HalfEdge]> {
        by_edge(&self.halves)
    }

    /// Every two triangles that go opposite ways along an edge, and the cosine between their normals.
    pub fn neighbours(&self) -> impl Iterator<Item = ([u32; 2], f32)> {
        let alike = self.iter().flat_map(pairs).filter(|[a, b]| a.is_forward != b.is_forward);
        alike.map(|[a, b]| ([a.triangle, b.triangle], self.cosine(a, b)))
    }

    pub fn cosine(&self, a: HalfEdge, b: HalfEdge) -> f32 {
        self.normals[a.triangle as usize].dot(self.normals[b.triangle as usize])
    }

    /// The outline of each triangle, as [`HalfEdge::signed`] names it.
    pub fn outlines(&self) -> Vec<u64> {
        let mut outlines = vec![0_u64; self.normals.len()];
        for half in &self.halves {
            let outline = &mut outlines[half.triangle as usize];
            *outline = outline.wrapping_add(half.signed());
        }
        outlines
    }

    /// Follows the triangles whose winding was reversed.
    pub fn turn(&mut self, is_turned: &[bool]) {
        self.halves.iter_mut().for_each(|half| half.is_forward ^= is_turned[half.triangle as usize]);
        self.normals.iter_mut().zip(is_turned).filter(|pair| *pair.1).for_each(|(normal, _)| *normal = -*normal);
    }
}

/// Whether the mesh may have mixed winding, or faces back to back.
pub fn may_be_faulty(mesh: &Mesh) -> bool {
    let normal = |half: HalfEdge| unit_normal(mesh, &mesh.triangles[half.triangle as usize]);
    let is_faulty = |[a, b]: [HalfEdge; 2]| a.is_forward == b.is_forward || normal(a).dot(normal(b)) < FOLDED;
    mesh.triangles.len() <= ALWAYS_EXAMINED || by_edge(&halves(mesh, SAMPLE_STRIDE)).flat_map(pairs).any(is_faulty)
}

/// The triangle's normal, as long as twice its area.
#[inline]
pub fn area_normal(mesh: &Mesh, triangle: &[u32; 3]) -> DVec3 {
    let point = |corner: usize| mesh.position(triangle[corner]).as_dvec3();
    (point(1) - point(0)).cross(point(2) - point(0))
}

fn unit_normal(mesh: &Mesh, triangle: &[u32; 3]) -> Vec3 {
    area_normal(mesh, triangle).normalize_or_zero().as_vec3()
}

fn by_edge(halves: &[HalfEdge]) -> impl Iterator<Item = &[HalfEdge]> {
    halves.chunk_by(|a, b| a.edge == b.edge).map(|sides| &sides[..sides.len().min(MOST_COMPARED)])
}

fn pairs(sides: &[HalfEdge]) -> impl Iterator<Item = [HalfEdge; 2]> {
    (1..sides.len()).flat_map(move |later| sides[..later].iter().map(move |&earlier| [earlier, sides[later]]))
}

/// The sides of one edge in `stride`, which is a power of two, and of all the long ones.
fn halves(mesh: &Mesh, stride: u64) -> Vec<HalfEdge> {
    let positions = mesh.positions.par_iter().with_min_len(LEAST_SHARE);
    let places: Vec<u64> = positions.map(|&[x, y, z, _]| fingerprint([x, y, z])).collect();
    let long_squared = (LONG_EDGE * mesh.bounds.diagonal()).powi(2) as f32;
    let of_chunk = |(chunk, triangles): (usize, &[[u32; 3]])| {
        let mut halves = Vec::new();
        for (triangle, corners) in ((chunk * LEAST_SHARE) as u32..).zip(triangles) {
            let ends = corners.map(|vertex| places[vertex as usize]);
            if ends[0] == ends[1] || ends[1] == ends[2] || ends[2] == ends[0] {
                continue;
            }
            let points = corners.map(|vertex| glam::Vec4::from(mesh.positions[vertex as usize]));
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                let product = u128::from(ends[from]) * u128::from(ends[to]);
                let edge = (product >> 64) as u64 ^ product as u64;
                if edge & (stride - 1) == 0 || points[from].distance_squared(points[to]) > long_squared {
                    halves.push(HalfEdge { edge, triangle, is_forward: ends[from] < ends[to] });
                }
            }
        }
        halves
    };
    let mut halves = mesh.triangles.par_chunks(LEAST_SHARE).enumerate().map(of_chunk).collect::<Vec<_>>().concat();
    halves.par_sort_unstable();
    halves
}
