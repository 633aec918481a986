use std::fmt;

use super::pixels::{Picture, Rgba};

/// A pixel differs when a channel is off by more than this.
pub(crate) const TOLERANCE: u8 = 2;

/// How two pictures of one size differ, pixel by pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// Pixels with a channel off by more than the tolerance.
    pub differing: usize,
    /// The most that any channel is off by.
    pub max_difference: u8,
    /// The first pixel that is off by that much.
    pub worst_pixel: [u32; 2],
    /// The top left and bottom right pixels of the box round those that differ.
    pub region: Option<[[u32; 2]; 2]>,
}

impl Difference {
    pub(crate) fn between(a: &Picture, b: &Picture, tolerance: u8) -> Self {
        let mut found = Self::default();
        for (index, (&p, &q)) in a.pixels().iter().zip(b.pixels()).enumerate().filter(|(_, (p, q))| p != q) {
            let (off, [x, y]) = (channel_difference(p, q), a.position(index));
            if off > found.max_difference {
                (found.max_difference, found.worst_pixel) = (off, [x, y]);
            }
            if off > tolerance {
                let [[left, top], [right, _]] = found.region.unwrap_or([[x, y]; 2]);
                found.region = Some([[left.min(x), top], [right.max(x), y]]);
                found.differing += 1;
            }
        }
        found
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { differing, max_difference, worst_pixel: [x, y], region } = *self;
        match region {
            None => write!(f, "no pixel differs (largest channel difference {max_difference})"),
            Some([[left, top], [right, bottom]]) => write!(
                f,
                "{differing} pixels differ, from {left},{top} to {right},{bottom}; \
                 the worst is {x},{y}, off by {max_difference}"
            ),
        }
    }
}

pub(crate) fn channel_difference(a: Rgba, b: Rgba) -> u8 {
    (0..4).map(|channel| a[channel].abs_diff(b[channel])).fold(0, u8::max)
}

/// `a` in dim grey, with the pixels that differ from `b` in red, brighter the further off they are.
pub(crate) fn difference_picture(a: &Picture, b: &Picture, tolerance: u8) -> Picture {
    let mark = |(&p, &q): (&Rgba, &Rgba)| match channel_difference(p, q) {
        off if off > tolerance => [170_u8.saturating_add(off.saturating_mul(3)), 30, 50, 255],
        _ => {
            let grey = ((u16::from(p[0]) + 2 * u16::from(p[1]) + u16::from(p[2])) / 9) as u8;
            [grey, grey, grey, 255]
        }
    };
    Picture::of(a.size(), a.pixels().iter().zip(b.pixels()).map(mark).collect())
}
