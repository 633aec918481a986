//! Generates a large mesh's tangents on all cores. A tangent depends only on its own island of the uvs, so the islands
//! are shared out in batches.

use glam::Vec2;
use rayon::prelude::*;

use crate::scene::union_find::UnionFind;
use crate::scene::weld::{Welder, count_of};
use crate::scene::{Material, Mesh, tangents};

/// Islands are put together until they have this many triangles, which still fit in the processor's cache.
const BATCH_TRIANGLES: usize = 2000;

/// As [`tangents::generate`].
pub fn generate(mesh: &Mesh, triangles: &[u32], material: &Material) -> Vec<[f32; 4]> {
    in_batches_of(BATCH_TRIANGLES, mesh, triangles, material)
}

fn in_batches_of(batch_size: usize, mesh: &Mesh, triangles: &[u32], material: &Material) -> Vec<[f32; 4]> {
    let batches = batches(&islands(mesh, triangles, material), batch_size);
    if batches.len() < 2 {
        return tangents::generate(mesh, triangles, material);
    }
    let of_batch = |number: usize| {
        // MikkTSpace may fail to join the last triangles that it is given. So a triangle of another batch goes
        // last, and its tangents are not used.
        let stray = batches[(number + 1) % batches.len()][0];
        let own: Vec<u32> = batches[number].iter().chain([&stray]).map(|&place| triangles[place]).collect();
        tangents::generate(mesh, &own, material)
    };
    let generated: Vec<Vec<[f32; 4]>> = (0..batches.len()).into_par_iter().map(of_batch).collect();

    let mut by_triangle = vec![[[0.0; 4]; 3]; triangles.len()];
    for (batch, found) in batches.iter().zip(&generated) {
        for (&place, &corners) in batch.iter().zip(found.as_chunks().0) {
            by_triangle[place] = corners;
        }
    }
    by_triangle.into_flattened()
}

/// For each of the triangles, a number that stands for its island.
fn islands(mesh: &Mesh, triangles: &[u32], material: &Material) -> Vec<u32> {
    // MikkTSpace joins corners with equal position, normal and uv. Those have equal keys too, and a chance match only
    // makes an island larger.
    let uvs = tangents::uvs_for(mesh, material);
    let key = |vertex: u32| Vec2::from(uvs[vertex as usize]).extend(mesh.position(vertex).element_sum()).to_array();
    let corners: Vec<[f32; 3]> =
        triangles.iter().flat_map(|&triangle| mesh.triangles[triangle as usize].map(key)).collect();
    let points = Welder::with_capacity(triangles.len()).number_all(&corners);
    let of_triangles = points.as_chunks::<3>().0;
    let roots = UnionFind::roots(count_of(&points), of_triangles.iter().flat_map(|&[a, b, c]| [[a, b], [a, c]]));
    of_triangles.iter().map(|&[first, ..]| roots[first as usize]).collect()
}

/// For each batch, the places in `islands` of its triangles. No island is split.
fn batches(islands: &[u32], batch_size: usize) -> Vec<Vec<usize>> {
    let mut sizes = vec![0; count_of(islands)];
    islands.iter().for_each(|&island| sizes[island as usize] += 1);
    let (mut batch_of, mut triangles_before) = (Vec::new(), 0);
    for size in sizes {
        batch_of.push(triangles_before / batch_size);
        triangles_before += size;
    }
    let mut batches = vec![Vec::new(); islands.len().div_ceil(batch_size)];
    for (place, &island) in islands.iter().enumerate() {
        batches[batch_of[island as usize]].push(place);
    }
    batches.retain(|batch| !batch.is_empty());
    batches
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::math::Bounds;
    use crate::scene::weld::fingerprint;

    #[test]
    fn batches_get_the_tangents_that_the_whole_would() {
        // Each island is a grid of 4×4 vertices with crooked uvs.
        let (mut mesh, grids) = (Mesh::empty(Default::default(), Bounds::EMPTY), 1000);
        for vertex in 0..16 * grids + 5 {
            let [x, y, z] = [vertex % 4, vertex / 4 % 4, vertex / 16].map(|whole: u32| whole as f32);
            let crooked = 0.2 * (vertex as f32).sin();
            mesh.positions.push([x, y, z, 1.0]);
            mesh.normals.push([0.0, 0.0, 1.0, 0.0]);
            mesh.uvs.push([x + crooked, y - crooked * x]);
        }
        let cells = (0..16 * grids).filter(|vertex| vertex % 4 < 3 && vertex % 16 < 12);
        mesh.triangles = cells.flat_map(|at| [[at, at + 1, at + 5], [at, at + 5, at + 4]]).collect();
        // MikkTSpace slips most on triangles in no order. A lone one at the end keeps that out of the whole too.
        mesh.triangles.sort_by_key(|corners| fingerprint(corners.map(|vertex| vertex as f32)));
        mesh.triangles.push([0, 1, 4].map(|corner| 16 * grids + corner));
        let (all, material) = (Vec::from_iter(0..mesh.triangles.len() as u32), Material::plain("", Vec3::ONE));
        assert!(batches(&islands(&mesh, &all, &material), 30).len() > 500);
        assert!(in_batches_of(30, &mesh, &all, &material) == tangents::generate(&mesh, &all, &material));
    }
}
