//! Triangles that each list their own points, as in STL.

use super::geometry::{Geometry, Positions};
use crate::scene::weld::Welder;

/// A header can claim any count, so room is made beforehand for no more triangles than this.
const MOST_RESERVED: usize = 1 << 23;
/// A batch's corners are numbered in 16 bits.
const BATCH_CORNERS: usize = 3 << 13;
const HASH_BITS: u32 = 14;

type Point = [f32; 3];

/// Joins equal points as they come, so that the loose triangles are never all in memory.
pub struct Soup {
    welder: Welder<f32>,
    corners: Vec<u32>,
}

impl Soup {
    pub fn with_capacity(triangles: usize) -> Self {
        let triangles = triangles.min(MOST_RESERVED);
        // A closed surface has half as many points as triangles.
        Self { welder: Welder::with_capacity(triangles / 2), corners: Vec::with_capacity(3 * triangles) }
    }

    /// It leaves the triangles in disorder.
    pub fn add(&mut self, triangles: &mut [[Point; 3]]) {
        for points in triangles.as_flattened_mut().chunks_mut(BATCH_CORNERS) {
            let first = self.corners.len();
            let kept = thin(points, &mut self.corners);
            let numbers = self.welder.number_all(&points[..kept]);
            self.corners[first..].iter_mut().for_each(|corner| *corner = numbers[*corner as usize]);
        }
    }

    /// Gives an empty geometry its positions and elements.
    pub fn pour_into(self, geometry: &mut Geometry) {
        geometry.positions = Positions::Single(self.welder.points);
        geometry.elements.push_triangles(self.corners);
        geometry.is_welded = true;
    }
}

/// Most repeats of a point come soon after it, and a small table finds those much sooner than the welder's.
///
/// Moves the other points to the front, in order, and returns their count. `corners` gets each point's new index.
fn thin(points: &mut [Point], corners: &mut Vec<u32>) -> usize {
    // The latest point that had each hash. It is only a guess, so a clash just lets a repeat through.
    let (mut latest, mut kept) = (vec![0_u16; 1 << HASH_BITS], 0);
    let first = corners.len();
    corners.resize(first + points.len(), 0);
    for (index, corner) in corners[first..].iter_mut().enumerate() {
        let point = points[index];
        let guess = &mut latest[quick_hash(point)];
        points[kept] = point;
        // Whether a point is new cannot be foreseen, so nothing here branches on it.
        let is_repeat = differing_bits(points[usize::from(*guess)], point) == 0;
        *guess = std::hint::select_unpredictable(is_repeat, *guess, kept as u16);
        kept += usize::from(usize::from(*guess) == kept);
        *corner = u32::from(*guess);
    }
    kept
}

#[inline]
fn quick_hash(point: Point) -> usize {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let [x, y, z] = point.map(|coordinate| u64::from(coordinate.to_bits()));
    (((x << 32 | y) ^ z.wrapping_mul(ODD)).wrapping_mul(ODD) >> (64 - HASH_BITS)) as usize
}

#[inline]
fn differing_bits(a: Point, b: Point) -> u32 {
    (0..3).fold(0, |bits, axis| bits | a[axis].to_bits() ^ b[axis].to_bits())
}
