//! Finding the points that are at the very same place.

/// A number that points are made of.
pub trait Coordinate: Copy + Send + Sync + Into<f64> {
    /// Its bits, which are the same for equal numbers, 0 and −0 included.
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

/// A hash of a point. Every bit of it depends on every bit of the point.
#[inline]
pub fn fingerprint<T: Coordinate>(point: [T; 3]) -> u64 {
    let stir = |state: u64, coordinate: T| {
        let product = u128::from(state ^ coordinate.identity()) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    };
    point.into_iter().fold(0x243f_6a88_85a3_08d3, stir)
}

/// The length of a table that has a place for each of these point numbers: the greatest, plus one.
pub fn count_of(points: &[u32]) -> usize {
    points.iter().copied().max().map_or(0, |last| last as usize + 1)
}

const VACANT: u32 = u32::MAX;

/// Numbers distinct points in the order that they first come.
pub struct Welder<T> {
    pub points: Vec<[T; 3]>,
    /// A hash table, at most half full. A `HashMap` would hold each point again. The low bits of an entry are a
    /// point's number. The spare high bits are some of its fingerprint, so that other points are passed without a look.
    table: Vec<u32>,
}

impl<T: Coordinate> Welder<T> {
    pub fn with_capacity(points: usize) -> Self {
        Self { points: Vec::with_capacity(points), table: vec![VACANT; (2 * points + 2).next_power_of_two()] }
    }

    #[inline]
    pub fn number(&mut self, point: [T; 3]) -> u32 {
        self.number_with(point, fingerprint(point))
    }

    /// Numbers many points, faster than one at a time.
    pub fn number_all(&mut self, points: &[[T; 3]]) -> Vec<u32> {
        const AT_ONCE: usize = 128;
        let mut numbers = Vec::with_capacity(points.len());
        for points in points.chunks(AT_ONCE) {
            let mut prints = [0; AT_ONCE];
            prints.iter_mut().zip(points).for_each(|(print, &point)| *print = fingerprint(point));
            // Most of the time goes on waiting for the table's memory. Read like this, the waits overlap.
            let last = self.table.len() - 1;
            std::hint::black_box(prints.iter().fold(0, |all, &print| all | self.table[print as usize & last]));
            numbers.extend(points.iter().zip(prints).map(|(&point, print)| self.number_with(point, print)));
        }
        numbers
    }

    #[inline]
    fn number_with(&mut self, point: [T; 3], print: u64) -> u32 {
        let last = self.table.len() - 1;
        let (number_bits, mut slot) = (last as u32, print as usize & last);
        let mark = (print >> 32) as u32 & !number_bits;
        while self.table[slot] != VACANT {
            let (entry, number) = (self.table[slot], self.table[slot] & number_bits);
            let is_same = |known: &[T; 3]| (0..3).all(|axis| known[axis].identity() == point[axis].identity());
            if entry & !number_bits == mark && is_same(&self.points[number as usize]) {
                return number;
            }
            slot = (slot + 1) & last;
        }
        let number = self.points.len() as u32;
        self.table[slot] = mark | number;
        self.points.push(point);
        if 2 * self.points.len() > self.table.len() {
            self.grow();
        }
        number
    }

    #[cold]
    fn grow(&mut self) {
        let mut larger = Self::with_capacity(self.table.len() - 1);
        larger.number_all(&self.points);
        *self = larger;
    }
}
