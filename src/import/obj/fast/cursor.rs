//! Reads plain numbers, eight digits at a time.

use crate::import::number::count_plain;

/// Text must be followed by this many zero bytes, so that eight can be loaded from any place in it.
pub const PADDING: usize = 8;
const POWERS_OF_TEN: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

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

    /// The value of up to eight digits, and how many there were.
    #[inline(always)]
    fn digits(&mut self) -> Option<(u64, usize)> {
        const EACH_BYTE: u64 = u64::MAX / 255;
        // This leaves 0 to 9 in the bytes that were digits. The first byte is the lowest.
        let bytes = u64::from_le_bytes(*self.rest.first_chunk()?) ^ (EACH_BYTE * u64::from(b'0'));
        let over_nine = (bytes | bytes.wrapping_add(EACH_BYTE * 6)) & (EACH_BYTE * 0xf0);
        let count = over_nine.trailing_zeros() / 8;
        self.rest = &self.rest[count as usize..];
        // With zeros put before them, the digits are joined into pairs, fours and one eight.
        let ones = bytes.checked_shl(64 - 8 * count).unwrap_or(0);
        let pairs = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        Some(((fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff, count as usize))
    }

    /// An index of at least 1. If it has over eight digits, the caller finds a digit where a space should be, and gives up.
    #[inline(always)]
    pub fn index(&mut self) -> Option<u32> {
        Some(self.digits()?.0 as u32).filter(|&index| index > 0)
    }

    #[inline(always)]
    pub fn number(&mut self) -> Option<f64> {
        self.has_word();
        let start = self.rest;
        let is_negative = start.first() == Some(&b'-');
        self.rest = &start[usize::from(is_negative)..];
        // There are few digits before the point, and they are quicker one at a time.
        let (mut whole, mut before) = (0_u64, 0);
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            whole = whole.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            (before, self.rest) = (before + 1, rest);
        }
        let (fraction, after) = if self.take(b'.') { self.digits()? } else { (0, 0) };
        if !self.is_at_space() || !(1..=15).contains(&(before + after)) {
            self.rest = start;
            return self.long_number();
        }
        // Both of these are exact in an f64, so their quotient is rounded just as the standard library rounds.
        let size = (whole * POWERS_OF_TEN[after] + fraction) as i64 as f64 / POWERS_OF_TEN[after] as i64 as f64;
        // A branch on the sign would often be guessed wrongly.
        Some(f64::from_bits(size.to_bits() | u64::from(is_negative) << 63))
    }

    #[inline(always)]
    fn long_number(&mut self) -> Option<f64> {
        let word;
        (word, self.rest) = self.rest.split_at(self.rest.iter().position(|&byte| byte <= b' ')?);
        (count_plain(word)? == 1).then_some(())?;
        std::str::from_utf8(word).ok()?.parse().ok()
    }
}
