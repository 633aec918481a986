//! Makes triangles and segments of the elements.

use std::mem::take;
use std::ops::Range;

use super::draft::{Draft, NONE, Run};
use super::geometry::Geometry;
use super::triangulate::Triangulator;
use crate::scene::mesh::Primitive;

/// Takes the geometry's elements, whose corners are vertices by now.
pub fn add(geometry: &mut Geometry, draft: &mut Draft) {
    draft.mesh.skipped_face_lines = take(&mut geometry.skipped_faces);
    let is_any_skipped = !draft.notes.is_empty();
    if geometry.elements.are_triangles() && !is_any_skipped {
        return move_triangles(geometry, draft);
    }
    let (mut triangulator, mut ranges) = (Triangulator::default(), geometry.elements.ranges());
    for (elements, style) in geometry.styled_ranges() {
        for (element, range) in elements.zip(&mut ranges) {
            let corners = &geometry.elements.corners[range];
            if corners.first().is_none_or(|&first| first == NONE) {
                draft.mesh.skipped_face_lines.extend((corners.len() >= 3).then(|| geometry.origin(element)));
                continue;
            }
            let (primitive, range) = add_element(corners, geometry.origin(element), &mut triangulator, draft);
            match draft.runs.last_mut() {
                Some(run) if run.primitive == primitive && run.style == style => run.range.end = range.end,
                _ => draft.runs.push(Run { primitive, style, is_backed: false, range }),
            }
        }
    }
    drop(ranges);
    (geometry.elements, geometry.origins) = Default::default();
}

fn move_triangles(geometry: &mut Geometry, draft: &mut Draft) {
    for (Range { start, end }, style) in geometry.styled_ranges() {
        let range = start as u32..end as u32;
        draft.runs.push(Run { primitive: Primitive::Triangles, style, is_backed: false, range });
    }
    let (count, mut origins) = (geometry.elements.len(), take(&mut geometry.origins));
    origins.truncate(count);
    origins.extend(origins.len() as u32 + 1..count as u32 + 1);
    draft.mesh.triangle_lines = origins;
    let mut corners = take(&mut geometry.elements.corners);
    corners.shrink_to_fit();
    draft.mesh.triangles =
        bytemuck::allocation::try_cast_vec(corners).unwrap_or_else(|(_, corners)| corners.as_chunks().0.to_vec());
}

fn add_element(
    corners: &[u32],
    origin: u32,
    triangulator: &mut Triangulator,
    draft: &mut Draft,
) -> (Primitive, Range<u32>) {
    let mesh = &mut draft.mesh;
    let (first_triangle, segment) = (mesh.triangles.len() as u32, mesh.segments.len() as u32);
    match *corners {
        [a, b, c] => mesh.triangles.push([a, b, c]),
        [_, _, _, ..] => {
            if !triangulator.add_polygon(corners, &mesh.positions, &mut mesh.triangles) {
                draft.note(origin, "a very large polygon crosses itself, so it is filled only roughly");
            }
        }
        _ => {
            mesh.segments.push([corners[0], corners[corners.len() - 1]]);
            mesh.segment_lines.push(origin);
            return (if corners.len() == 1 { Primitive::Points } else { Primitive::Lines }, segment..segment + 1);
        }
    }
    let end = draft.mesh.triangles.len();
    draft.mesh.triangle_lines.resize(end, origin);
    (Primitive::Triangles, first_triangle..end as u32)
}
