//! Which triangles share each edge. An edge is known by the positions of its ends, so a seam in the uvs or
//! normals does not part two triangles.

use glam::Vec3;
use rayon::prelude::*;

use crate::scene::buckets::Buckets;
use crate::scene::builder::draft::ITEMS_PER_JOB;
use crate::scene::mesh::Mesh;
use crate::scene::weld::{count_of, fingerprint};

/// Normals with a cosine below this belong to faces that are folded onto each other.
pub const FOLDED: f32 = -0.7;
/// Of the triangles at one edge, no more than this many are compared with each other.
const MOST_COMPARED: usize = 16;

/// One triangle's side.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct HalfEdge {
    /// A hash of the positions of its two ends, which is the same in either direction.
    pub edge: u64,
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
    /// Those of one edge are together.
    halves: Vec<HalfEdge>,
    /// The unit normal of each triangle; zero if it has no area.
    pub normals: Vec<Vec3>,
}

impl Edges {
    /// Vertices at one point have the same number in `points`.
    pub fn of(mesh: &Mesh, triangles: &[[u32; 3]], points: &[u32]) -> Self {
        let pair_up = || {
            let hash = |&[x, y, z, _]: &[f32; 4]| fingerprint([x, y, z]);
            let hashes: Vec<u64> = mesh.positions.iter().map(hash).collect();
            let ends = |corners: &[u32; 3]| corners.map(|vertex| (points[vertex as usize], hashes[vertex as usize]));
            let proper = (0..).zip(triangles.iter().map(ends)).filter(|(_, [a, b, c])| a != b && b != c && c != a);
            let sides = proper.flat_map(|(index, [a, b, c])| [side(index, a, b), side(index, b, c), side(index, c, a)]);
            Buckets::of(count_of(points), sides).into_sorted()
        };
        let unit_normal = |triangle: &[u32; 3]| mesh.area_normal(triangle).normalize_or_zero().as_vec3();
        let find_normals = || triangles.par_iter().with_min_len(ITEMS_PER_JOB).map(unit_normal).collect();
        let (halves, normals) = rayon::join(pair_up, find_normals);
        Self { halves, normals }
    }

    /// Whether there are signs of mixed winding, or of faces back to back.
    pub fn look_faulty(&self) -> bool {
        self.iter().flat_map(pairs).any(|[a, b]| a.is_forward == b.is_forward || self.cosine(a, b) < FOLDED)
    }

    /// The sides at each edge.
    pub fn iter(&self) -> impl Iterator<Item = &[HalfEdge]> {
        self.halves.chunk_by(|a, b| a.edge == b.edge).map(|sides| &sides[..sides.len().min(MOST_COMPARED)])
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

    /// Brings these up to date after some triangles have been turned over.
    pub fn turn(&mut self, is_turned: &[bool]) {
        self.halves.iter_mut().for_each(|half| half.is_forward ^= is_turned[half.triangle as usize]);
        self.normals.iter_mut().zip(is_turned).filter(|pair| *pair.1).for_each(|(normal, _)| *normal = -*normal);
    }
}

fn pairs(sides: &[HalfEdge]) -> impl Iterator<Item = [HalfEdge; 2]> {
    (1..sides.len()).flat_map(move |later| sides[..later].iter().map(move |&earlier| [earlier, sides[later]]))
}

/// Each end is given as its point's number and hash. The result goes in the bucket of the lesser number.
#[inline]
fn side(triangle: u32, (from, from_hash): (u32, u64), (to, to_hash): (u32, u64)) -> (u32, HalfEdge) {
    let product = u128::from(from_hash) * u128::from(to_hash);
    let edge = (product >> 64) as u64 ^ product as u64;
    (from.min(to), HalfEdge { edge, triangle, is_forward: from < to })
}
