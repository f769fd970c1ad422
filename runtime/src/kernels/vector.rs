//! The SIMD kernel: sixteen bytes at a time with SSE2, which every x86-64 processor has.
//!
//! This file holds all of Keller's `unsafe` code. On other targets, and under `--safe`, the file
//! amounts to the one line `pub use super::word::find;`.
#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub use self::sse2::find;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub use super::word::find;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::{
        _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmpgt_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8,
        _mm_or_si128, _mm_set1_epi8, _mm_setzero_si128,
    };

    use super::super::{ByteRange, find_bytewise};

    /// The position of the first byte from `at` on whose membership in `ranges` equals `wanted`, or the
    /// input's length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find<const N: usize>(input: &[u8], mut at: usize, ranges: &[ByteRange; N], wanted: bool) -> usize {
        while at < input.len().saturating_sub(15) {
            // SAFETY: the loop's test puts the 16 bytes from `at` within `input`.
            let inside = membership_mask(unsafe { &*input.as_ptr().add(at).cast() }, ranges);
            let found = if wanted { inside } else { inside ^ 0xffff };
            if found != 0 {
                return at + found.trailing_zeros() as usize;
            }
            at += 16;
        }
        find_bytewise(input, at, ranges, wanted)
    }

    /// A bit for each byte of `block` that is in one of `ranges`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn membership_mask<const N: usize>(block: &[u8; 16], ranges: &[ByteRange; N]) -> u32 {
        // SAFETY: the target has SSE2, and the load, which needs no alignment, reads `block`.
        unsafe {
            let bytes = _mm_loadu_si128(block.as_ptr().cast());
            let mut inside = _mm_setzero_si128();
            for &(first, last) in ranges {
                let in_range = if first == last {
                    _mm_cmpeq_epi8(bytes, _mm_set1_epi8(first as i8))
                } else if first == 0 {
                    _mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(last as i8)), bytes)
                } else {
                    // Move the range to the top of the signed bytes, where one comparison finds it.
                    let moved = _mm_add_epi8(bytes, _mm_set1_epi8(127u8.wrapping_sub(last) as i8));
                    _mm_cmpgt_epi8(moved, _mm_set1_epi8(126u8.wrapping_sub(last - first) as i8))
                };
                inside = _mm_or_si128(inside, in_range);
            }
            _mm_movemask_epi8(inside) as u32
        }
    }
}
