//! Stream compaction: the chosen lanes of many vectors are packed into lists, so that the next stage has full vectors.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;

use super::lanes::{Group, HALF, Ints, LANES, MOST_GROUPS};
use super::permute::pack;

/// Each list holds `ROOM - LANES` numbers. That must be a power of two, which makes it cheap to stay inside them.
#[derive(Zeroable)]
pub struct Queue<const LISTS: usize, const ROOM: usize = { MOST_GROUPS * LANES + LANES }> {
    lists: [[i32; ROOM]; LISTS],
    pub count: usize,
}

impl<const LISTS: usize, const ROOM: usize> Queue<LISTS, ROOM> {
    const CAPACITY: usize = {
        assert!((ROOM - LANES).is_power_of_two());
        ROOM - LANES
    };

    /// `chosen` has a bit for each lane.
    #[cfg_attr(optimized, inline(always))]
    pub fn append<S: Simd>(&mut self, chosen: u32, values: [Ints<S>; LISTS]) {
        debug_assert!(self.count < Self::CAPACITY);
        // AVX2 can pack only eight lanes at once, so each half goes on its own.
        let (first, chosen_low, chosen_high) = (self.count, chosen as u8, (chosen >> HALF) as u8);
        let middle = chosen_low.count_ones() as usize;
        for (list, value) in self.lists.iter_mut().zip(values) {
            let ((low, high), room) = (value.split(), &mut list[first % Self::CAPACITY..][..LANES]);
            pack(low, chosen_low).store_slice(&mut room[..HALF]);
            pack(high, chosen_high).store_slice(&mut room[middle..middle + HALF]);
        }
        self.count = first + middle + chosen_high.count_ones() as usize;
    }

    pub fn push(&mut self, values: [i32; LISTS]) {
        self.lists.iter_mut().zip(values).for_each(|(list, value)| list[self.count] = value);
        self.count += 1;
    }

    pub fn extend(&mut self, other: &Self) {
        for (index, list) in self.lists.iter_mut().enumerate() {
            list[self.count..][..other.count].copy_from_slice(other.list(index));
        }
        self.count += other.count;
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn list(&self, index: usize) -> &[i32] {
        &self.lists[index][..self.count]
    }

    /// The lists in groups of sixteen. The last is filled up with copies of the very first values.
    #[cfg_attr(optimized, inline(always))]
    pub fn padded(&mut self) -> [&mut [Group]; LISTS] {
        let count = self.count;
        self.lists.each_mut().map(|list| {
            let first = list[0];
            list[count..count + LANES].fill(first);
            &mut list.as_chunks_mut().0[..count.div_ceil(LANES)]
        })
    }

    /// The same groups one by one, each with a bit for every lane that is no copy.
    #[cfg_attr(optimized, inline(always))]
    pub fn groups(&mut self) -> impl Iterator<Item = (u32, [Group; LISTS])> {
        let (count, lists) = (self.count, self.padded());
        (0..count.div_ceil(LANES)).map(move |group| {
            let live = (1 << (count - group * LANES).min(LANES)) - 1;
            (live, std::array::from_fn(|list| lists[list][group]))
        })
    }
}
