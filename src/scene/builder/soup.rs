//! Triangles that each list their own points, as in STL.

use super::geometry::{Geometry, Positions};
use crate::scene::weld::{Coordinate, Welder};

/// A header can claim any count, so room is made beforehand for no more triangles than this.
const MOST_RESERVED: usize = 1 << 23;

/// Joins equal points as they come, so that the loose triangles are never all in memory.
pub struct Soup<T> {
    welder: Welder<T>,
    corners: Vec<u32>,
}

impl<T: Coordinate> Soup<T> {
    pub fn with_capacity(triangles: usize) -> Self {
        let triangles = triangles.min(MOST_RESERVED);
        // A closed surface has half as many points as triangles.
        Self { welder: Welder::with_capacity(triangles / 2), corners: Vec::with_capacity(3 * triangles) }
    }

    #[inline]
    pub fn push(&mut self, [a, b, c]: [[T; 3]; 3]) {
        self.corners.extend([self.welder.number(a), self.welder.number(b), self.welder.number(c)]);
    }

    /// Gives an empty geometry its positions and elements.
    pub fn pour_into(self, geometry: &mut Geometry)
    where
        Positions: From<Vec<[T; 3]>>,
    {
        geometry.positions = self.welder.points.into();
        geometry.elements.push_triangles(self.corners);
        geometry.is_welded = true;
    }
}
