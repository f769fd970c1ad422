//! Kernels that skip a run of bytes of one class, which is a self-loop of the lexer's automaton.
//!
//! Emitted code calls the kernels with constant ranges, which the optimiser folds into a few vector
//! instructions. Inlining is forced only in optimised builds, since in debug builds every inlined copy
//! would enlarge the caller's stack frame.

mod vector;
mod word;

/// An inclusive range of bytes, as its first and last byte.
pub type ByteRange = (u8, u8);

/// The position of the first byte from `at` on that is in none of `ranges`, or the input's length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn while_in<const N: usize>(input: &[u8], at: usize, ranges: &[ByteRange; N]) -> usize {
    vector::find(input, at, ranges, false)
}

/// [`while_in`] for runs that are often short. A predicted branch costs less than the latency of a
/// vector comparison, so the first `probes` bytes are tested one by one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn briefly_in<const N: usize>(
    input: &[u8],
    mut at: usize,
    probes: usize,
    ranges: &[ByteRange; N],
) -> usize {
    for _ in 0..probes {
        match input.get(at) {
            Some(&byte) if contains(ranges, byte) => at += 1,
            _ => return at,
        }
    }
    while_in(input, at, ranges)
}

/// The position of the first byte from `at` on that is in one of `ranges`, or the input's length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn until<const N: usize>(input: &[u8], at: usize, ranges: &[ByteRange; N]) -> usize {
    vector::find(input, at, ranges, true)
}

/// Counts the bytes that pass `test`. A chunk is short enough for its count to fit in one byte, which
/// lets the optimiser count in every byte of a vector at once.
#[inline]
pub fn count(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes
        .chunks(224)
        .map(|chunk| usize::from(chunk.iter().fold(0u8, |sum, &byte| sum.wrapping_add(u8::from(test(byte))))))
        .sum()
}

/// The position of the first byte from `at` on whose membership in `ranges` equals `wanted`, or the
/// input's length. The block kernels use this loop for the last few bytes of the input.
#[inline(never)]
fn find_bytewise(input: &[u8], mut at: usize, ranges: &[ByteRange], wanted: bool) -> usize {
    while let Some(&byte) = input.get(at) {
        if contains(ranges, byte) == wanted {
            break;
        }
        at += 1;
    }
    at
}

#[inline(always)]
fn contains(ranges: &[ByteRange], byte: u8) -> bool {
    for &(first, last) in ranges {
        if first <= byte && byte <= last {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::{briefly_in, find_bytewise, vector, word};

    #[test]
    fn block_kernels_agree_with_a_byte_loop() {
        let mut seed = 1u64;
        let mut byte = move || {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            // Half of the bytes lie at the edges, where carries and signs go wrong.
            let edges = [0, 1, 0x7e, 0x7f, 0x80, 0x81, 0xfe, 0xff];
            if seed >> 63 == 0 { (seed >> 40) as u8 } else { edges[(seed >> 40) as usize % 8] }
        };
        for round in 0..3000 {
            let ranges = [(); 2].map(|()| (byte(), byte())).map(|(a, b)| (a.min(b), a.max(b)));
            let wanted = round % 2 == 0;
            let bytes: Vec<u8> = (0..round % 97).map(|_| byte()).collect();
            let stops = |byte: &u8| find_bytewise(&[*byte], 0, &ranges, wanted) == 0;
            let input: Vec<u8> = bytes.iter().filter(|b| !stops(b)).chain(&bytes).copied().collect();
            for at in [0, input.len() / 3, input.len()] {
                let expected = find_bytewise(&input, at, &ranges, wanted);
                assert!(wanted || briefly_in(&input, at, 3, &ranges) == expected, "{ranges:?} {input:?}");
                assert_eq!(word::find(&input, at, &ranges, wanted), expected, "{ranges:?} {input:?}");
                assert_eq!(vector::find(&input, at, &ranges, wanted), expected, "{ranges:?} {input:?}");
            }
        }
    }
}
