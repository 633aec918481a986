//! Brings the primitives of each material together, so that each is one draw however the file interleaves them.

use std::sync::Arc;

use super::draft::Run;
use crate::scene::material::Material;
use crate::scene::mesh::{Mesh, Part, Primitive};

/// What the runs of one part have in common, in the order of the parts.
fn part_key(run: &Run) -> (Primitive, u32, bool) {
    (run.primitive, run.style.material, run.is_backed)
}

pub fn make(mesh: &mut Mesh, mut runs: Vec<Run>, materials: &[Arc<Material>]) {
    if !runs.is_sorted_by_key(part_key) {
        runs.sort_by_key(part_key);
        let (surfaces, strokes) = runs.split_at(runs.partition_point(|run| run.primitive == Primitive::Triangles));
        mesh.triangles = reordered(&mesh.triangles, surfaces);
        mesh.triangle_lines = reordered(&mesh.triangle_lines, surfaces);
        mesh.segments = reordered(&mesh.segments, strokes);
        mesh.segment_lines = reordered(&mesh.segment_lines, strokes);
    }
    let unnamed = mesh.objects.len() as u32;
    if runs.iter().any(|run| run.style.object.is_none()) {
        mesh.objects.push(mesh.file.file_name().unwrap_or_default().to_string_lossy().into());
    }
    let (mut triangles, mut segments) = (0, 0);
    for same in runs.chunk_by(|a, b| part_key(a) == part_key(b)) {
        let (primitive, material, is_backed) = part_key(&same[0]);
        let end = if primitive == Primitive::Triangles { &mut triangles } else { &mut segments };
        let (start, mut objects) = (*end, Vec::new());
        for run in same {
            let object = run.style.object.unwrap_or(unnamed);
            if objects.last().is_none_or(|&(_, last)| last != object) {
                objects.push((*end, object));
            }
            *end += run.range.len() as u32;
        }
        let bounds = mesh.bounds_of(primitive, start..*end);
        let material = &materials[material as usize];
        let one_sided = || Arc::new(Material { is_one_sided: true, ..Material::clone(material) });
        let material = if is_backed { one_sided() } else { material.clone() };
        mesh.parts.push(Part { primitive, material, range: start..*end, bounds, objects });
    }
    // A group that only holds vertices, as Maya's `default` does, is nothing to list.
    let mut is_used = vec![false; mesh.objects.len()];
    mesh.parts.iter().flat_map(|part| &part.objects).for_each(|&(_, object)| is_used[object as usize] = true);
    mesh.objects.iter_mut().zip(is_used).filter(|(_, is_used)| !is_used).for_each(|(name, _)| name.clear());
}

fn reordered<T: Copy>(values: &[T], runs: &[Run]) -> Vec<T> {
    let slices: Vec<&[T]> = runs.iter().map(|run| &values[run.range.start as usize..run.range.end as usize]).collect();
    slices.concat()
}
