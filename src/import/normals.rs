//! Normals for the corners that the file gave none: the angle-weighted mean of the faces that are smoothed together.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::ledger::Smoothing;
use crate::scene::Mesh;

/// Degrees. It keeps a 45° chamfer sharp, and makes a ten-sided cylinder round.
const DEFAULT_CREASE_ANGLE: f32 = 40.0;
/// Where more faces than this meet, an even share of them is averaged, so that the time stays linear.
const MOST_NEIGHBOURS: usize = 128;
const MISSING: [f32; 4] = [0.0; 4];

struct Face {
    normal: Vec3,
    angles: [f32; 3],
    smoothing: Smoothing,
}

/// `sources` has the `v` of each vertex, and grows with the vertices that creases split off.
/// `groups` gives the smoothing of the triangles, as runs of a length.
pub fn fill_missing(
    mesh: &mut Mesh,
    sources: &mut Vec<u32>,
    groups: impl Iterator<Item = (usize, Smoothing)>,
    crease_angle: Option<f32>,
) {
    if mesh.triangles.is_empty() || !mesh.normals.contains(&MISSING) {
        return;
    }
    let smoothing: Vec<Smoothing> = groups.flat_map(|(length, group)| std::iter::repeat_n(group, length)).collect();
    let (faces, meeting) = rayon::join(
        || {
            mesh.triangles
                .par_iter()
                .zip(smoothing)
                .map(|(triangle, group)| face(mesh, triangle, group))
                .collect::<Vec<Face>>()
        },
        || Meeting::of(mesh),
    );
    let least_cosine = crease_angle.unwrap_or(DEFAULT_CREASE_ANGLE).to_radians().cos() - 1e-6;
    let corners = mesh.triangles.as_flattened();
    let normal_at = |(corner, &vertex): (usize, &u32)| {
        let own = &faces[corner / 3];
        let around = meeting.corners_at(vertex);
        let mut sum = Vec3::ZERO;
        for &other in around.iter().step_by(around.len().div_ceil(MOST_NEIGHBOURS).max(1)) {
            let face = &faces[other as usize / 3];
            let is_smoothed = match own.smoothing {
                Smoothing::Off => false,
                Smoothing::ByAngle => face.normal.dot(own.normal) >= least_cosine,
                // A file that has groups makes a sharp edge by repeating its vertices.
                Smoothing::Group(_) => sources[corners[other as usize] as usize] == sources[vertex as usize],
            };
            if is_smoothed && face.smoothing == own.smoothing {
                sum += face.normal * face.angles[other as usize % 3];
            }
        }
        // The two sides of a doubled sheet cancel.
        if sum.length_squared() > 1e-10 { sum.normalize() } else { own.normal }
    };
    let normals: Vec<Vec3> = corners.par_iter().enumerate().map(normal_at).collect();
    drop((faces, meeting));
    assign(mesh, sources, &normals);
}

fn face(mesh: &Mesh, triangle: &[u32; 3], smoothing: Smoothing) -> Face {
    let [a, b, c] = triangle.map(|vertex| mesh.position(vertex).as_dvec3());
    let normal = (b - a).cross(c - a).normalize_or_zero().as_vec3();
    let sides = [b - a, c - b, a - c].map(|side| side.normalize_or_zero().as_vec3());
    Face { normal, angles: [0, 1, 2].map(|i| (-sides[i].dot(sides[(i + 2) % 3])).clamp(-1.0, 1.0).acos()), smoothing }
}

/// The corners without a normal at each place, whichever vertices they use.
struct Meeting {
    place_of_vertex: Vec<u32>,
    starts: Vec<u32>,
    corners: Vec<u32>,
}

impl Meeting {
    fn of(mesh: &Mesh) -> Self {
        let place_of_vertex = mesh.welded();
        let all = (0..).zip(mesh.triangles.as_flattened());
        let missing = all.filter(|&(_, &vertex)| mesh.normals[vertex as usize] == MISSING);
        let places = missing.map(|(corner, &vertex)| (corner, place_of_vertex[vertex as usize] as usize));
        let mut starts = vec![0_u32; mesh.positions.len() + 2];
        places.clone().for_each(|(_, place)| starts[place + 2] += 1);
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut corners = vec![0; starts[starts.len() - 1] as usize];
        for (corner, place) in places {
            corners[starts[place + 1] as usize] = corner;
            starts[place + 1] += 1;
        }
        Self { place_of_vertex, starts, corners }
    }

    fn corners_at(&self, vertex: u32) -> &[u32] {
        let place = self.place_of_vertex[vertex as usize] as usize;
        &self.corners[self.starts[place] as usize..self.starts[place + 1] as usize]
    }
}

/// Gives each corner its normal. A vertex keeps the first that it is given, and is copied for each other.
fn assign(mesh: &mut Mesh, sources: &mut Vec<u32>, normals: &[Vec3]) {
    let was_missing: Vec<bool> = mesh.normals.iter().map(|&normal| normal == MISSING).collect();
    let mut copies: FxHashMap<(u32, [u32; 4]), u32> = FxHashMap::default();
    for (vertex, normal) in mesh.triangles.as_flattened_mut().iter_mut().zip(normals) {
        let (index, normal) = (*vertex as usize, normal.extend(0.0).to_array());
        if !was_missing[index] || mesh.normals[index] == normal {
            continue;
        }
        if mesh.normals[index] == MISSING {
            mesh.normals[index] = normal;
            continue;
        }
        *vertex = *copies.entry((*vertex, normal.map(f32::to_bits))).or_insert_with(|| {
            mesh.positions.push(mesh.positions[index]);
            mesh.normals.push(normal);
            mesh.uvs.extend(mesh.uvs.get(index).copied());
            sources.push(sources[index]);
            mesh.positions.len() as u32 - 1
        });
    }
}
