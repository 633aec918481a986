//! A dense part's triangles grouped by the way they face.
//!
//! Nothing is culled, but the groups that face the viewer are drawn first. The far side of a solid then fails the depth
//! test before it is shaded.

use std::ops::Range;

use glam::{Vec3, Vec4, bvec3};

use super::Gpu;
use crate::frame::Draw;
use crate::scene::{Mesh, Part, Pass, Primitive};

/// Below this, more draw calls cost more than they save.
const LEAST_TRIANGLES: usize = 50_000;

pub struct ByFacing {
    /// The part's triangles in the mesh.
    pub range: Range<u32>,
    pub indices: wgpu::Buffer,
    /// Within `indices`, for normals in each octant.
    groups: [Range<u32>; 8],
}

impl ByFacing {
    /// `None` for a part that would gain nothing.
    pub fn upload(gpu: &Gpu, mesh: &Mesh, part: &Part) -> Option<Self> {
        let is_blended = part.material.pass() == Pass::Blended;
        if part.primitive != Primitive::Triangles || part.range.len() < LEAST_TRIANGLES || is_blended {
            return None;
        }
        let mut octants: [Vec<[u32; 3]>; 8] = Default::default();
        for &triangle in &mesh.triangles[part.range.start as usize..part.range.end as usize] {
            let [a, b, c] = triangle.map(|vertex| mesh.position(vertex));
            octants[(b - a).cross(c - a).is_negative_bitmask() as usize].push(triangle);
        }
        let mut end = 0;
        let groups = octants.each_ref().map(|triangles| {
            end += triangles.len() as u32;
            end - triangles.len() as u32..end
        });
        let indices =
            gpu.buffer("triangles by facing", wgpu::BufferUsages::INDEX, bytemuck::cast_slice(&octants.concat()));
        Some(Self { range: part.range.clone(), indices, groups })
    }

    /// All the groups, from the one that most faces a viewer given in homogeneous eye coordinates.
    pub fn front_first(&self, draw: &Draw, viewer: Vec4) -> impl Iterator<Item = Range<u32>> + '_ {
        let to_viewer = (viewer - draw.modelview.w_axis * viewer.w).truncate();
        let facing = |octant: usize| {
            let normal =
                Vec3::select(bvec3(octant & 1 != 0, octant & 2 != 0, octant & 4 != 0), Vec3::NEG_ONE, Vec3::ONE);
            (draw.normal_matrix * normal).dot(to_viewer)
        };
        let mut order: [usize; 8] = std::array::from_fn(|octant| octant);
        order.sort_by(|&a, &b| facing(b).total_cmp(&facing(a)));
        order.into_iter().map(|octant| self.groups[octant].clone()).filter(|group| !group.is_empty())
    }
}
