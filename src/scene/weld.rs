//! Finding the points that are at the very same place.

/// A number that points are made of.
pub trait Coordinate: Copy + Send + Sync + Into<f64> {
    /// The same for equal numbers, 0 and −0 included.
    fn identity(self) -> u64;
}

impl Coordinate for f32 {
    fn identity(self) -> u64 {
        (self + 0.0).to_bits().into()
    }
}

impl Coordinate for f64 {
    fn identity(self) -> u64 {
        (self + 0.0).to_bits()
    }
}

/// Every bit of it depends on every bit of the point, so sums of these tell sets of points apart.
#[inline]
pub fn fingerprint<T: Coordinate>(point: [T; 3]) -> u64 {
    let stir = |state: u64, coordinate: T| {
        let product = u128::from(state ^ coordinate.identity()) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    };
    point.into_iter().fold(0x243f_6a88_85a3_08d3, stir)
}

const VACANT: u32 = u32::MAX;

/// Numbers distinct points in the order that they first come.
pub struct Welder<T> {
    pub points: Vec<[T; 3]>,
    /// A hash table of indices into `points`, at most half full. A general one would hold the points again.
    table: Vec<u32>,
}

impl<T: Coordinate> Welder<T> {
    pub fn with_capacity(points: usize) -> Self {
        Self { points: Vec::with_capacity(points), table: vec![VACANT; (2 * points + 2).next_power_of_two()] }
    }

    #[inline]
    pub fn number(&mut self, point: [T; 3]) -> u32 {
        let slot = self.slot_for(point);
        if self.table[slot] != VACANT {
            return self.table[slot];
        }
        let number = self.points.len() as u32;
        self.table[slot] = number;
        self.points.push(point);
        if 2 * self.points.len() > self.table.len() {
            self.grow();
        }
        number
    }

    /// Where the point is in the table, or else would go.
    #[inline]
    fn slot_for(&self, point: [T; 3]) -> usize {
        let last = self.table.len() - 1;
        let mut slot = fingerprint(point) as usize & last;
        let is_other = |known: &[T; 3]| (0..3).any(|axis| known[axis].identity() != point[axis].identity());
        while self.points.get(self.table[slot] as usize).is_some_and(is_other) {
            slot = (slot + 1) & last;
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        self.table = vec![VACANT; 2 * self.table.len()];
        for number in 0..self.points.len() {
            let slot = self.slot_for(self.points[number]);
            self.table[slot] = number as u32;
        }
    }
}
