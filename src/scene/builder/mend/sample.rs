//! The few triangles of a large mesh that tell whether the rest are worth examining.

use glam::Vec4;
use rayon::prelude::*;

use crate::scene::builder::draft::LEAST_SHARE;
use crate::scene::mesh::Mesh;
use crate::scene::weld::fingerprint;

/// A mesh of up to this many triangles is always examined in full.
const ALWAYS_EXAMINED: usize = 30_000;
/// About this many places are sampled, with all the triangles that meet there.
const PLACES: usize = 3000;
/// So is each triangle that reaches further than this share of the mesh's diagonal, since one of those is plain to see.
const LARGE: f64 = 0.02;

/// `None` if the mesh is small.
pub fn of(mesh: &Mesh) -> Option<Vec<[u32; 3]>> {
    if mesh.triangles.len() <= ALWAYS_EXAMINED {
        return None;
    }
    // Choosing by place, not by index, takes in both sides of a sheet.
    let greatest_chosen = u64::MAX / (mesh.triangles.len() / (2 * PLACES)) as u64;
    let positions = mesh.positions.par_iter().with_min_len(LEAST_SHARE);
    let is_chosen: Vec<bool> = positions.map(|&[x, y, z, _]| fingerprint([x, y, z]) <= greatest_chosen).collect();
    let large = Vec4::splat((LARGE * mesh.bounds.diagonal()) as f32);
    let is_sampled = |&[a, b, c]: &[u32; 3]| {
        let point = |vertex: u32| Vec4::from(mesh.positions[vertex as usize]);
        let reach = (point(b) - point(a)).abs().max((point(c) - point(a)).abs());
        is_chosen[a as usize] | is_chosen[b as usize] | is_chosen[c as usize] | reach.cmpgt(large).any()
    };
    let of_chunk = |chunk: &[[u32; 3]]| chunk.iter().copied().filter(is_sampled).collect();
    Some(mesh.triangles.par_chunks(LEAST_SHARE).map(of_chunk).collect::<Vec<Vec<[u32; 3]>>>().concat())
}
