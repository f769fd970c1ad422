//! The values of string literals, by Rust's rules.

use std::ops::Range;

use super::ast::TextValue;
use super::problem::Problem;

/// The value of the closed string `written`, which includes its prefix, quotes and suffix. An error
/// comes with its range within `written`.
pub fn value(written: &str) -> Result<TextValue, (Problem, Range<usize>)> {
    let (open, close) = (written.find('"').unwrap_or(0), written.rfind('"').unwrap_or(0));
    let (prefix, inner) = (&written[..open], &written[open + 1..close]);
    let suffix = written[close + 1..].trim_start_matches('#');
    if !matches!(suffix, "" | "i") {
        return Err((Problem::Suffix(suffix.to_owned()), written.len() - suffix.len()..written.len()));
    }
    if prefix.starts_with('c') {
        return Err((Problem::CString, 0..1));
    }
    let is_pattern = prefix.contains('r');
    let bytes = if is_pattern {
        // Like rustc, read CRLF as LF, so that a grammar means the same under either line ending.
        inner.replace("\r\n", "\n").into_bytes()
    } else {
        unescape(inner, prefix == "b")
            .map_err(|(problem, range)| (problem, open + 1 + range.start..open + 1 + range.end))?
    };
    Ok(TextValue { bytes, is_pattern, ignores_case: suffix == "i" })
}

/// Replaces the escapes in `text`. Only a byte string may have a `\x` escape beyond ASCII.
fn unescape(text: &str, is_byte_string: bool) -> Result<Vec<u8>, (Problem, Range<usize>)> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut position = 0;
    while let Some(&byte) = text.as_bytes().get(position) {
        let rest = &text.as_bytes()[position..];
        position += if byte == b'\\' {
            escape(&text[position + 1..], is_byte_string, &mut bytes).map(|length| length + 1).map_err(
                |problem| {
                    (
                        problem,
                        position
                            ..position + 1 + text[position + 1..].chars().next().map_or(0, char::len_utf8),
                    )
                },
            )?
        } else {
            bytes.extend((!rest.starts_with(b"\r\n")).then_some(byte));
            1
        };
    }
    Ok(bytes)
}

/// Appends the meaning of the escape at the start of `rest`, which follows a backslash. Returns the
/// number of bytes of `rest` that the escape takes.
fn escape(rest: &str, is_byte_string: bool, bytes: &mut Vec<u8>) -> Result<usize, Problem> {
    let hex = |digits: &str| {
        let digits = digits.replace('_', "");
        u32::from_str_radix(&digits, 16).ok().filter(|_| !digits.starts_with('+'))
    };
    let (value, length) = match rest.chars().next().unwrap_or_default() {
        'n' => ('\n', 1),
        'r' => ('\r', 1),
        't' => ('\t', 1),
        '0' => ('\0', 1),
        quoted @ ('\\' | '"' | '\'') => (quoted, 1),
        // A backslash at the end of a line removes the line break and the white space after it.
        '\r' | '\n' => return Ok(rest.len() - rest.trim_start_matches([' ', '\t', '\r', '\n']).len()),
        'x' => {
            let byte = rest.get(1..3).and_then(hex).ok_or(Problem::MalformedEscape('x'))? as u8;
            if !is_byte_string && !byte.is_ascii() {
                return Err(Problem::HighByte(byte));
            }
            bytes.push(byte);
            return Ok(3);
        }
        'u' => {
            let digits = rest.strip_prefix("u{").and_then(|rest| Some(rest.split_once('}')?.0));
            let value = digits.and_then(hex).and_then(char::from_u32).ok_or(Problem::MalformedEscape('u'))?;
            (value, digits.map_or(0, str::len) + 3)
        }
        other => return Err(Problem::UnknownEscape(other)),
    };
    bytes.extend(value.encode_utf8(&mut [0; 4]).as_bytes());
    Ok(length)
}
