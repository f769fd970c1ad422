//! UTF-8 validation at vector speed, in safe code.
//!
//! Whether a byte is valid follows from the three bytes before it (Keiser and Lemire 2021). A block is
//! therefore checked with no branch and no state, and the optimiser vectorises the loop. The standard
//! library, which goes character by character, checks the rest and finds the exact position of an error.

const BLOCK: usize = 64;
const LOOKBEHIND: usize = 3;

/// Returns the length of the longest prefix that consists of whole characters, and whether the rest is
/// malformed rather than merely incomplete.
pub(super) fn valid_prefix(bytes: &[u8]) -> (usize, bool) {
    let with_std = |from: usize, to: usize| match core::str::from_utf8(&bytes[from..to]) {
        Ok(_) => (to, false),
        Err(error) => (from + error.valid_up_to(), error.error_len().is_some()),
    };
    // The first bytes have too few predecessors for the block check.
    let mut at = bytes.len().min(LOOKBEHIND);
    if with_std(0, at).1 {
        return with_std(0, bytes.len());
    }
    while bytes.get(at.saturating_sub(LOOKBEHIND)..).and_then(<[u8]>::first_chunk).is_some_and(is_valid_block)
    {
        at += BLOCK;
    }
    // The last block may end inside a character, so that character is checked again.
    let last_start = (0..at).rev().find(|&i| bytes[i] & 0xC0 != 0x80);
    with_std(last_start.unwrap_or(0), bytes.len())
}

/// Whether each of the last `BLOCK` bytes is valid after the three bytes before it.
#[inline]
fn is_valid_block(bytes: &[u8; LOOKBEHIND + BLOCK]) -> bool {
    let (mut high, mut errors) = (bytes[0] | bytes[1] | bytes[2], 0u8);
    for byte in &bytes[LOOKBEHIND..] {
        high |= byte;
    }
    if high < 0x80 {
        return true;
    }
    // The first pass checks that continuation bytes appear exactly where a lead byte demands them. A few
    // lead bytes also restrict the range of the next byte. Most text has none, and skips the second pass.
    let mut restricts_next = 0u8;
    for i in 0..BLOCK {
        let (back_3, back_2, back_1, byte) = (bytes[i], bytes[i + 1], bytes[i + 2], bytes[i + 3]);
        let must_continue =
            back_1.saturating_sub(0xBF) | back_2.saturating_sub(0xDF) | back_3.saturating_sub(0xEF);
        // As signed numbers, the continuation bytes are exactly those below -0x40.
        errors |= u8::from((must_continue == 0) == ((byte as i8) < -0x40));
        restricts_next |= u8::from((back_1 & 0xFE == 0xC0) | (back_1 == 0xE0) | (back_1 == 0xED))
            | back_1.saturating_sub(0xEF);
    }
    if restricts_next != 0 {
        for i in 0..BLOCK {
            let (back_1, byte) = (bytes[i + 2], bytes[i + 3]);
            let is_overlong =
                (back_1 & 0xFE == 0xC0) | (back_1 == 0xE0) & (byte < 0xA0) | (back_1 == 0xF0) & (byte < 0x90);
            let is_no_scalar =
                (back_1 >= 0xF5) | (back_1 == 0xED) & (byte >= 0xA0) | (back_1 == 0xF4) & (byte >= 0x90);
            errors |= u8::from(is_overlong | is_no_scalar);
        }
    }
    errors == 0
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_library() {
        let text = "aé€😀\u{7ff}\u{800}\u{d7ff}\u{e000}\u{10000}\u{10ffff} plain ".repeat(5);
        let edges =
            [0x00, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1, 0xC2, 0xE0, 0xED, 0xF0, 0xF4, 0xF5];
        for at in 0..text.len() {
            for byte in edges {
                let mut bytes = text.as_bytes().to_vec();
                bytes[at] = byte;
                for bytes in [&bytes[..], &bytes[..=at]] {
                    let expected = core::str::from_utf8(bytes).map_or_else(
                        |e| (e.valid_up_to(), e.error_len().is_some()),
                        |_| (bytes.len(), false),
                    );
                    assert_eq!(super::valid_prefix(bytes), expected, "{byte:#x} at {at}");
                }
            }
        }
    }
}
