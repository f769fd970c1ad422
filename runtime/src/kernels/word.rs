//! The portable kernel: eight bytes at a time in one integer (SWAR, "SIMD within a register").

use super::{ByteRange, find_bytewise};

/// The lowest bit of each byte.
const ONES: u64 = u64::from_ne_bytes([1; 8]);
/// The highest bit of each byte.
const HIGH: u64 = ONES << 7;

/// The position of the first byte from `at` on whose membership in `ranges` equals `wanted`, or the
/// input's length.
#[allow(dead_code, reason = "unused where there is a vector kernel")]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn find<const N: usize>(input: &[u8], mut at: usize, ranges: &[ByteRange; N], wanted: bool) -> usize {
    while let Some(block) = input.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*block);
        let mut inside = 0;
        for &(first, last) in ranges {
            // Complementing both sides turns "at most `last`" into "at least `!last`".
            inside |= at_least(word, first) & at_least(!word, !last);
        }
        let found = if wanted { inside } else { !inside } & HIGH;
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    find_bytewise(input, at, ranges, wanted)
}

/// Sets the high bit of each byte of the result if that byte of `word` is at least `bound`. The other
/// bits have no meaning.
#[inline(always)]
fn at_least(word: u64, bound: u8) -> u64 {
    // With each high bit set first, no borrow crosses from one byte to the next.
    let low_bits_reach = (word | HIGH) - ONES * u64::from(bound & 0x7f);
    if bound < 0x80 { word | low_bits_reach } else { word & low_bits_reach }
}
