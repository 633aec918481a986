//! The slicers' paint, which cuts a triangle into pieces and gives each a filament.
//!
//! It is a tree, written as hex digits that are read from the right. A digit's low two bits count the sides that are
//! split at their middles. If none is, its high two bits are the filament. Otherwise they say which corner is `a`
//! below, and the pieces follow, the last first.
//!
//! ```text
//!    one side          two sides         three sides
//!       a                  a                  a
//!      /|\                /0\                /0\
//!     / | \             ab───ca            ab───ca
//!    /0 | 1\            /1 ╱  \            /1\3/2\
//!   b───bc──c          b─╱──2──c          b──bc───c
//! ```

use rustc_hash::FxHashMap;

/// A piece this many splits deep is far smaller than a printer's nozzle. The limit keeps the stack small.
const MOST_SPLITS: usize = 100;

/// A triangle, or a piece of one.
#[derive(Clone, Copy)]
pub struct Piece {
    pub corners: [u32; 3],
    /// The index of the object's triangle that it is part of.
    pub triangle: u32,
    /// Counted from 1. It is 0 where there is no paint.
    pub filament: u8,
}

/// The slicers write the filaments up to 16 alike, and those past it each in their own way.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Dialect {
    #[default]
    Bambu,
    Prusa,
}

/// Splits the triangles of one mesh, and adds the new corners to its positions.
pub struct Splitter<'a> {
    dialect: Dialect,
    positions: &'a mut Vec<[f64; 3]>,
    /// The position in the middle of each side that was split, by the side's ends, the lesser first.
    middles: FxHashMap<[u32; 2], u32>,
}

impl<'a> Splitter<'a> {
    pub fn new(dialect: Dialect, positions: &'a mut Vec<[f64; 3]>) -> Self {
        Self { dialect, positions, middles: FxHashMap::default() }
    }

    /// Adds the pieces of a painted triangle. If the digits are no tree, it adds the triangle whole and returns false.
    pub fn split(&mut self, whole: Piece, digits: &[u8], pieces: &mut Vec<Piece>) -> bool {
        let mut digits = digits.iter().rev().map_while(|&digit: &u8| char::from(digit).to_digit(16));
        let earlier = pieces.len();
        let is_tree = self.split_piece(whole, &mut digits, 0, pieces).is_some();
        if !is_tree {
            pieces.truncate(earlier);
            pieces.push(whole);
        }
        is_tree
    }

    fn split_piece(
        &mut self,
        piece: Piece,
        digits: &mut impl Iterator<Item = u32>,
        depth: usize,
        pieces: &mut Vec<Piece>,
    ) -> Option<()> {
        let digit = digits.next().filter(|_| depth <= MOST_SPLITS)?;
        let (split_sides, high_bits) = (digit & 0b11, digit >> 2);
        if split_sides == 0 {
            pieces.push(Piece { filament: filament(self.dialect, high_bits, digits)?, ..piece });
            return Some(());
        }
        let [a, b, c] = [0, 1, 2].map(|step: usize| piece.corners[(high_bits as usize + step) % 3]);
        let children: &[[u32; 3]] = match split_sides {
            1 => {
                let bc = self.middle(b, c);
                &[[a, b, bc], [bc, c, a]]
            }
            2 => {
                let (ab, ca) = (self.middle(a, b), self.middle(c, a));
                &[[a, ab, ca], [ab, b, ca], [b, c, ca]]
            }
            _ => {
                let (ab, bc, ca) = (self.middle(a, b), self.middle(b, c), self.middle(c, a));
                &[[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]]
            }
        };
        for &corners in children.iter().rev() {
            self.split_piece(Piece { corners, ..piece }, digits, depth + 1, pieces)?;
        }
        Some(())
    }

    fn middle(&mut self, from: u32, to: u32) -> u32 {
        *self.middles.entry(side(from, to)).or_insert_with(|| {
            let (from, to) = (self.positions[from as usize], self.positions[to as usize]);
            self.positions.push([0, 1, 2].map(|axis: usize| from[axis].midpoint(to[axis])));
            self.positions.len() as u32 - 1
        })
    }

    /// Splits each piece again wherever a neighbour has a corner on its side. Without this the surface would have
    /// cracks, and no volume. Returns `None` if that makes more than `most` pieces.
    pub fn close_cracks(&self, pieces: Vec<Piece>, most: usize) -> Option<Vec<Piece>> {
        let (mut closed, mut waiting) = (Vec::with_capacity(pieces.len()), Vec::new());
        for piece in pieces {
            waiting.push(piece.corners);
            while let Some(corners @ [a, b, c]) = waiting.pop() {
                let halves =
                    [[a, b, c], [b, c, a], [c, a, b]].into_iter().find_map(|[from, to, opposite]: [u32; 3]| {
                        let middle = *self.middles.get(&side(from, to))?;
                        Some([[from, middle, opposite], [middle, to, opposite]])
                    });
                match halves {
                    Some(halves) => waiting.extend(halves),
                    None if closed.len() == most => return None,
                    None => closed.push(Piece { corners, ..piece }),
                }
            }
        }
        Some(closed)
    }
}

fn side(from: u32, to: u32) -> [u32; 2] {
    [from.min(to), from.max(to)]
}

/// Two bits hold the filaments up to 2. A 3 there says to add the next digit, and an F there to add one more.
/// For PrusaSlicer an E there says that two digits follow, which count from 17.
fn filament(dialect: Dialect, high_bits: u32, digits: &mut impl Iterator<Item = u32>) -> Option<u8> {
    let (mut filament, mut goes_on) = (high_bits as u8, high_bits == 3);
    while goes_on {
        let digit = digits.next()? as u8;
        if dialect == Dialect::Prusa && digit == 0xe {
            let (low, high) = (digits.next()?, digits.next()?);
            return u8::try_from(17 + low + 16 * high).ok();
        }
        (filament, goes_on) = (filament.checked_add(digit)?, digit == 0xf);
    }
    Some(filament)
}
