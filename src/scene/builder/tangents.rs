//! MikkTSpace's tangents, which normal maps are baked against, for the corners that were given none.

use std::sync::Arc;

use bevy_mikktspace::TangentSpace;
use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::draft::{Draft, MISSING};
use crate::scene::map::Slot;
use crate::scene::material::Material;
use crate::scene::mesh::Mesh;

pub fn fill_missing(draft: &mut Draft, materials: &[Arc<Material>]) {
    if !draft.mesh.tangents.contains(&MISSING) {
        return;
    }
    let mesh = &draft.mesh;
    let lacks_tangent = |vertex: u32| mesh.tangents[vertex as usize] == MISSING;
    let mut triangles_by_material = vec![Vec::new(); materials.len()];
    for run in draft.surfaces().filter(|run| materials[run.style.material as usize].maps[Slot::Normal].is_some()) {
        let lacking = run.range.clone().filter(|&index| mesh.triangles[index as usize].into_iter().any(lacks_tangent));
        triangles_by_material[run.style.material as usize].extend(lacking);
    }
    let generate = |(triangles, material): (&Vec<u32>, &Arc<Material>)| {
        let is_second = material.maps[Slot::Normal].as_ref().is_some_and(|map| map.uses_second_uvs);
        let uvs = if is_second { &mesh.second_uvs } else { &mesh.uvs };
        let mut surface = Surface { mesh, uvs, triangles, tangents: vec![MISSING; 3 * triangles.len()] };
        if !triangles.is_empty() {
            // Its error type has no values.
            let _ = bevy_mikktspace::generate_tangents(&mut surface);
        }
        let corners = triangles.iter().flat_map(|&triangle| 3 * triangle..3 * triangle + 3);
        let found = corners.zip(surface.tangents).filter_map(|(corner, tangent)| {
            let vertex = mesh.triangles.as_flattened()[corner as usize];
            lacks_tangent(vertex).then(|| (corner, usable(tangent.into(), mesh.normal(vertex))))
        });
        found.collect::<Vec<(u32, [f32; 4])>>()
    };
    let found: Vec<_> = triangles_by_material.par_iter().zip(materials).map(generate).collect();
    draft.assign(|mesh| &mut mesh.tangents, found.into_iter().flatten());
}

/// Where the uvs have no area there is no tangent, and any direction along the surface will do.
fn usable(tangent: Vec4, normal: Vec3) -> [f32; 4] {
    if tangent.truncate().cross(normal).length_squared() > 0.01 {
        return tangent.to_array();
    }
    normal.normalize_or(Vec3::Z).any_orthonormal_vector().extend(1.0).to_array()
}

/// Triangles that share a normal map.
struct Surface<'a> {
    mesh: &'a Mesh,
    uvs: &'a [[f32; 2]],
    triangles: &'a [u32],
    /// One for each corner.
    tangents: Vec<[f32; 4]>,
}

impl Surface<'_> {
    fn vertex(&self, face: usize, corner: usize) -> u32 {
        self.mesh.triangles[self.triangles[face] as usize][corner]
    }
}

impl bevy_mikktspace::Geometry for Surface<'_> {
    fn num_faces(&self) -> usize {
        self.triangles.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.position(self.vertex(face, corner)).to_array()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.normal(self.vertex(face, corner)).to_array()
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        self.uvs[self.vertex(face, corner) as usize]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        self.tangents[3 * face + corner] = space.map_or(MISSING, |space| space.tangent_encoded());
    }
}
