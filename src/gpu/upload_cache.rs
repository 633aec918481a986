//! Keeping a mesh or a texture on the GPU for as long as the scene has it.

use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;

/// The GPU's copy of each of some shared values, kept for as long as the value lives.
pub struct UploadCache<T, Uploaded> {
    /// The weak pointer keeps the address from being used for another value.
    by_address: FxHashMap<usize, (Weak<T>, Uploaded)>,
}

impl<T, Uploaded> Default for UploadCache<T, Uploaded> {
    fn default() -> Self {
        Self { by_address: FxHashMap::default() }
    }
}

impl<T, Uploaded> UploadCache<T, Uploaded> {
    pub fn get(&mut self, value: &Arc<T>, upload: impl FnOnce() -> Uploaded) -> &mut Uploaded {
        &mut self.by_address.entry(Arc::as_ptr(value).addr()).or_insert_with(|| (Arc::downgrade(value), upload())).1
    }

    /// Frees the copies of values that no longer exist, and returns whether there were any.
    pub fn evict_dropped(&mut self) -> bool {
        let before = self.by_address.len();
        self.by_address.retain(|_, (value, _)| value.strong_count() > 0);
        self.by_address.len() < before
    }
}
