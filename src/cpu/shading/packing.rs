//! From the fragment stage's output to the colour buffer's.

use fearless_simd::prelude::*;

use crate::cpu::simd::lanes::{Floats, Group, Ints};
use crate::shade::in_levels;

/// Each colour's four premultiplied bytes as one number, red the lowest.
#[cfg_attr(optimized, inline(always))]
pub fn packed<S: Simd>(output: [Floats<S>; 4]) -> Group {
    let [r, g, b, a] = in_levels(output);
    *(r.to_int::<Ints<S>>() | g.to_int::<Ints<S>>() << 8 | b.to_int::<Ints<S>>() << 16 | a.to_int::<Ints<S>>() << 24)
}
