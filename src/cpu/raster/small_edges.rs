//! The edge functions of sixteen small triangles. They fit 16 bits, so an instruction does twice as much as with 32.

use fearless_simd::i16x16;
use fearless_simd::prelude::*;

use crate::cpu::geometry::setup::{EIGHTH_BITS, SUBPIXEL_BITS, SUBPIXELS};
use crate::cpu::simd::lanes::Ints;

/// Pixels are tested a *window* of up to this many a side at a time. It has a bit for each, row by row.
pub const WINDOW: i16 = 4;

pub type Shorts<S> = i16x16<S>;

#[cfg_attr(optimized, inline(always))]
pub fn shorts<S: Simd>(values: Ints<S>) -> Shorts<S> {
    let (low, high) = values.split();
    low.saturating_narrow(high)
}

#[cfg_attr(optimized, inline(always))]
pub fn widened<S: Simd>(values: Shorts<S>) -> Ints<S> {
    let (low, high) = values.widen();
    low.combine(high)
}

/// A function that is not negative on the inner side of an edge. A pixel across adds `a` to it, and one down `b`.
#[derive(Clone, Copy)]
struct Edge<S: Simd> {
    a: Shorts<S>,
    b: Shorts<S>,
    /// Its value at the origin is `whole` and so many `eighths`.
    whole: Shorts<S>,
    eighths: Shorts<S>,
}

impl<S: Simd> Edge<S> {
    /// `exact` is the value at the origin, in sub-pixels. `turned` is all ones for a counter-clockwise triangle,
    /// whose functions must change sign to be positive inside.
    #[cfg_attr(optimized, inline(always))]
    fn new(a: Shorts<S>, b: Shorts<S>, exact: Ints<S>, turned: Ints<S>) -> Self {
        // Flipping the bits and adding one changes the sign.
        let (exact, turned) = ((exact ^ turned) - turned, shorts(turned));
        let (a, b) = ((a ^ turned) - turned, (b ^ turned) - turned);
        // The top-left rule: this is 0 if a > 0, or a = 0 and b > 0, and otherwise −1.
        let bias = (a + ((b - 1) >> 15)) >> 15;
        let (whole, fraction) = (shorts(exact >> SUBPIXEL_BITS), shorts(exact & (SUBPIXELS - 1)));
        Self { a, b, whole, eighths: (fraction + bias) >> EIGHTH_BITS }
    }

    /// The value at so many eighths of a pixel from the origin.
    #[cfg_attr(optimized, inline(always))]
    fn at(&self, [x, y]: [Shorts<S>; 2]) -> Shorts<S> {
        self.whole + ((self.a * x + self.b * y + self.eighths) >> 3)
    }
}

#[derive(Clone, Copy)]
pub struct SmallEdges<S: Simd>([Edge<S>; 3]);

impl<S: Simd> SmallEdges<S> {
    /// The corners and the origin, which is in their box, are in sub-pixels.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(x: &[Ints<S>; 3], y: &[Ints<S>; 3], origin: [Ints<S>; 2]) -> Self {
        let x = [x[0] - origin[0], x[1] - origin[0], x[2] - origin[0]];
        let y = [y[0] - origin[1], y[1] - origin[1], y[2] - origin[1]];
        let exact = [x[0] * y[1] - x[1] * y[0], x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2]];
        // The sum of the three functions is twice the triangle's signed area.
        let turned = (exact[0] + exact[1] + exact[2]) >> 31;
        let (x, y) = ([shorts(x[0]), shorts(x[1]), shorts(x[2])], [shorts(y[0]), shorts(y[1]), shorts(y[2])]);
        Self([
            Edge::new(y[0] - y[1], x[1] - x[0], exact[0], turned),
            Edge::new(y[1] - y[2], x[2] - x[1], exact[1], turned),
            Edge::new(y[2] - y[0], x[0] - x[2], exact[2], turned),
        ])
    }

    /// Moves the origin by whole pixels.
    #[cfg_attr(optimized, inline(always))]
    pub fn move_origin(&mut self, across: i16, down: i16) {
        for edge in &mut self.0 {
            edge.whole += edge.a * across + edge.b * down;
        }
    }

    /// Sets a bit for each point of a window that is inside the triangle. The window starts at `first`, in eighths of a
    /// pixel from the origin. More columns and rows may be tested than are asked for.
    #[cfg_attr(optimized, inline(always))]
    pub fn inside(&self, first: [Shorts<S>; 2], columns: i16, rows: i16) -> Shorts<S> {
        let values = [self.0[0].at(first), self.0[1].at(first), self.0[2].at(first)];
        match columns {
            ..=2 => self.inside_of::<2>(values, rows),
            3 => self.inside_of::<3>(values, rows),
            _ => self.inside_of::<WINDOW>(values, rows),
        }
    }

    /// The width is a constant so that the compiler unrolls the loops.
    #[cfg_attr(optimized, inline(always))]
    fn inside_of<const COLUMNS: i16>(&self, mut at_row: [Shorts<S>; 3], rows: i16) -> Shorts<S> {
        let (edges, mut word) = (&self.0, Shorts::splat(at_row[0].simd, 0));
        for row in 0..WINDOW {
            if row >= rows.max(2) {
                break;
            }
            let mut values = at_row;
            for column in 0..COLUMNS {
                // Inside is where none of them is negative.
                let outside = (values[0] | values[1] | values[2]) >> 15;
                word |= !outside & (1 << (WINDOW * row + column));
                values = [values[0] + edges[0].a, values[1] + edges[1].a, values[2] + edges[2].a];
            }
            at_row = [at_row[0] + edges[0].b, at_row[1] + edges[1].b, at_row[2] + edges[2].b];
        }
        word
    }
}
