//! Which triangles share each edge. An edge is known by the positions of its ends, so a seam in the uvs or
//! normals does not part two triangles.

use glam::Vec3;
use rayon::prelude::*;

use crate::scene::builder::draft::ITEMS_PER_JOB;
use crate::scene::mesh::Mesh;
use crate::scene::weld::fingerprint;

/// Normals with a cosine below this belong to faces that are folded onto each other.
pub const FOLDED: f32 = -0.7;
/// Of the triangles at one edge, no more than this many are compared with each other.
const MOST_COMPARED: usize = 16;
const NO_EDGE: u64 = 0;

/// One triangle's side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct HalfEdge {
    /// A hash of the positions of its two ends, which is the same in either direction.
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
    /// Those of one edge are together.
    halves: Vec<HalfEdge>,
    /// The unit normal of each triangle; zero if it has no area.
    pub normals: Vec<Vec3>,
}

impl Edges {
    pub fn of(mesh: &Mesh, triangles: &[[u32; 3]]) -> Self {
        let shared = || triangles.par_iter().with_min_len(ITEMS_PER_JOB);
        let sides = shared().enumerate().map(|(index, corners)| sides(mesh, index as u32, corners));
        let mut halves = sides.collect::<Vec<[HalfEdge; 3]>>().into_flattened();
        halves.retain(|half| half.edge != NO_EDGE);
        halves.par_sort_unstable_by_key(|half| (half.edge, half.triangle));
        let unit_normal = |triangle: &[u32; 3]| mesh.area_normal(triangle).normalize_or_zero().as_vec3();
        Self { halves, normals: shared().map(unit_normal).collect() }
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

/// A triangle with two corners at one place has [`NO_EDGE`].
fn sides(mesh: &Mesh, triangle: u32, corners: &[u32; 3]) -> [HalfEdge; 3] {
    let place = |corner: usize| fingerprint(mesh.position(corners[corner]).to_array());
    let [a, b, c] = [place(0), place(1), place(2)];
    let side = |from: u64, to: u64| {
        let product = u128::from(from) * u128::from(to);
        let edge = if a == b || b == c || c == a { NO_EDGE } else { (product >> 64) as u64 ^ product as u64 };
        HalfEdge { edge, triangle, is_forward: from < to }
    };
    [side(a, b), side(b, c), side(c, a)]
}
