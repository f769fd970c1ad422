//! UTF-8 validation at vector speed, in safe code.
//!
//! Whether a byte is in its right place follows from the three before it (Keiser and Lemire 2021),
//! so a block is checked with no branch and no state, and the optimiser uses vectors for it. The
//! standard library, which goes character by character, looks at what is left.

const BLOCK: usize = 64;
const BEFORE: usize = 3;

/// How many bytes are whole characters, and whether the rest can never become one.
pub(super) fn valid_prefix(bytes: &[u8]) -> (usize, bool) {
    let slowly = |from: usize, to: usize| match core::str::from_utf8(&bytes[from..to]) {
        Ok(_) => (to, false),
        Err(error) => (from + error.valid_up_to(), error.error_len().is_some()),
    };
    let mut at = bytes.len().min(BEFORE);
    if slowly(0, at).1 {
        return slowly(0, bytes.len());
    }
    while bytes.get(at.saturating_sub(BEFORE)..).and_then(<[u8]>::first_chunk).is_some_and(is_sound) {
        at += BLOCK;
    }
    // The last character checked may not be whole.
    let last_start = (0..at).rev().find(|&i| bytes[i] & 0xC0 != 0x80);
    slowly(last_start.unwrap_or(0), bytes.len())
}

#[inline]
fn is_sound(bytes: &[u8; BEFORE + BLOCK]) -> bool {
    let (mut high, mut faults) = (bytes[0] | bytes[1] | bytes[2], 0u8);
    for byte in &bytes[BEFORE..] {
        high |= byte;
    }
    if high < 0x80 {
        return true;
    }
    // Most text has no lead that bounds the byte after it.
    let mut bounding = 0u8;
    for i in 0..BLOCK {
        let (third, second, first, byte) = (bytes[i], bytes[i + 1], bytes[i + 2], bytes[i + 3]);
        let must_continue =
            first.saturating_sub(0xBF) | second.saturating_sub(0xDF) | third.saturating_sub(0xEF);
        faults |= u8::from((must_continue == 0) == ((byte as i8) < -0x40));
        bounding |=
            u8::from((first & 0xFE == 0xC0) | (first == 0xE0) | (first == 0xED)) | first.saturating_sub(0xEF);
    }
    if bounding != 0 {
        for i in 0..BLOCK {
            let (first, byte) = (bytes[i + 2], bytes[i + 3]);
            let is_overlong =
                (first & 0xFE == 0xC0) | (first == 0xE0) & (byte < 0xA0) | (first == 0xF0) & (byte < 0x90);
            let is_no_scalar =
                (first >= 0xF5) | (first == 0xED) & (byte >= 0xA0) | (first == 0xF4) & (byte >= 0x90);
            faults |= u8::from(is_overlong | is_no_scalar);
        }
    }
    faults == 0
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
