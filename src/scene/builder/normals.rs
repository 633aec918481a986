//! Normals for the corners that the file gave none: the angle-weighted mean of the faces that are smoothed together.

use std::ops::Range;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::draft::{Draft, ITEMS_PER_JOB, MISSING, NONE};
use super::geometry::{Geometry, Smoothing};
use crate::scene::buckets::Buckets;
use crate::scene::mesh::Mesh;
use crate::scene::weld::count_of;

/// In degrees. It keeps a 45° chamfer sharp, and makes a ten-sided cylinder round.
const DEFAULT_CREASE_ANGLE: f32 = 40.0;
/// Where more faces than this meet, an even share of them is averaged, so that the time stays linear.
const MOST_NEIGHBOURS: usize = 128;
/// A sum of normals whose square is less than this has no direction.
const CANCELLED: f32 = 1e-10;
/// Each thread that sums normals reads the whole mesh, so more than these would gain little.
const MOST_THREADS: usize = 4;

struct Face {
    normal: Vec3,
    /// The angle at each corner, which is the face's weight in the mean there.
    angles: [f32; 3],
    smoothing: Smoothing,
}

pub fn fill_missing(draft: &mut Draft, geometry: &Geometry) {
    if draft.mesh.triangles.is_empty() || !draft.mesh.normals.contains(&MISSING) {
        return;
    }
    let needs_welding = !geometry.is_welded && draft.surfaces().any(|run| run.style.smoothing == Smoothing::ByAngle);
    let (faces, points) =
        rayon::join(|| faces(draft), || if needs_welding { draft.mesh.welded() } else { draft.sources.clone() });
    let crease_angle = geometry.crease_angle.unwrap_or(DEFAULT_CREASE_ANGLE).to_radians();
    let surface = Surface { faces, points, crease_angle };
    surface.fill_smooth_points(draft);
    if draft.mesh.normals.contains(&MISSING) {
        let normals = surface.normals_at_creases(draft);
        drop(surface);
        draft.assign(|mesh| &mut mesh.normals, normals.into_iter().map(|(corner, n)| (corner, n.extend(0.0).into())));
    }
}

fn faces(draft: &Draft) -> Vec<Face> {
    let triangles = draft.mesh.triangles.par_iter().with_min_len(ITEMS_PER_JOB);
    let mut faces: Vec<Face> = triangles.map(|triangle| face(&draft.mesh, triangle)).collect();
    // An arc cosine is a long chain of steps. In a loop of their own, the processor overlaps them.
    let angles = faces.par_iter_mut().with_min_len(ITEMS_PER_JOB).map(|face| &mut face.angles);
    angles.for_each(|angles| angles.iter_mut().for_each(|angle| *angle = angle.acos()));
    for run in draft.surfaces().filter(|run| run.style.smoothing != Smoothing::ByAngle) {
        run.range.clone().for_each(|index| faces[index as usize].smoothing = run.style.smoothing);
    }
    faces
}

/// The face, with the cosines of its angles in place of the angles.
#[inline]
fn face(mesh: &Mesh, &[a, b, c]: &[u32; 3]) -> Face {
    let (a, b, c) = (mesh.position(a).as_dvec3(), mesh.position(b).as_dvec3(), mesh.position(c).as_dvec3());
    let unit = |vector: DVec3| vector.normalize_or_zero().as_vec3();
    let (ab, bc, ca) = (unit(b - a), unit(c - b), unit(a - c));
    let cosine = |leaving: Vec3, arriving: Vec3| (-leaving.dot(arriving)).clamp(-1.0, 1.0);
    let angles = [cosine(ab, ca), cosine(bc, ab), cosine(ca, bc)];
    Face { normal: unit((b - a).cross(c - a)), angles, smoothing: Smoothing::ByAngle }
}

/// Corner `k` is corner `k % 3` of face `k / 3`.
struct Surface {
    faces: Vec<Face>,
    /// For each vertex, the number of its point. Only vertices at one point can be smoothed together.
    points: Vec<u32>,
    /// In radians.
    crease_angle: f32,
}

impl Surface {
    /// Whether two corners at one point are smoothed together.
    #[cfg_attr(optimized, inline(always))]
    fn joins(&self, draft: &Draft, corners: [u32; 2], least_cosine: f32) -> bool {
        let (own, other) = (&self.faces[corners[0] as usize / 3], &self.faces[corners[1] as usize / 3]);
        let source = |corner: u32| draft.sources[draft.mesh.triangles.as_flattened()[corner as usize] as usize];
        let sheet = |corner: u32| draft.sheets.get(corner as usize / 3);
        let cosine = other.normal.dot(own.normal);
        own.smoothing == other.smoothing
            // The two sides of a doubled sheet would cancel.
            && (cosine > 0.5 || sheet(corners[0]) == sheet(corners[1]))
            && match own.smoothing {
                Smoothing::Off => false,
                Smoothing::ByAngle => cosine >= least_cosine,
                // A file that has groups makes a sharp edge by repeating its vertices.
                Smoothing::Group(_) => source(corners[0]) == source(corners[1]),
            }
    }

    #[inline]
    fn weighted_normal(&self, corner: u32) -> Vec3 {
        let face = &self.faces[corner as usize / 3];
        face.normal * face.angles[corner as usize % 3]
    }

    /// The corners at some points that have no normal yet, each after its point.
    #[inline]
    fn missing<'a>(&'a self, mesh: &'a Mesh, points: Range<u32>) -> impl Iterator<Item = (u32, u32)> + Clone + 'a {
        (0..).zip(mesh.triangles.as_flattened()).filter_map(move |(corner, &vertex)| {
            let point = self.points[vertex as usize];
            (points.contains(&point) && mesh.normals[vertex as usize] == MISSING).then_some((point, corner))
        })
    }

    /// If the faces at a point are all within half the crease angle of the first, they are all smoothed together. Nearly
    /// every point is like that, and needs only one sum.
    fn fill_smooth_points(&self, draft: &mut Draft) {
        let least_cosine = (self.crease_angle / 2.0).cos();
        let mut sums = vec![(Vec3::ZERO, NONE); count_of(&self.points)];
        // Each thread reads all the corners and sums those of its own points, so every sum keeps its order.
        let share = sums.len().div_ceil(rayon::current_num_threads().min(MOST_THREADS)).max(ITEMS_PER_JOB);
        sums.par_chunks_mut(share).enumerate().for_each(|(index, own)| {
            let first_point = (index * share) as u32;
            for (point, corner) in self.missing(&draft.mesh, first_point..first_point + own.len() as u32) {
                let (sum, first_corner) = &mut own[(point - first_point) as usize];
                *first_corner = corner.min(*first_corner);
                let is_smooth = self.joins(draft, [*first_corner, corner], least_cosine);
                // NaN marks a point that may have a crease. It stays, whatever is added to it.
                *sum += if is_smooth { self.weighted_normal(corner) } else { Vec3::NAN };
            }
        });
        draft.mesh.normals.par_iter_mut().zip(&self.points).with_min_len(ITEMS_PER_JOB).for_each(|(normal, &point)| {
            let (sum, _) = sums[point as usize];
            if *normal == MISSING && sum.length_squared() > CANCELLED {
                *normal = sum.normalize().extend(0.0).to_array();
            }
        });
    }

    /// The normal of each corner that is left, from those of the others at its point that it joins.
    fn normals_at_creases(&self, draft: &Draft) -> Vec<(u32, Vec3)> {
        let least_cosine = self.crease_angle.cos() - 1e-6;
        let missing = self.missing(&draft.mesh, 0..NONE);
        let corners_at = Buckets::of(count_of(&self.points), missing.clone());
        let mut normals: Vec<(u32, Vec3)> = missing.map(|(_, corner)| (corner, Vec3::ZERO)).collect();
        normals.par_iter_mut().with_min_len(ITEMS_PER_JOB).for_each(|(corner, normal)| {
            let vertex = draft.mesh.triangles.as_flattened()[*corner as usize];
            let around = corners_at.get(self.points[vertex as usize]);
            let sample = around.iter().step_by(around.len().div_ceil(MOST_NEIGHBOURS).max(1));
            let joined = sample.filter(|&&other| self.joins(draft, [*corner, other], least_cosine));
            let sum: Vec3 = joined.map(|&other| self.weighted_normal(other)).sum();
            let own = self.faces[*corner as usize / 3].normal;
            *normal = if sum.length_squared() > CANCELLED { sum.normalize() } else { own };
        });
        normals
    }
}
