//! The last stage: depth test, blending, and the average of a pixel's samples.
//!
//! A colour here is four premultiplied bytes in an `i32`, red the lowest.

use crate::scene::Pass;

/// The even bytes, each with room above it to add or multiply in.
const EVEN_BYTES: u32 = 0x00ff_00ff;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    pub depth: i32,
    pub color: i32,
}

impl Sample {
    /// Lays a fragment on the sample, and returns whether it shows. A cut-out that is cut away has no alpha.
    #[inline(always)]
    pub fn merge(&mut self, pass: Pass, fragment: Self) -> bool {
        let shows = fragment.depth > self.depth && fragment.color as u32 >> 24 != 0;
        match pass {
            Pass::Opaque | Pass::CutOut if shows => *self = fragment,
            Pass::Blended if shows => self.color = over(fragment.color, self.color),
            _ => {}
        }
        shows
    }
}

/// front + (1 − alpha) · behind, rounded.
#[inline(always)]
fn over(front: i32, behind: i32) -> i32 {
    let remaining = 255 - (front as u32 >> 24);
    let scaled = |bytes: u32| {
        let product = (bytes & EVEN_BYTES) * remaining + 0x0080_0080;
        (product + (product >> 8 & EVEN_BYTES)) >> 8 & EVEN_BYTES
    };
    front.wrapping_add((scaled(behind as u32) | scaled(behind as u32 >> 8) << 8) as i32)
}

/// The mean of the encoded bytes, as a GPU resolves an `Rgba8Unorm` target.
#[inline(always)]
pub fn average(samples: [i32; 4]) -> i32 {
    let mean = |shift: u32| {
        let [a, b, c, d] = samples.map(|color| color as u32 >> shift & EVEN_BYTES);
        (a + b + c + d + 0x0002_0002) >> 2 & EVEN_BYTES
    };
    (mean(0) | mean(8) << 8) as i32
}

/// A pixel from its one sample, or its four.
pub fn resolve(samples: &[i32]) -> crate::picture::Rgba {
    samples.try_into().map_or(samples[0], average).to_le_bytes()
}
