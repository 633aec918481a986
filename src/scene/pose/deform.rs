//! Makes the mesh of one pose: morphed first, then skinned.

use std::sync::OnceLock;

use glam::{DMat4, DVec3, Vec3, Vec4};
use rayon::prelude::*;

use super::morph::{Morph, Morphed, total_offsets};
use super::skin::Influences;
use crate::error::{Error, Result};
use crate::limits;
use crate::math::{Bounds, is_mirror, normal_matrix};
use crate::scene::builder::Built;
use crate::scene::mesh::{Mesh, Part, Primitive};
use crate::scene::tangents;

/// Fewer vertices than this are not worth another thread.
const VERTICES_PER_JOB: usize = 4096;

/// A smaller change in a tangent is only rounding.
const LEAST_TANGENT_OFFSET: f32 = 1e-4;

/// A mesh, and how its vertices follow joints and morph weights.
#[derive(Debug)]
pub struct Deformable {
    pub unposed: Mesh,
    /// For each vertex of the mesh, the tangent that the file gave it, or zero.
    given_tangents: Vec<[f32; 4]>,
    /// For each morph target, what it adds to the generated tangents. Each is found when its target is first used.
    tangent_offsets: Vec<OnceLock<Vec<(u32, Vec3)>>>,
    /// For each vertex of the mesh, the file's vertex that it was made from. The fields below go by the file's.
    sources: Vec<u32>,
    /// Whether each vertex has its triangle's normal, for want of one of its own.
    pub is_flat: Vec<bool>,
    pub influences: Influences,
    pub morphs: Vec<Morph>,
}

/// Where a skin's joints are in one pose.
pub struct Skinning {
    /// For each joint, from the unposed mesh to the rig's coordinates.
    pub joints: Vec<DMat4>,
    /// The same for the node that holds the mesh, which carries the vertices that no joint does.
    pub holder: DMat4,
}

impl Deformable {
    pub fn new(built: Built, is_flat: Vec<bool>, influences: Influences, morphs: Vec<Morph>) -> Self {
        let Built { mesh: unposed, sources, mut given_tangents, .. } = built;
        given_tangents.resize(unposed.tangents.len(), [0.0; 4]);
        let targets = morphs.iter().map(|morph: &Morph| morph.target + 1).max().unwrap_or(0);
        let tangent_offsets = vec![OnceLock::new(); targets];
        Self { unposed, given_tangents, tangent_offsets, sources, is_flat, influences, morphs }
    }

    pub fn posed(&self, weights: &[f64], skinning: Option<&Skinning>) -> Result<Mesh> {
        let unposed = &self.unposed;
        let mut points = self.morphed_points(weights);
        let mut normals = self.morphed(&unposed.normals, Morphed::Normal, weights);
        let mut tangents = self.morphed_tangents(weights, &normals);
        let mut triangles = unposed.triangles.clone();
        if let Some(skinning) = skinning {
            self.skin(skinning, &mut points, &mut normals, &mut tangents);
            // The graph does not carry the holder's transform to a skinned mesh, but that still decides the front.
            if is_mirror(skinning.holder) {
                triangles.iter_mut().for_each(|triangle: &mut [u32; 3]| triangle.swap(1, 2));
            }
        }
        if !points.iter().all(|point: &DVec3| point.abs().cmple(DVec3::splat(limits::COORDINATE)).all()) {
            let cause = format!("once posed, it reaches past the limit of ±{:e}", limits::COORDINATE);
            return Err(Error::in_file(&unposed.file, cause));
        }
        self.flatten(&triangles, &points, &mut normals);
        normals.iter_mut().chain(&mut tangents).for_each(make_unit);

        let mut colors = self.morphed(&unposed.colors, Morphed::Color, weights);
        colors.as_flattened_mut().iter_mut().for_each(|channel: &mut f32| *channel = channel.clamp(0.0, 1.0));

        let bounds = Bounds::of(points.iter().copied());
        let stored = |point: &DVec3| (*point - bounds.centre()).as_vec3().extend(1.0).to_array();
        let mut mesh = Mesh {
            positions: points.iter().map(stored).collect(),
            normals,
            tangents,
            uvs: self.morphed(&unposed.uvs, Morphed::Uv, weights),
            second_uvs: self.morphed(&unposed.second_uvs, Morphed::SecondUv, weights),
            colors,
            triangles,
            segments: unposed.segments.clone(),
            numbering: unposed.numbering,
            triangle_lines: unposed.triangle_lines.clone(),
            segment_lines: unposed.segment_lines.clone(),
            objects: unposed.objects.clone(),
            shared_by_poses: unposed.shared_by_poses.clone(),
            ..Mesh::empty(unposed.file.clone(), bounds)
        };
        let posed_part =
            |part: &Part| Part { bounds: mesh.bounds_of(part.primitive, part.range.clone()), ..part.clone() };
        mesh.parts = unposed.parts.iter().map(posed_part).collect();
        Ok(mesh)
    }

    fn morphed<const N: usize>(&self, values: &[[f32; N]], attribute: Morphed, weights: &[f64]) -> Vec<[f32; N]> {
        let offsets = total_offsets(&self.morphs, attribute, weights, self.is_flat.len());
        if offsets.is_empty() {
            return values.to_vec();
        }
        let moved = |(value, &source): (&[f32; N], &u32)| {
            std::array::from_fn(|component: usize| value[component] + offsets[source as usize][component])
        };
        values.iter().zip(&self.sources).map(moved).collect()
    }

    /// The positions, in the file's coordinates.
    fn morphed_points(&self, weights: &[f64]) -> Vec<DVec3> {
        let in_file = |stored: [f32; 4]| Vec3::from_slice(&stored).as_dvec3() + self.unposed.bounds.centre();
        self.morphed(&self.unposed.positions, Morphed::Position, weights).into_iter().map(in_file).collect()
    }

    /// The file's own tangents have its offsets. Generated ones have offsets that are generated too, as glTF says.
    fn morphed_tangents(&self, weights: &[f64], normals: &[[f32; 4]]) -> Vec<[f32; 4]> {
        let mut tangents = self.morphed(&self.given_tangents, Morphed::Tangent, weights);
        tangents::turn_given(&self.unposed, &self.given_tangents, normals, &mut tangents);
        if !self.given_tangents.contains(&[0.0; 4]) {
            return tangents;
        }
        for vertex in (0..tangents.len()).filter(|&vertex: &usize| self.is_generated(vertex)) {
            tangents[vertex] = self.unposed.tangents[vertex];
        }
        for (target, offsets) in self.tangent_offsets.iter().enumerate() {
            let Some(&weight) = weights.get(target).filter(|&&weight: &&f64| weight != 0.0) else { continue };
            for &(vertex, offset) in offsets.get_or_init(|| self.generate_tangent_offsets(target)) {
                let tangent = &mut tangents[vertex as usize];
                *tangent = (Vec4::from(*tangent) + weight as f32 * offset.extend(0.0)).into();
            }
        }
        tangents
    }

    fn is_generated(&self, vertex: usize) -> bool {
        self.given_tangents[vertex] == [0.0; 4]
    }

    /// Generates the tangents again with one target at full weight, and returns how they differ from those at rest.
    fn generate_tangent_offsets(&self, target: usize) -> Vec<(u32, Vec3)> {
        let (unposed, shaped) = (&self.unposed, self.shaped_by(target));
        let inputs = |mesh: &Mesh, vertex: usize| {
            let uvs = [&mesh.uvs, &mesh.second_uvs].map(|uvs: &Vec<[f32; 2]>| uvs.get(vertex).copied());
            (mesh.positions[vertex], mesh.normals[vertex], uvs)
        };
        // A target mostly moves a small patch, and generating is slow. So only the tangents of the triangles that change
        // are made again, from the triangles that meet at their corners.
        let points = unposed.welded();
        let mut is_affected = vec![false; points.len()];
        for corners in unposed.triangles.iter().map(|corners: &[u32; 3]| corners.map(|vertex: u32| vertex as usize)) {
            if corners.iter().any(|&vertex: &usize| inputs(unposed, vertex) != inputs(&shaped, vertex)) {
                corners.into_iter().for_each(|vertex: usize| is_affected[points[vertex] as usize] = true);
            }
        }
        let is_wanted =
            |vertex: u32| is_affected[points[vertex as usize] as usize] && self.is_generated(vertex as usize);
        let mut offsets = vec![Vec3::ZERO; points.len()];
        for part in unposed.parts.iter().filter(|part: &&Part| part.primitive == Primitive::Triangles) {
            if !part.material.needs_tangents() {
                continue;
            }
            let corners = |&triangle: &u32| unposed.triangles[triangle as usize];
            let nearby: Vec<u32> =
                part.range.clone().filter(|triangle| corners(triangle).into_iter().any(is_wanted)).collect();
            let generated = tangents::generate(&shaped, &nearby, &part.material);
            for (vertex, tangent) in nearby.iter().flat_map(corners).zip(generated) {
                if is_wanted(vertex) {
                    let at_rest = Vec3::from_slice(&unposed.tangents[vertex as usize]);
                    offsets[vertex as usize] = Vec3::from_slice(&tangent) - at_rest;
                }
            }
        }
        (0..).zip(offsets).filter(|(_, offset): &(u32, Vec3)| offset.length() > LEAST_TANGENT_OFFSET).collect()
    }

    /// All that tangents are generated from, with one target at full weight.
    fn shaped_by(&self, target: usize) -> Mesh {
        let (unposed, mut weights) = (&self.unposed, vec![0.0; target + 1]);
        weights[target] = 1.0;
        let mut normals = self.morphed(&unposed.normals, Morphed::Normal, &weights);
        self.flatten(&unposed.triangles, &self.morphed_points(&weights), &mut normals);
        for (normal, at_rest) in normals.iter_mut().zip(&unposed.normals) {
            if normal != at_rest {
                make_unit(normal);
            }
        }
        Mesh {
            positions: self.morphed(&unposed.positions, Morphed::Position, &weights),
            normals,
            uvs: self.morphed(&unposed.uvs, Morphed::Uv, &weights),
            second_uvs: self.morphed(&unposed.second_uvs, Morphed::SecondUv, &weights),
            triangles: unposed.triangles.clone(),
            ..Mesh::empty(unposed.file.clone(), unposed.bounds)
        }
    }

    fn skin(&self, skinning: &Skinning, points: &mut [DVec3], normals: &mut [[f32; 4]], tangents: &mut [[f32; 4]]) {
        let matrix_of = |&source: &u32| self.influences.blend(source as usize, &skinning.joints);
        let matrices = || {
            let blends = self.sources.par_iter().with_min_len(VERTICES_PER_JOB).map(matrix_of);
            blends.map(|blend: Option<DMat4>| blend.unwrap_or(skinning.holder))
        };
        let direction = |value: &[f32; 4]| Vec3::from_slice(value).as_dvec3();
        (points, normals, matrices()).into_par_iter().for_each(
            |(point, normal, matrix): (&mut DVec3, &mut [f32; 4], DMat4)| {
                *point = matrix.transform_point3(*point);
                *normal = (normal_matrix(matrix) * direction(normal)).normalize_or_zero().as_vec3().extend(0.0).into();
            },
        );
        (tangents, matrices()).into_par_iter().for_each(|(tangent, matrix): (&mut [f32; 4], DMat4)| {
            let handedness = if is_mirror(matrix) { -tangent[3] } else { tangent[3] };
            let along_u = matrix.transform_vector3(direction(tangent)).normalize_or_zero();
            *tangent = along_u.as_vec3().extend(handedness).into();
        });
    }

    fn flatten(&self, triangles: &[[u32; 3]], points: &[DVec3], normals: &mut [[f32; 4]]) {
        for triangle in triangles {
            let corners = triangle.map(|vertex: u32| vertex as usize);
            if self.is_flat[self.sources[corners[0]] as usize] {
                let [a, b, c] = corners.map(|vertex: usize| points[vertex]);
                let normal = (b - a).cross(c - a).normalize_or_zero().as_vec3().extend(0.0);
                corners.into_iter().for_each(|vertex: usize| normals[vertex] = normal.into());
            }
        }
    }
}

/// Leaves w as it is.
fn make_unit(direction: &mut [f32; 4]) {
    *direction = Vec4::from(*direction).truncate().normalize_or_zero().extend(direction[3]).into();
}
