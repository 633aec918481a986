//! How the normals that a file gives agree with its winding.

use std::ops::Add;

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use crate::scene::builder::draft::{Draft, ITEMS_PER_JOB, MISSING, NONE};
use crate::scene::mesh::Mesh;
use crate::scene::union_find::Member;

/// A normal with a cosine nearer zero than this lies along its face. A smoothed tetrahedron has 1/3.
const ASKEW: f32 = 0.3;
/// One with a cosine further from zero than this plainly points to one side.
const PLAIN: f32 = 0.7;
/// Any dense surface has slivers that are folded over. It is mended only if more than this share of it is reversed.
const REVERSED_SHARE: f64 = 0.02;

/// How one triangle's normals agree with its winding.
#[derive(Clone, Copy)]
pub struct Facing {
    pub area: f64,
    /// The cosine between the face's normal and each corner's; `None` if it has no area, or no corner has a normal.
    /// A corner without one counts as agreeing, because the normal that it gets later will.
    pub cosines: Option<Vec3>,
}

impl Facing {
    #[inline]
    pub fn of(mesh: &Mesh, triangle: &[u32; 3]) -> Self {
        let area_normal = mesh.area_normal(triangle);
        let area = area_normal.length();
        let has_normal = triangle.map(|vertex| mesh.normals[vertex as usize] != MISSING);
        if area == 0.0 || has_normal == [false; 3] {
            return Self { area, cosines: None };
        }
        let normal = (area_normal * area.recip()).as_vec3();
        let cosine = |corner: usize| if has_normal[corner] { mesh.normal(triangle[corner]).dot(normal) } else { 1.0 };
        Self { area, cosines: Some(Vec3::new(cosine(0), cosine(1), cosine(2))) }
    }

    /// For each corner, whether its normal points against the winding.
    #[inline]
    pub fn reversed(self) -> [bool; 3] {
        let cosines = self.cosines.unwrap_or(Vec3::ONE);
        let is_face_reversed = cosines.element_sum() < -3.0 * ASKEW;
        cosines.cmplt(Vec3::splat(if is_face_reversed { PLAIN } else { -PLAIN })).into()
    }
}

/// How the normals of a whole mesh agree with its winding.
#[derive(Clone, Copy, Default)]
pub struct Agreement {
    area: f64,
    reversed_area: f64,
    /// How many corners have a normal, how many of those are askew, and how many point behind their face.
    corners: u32,
    askew: u32,
    behind: u32,
}

impl Add for Agreement {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            area: self.area + other.area,
            reversed_area: self.reversed_area + other.reversed_area,
            corners: self.corners + other.corners,
            askew: self.askew + other.askew,
            behind: self.behind + other.behind,
        }
    }
}

impl Agreement {
    pub fn of(mesh: &Mesh) -> Self {
        if mesh.normals.iter().all(|&normal| normal == MISSING) {
            return Self::default();
        }
        let of_triangle = |triangle: &[u32; 3]| {
            if let Some(area) = area_if_plainly_agreeing(mesh, triangle) {
                return Self { area: area.into(), corners: 3, ..Self::default() };
            }
            let facing = Facing::of(mesh, triangle);
            facing.cosines.map_or_else(Self::default, |cosines| Self {
                area: facing.area,
                reversed_area: if facing.reversed() == [false; 3] { 0.0 } else { facing.area },
                corners: 3,
                askew: cosines.abs().cmplt(Vec3::splat(ASKEW)).bitmask().count_ones(),
                behind: cosines.cmplt(Vec3::splat(-0.05)).bitmask().count_ones(),
            })
        };
        let of_chunk = |chunk: &[[u32; 3]]| chunk.iter().map(of_triangle).fold(Self::default(), Add::add);
        let chunks: Vec<Self> = mesh.triangles.par_chunks(ITEMS_PER_JOB).map(of_chunk).collect();
        chunks.into_iter().fold(Self::default(), Add::add)
    }

    /// Whether enough is reversed to be seen.
    pub fn has_reversed(self) -> bool {
        self.reversed_area > 1e-4 * self.area
    }

    /// Of normals that have nothing to do with their faces, 30% are askew and half point behind. Of those that are
    /// turned by a right angle, none points behind but more are askew. A cone's tip or a blade's edge is neither.
    pub fn is_garbage(self) -> bool {
        let share = |count: u32| f64::from(count) / f64::from(self.corners.max(1));
        self.corners >= 24 && (share(self.askew) > 0.45 || share(self.askew) > 0.2 && share(self.behind) > 0.15)
    }
}

/// Nearly every triangle's normals plainly agree with it, and single precision is enough to see that.
#[inline]
fn area_if_plainly_agreeing(mesh: &Mesh, &[a, b, c]: &[u32; 3]) -> Option<f32> {
    let point = |vertex: u32| Vec3A::from_vec4(mesh.positions[vertex as usize].into());
    let area_normal = (point(b) - point(a)).cross(point(c) - point(a));
    let along = |vertex: u32| Vec3A::from_vec4(mesh.normals[vertex as usize].into()).dot(area_normal);
    let area = area_normal.length();
    (area.is_normal() && along(a) > PLAIN * area && along(b) > PLAIN * area && along(c) > PLAIN * area).then_some(area)
}

/// Negates the normals that point against the winding, and returns the triangles that had any.
pub fn negate_reversed(draft: &mut Draft, surfaces: &[Member], was_turned: &[bool]) -> Vec<u32> {
    let mesh = &draft.mesh;
    // For each surface, how far its reversed area is over the share that is allowed.
    let mut excess = vec![0.0; surfaces.len()];
    let mut reversed: Vec<[bool; 3]> = Vec::with_capacity(surfaces.len());
    for (triangle, surface) in mesh.triangles.iter().zip(surfaces) {
        let facing = Facing::of(mesh, triangle);
        excess[surface.root as usize] += facing.area * (f64::from(facing.reversed() != [false; 3]) - REVERSED_SHARE);
        reversed.push(facing.reversed());
    }
    for ((corners, surface), &was_turned) in reversed.iter_mut().zip(surfaces).zip(was_turned) {
        if excess[surface.root as usize] <= 0.0 && !was_turned {
            *corners = [false; 3];
        }
    }

    let mut is_kept = vec![false; mesh.normals.len()];
    for (&vertex, &is_reversed) in mesh.triangles.as_flattened().iter().zip(reversed.as_flattened()) {
        is_kept[vertex as usize] |= !is_reversed;
    }
    let mut negated = vec![NONE; is_kept.len()];
    for (corner, _) in reversed.as_flattened().iter().enumerate().filter(|pair| *pair.1) {
        let vertex = draft.mesh.triangles.as_flattened()[corner];
        if negated[vertex as usize] == NONE {
            let own = if is_kept[vertex as usize] { draft.copy_vertex(vertex) } else { vertex };
            draft.mesh.normals[own as usize] = (-draft.mesh.normal(own)).extend(0.0).to_array();
            negated[vertex as usize] = own;
        }
        draft.mesh.triangles.as_flattened_mut()[corner] = negated[vertex as usize];
    }
    (0..).zip(reversed).filter(|&(_, corners)| corners != [false; 3]).map(|(triangle, _)| triangle).collect()
}
