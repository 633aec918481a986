//! Makes a vertex of each position with each set of attributes that corners give it, in the order of first use.

use std::mem::take;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::draft::{Draft, ITEMS_PER_JOB, MISSING, MOST_COPIES_SEARCHED, NONE};
use super::geometry::{Attribute, Corner, Geometry, Positions};
use crate::error::{Error, Result};
use crate::limits;
use crate::math::Bounds;
use crate::scene::texture::ColorSpace;
use crate::scene::weld::Coordinate;

/// Takes the geometry's positions and attributes. Its corners become indices of vertices, or [`NONE`] in an element
/// that is skipped.
pub fn add(geometry: &mut Geometry, draft: &mut Draft) -> Result<()> {
    match std::mem::replace(&mut geometry.positions, Positions::Single(Vec::new())) {
        Positions::Single(points) => add_points(points, geometry, draft),
        Positions::Double(points) => add_points(points, geometry, draft),
    }
}

fn widen<T: Coordinate>(point: [T; 3]) -> DVec3 {
    DVec3::new(point[0].into(), point[1].into(), point[2].into())
}

fn add_points<T: Coordinate>(points: Vec<[T; 3]>, geometry: &mut Geometry, draft: &mut Draft) -> Result<()> {
    let is_within_limit = |&coordinate: &T| coordinate.into().abs() <= limits::COORDINATE;
    if !points.as_flattened().iter().all(is_within_limit) {
        skip_unusable_elements(&points, geometry, draft)?;
    }
    let Geometry { normals, uvs, second_uvs, tangents, colors, .. } = &*geometry;
    let are_split = normals.splits_vertices()
        || [uvs, second_uvs].into_iter().any(Attribute::splits_vertices)
        || [tangents, colors].into_iter().any(Attribute::splits_vertices);
    let mut first_corners = Vec::new();
    if are_split {
        first_corners = number_by_attributes(geometry, points.len());
        draft.sources = first_corners.iter().map(|corner| corner.position).collect();
    } else {
        draft.sources = number_by_position(&mut geometry.elements.corners, points.len());
    }
    if draft.sources.is_empty() {
        let cause = "nothing to draw: every element has a vertex that is NaN or infinite";
        return Err(Error::in_file(&geometry.file, cause));
    }

    let (mesh, sources) = (&mut draft.mesh, &draft.sources);
    let point = |&source: &u32| widen(points[source as usize]);
    let boxes = sources.par_chunks(ITEMS_PER_JOB).map(|chunk| Bounds::of(chunk.iter().map(point)));
    mesh.bounds = boxes.reduce(|| Bounds::EMPTY, Bounds::union);
    let centre = mesh.bounds.centre();
    let stored = |source: &u32| (point(source) - centre).as_vec3().extend(1.0).to_array();
    mesh.positions = sources.par_iter().with_min_len(ITEMS_PER_JOB).map(stored).collect();
    drop(points);

    let vertices = Vertices { sources, first_corners: &first_corners };
    let color_space = geometry.color_space;
    mesh.normals = vertices.gather(take(&mut geometry.normals), MISSING, |normal| unit(normal.into(), 0.0));
    mesh.uvs = vertices.gather(take(&mut geometry.uvs), [0.0; 2], usable_uv);
    mesh.second_uvs = vertices.gather(take(&mut geometry.second_uvs), [0.0; 2], usable_uv);
    mesh.tangents = vertices.gather(take(&mut geometry.tangents), MISSING, |[x, y, z, w]| {
        unit(Vec3::new(x, y, z), if w < 0.0 { -1.0 } else { 1.0 })
    });
    mesh.colors = vertices.gather(take(&mut geometry.colors), [1.0; 4], |color| linear(color, color_space));
    Ok(())
}

fn skip_unusable_elements<T: Coordinate>(points: &[[T; 3]], geometry: &mut Geometry, draft: &mut Draft) -> Result<()> {
    let mut skipped = Vec::new();
    for (element, range) in geometry.elements.ranges().enumerate() {
        let mut own = geometry.elements.corners[range.clone()].iter().map(|&corner| widen(points[corner as usize]));
        if own.clone().any(|point| !point.is_finite()) {
            draft.note(geometry.origin(element), "an element with a NaN or infinite vertex is skipped");
            skipped.push(range);
        } else if own.any(|point| point.abs().max_element() > limits::COORDINATE) {
            let cause = format!("a vertex of this element lies past the limit of ±{:e}", limits::COORDINATE);
            return Err(geometry.error_at(element, cause));
        }
    }
    skipped.into_iter().for_each(|range| geometry.elements.corners[range].fill(NONE));
    Ok(())
}

/// Returns the position of each vertex.
fn number_by_position(corners: &mut [u32], positions: usize) -> Vec<u32> {
    let (mut vertex_at, mut sources) = (vec![NONE; positions], Vec::with_capacity(positions));
    for corner in corners {
        let Some(vertex) = vertex_at.get_mut(*corner as usize) else { continue };
        if *vertex == NONE {
            *vertex = sources.len() as u32;
            sources.push(*corner);
        }
        *corner = *vertex;
    }
    sources
}

/// Returns the first corner that has each vertex.
fn number_by_attributes(geometry: &mut Geometry, positions: usize) -> Vec<Corner> {
    let Geometry { normals, uvs, second_uvs, tangents, colors, elements, .. } = geometry;
    let are_alike = |a: Corner, b: Corner| {
        normals.is_shared(a, b)
            && uvs.is_shared(a, b)
            && colors.is_shared(a, b)
            && second_uvs.is_shared(a, b)
            && tangents.is_shared(a, b)
    };
    // The vertices at each position are a list that starts in `newest` and goes on through `older`.
    let (mut newest, mut older) = (vec![NONE; positions], Vec::with_capacity(positions));
    let mut first_corners: Vec<Corner> = Vec::with_capacity(positions);
    let (ranges, corners) = elements.ranges_and_corners();
    for (element, range) in (0..).zip(ranges) {
        for index in range {
            let corner = Corner { position: corners[index], element, index: index as u32 };
            let Some(newest) = newest.get_mut(corner.position as usize) else { continue };
            let known = std::iter::successors(Some(*newest), |&vertex| older.get(vertex as usize).copied());
            let mut known = known.take_while(|&vertex| vertex != NONE).take(MOST_COPIES_SEARCHED);
            let found = known.find(|&vertex| are_alike(first_corners[vertex as usize], corner));
            corners[index] = found.unwrap_or_else(|| {
                older.push(std::mem::replace(newest, first_corners.len() as u32));
                first_corners.push(corner);
                *newest
            });
        }
    }
    first_corners
}

struct Vertices<'a> {
    sources: &'a [u32],
    /// Empty if every attribute goes by position.
    first_corners: &'a [Corner],
}

impl Vertices<'_> {
    /// The attribute's value at each vertex; nothing if it is absent.
    fn gather<T, U>(&self, attribute: Attribute<T>, default: U, convert: impl Fn(T) -> U + Sync) -> Vec<U>
    where
        T: Copy + PartialEq + Sync,
        U: Copy + Send + Sync,
    {
        if matches!(attribute, Attribute::Absent) {
            return Vec::new();
        }
        let value = |(vertex, &position): (usize, &u32)| {
            let corner = self.first_corners.get(vertex).copied().unwrap_or(Corner { position, ..Corner::default() });
            attribute.at(corner).map_or(default, &convert)
        };
        self.sources.par_iter().enumerate().with_min_len(ITEMS_PER_JOB).map(value).collect()
    }
}

/// The direction with this fourth component, or [`MISSING`] if it is none.
fn unit(direction: Vec3, w: f32) -> [f32; 4] {
    if (direction.length_squared() - 1.0).abs() < 1e-6 {
        return direction.extend(w).to_array();
    }
    direction.as_dvec3().try_normalize().map_or(MISSING, |unit| unit.as_vec3().extend(w).to_array())
}

fn usable_uv(uv: [f32; 2]) -> [f32; 2] {
    uv.map(|value| if value.abs() < 1e9 { value } else { 0.0 })
}

fn linear(color: [f32; 4], color_space: ColorSpace) -> [f32; 4] {
    let [r, g, b, alpha] = color.map(|value| if value.is_nan() { 1.0 } else { value.clamp(0.0, 1.0) });
    if color_space == ColorSpace::Linear {
        return [r, g, b, alpha];
    }
    // Between two bytes the curve is as good as straight, and a power would take far longer.
    let table = color_space.decoding();
    let decode = |value: f32| {
        let below = ((255.0 * value) as usize).min(254);
        let share = 255.0 * value - below as f32;
        table[below] * (1.0 - share) + table[below + 1] * share
    };
    [decode(r), decode(g), decode(b), alpha]
}
