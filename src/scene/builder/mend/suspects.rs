//! Finds the triangles that may be faulty, without the cost of pairing up every edge of the mesh.
//!
//! The triangles round a point are its fan. If a triangle is wound against a neighbour, the fans at the ends of their
//! edge do not close. If it lies back to back with one, those fans have normals that point opposite ways. So both
//! triangles of every such pair touch a fan that is open or folded, and in a dense mesh few others do.

use glam::DVec3;
use rayon::prelude::*;

use super::edges::FOLDED;
use crate::scene::builder::draft::ITEMS_PER_JOB;
use crate::scene::mesh::Mesh;
use crate::scene::weld::count_of;

#[derive(Clone, Copy, Default)]
struct Fan {
    /// Each edge that leaves the point adds a hash of its other end, and each that arrives takes that away. In a
    /// closed fan they cancel. In an open one they do so once in 2³² times, and a fault opens at least two.
    balance: u32,
    /// The [`directions`] of all its triangles together.
    directions: u8,
}

impl Fan {
    fn is_open_or_folded(self) -> bool {
        let (positive, negative) = (self.directions & 0b111, self.directions >> 3);
        self.balance != 0 || positive & negative != 0
    }
}

/// The indices of the triangles that touch an open or folded fan. Vertices at one point have the same number in `points`.
pub fn find(mesh: &Mesh, points: &[u32]) -> Vec<usize> {
    let triangles = || mesh.triangles.par_iter().with_min_len(ITEMS_PER_JOB);
    let directions: Vec<u8> = triangles().map(|triangle| directions(mesh.area_normal(triangle))).collect();
    let mut fans = vec![Fan::default(); count_of(points)];
    for (triangle, directions) in mesh.triangles.iter().zip(directions) {
        let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
        for (point, next, previous) in [(a, b, c), (b, c, a), (c, a, b)] {
            let fan = &mut fans[point as usize];
            fan.balance = fan.balance.wrapping_add(hash(next)).wrapping_sub(hash(previous));
            fan.directions |= directions;
        }
    }
    let is_suspect: Vec<bool> = points.iter().map(|&point| fans[point as usize].is_open_or_folded()).collect();
    triangles().positions(|triangle| triangle.iter().any(|&vertex| is_suspect[vertex as usize])).collect()
}

/// Six bits that say whether a normal leans well towards +x, +y, +z, −x, −y and −z. If the dot product of two unit
/// normals is below [`FOLDED`], one of its three terms is below a third of that. Along that axis they lean opposite ways.
#[inline]
fn directions(normal: DVec3) -> u8 {
    let least_lean = 0.99 * f64::from(FOLDED) / 3.0;
    let least_square = DVec3::splat(least_lean * least_lean * normal.length_squared());
    let signed_squares = normal * normal.abs();
    let (positive, negative) = (signed_squares.cmpgt(least_square), signed_squares.cmplt(-least_square));
    (positive.bitmask() | negative.bitmask() << 3) as u8
}

/// Neighbours have numbers in regular patterns, whose plain sums would cancel by chance.
#[inline]
fn hash(point: u32) -> u32 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = u64::from(point).wrapping_mul(ODD);
    ((mixed ^ mixed >> 32).wrapping_mul(ODD) >> 32) as u32
}
