//! The octahedral map, which lays every direction on a square without any trigonometry.
//!
//! ```text
//!  −y ─── −z ─── −y     A direction is scaled onto the octahedron |x| + |y| + |z| = 1, which is seen from above.
//!   │   ╱    ╲    │     Its upper half is the diamond in the middle.
//!  −x     +y     +x     The four faces of its lower half are folded out into the corners.
//!   │   ╲    ╱    │
//!  −y ─── +z ─── −y
//! ```

use glam::Vec3;

/// The point of the octahedron at a crossing of a grid that has `side` cells each way.
pub fn point_at(column: usize, row: usize, side: usize) -> Vec3 {
    let [x, z] = [column, row].map(|line| 2.0 * line as f32 / side as f32 - 1.0);
    let y = 1.0 - x.abs() - z.abs();
    if y >= 0.0 { Vec3::new(x, y, z) } else { Vec3::new((1.0 - z.abs()).copysign(x), y, (1.0 - x.abs()).copysign(z)) }
}

/// The solid angle of a cell of that grid, round such a point.
pub fn solid_angle_at(point: Vec3, side: usize) -> f32 {
    4.0 / ((side * side) as f32 * point.length_squared() * point.length())
}
