//! Normals that keep a CAD part's flat faces flat.
//!
//! A flat face is a few large triangles. Smoothed with the fillet or chamfer beside it, the normals at its corners lean,
//! and the whole face looks like a cushion. But a curved surface is cut into many patches of about one size, each
//! bending a little from the next, and so a patch that is in no such run is a flat face.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::patches::{Hinge, Patches, Triangle, angle, groups};
use crate::math::Bounds;
use crate::scene::{Attribute, Geometry, Positions};

/// Neighbours on one curved surface bend by no more than this many radians: the builder's crease angle of 40°.
const MOST_BEND: f32 = 0.698;
/// Neighbours on one curved surface differ in area by no more than this factor.
const MOST_AREA_RATIO: f32 = 4.0;
const LEAST_PATCHES_IN_A_CURVE: u32 = 3;
/// A triangle shorter than this share of the model's diagonal is too small for a leaning normal to show.
const LEAST_SHARE_OF_DIAGONAL: f64 = 0.01;
/// How many of the flat faces at one vertex are looked at, so that the time stays linear.
const MOST_AT_A_VERTEX: usize = 8;
/// An index that leaves a corner's normal to the builder.
const UNDECIDED: u32 = u32::MAX;

/// What a patch is part of.
#[derive(Clone, Copy, PartialEq)]
enum Surface {
    Flat,
    /// `step` is the greatest bend to a neighbour on the same surface.
    Curved {
        step: f32,
    },
}

/// Normals for the corners of flat faces, and of the fillets that run into them. The rest are left undecided.
pub fn normals(geometry: &Geometry) -> Attribute<[f32; 3]> {
    if !geometry.elements.are_triangles() {
        return Attribute::Absent;
    }
    let corners = geometry.elements.corners.as_chunks::<3>().0;
    let (chosen, triangles) = match &geometry.positions {
        Positions::Single(points) => near_large_triangles(points, corners),
        Positions::Double(points) => near_large_triangles(points, corners),
    };
    let patches = Patches::of(&triangles);
    let surfaces = surfaces(&patches, &chosen);
    let flat_at_vertex = flat_patches_by_vertex(&triangles, &patches, &surfaces);
    if flat_at_vertex.is_empty() {
        return Attribute::Absent;
    }
    let (mut values, mut indices) = (Vec::new(), vec![UNDECIDED; geometry.elements.corners.len()]);
    for ((triangle, &patch), choice) in triangles.iter().zip(&patches.of_triangle).zip(&chosen) {
        let normal_of = |patch: usize| {
            let normal = patches.list[patch].normal;
            if normal.dot(triangle.normal) < 0.0 { -normal } else { normal }
        };
        for (corner, &vertex) in triangle.corners.iter().enumerate() {
            let normal = match surfaces[patch] {
                Surface::Flat => Some(normal_of(patch)),
                // Where a fillet meets a face smoothly, its first strip bends from the face by half a step.
                Surface::Curved { step } => flat_patches_at(vertex, &flat_at_vertex)
                    .map(normal_of)
                    .find(|&normal: &Vec3| angle(normal, triangle.normal) < 0.75 * step),
            };
            if let Some(normal) = normal {
                indices[3 * choice.index + corner] = values.len() as u32;
                values.push(normal.to_array());
            }
        }
    }
    Attribute::Indexed { values, indices }
}

/// A triangle that is large, or touches one that is.
struct Chosen {
    /// Its index among all the triangles.
    index: usize,
    is_large: bool,
}

/// The large triangles and those that touch them. A dense scan has none, and costs only this one look.
fn near_large_triangles<T: Into<f64> + Copy + Sync>(
    points: &[[T; 3]],
    all: &[[u32; 3]],
) -> (Vec<Chosen>, Vec<Triangle>) {
    let point = |vertex: u32| DVec3::from(points[vertex as usize].map(T::into));
    let finite = (0..points.len() as u32).map(point).filter(|point: &DVec3| point.is_finite());
    let diagonal = Bounds::of(finite).diagonal();
    let is_large = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(point);
        let longest_squared = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
        longest_squared > (LEAST_SHARE_OF_DIAGONAL * diagonal).powi(2)
    };
    let large: Vec<&[u32; 3]> =
        all.par_iter().with_min_len(1 << 14).filter(|&corners: &&[u32; 3]| is_large(corners)).collect();
    if large.is_empty() {
        return Default::default();
    }
    let mut is_near = vec![false; points.len()];
    large.into_iter().flatten().for_each(|&vertex: &u32| is_near[vertex as usize] = true);
    let (mut chosen, mut triangles) = (Vec::new(), Vec::new());
    for (index, &corners) in all.iter().enumerate() {
        if corners.iter().any(|&vertex: &u32| is_near[vertex as usize]) {
            // In diagonals, so that the area of a model of any size fits an f32.
            let [a, b, c] = corners.map(|vertex: u32| point(vertex) / diagonal);
            let (normal, twice_area) = (b - a).cross(c - a).normalize_and_length();
            let normal = if twice_area > 0.0 { normal.as_vec3() } else { Vec3::ZERO };
            triangles.push(Triangle { corners, normal, area: twice_area as f32 / 2.0 });
            chosen.push(Chosen { index, is_large: is_large(&corners) });
        }
    }
    (chosen, triangles)
}

fn surfaces(patches: &Patches, chosen: &[Chosen]) -> Vec<Surface> {
    let is_on_a_curve = |hinge: &&Hinge| {
        let [a, b] = hinge.sides.map(|patch: usize| patches.list[patch].area);
        hinge.bend <= MOST_BEND && a.max(b) <= MOST_AREA_RATIO * a.min(b)
    };
    let (count, links) = (patches.list.len(), patches.hinges.iter().filter(is_on_a_curve));
    let run_of = groups(count, links.clone());
    let mut run_lengths = vec![0_u32; count];
    run_of.iter().for_each(|&run: &usize| run_lengths[run] += 1);
    let mut steps = vec![0.0_f32; count];
    for hinge in links {
        hinge.sides.into_iter().for_each(|patch: usize| steps[patch] = steps[patch].max(hinge.bend));
    }
    let mut surfaces: Vec<Surface> = steps.into_iter().map(|step: f32| Surface::Curved { step }).collect();
    for (choice, &patch) in chosen.iter().zip(&patches.of_triangle) {
        let is_plane = patches.list[patch].area > 0.0 && !patches.list[patch].is_bent;
        if choice.is_large && is_plane && run_lengths[run_of[patch]] < LEAST_PATCHES_IN_A_CURVE {
            surfaces[patch] = Surface::Flat;
        }
    }
    surfaces
}

/// Each vertex of each flat patch with that patch, in order.
fn flat_patches_by_vertex(triangles: &[Triangle], patches: &Patches, surfaces: &[Surface]) -> Vec<(u32, usize)> {
    let mut pairs = Vec::new();
    for (triangle, &patch) in triangles.iter().zip(&patches.of_triangle) {
        if surfaces[patch] == Surface::Flat {
            pairs.extend(triangle.corners.map(|vertex: u32| (vertex, patch)));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

fn flat_patches_at(vertex: u32, pairs: &[(u32, usize)]) -> impl Iterator<Item = usize> {
    let first = pairs.partition_point(|pair: &(u32, usize)| pair.0 < vertex);
    let here = pairs[first..].iter().take_while(move |pair: &&(u32, usize)| pair.0 == vertex);
    here.take(MOST_AT_A_VERTEX).map(|pair: &(u32, usize)| pair.1)
}
