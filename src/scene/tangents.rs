//! Tangents. A normal map tilts the normal along its picture's x and y, and the tangent says where x points on the surface.

use bevy_mikktspace::TangentSpace;
use glam::{Mat2, Vec2, Vec3, Vec4};

use super::map::Map;
use super::material::Material;
use super::mesh::Mesh;

/// MikkTSpace's tangent, which normal maps are baked against, for each corner of these triangles. A material
/// without such a map gets them along the first uvs.
pub fn generate(mesh: &Mesh, triangles: &[u32], material: &Material) -> Vec<[f32; 4]> {
    let (uvs, picture_from_uv) = (uvs_for(mesh, material), material.tangent_map().and_then(turn_of));
    let mut surface = Surface { mesh, uvs, picture_from_uv, triangles, tangents: vec![[0.0; 4]; 3 * triangles.len()] };
    if !triangles.is_empty() {
        // Its error type has no values.
        let _ = bevy_mikktspace::generate_tangents(&mut surface);
    }
    let vertices = triangles.iter().flat_map(|&triangle| mesh.triangles[triangle as usize]);
    surface.tangents.into_iter().zip(vertices).map(|(tangent, vertex)| usable(tangent, mesh.normal(vertex))).collect()
}

/// The set of uvs that the material's tangents follow.
pub fn uvs_for<'a>(mesh: &'a Mesh, material: &Material) -> &'a [[f32; 2]] {
    if material.tangent_map().is_some_and(|map: &Map| map.uses_second_uvs) { &mesh.second_uvs } else { &mesh.uvs }
}

/// A file's own tangents point along its u. Where a normal map is laid on rotated or mirrored, this turns them to point
/// along the picture's x. Vertices whose entry in `given` is zero or missing have generated ones, which are left alone.
pub fn turn_given(mesh: &Mesh, given: &[[f32; 4]], normals: &[[f32; 4]], tangents: &mut [[f32; 4]]) {
    let mut is_left: Option<Vec<bool>> = None;
    for part in &mesh.parts {
        let Some(picture_from_uv) = part.material.tangent_map().and_then(turn_of) else { continue };
        let (x_in_uv, mirroring) =
            (picture_from_uv.inverse().x_axis.normalize(), picture_from_uv.determinant().signum());
        let is_left = is_left.get_or_insert_with(|| given.iter().map(|&tangent| tangent != [0.0; 4]).collect());
        for vertex in mesh.corners(part.primitive, part.range.clone()).iter().map(|&vertex| vertex as usize) {
            if is_left.get_mut(vertex).is_some_and(std::mem::take) {
                let (along_u, handedness) = (Vec3::from_slice(&tangents[vertex]), tangents[vertex][3]);
                let along_v = Vec3::from_slice(&normals[vertex]).normalize_or_zero().cross(along_u) * handedness;
                let along_x = (along_u * x_in_uv.x + along_v * x_in_uv.y).normalize_or_zero();
                tangents[vertex] = along_x.extend(handedness * mirroring).into();
            }
        }
    }
}

/// How a map's picture lies on the uvs, if that is rotated or mirrored. Moving or stretching it turns no tangent.
fn turn_of(map: &Map) -> Option<Mat2> {
    let matrix = map.texture_from_uv.matrix2;
    let is_upright = matrix == Mat2::from_diagonal(matrix.diagonal().abs());
    // Only directions matter, and scaled like this no product overflows.
    let scaled = matrix / Vec4::from(matrix.to_cols_array()).abs().max_element();
    (!is_upright && scaled.determinant().abs() > 1e-12).then_some(scaled)
}

/// Where the uvs have no area there is no tangent, and any direction along the surface will do.
fn usable(tangent: [f32; 4], normal: Vec3) -> [f32; 4] {
    if Vec3::from_slice(&tangent).cross(normal).length_squared() > 0.01 {
        return tangent;
    }
    normal.normalize_or(Vec3::Z).any_orthonormal_vector().extend(1.0).to_array()
}

/// Triangles that share a material.
struct Surface<'a> {
    mesh: &'a Mesh,
    uvs: &'a [[f32; 2]],
    picture_from_uv: Option<Mat2>,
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
        let uv = self.uvs[self.vertex(face, corner) as usize];
        self.picture_from_uv.map_or(uv, |matrix| (matrix * Vec2::from(uv)).into())
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        self.tangents[3 * face + corner] = space.map_or([0.0; 4], |space| space.tangent_encoded());
    }
}
