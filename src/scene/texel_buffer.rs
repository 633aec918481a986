//! The memory that a mip level's texels are in.
//!
//! Linux hands out memory in pages of 4 KiB, unless it is asked for pages of 2 MiB. A large texture in those takes
//! hundreds of times fewer faults to fill, and the processor finds its scattered texels sooner.

use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

use crate::picture::Rgba;

pub enum TexelBuffer {
    Heap(Vec<Rgba>),
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    HugePages(MmapMut),
}

impl TexelBuffer {
    pub fn zeroed(count: usize) -> Self {
        #[cfg(target_os = "linux")]
        if count * size_of::<Rgba>() >= 2 << 20
            && let Ok(pages) = MmapMut::map_anon(count * size_of::<Rgba>())
        {
            // This is only advice. Without huge pages the memory is as good as any.
            _ = pages.advise(memmap2::Advice::HugePage);
            return Self::HugePages(pages);
        }
        Self::Heap(bytemuck::zeroed_vec(count))
    }
}

impl From<Vec<Rgba>> for TexelBuffer {
    fn from(texels: Vec<Rgba>) -> Self {
        Self::Heap(texels)
    }
}

impl FromIterator<Rgba> for TexelBuffer {
    fn from_iter<I: IntoIterator<Item = Rgba>>(texels: I) -> Self {
        Self::Heap(texels.into_iter().collect())
    }
}

impl Deref for TexelBuffer {
    type Target = [Rgba];

    #[inline]
    fn deref(&self) -> &[Rgba] {
        match self {
            Self::Heap(texels) => texels,
            Self::HugePages(bytes) => bytes.as_chunks().0,
        }
    }
}

impl DerefMut for TexelBuffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Rgba] {
        match self {
            Self::Heap(texels) => texels,
            Self::HugePages(bytes) => bytes.as_chunks_mut().0,
        }
    }
}
