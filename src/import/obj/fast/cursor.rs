//! Reads plain numbers straight from bytes.

use crate::import::number::count_plain;

/// So many decimal digits always fit an `f64` exactly.
const MOST_DIGITS: usize = 15;
const POWERS_OF_TEN: [f64; MOST_DIGITS + 1] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// Its methods are all inlined, so that it stays in registers.
pub struct Cursor<'a> {
    pub rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn take(&mut self, byte: u8) -> bool {
        match self.rest {
            [first, after @ ..] if *first == byte => self.rest = after,
            _ => return false,
        }
        true
    }

    /// Passes over spaces, and returns whether the line goes on after them.
    #[inline(always)]
    pub fn has_word(&mut self) -> bool {
        while let [b' ' | b'\t', after @ ..] = self.rest {
            self.rest = after;
        }
        !self.is_at_space()
    }

    #[inline(always)]
    pub fn is_at_space(&self) -> bool {
        self.rest.first().is_none_or(|&byte| byte <= b' ')
    }

    #[inline(always)]
    pub fn end_line(&mut self) -> Option<()> {
        self.has_word();
        self.take(b'\r');
        self.take(b'\n').then_some(())
    }

    /// The rest of the line, without its ending.
    #[inline(always)]
    pub fn line(&mut self) -> Option<&'a [u8]> {
        let line;
        (line, self.rest) = self.rest.split_at(memchr::memchr2(b'\r', b'\n', self.rest)?);
        self.end_line().map(|()| line)
    }

    /// Appends the digits that come next to `value`, and returns how many there were.
    #[inline(always)]
    fn digits(&mut self, value: &mut u64) -> usize {
        let length = self.rest.len();
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            *value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            self.rest = rest;
        }
        length - self.rest.len()
    }

    /// An index of at least 1, and of at most eight digits.
    #[inline(always)]
    pub fn index(&mut self) -> Option<u32> {
        let mut index = 0;
        (self.digits(&mut index) <= 8 && index > 0).then_some(index as u32)
    }

    #[inline(always)]
    pub fn number(&mut self) -> Option<f64> {
        self.has_word();
        let start = self.rest;
        let (is_negative, mut digits) = (self.take(b'-'), 0);
        let before_point = self.digits(&mut digits);
        let after_point = if self.take(b'.') { self.digits(&mut digits) } else { 0 };
        if !self.is_at_space() || !(1..=MOST_DIGITS).contains(&(before_point + after_point)) {
            self.rest = start;
            return self.long_number();
        }
        // Both of these are exact in an f64, so their quotient is rounded just as the standard library rounds.
        let size = digits as f64 / POWERS_OF_TEN[after_point];
        Some(if is_negative { -size } else { size })
    }

    #[inline(always)]
    fn long_number(&mut self) -> Option<f64> {
        let word;
        (word, self.rest) = self.rest.split_at(self.rest.iter().position(|&byte| byte <= b' ')?);
        (count_plain(word)? == 1).then_some(())?;
        std::str::from_utf8(word).ok()?.parse().ok()
    }
}
