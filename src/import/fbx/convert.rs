//! From ufbx's small types to glam's and Rust's.

use std::ops::Range;

use glam::{DAffine3, DMat4, DVec3, DVec4};

/// Where a face's corners are in the mesh's lists of indices.
pub fn corners(face: &ufbx::Face) -> Range<usize> {
    face.index_begin as usize..face.index_begin as usize + face.num_indices as usize
}

pub fn vector(&ufbx::Vec3 { x, y, z }: &ufbx::Vec3) -> DVec3 {
    DVec3::new(x, y, z)
}

pub fn quaternion(&ufbx::Quat { x, y, z, w }: &ufbx::Quat) -> DVec4 {
    DVec4::new(x, y, z, w)
}

pub fn matrix(m: &ufbx::Matrix) -> DMat4 {
    let columns = [[m.m00, m.m10, m.m20], [m.m01, m.m11, m.m21], [m.m02, m.m12, m.m22], [m.m03, m.m13, m.m23]];
    DAffine3::from_cols_array_2d(&columns).into()
}
