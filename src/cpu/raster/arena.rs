//! A list that grows without clearing its new items. They keep whatever an earlier tile left, until they are written.

#[derive(Default)]
pub struct Arena<T> {
    items: Vec<T>,
    pub used: usize,
}

impl<T: Copy + Default> Arena<T> {
    #[cfg_attr(optimized, inline(always))]
    pub fn take(&mut self, count: usize) -> &mut [T] {
        self.used += count;
        if self.items.len() < self.used {
            self.items.resize(self.used, T::default());
        }
        &mut self.items[self.used - count..self.used]
    }
}

impl<T> std::ops::Deref for Arena<T> {
    type Target = [T];

    #[cfg_attr(optimized, inline(always))]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> std::ops::DerefMut for Arena<T> {
    #[cfg_attr(optimized, inline(always))]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
