//! Triangles that each list their own points, as in STL.

use std::sync::mpsc::sync_channel;

use super::geometry::{Geometry, Positions};
use crate::error::{Error, Result};
use crate::scene::weld::Welder;

/// A header can claim any count, so room is made beforehand for no more triangles than this.
const MOST_RESERVED: usize = 1 << 23;
/// The reader may get this many batches ahead of the welder.
const MOST_WAITING: usize = 16;
/// A batch is small enough for its points to be numbered in 16 bits.
const POINTS_PER_BATCH: usize = 3 << 13;
const HASH_BITS: u32 = 13;

type Point = [f32; 3];

/// Joins equal points as they come, so that the loose triangles are never all in memory.
pub struct Soup {
    points: Vec<Point>,
    corners: Vec<u32>,
}

impl Soup {
    /// `next_batch` is called until it gives `None`, while another thread welds. `expected` is a count of triangles.
    pub fn gather(expected: usize, mut next_batch: impl FnMut() -> Result<Option<Vec<[Point; 3]>>>) -> Result<Self> {
        let expected = expected.min(MOST_RESERVED);
        // A closed surface has half as many points as triangles.
        let (mut welder, mut corners) = (Welder::with_capacity(expected / 2), Vec::with_capacity(3 * expected));
        std::thread::scope(|scope| {
            let (sender, batches) = sync_channel::<Deduplicated>(MOST_WAITING);
            scope.spawn(|| {
                for batch in batches {
                    let numbers = welder.number_all(&batch.points);
                    corners.extend(batch.corners.iter().map(|&corner| numbers[usize::from(corner)]));
                }
            });
            while let Some(triangles) = next_batch()? {
                // Sending fails only if the welder has panicked, which the scope passes on.
                triangles
                    .as_flattened()
                    .chunks(POINTS_PER_BATCH)
                    .for_each(|points| _ = sender.send(Deduplicated::of(points)));
            }
            Ok::<(), Error>(())
        })?;
        Ok(Self { points: welder.points, corners })
    }

    /// Gives an empty geometry its positions and elements.
    pub fn move_into(self, geometry: &mut Geometry) {
        geometry.positions = Positions::Single(self.points);
        geometry.elements.push_triangles(self.corners);
        geometry.is_welded = true;
    }
}

/// A batch of points without most of their repeats. Neighbouring triangles are mostly near each other in the file, so a
/// table that fits the cache finds most repeats, and the welder's large one has less to do.
struct Deduplicated {
    /// In the order that they first came.
    points: Vec<Point>,
    /// For each point that was given, its index in `points`.
    corners: Vec<u16>,
}

impl Deduplicated {
    fn of(given: &[Point]) -> Self {
        let (mut points, mut corners, mut kept) = (vec![[0.0; 3]; given.len()], vec![0; given.len()], 0);
        // The latest point that had each hash. It is only a guess, so a clash just lets a repeat through.
        let mut latest = vec![0_u16; 1 << HASH_BITS];
        for (&point, corner) in given.iter().zip(&mut corners) {
            let guess = &mut latest[quick_hash(point)];
            points[kept] = point;
            // Whether a point is new cannot be foreseen, so nothing here branches on it.
            let is_repeat = differing_bits(points[usize::from(*guess)], point) == 0;
            *corner = std::hint::select_unpredictable(is_repeat, *guess, kept as u16);
            *guess = *corner;
            kept += usize::from(usize::from(*corner) == kept);
        }
        points.truncate(kept);
        Self { points, corners }
    }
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
