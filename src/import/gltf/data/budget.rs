//! How much a file may unpack to.
//!
//! Most counts are checked against the bytes that hold the elements. But compression, accessors of zeros, and using
//! one thing many times all let a few bytes ask for any amount, so everything that is made is also counted here.

use crate::import::gltf::fault::{Checked, Fault, ensure};
use crate::limits;

#[derive(Default)]
pub struct Budget {
    file_bytes: u64,
    decompressed_bytes: u64,
    numbers: u64,
    image_bytes: u64,
    primitives: usize,
    vertices: usize,
    /// The first limit that the file as a whole went over.
    exceeded: Option<Fault>,
}

impl Budget {
    /// `file_bytes` counts the model's own file and those of its buffers.
    pub fn new(file_bytes: usize) -> Self {
        Self { file_bytes: file_bytes as u64, ..Self::default() }
    }

    fn limit(&self) -> u64 {
        (limits::GLTF_FREE_NUMBERS + limits::GLTF_NUMBERS_PER_BYTE * self.file_bytes).min(limits::GLTF_NUMBERS)
    }

    pub fn numbers_left(&self) -> u64 {
        self.limit().saturating_sub(self.numbers)
    }

    /// Must be called before `count` elements of `width` numbers each are allocated.
    pub fn spend(&mut self, count: usize, width: usize) -> Checked<()> {
        self.check()?;
        let (numbers, limit, bytes) = ((count as u64).saturating_mul(width as u64), self.limit(), self.file_bytes);
        // A count that is too large by itself is taken as a mistake, which need not cost the rest of the file.
        ensure!(numbers <= limit, "{count} elements are over {limit} numbers, the limit for a file of {bytes} bytes");
        if numbers > self.numbers_left() {
            return self.exceed(format!("it unpacks to over {limit} numbers, the limit for a file of {bytes} bytes"));
        }
        self.numbers += numbers;
        Ok(())
    }

    fn exceed(&mut self, cause: String) -> Checked<()> {
        Err(self.exceeded.get_or_insert(Fault(cause)).clone())
    }

    /// A file that went over a limit is refused, since which of its parts were left out would be a matter of chance.
    pub fn check(&self) -> Checked<()> {
        self.exceeded.clone().map_or(Ok(()), Err)
    }

    pub fn spend_on_decompressing(&mut self, count: usize, bytes_each: usize) -> Checked<()> {
        self.spend(count, bytes_each.div_ceil(size_of::<f32>()))?;
        self.decompressed_bytes += count as u64 * bytes_each as u64;
        Ok(())
    }

    /// An accessor with no buffer view is all zeros, and takes no room in the file. It accompanies one that does
    /// take room, so it cannot rightly have more elements than the file has bytes.
    pub fn check_zeros(&self, count: usize) -> Checked<()> {
        let held = self.file_bytes + self.decompressed_bytes;
        ensure!(
            count as u64 <= held,
            "it has no bufferView, and its {count} elements are more than the file could hold"
        );
        Ok(())
    }

    /// Counts an image's bytes, before they are decoded. The texels have their own limit.
    pub fn spend_on_image(&mut self, bytes: usize) -> Checked<()> {
        self.image_bytes += bytes as u64;
        let limit = limits::MODEL_BYTES;
        if self.image_bytes > limit {
            return self.exceed(format!("its images are over the limit of {} GiB", limit >> 30));
        }
        Ok(())
    }

    /// Counts triangles, segments and points, and their vertices.
    pub fn spend_on_geometry(&mut self, primitives: usize, vertices: usize) -> Checked<()> {
        self.primitives += primitives;
        self.vertices += vertices;
        let limit = limits::FILE_PRIMITIVES;
        for (count, what) in [(self.primitives, "triangles, segments and points"), (self.vertices, "vertices")] {
            if count > limit {
                return self.exceed(format!("the file has over the limit of {limit} {what}"));
            }
        }
        Ok(())
    }
}
