//! The steps of mending, in order.

use super::agreement::{Agreement, negate_reversed};
use super::edges::Edges;
use super::{backs, suspects, winding};
use crate::scene::builder::draft::{Draft, Run};
use crate::scene::mesh::{Mesh, Primitive};
use crate::scene::weld::Welder;

const MIXED: &str = "a triangle is wound against its neighbours, so it is turned over; --keep-winding leaves it";
const REVERSED: &str =
    "a triangle's normals point against its winding, so they are reversed; --keep-winding leaves them";
const GARBAGE: &str = "the normals have little to do with the faces; --crease-angle 40 computes new ones";

/// `is_welded` says that no two of the file's positions are equal.
pub fn mend(draft: &mut Draft, is_welded: bool) {
    let mesh = &draft.mesh;
    let are_faces_sound = || if is_welded { is_sound(mesh, &draft.sources) } else { is_sound(mesh, &mesh.welded()) };
    let (are_faces_sound, mut agreement) = rayon::join(are_faces_sound, || Agreement::of(mesh));
    if !are_faces_sound || agreement.has_reversed() {
        agreement = mend_all(draft);
    }
    if agreement.is_garbage() {
        draft.note(draft.mesh.triangle_lines[0], GARBAGE);
    }
}

/// Whether no face is wound against a neighbour, or lies back to back with one. Most meshes are sound, and need no more.
fn is_sound(mesh: &Mesh, points: &[u32]) -> bool {
    let with_origin = |index: usize| (mesh.triangles[index], mesh.triangle_lines[index]);
    let (triangles, origins): (Vec<[u32; 3]>, Vec<u32>) =
        suspects::find(mesh, points).into_iter().map(with_origin).unzip();
    // Points that differ in the file, such as 0 and 1e-17, can be equal once stored. Mending takes those as one, so the
    // suspects' corners are welded again here.
    let (mut welder, mut stored_points) = (Welder::with_capacity(triangles.len()), vec![0; points.len()]);
    for &vertex in triangles.as_flattened() {
        stored_points[vertex as usize] = welder.number(mesh.position(vertex).to_array());
    }
    let edges = Edges::of(mesh, &triangles, &stored_points);
    !edges.look_faulty() && !backs::find(&edges, &origins).contains(&true)
}

/// Returns how the normals agreed with the mended winding.
fn mend_all(draft: &mut Draft) -> Agreement {
    let mut edges = Edges::of(&draft.mesh, &draft.mesh.triangles, &draft.mesh.welded());
    let is_backed = backs::find(&edges, &draft.mesh.triangle_lines);
    let surfaces = winding::surfaces(&edges, &is_backed);
    let is_turned = winding::wrongly_wound(&draft.mesh, &surfaces);
    turn_over(draft, &is_turned);
    let agreement = Agreement::of(&draft.mesh);
    if agreement.has_reversed() && !agreement.is_garbage() {
        for triangle in negate_reversed(draft, &surfaces, &is_turned).into_iter().map(|index| index as usize) {
            // The two sides of a sheet often share their normals, and a turned triangle has had its warning.
            if !is_backed[triangle] && !is_turned[triangle] {
                draft.note(draft.mesh.triangle_lines[triangle], REVERSED);
            }
        }
    }
    if is_backed.contains(&true) {
        edges.turn(&is_turned);
        draft.sheets = backs::sheets(&edges, &is_backed);
        draft.runs = split_runs(&draft.runs, &is_backed);
    }
    agreement
}

fn turn_over(draft: &mut Draft, is_turned: &[bool]) {
    for triangle in (0..is_turned.len()).filter(|&triangle| is_turned[triangle]) {
        draft.mesh.triangles[triangle].reverse();
        draft.note(draft.mesh.triangle_lines[triangle], MIXED);
    }
}

fn split_runs(runs: &[Run], is_backed: &[bool]) -> Vec<Run> {
    let mut split = Vec::new();
    for run in runs {
        if run.primitive != Primitive::Triangles {
            split.push(run.clone());
            continue;
        }
        let mut start = run.range.start;
        for same in is_backed[start as usize..run.range.end as usize].chunk_by(|a, b| a == b) {
            let end = start + same.len() as u32;
            split.push(Run { is_backed: same[0], range: start..end, ..run.clone() });
            start = end;
        }
    }
    split
}
