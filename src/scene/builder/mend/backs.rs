//! Faces that lie back to back, as SketchUp writes a sheet with a material on each side.
//!
//! Two patches are back to back if one has the other's outline, reversed. Each then hides the other's back, however
//! they were cut into triangles.

use rustc_hash::FxHashSet;

use super::edges::{Edges, FOLDED, HalfEdge};
use crate::scene::builder::draft::NONE;
use crate::scene::union_find::UnionFind;

/// Normals with a cosine above this belong to one flat patch.
const FLAT: f32 = 0.9999;

/// For each triangle, whether others cover its back. `origins` tells which triangles were one polygon.
pub fn find(edges: &Edges, origins: &[u32]) -> Vec<bool> {
    let outlines = edges.outlines();
    let (mut is_backed, mut is_folded) = (vec![false; outlines.len()], vec![false; outlines.len()]);
    let folds = edges.neighbours().filter(|&(_, cosine)| cosine < FOLDED);
    folds.flat_map(|(pair, _)| pair).for_each(|triangle| is_folded[triangle as usize] = true);
    let all: Vec<u32> = (0..outlines.len() as u32).collect();

    let polygons =
        all.chunk_by(|&a, &b| origins[a as usize] == origins[b as usize]).filter(|polygon| polygon.len() > 1);
    let triangles = all.chunks(1).filter(|only| is_folded[only[0] as usize]);
    mark_opposites(triangles.chain(polygons), &outlines, &mut is_backed);
    if is_folded.iter().zip(&is_backed).all(|(&is_folded, &is_backed)| is_backed || !is_folded) {
        return is_backed;
    }

    // What is left was cut into triangles before it was written: quads, perhaps bent, and larger flat polygons.
    let is_quad = |&(pair, cosine): &([u32; 2], f32)| cosine > -FOLDED && pair.iter().all(|&t| is_folded[t as usize]);
    let quads: Vec<[u32; 2]> = edges.neighbours().filter(is_quad).map(|(pair, _)| pair).collect();
    mark_opposites(quads.iter().map(|pair| &pair[..]), &outlines, &mut is_backed);

    let flat_pairs = edges.neighbours().filter(|&(_, cosine)| cosine > FLAT).map(|(pair, _)| pair);
    let (patches, mut by_patch) = (UnionFind::roots(all.len(), flat_pairs), all);
    by_patch.sort_by_key(|&triangle| patches[triangle as usize]);
    let flat = by_patch.chunk_by(|&a, &b| patches[a as usize] == patches[b as usize]);
    mark_opposites(flat.filter(|patch| patch.iter().any(|&t| is_folded[t as usize])), &outlines, &mut is_backed);
    is_backed
}

fn mark_opposites<'a>(patches: impl Iterator<Item = &'a [u32]> + Clone, outlines: &[u64], is_backed: &mut [bool]) {
    let outline = |patch: &[u32]| patch.iter().fold(0_u64, |sum, &t| sum.wrapping_add(outlines[t as usize]));
    // A patch without an outline is closed, or has no area.
    let known: FxHashSet<u64> = patches.clone().map(outline).filter(|&outline| outline != 0).collect();
    for patch in patches.filter(|patch| known.contains(&outline(patch).wrapping_neg())) {
        patch.iter().for_each(|&triangle| is_backed[triangle as usize] = true);
    }
}

/// For each triangle, a number for the side of a doubled sheet that it is joined to; [`NONE`] if there is none.
pub fn sheets(edges: &Edges, is_backed: &[bool]) -> Vec<u32> {
    let mut sets = UnionFind::new(is_backed.len());
    for sides in edges.iter() {
        let smoothest_neighbour = |own: HalfEdge| {
            let is_twin = |other: HalfEdge| is_backed[own.triangle as usize] && edges.cosine(own, other) < FOLDED;
            let others = sides.iter().copied().filter(|&other| other.is_forward != own.is_forward && !is_twin(other));
            others.max_by(|&a, &b| edges.cosine(own, a).total_cmp(&edges.cosine(own, b)))
        };
        for &own in sides.iter().filter(|side| side.is_forward) {
            if let Some(other) = smoothest_neighbour(own).filter(|&other| smoothest_neighbour(other) == Some(own)) {
                sets.join([own.triangle, other.triangle], false);
            }
        }
    }
    let (members, mut is_doubled) = (sets.into_members(), vec![false; is_backed.len()]);
    members.iter().zip(is_backed).for_each(|(member, is_backed)| is_doubled[member.root as usize] |= is_backed);
    members.iter().map(|member| if is_doubled[member.root as usize] { member.root } else { NONE }).collect()
}
