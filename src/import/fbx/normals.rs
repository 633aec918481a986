//! Mends the normals of a skinned mesh that was saved in a pose. Maya writes those of the pose, but the vertices as they
//! were bound, so skinning would turn the normals twice.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::convert::{corners, vector};
use crate::scene::Attribute;

/// In a sound mesh hardly any normal points into its face. One in so many is too many.
const CORNERS_FOR_EACH_FAULT: usize = 50;

/// New normals, with the file's sharp edges, if the file's own do not suit the vertices.
pub fn made_again(mesh: &ufbx::Mesh) -> Option<Attribute<[f32; 3]>> {
    let normals = &mesh.vertex_normal;
    let given = |corner: usize| Some(vector(normals.values.get(*normals.indices.get(corner)? as usize)?));
    let of_faces = || mesh.faces.iter().flat_map(|face| corners(face).zip(std::iter::repeat(area_normal(mesh, face))));
    let faults =
        of_faces().filter(|&(corner, of_face)| given(corner).is_some_and(|own| own.dot(of_face) < 0.0)).count();
    if faults * CORNERS_FOR_EACH_FAULT <= mesh.num_indices {
        return None;
    }
    // The corners that share both a vertex and a normal were smooth, whatever the pose.
    let (mut numbers, mut sums, mut indices) = (FxHashMap::default(), Vec::new(), Vec::new());
    for (corner, of_face) in of_faces() {
        let key = (mesh.vertex_indices[corner], given(corner)?.as_vec3().to_array().map(f32::to_bits));
        let number = *numbers.entry(key).or_insert(sums.len());
        sums.resize(numbers.len(), DVec3::ZERO);
        sums[number] += of_face;
        indices.push(number as u32);
    }
    let values = sums.into_iter().map(|sum: DVec3| sum.normalize_or_zero().as_vec3().into()).collect();
    Some(Attribute::Indexed { values, indices })
}

/// A polygon's normal, as long as twice its area.
fn area_normal(mesh: &ufbx::Mesh, face: &ufbx::Face) -> DVec3 {
    let point = |corner: usize| mesh.vertices.get(mesh.vertex_indices[corner] as usize).map_or(DVec3::ZERO, vector);
    let first = corners(face).start;
    corners(face)
        .skip(2)
        .map(|corner: usize| (point(corner - 1) - point(first)).cross(point(corner) - point(first)))
        .sum()
}
