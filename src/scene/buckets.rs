//! A counting sort, for gathering the corners or edges that meet at each point of a mesh.
//!
//! Points that are near each other mostly have numbers that are too. So unlike a general sort by some hash, this
//! keeps neighbours close together in memory.

pub struct Buckets<T> {
    /// Bucket `k` is `items[starts[k]..starts[k + 1]]`.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Buckets<T> {
    /// Puts each item in the bucket of its key, which is less than `count`. Items in one bucket keep their order.
    pub fn of(count: usize, keyed_items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // The starts are first worked out one place too late. Filling a bucket moves its start on to the next one's.
        let mut starts = vec![0_u32; count + 2];
        keyed_items.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut sorted = vec![T::default(); starts[count + 1] as usize];
        keyed_items.for_each(|(key, item)| {
            let next = &mut starts[key as usize + 1];
            sorted[*next as usize] = item;
            *next += 1;
        });
        Self { starts, items: sorted }
    }

    pub fn get(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    /// All the items, bucket by bucket, and sorted within each.
    pub fn into_sorted(mut self) -> Vec<T>
    where
        T: Ord,
    {
        for bounds in self.starts.windows(2) {
            self.items[bounds[0] as usize..bounds[1] as usize].sort_unstable();
        }
        self.items
    }
}
