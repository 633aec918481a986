//! Which triangles to turn over, so that each surface is wound one way.

use super::agreement::Facing;
use super::edges::{Edges, HalfEdge};
use crate::scene::builder::draft::MISSING;
use crate::scene::mesh::Mesh;
use crate::scene::union_find::{Member, UnionFind};

/// Triangles on the same side of an edge, with a cosine above this, are a face written twice.
const REPEATED: f32 = 0.9;

/// Joins triangles across the edges that exactly two share, leaving out those that are back to back.
pub fn surfaces(edges: &Edges, is_backed: &[bool]) -> Vec<Member> {
    let only_two = |sides: &[HalfEdge]| {
        let mut single = sides.iter().copied().filter(|side| !is_backed[side.triangle as usize]);
        Some([single.next()?, single.next()?]).filter(|_| single.next().is_none())
    };
    let (mut sets, mut opposed) = (UnionFind::new(is_backed.len()), Vec::new());
    for [a, b] in edges.iter().filter_map(only_two) {
        if a.is_forward != b.is_forward {
            sets.join([a.triangle, b.triangle], false);
        } else if edges.cosine(a, b) < REPEATED {
            opposed.push((a.edge, [a.triangle, b.triangle]));
        }
    }
    // These come last, so that a Möbius strip keeps its seam where it is. Sorting them by edge makes the result
    // independent of how the vertices are numbered.
    opposed.sort_unstable();
    opposed.into_iter().for_each(|(_, pair)| sets.join(pair, true));
    sets.into_members()
}

/// Evidence that the root of a surface is wound rightly. A triangle that is wound against it counts negative.
#[derive(Clone, Copy, Default)]
struct Votes {
    total_area: f64,
    /// There are three votes: by area, by the volume enclosed, and by the file's normals.
    area: f64,
    volume: f64,
    normals: f64,
    /// Whether some triangle lacks normals, or has reversed ones. Otherwise each is lit rightly as it is.
    is_uneven: bool,
}

impl Votes {
    fn is_root_right(self) -> bool {
        if self.normals.abs() > self.total_area / 4.0 {
            self.normals > 0.0
        } else if self.area.abs() > self.total_area / 3.0 {
            self.area > 0.0
        } else {
            self.volume >= 0.0
        }
    }
}

/// For each triangle, whether it is wound against the rest of its surface.
pub fn wrongly_wound(mesh: &Mesh, surfaces: &[Member]) -> Vec<bool> {
    let mut mixed = rustc_hash::FxHashMap::<u32, Votes>::default();
    mixed.extend(surfaces.iter().filter(|member| member.is_turned).map(|member| (member.root, Votes::default())));
    for (triangle, member) in mesh.triangles.iter().zip(surfaces) {
        let Some(votes) = mixed.get_mut(&member.root) else { continue };
        let (facing, sign) = (Facing::of(mesh, triangle), if member.is_turned { -1.0 } else { 1.0 });
        let from_root = mesh.position(triangle[0]) - mesh.position(mesh.triangles[member.root as usize][0]);
        let lacks_normal = triangle.iter().any(|&vertex| mesh.normals[vertex as usize] == MISSING);
        votes.total_area += facing.area;
        votes.area += sign * facing.area;
        votes.volume += sign * mesh.area_normal(triangle).dot(from_root.as_dvec3());
        votes.normals += sign * facing.area * f64::from(facing.cosines.map_or(0.0, |all| all.element_sum() / 3.0));
        votes.is_uneven |= facing.area > 0.0 && (lacks_normal || facing.reversed() != [false; 3]);
    }
    let is_wrong = |member: &Member| {
        mixed.get(&member.root).is_some_and(|votes| votes.is_uneven && member.is_turned == votes.is_root_right())
    };
    surfaces.iter().map(is_wrong).collect()
}
