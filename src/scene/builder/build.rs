//! The steps from a [`Geometry`] to a [`Mesh`], in order.

use std::sync::Arc;

use glam::Vec3;
use rayon::prelude::*;

use super::draft::{Draft, MISSING, Note};
use super::geometry::{Attribute, Geometry, Smoothing};
use super::{mend, normals, parts, primitives, tangent_batches, vertices};
use crate::error::{Error, Result};
use crate::limits;
use crate::math::Bounds;
use crate::scene::map::{Map, Slot};
use crate::scene::material::Material;
use crate::scene::mesh::Mesh;
use crate::scene::tangents;

pub struct Built {
    pub mesh: Mesh,
    /// The index of the position that each of the mesh's vertices came from.
    pub sources: Vec<u32>,
    /// The tangent that the file gave each vertex, or zero. It may stop short.
    pub given_tangents: Vec<[f32; 4]>,
    pub notes: Vec<Note>,
}

impl Material {
    /// For faces that have no material, but vertex colours or a picture that must show.
    pub(crate) fn showing(picture: Option<Map>) -> Self {
        let mut material = Self { kd: Vec3::ONE, ks: Vec3::splat(0.08), ..Self::fallback() };
        material.maps[Slot::Color] = picture;
        material
    }
}

impl Geometry {
    pub fn build(mut self) -> Result<Built> {
        if self.materials.is_empty() {
            self.materials.push(Arc::new(Material::fallback()));
        }
        self.check()?;
        self.drop_what_is_not_drawn();
        let mut draft = Draft::new(Mesh { numbering: self.numbering, ..Mesh::empty(self.file.clone(), Bounds::EMPTY) });
        vertices::add(&mut self, &mut draft)?;
        primitives::add(&mut self, &mut draft);
        if self.crease_angle.is_some() {
            draft.runs.iter_mut().for_each(|run| run.style.smoothing = Smoothing::ByAngle);
        }
        if self.is_mended {
            mend::mend(&mut draft, self.is_welded);
        }
        normals::fill_missing(&mut draft, &self);
        let given_tangents = draft.mesh.tangents.clone();
        generate_missing_tangents(&mut draft, &self.materials);
        draft.mesh.objects = self.objects;
        parts::make(&mut draft.mesh, draft.runs, &self.materials);
        let Draft { mut mesh, sources, notes, .. } = draft;
        let mut turned = std::mem::take(&mut mesh.tangents);
        tangents::turn_given(&mesh, &given_tangents, &mesh.normals, &mut turned);
        Ok(Built { mesh: Mesh { tangents: turned, ..mesh }, sources, given_tangents, notes })
    }

    fn check(&self) -> Result<()> {
        let refuse = |cause: String| Err(Error::in_file(&self.file, cause));
        let (count, corners) = (self.positions.len(), &self.elements.corners);
        if corners.is_empty() {
            return refuse("nothing to draw: there are no faces, lines or points".into());
        }
        if self.elements.primitives() > limits::FILE_PRIMITIVES {
            return refuse(format!(
                "over the limit of {} triangles, lines and points in one file",
                limits::FILE_PRIMITIVES
            ));
        }
        if self.styles.iter().any(|(_, style)| {
            style.material as usize >= self.materials.len()
                || style.object.is_some_and(|object| object as usize >= self.objects.len())
        }) {
            return refuse("a face has a material or object that does not exist".into());
        }
        let greatest = corners.iter().fold(0, |greatest, &corner| greatest.max(corner));
        if self.elements.are_triangles() && (greatest as usize) < count {
            return Ok(());
        }
        for (element, range) in self.elements.ranges().enumerate() {
            let size = range.len();
            if size > limits::POLYGON_CORNERS {
                let cause = format!("a polygon of {size} corners is over the limit of {}", limits::POLYGON_CORNERS);
                return Err(self.error_at(element, cause));
            }
            if let Some(index) = corners[range].iter().find(|&&index| index as usize >= count) {
                let cause = format!("vertex index {index} is out of range: there are {count} vertices, counted from 0");
                return Err(self.error_at(element, cause));
            }
        }
        Ok(())
    }

    /// An attribute that nothing reads would only split vertices. One that is read must be there, if only as zeros.
    fn drop_what_is_not_drawn(&mut self) {
        fn want<T: Copy + PartialEq>(attribute: &mut Attribute<T>, is_wanted: bool, corners: &[u32]) {
            match attribute {
                Attribute::Absent if is_wanted => *attribute = Attribute::PerVertex(Vec::new()),
                _ if is_wanted => attribute.simplify(corners),
                _ => *attribute = Attribute::Absent,
            }
        }
        let maps = || self.materials.iter().flat_map(|material| material.maps.iter());
        let corners = &self.elements.corners;
        let needs_tangents = self.materials.iter().any(|material| material.needs_tangents());
        want(&mut self.uvs, needs_tangents || maps().next().is_some(), corners);
        want(&mut self.second_uvs, maps().any(|(_, map)| map.uses_second_uvs), corners);
        want(&mut self.tangents, needs_tangents, corners);
        if self.crease_angle.is_some() {
            self.normals = Attribute::Absent;
        }
        // Tangents that were made for other normals do not suit computed ones.
        if matches!(self.normals, Attribute::Absent) && !matches!(self.tangents, Attribute::Absent) {
            self.tangents = Attribute::PerVertex(Vec::new());
        }
        want(&mut self.normals, true, corners);
    }
}

fn generate_missing_tangents(draft: &mut Draft, materials: &[Arc<Material>]) {
    if !draft.mesh.tangents.contains(&MISSING) {
        return;
    }
    let mesh = &draft.mesh;
    let lacks_tangent = |vertex: u32| mesh.tangents[vertex as usize] == MISSING;
    let mut triangles_by_material = vec![Vec::new(); materials.len()];
    for run in draft.surfaces() {
        let lacking = run.range.clone().filter(|&index| mesh.triangles[index as usize].into_iter().any(lacks_tangent));
        triangles_by_material[run.style.material as usize].extend(lacking);
    }
    let generate = |(triangles, material): (&Vec<u32>, &Arc<Material>)| {
        if !material.needs_tangents() {
            return Vec::new();
        }
        let corners = triangles.iter().flat_map(|&triangle| 3 * triangle..3 * triangle + 3);
        let found = corners.zip(tangent_batches::generate(mesh, triangles, material));
        found.filter(|&(corner, _)| lacks_tangent(mesh.triangles.as_flattened()[corner as usize])).collect()
    };
    let found: Vec<Vec<(u32, [f32; 4])>> = triangles_by_material.par_iter().zip(materials).map(generate).collect();
    draft.assign(|mesh| &mut mesh.tangents, found.into_iter().flatten());
}
