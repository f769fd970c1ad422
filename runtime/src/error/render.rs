//! Renders an error with its line of the input, and carets under its span.

use alloc::format;
use alloc::string::String;
use core::fmt::Write;
use core::ops::Range;

use super::Error;
use super::input::{Locator, Text, escape, is_invisible};

/// The most bytes of a line that are shown before the span, of the span, and after it.
const CONTEXT: usize = 60;
const TAB: &str = "    ";

pub(super) fn render(error: &Error, name: &str, text: Text) -> String {
    let mut out = String::new();
    let _ = escape(&mut out, name.as_bytes(), false);
    let _ = write!(out, "{}{error}", if error.line() == 0 { ": " } else { ":" });
    if matches!(text, Text::Absent) || error.span().start > text.bytes().len() {
        return out;
    }
    let mut locator = Locator::new(text);
    let opener = error.opener().map(|span| (locator.position(span.start).line, span));
    let line = locator.position(error.span().start).line;
    let gutter = format!("{line}").len();
    let _ = write!(out, "\n{:gutter$} |", "");
    // An opener on the error's own line needs no excerpt, since the message gives its column.
    if let Some((line, span)) = opener.filter(|&(opened, _)| opened != line) {
        excerpt(&mut out, text, span, (line, gutter), '-');
        out.push_str(" opened here");
    }
    excerpt(&mut out, text, error.span(), (line, gutter), '^');
    out
}

/// Two lines: the part of the input around the start of `span`, and marks under the span.
fn excerpt(out: &mut String, text: Text, span: Range<usize>, (line, gutter): (usize, usize), mark: char) {
    let bytes = text.bytes();
    let start = span.start.clamp(text.bom(), bytes.len());
    let line_start = (0..start).rfind(|&at| text.ends_line(at)).map_or(text.bom(), |at| at + 1);
    let mut line_end = (start..bytes.len()).find(|&at| text.ends_line(at)).unwrap_or(bytes.len());
    // A carriage return at the end of a line is shown only if the error is at it.
    if line_end > start && bytes[line_end - 1] == b'\r' && span.start + 1 != line_end {
        line_end -= 1;
    } else if line_end == start && bytes.get(start) == Some(&b'\r') && !span.is_empty() {
        line_end += 1;
    }
    // This moves an offset forwards to the start of a character.
    let aligned = |at: usize| {
        (at..line_end.min(at + 4)).find(|&at| bytes[at] & 0xC0 != 0x80).unwrap_or(line_end.min(at + 3))
    };
    let from = if start - line_start > CONTEXT { aligned(start - CONTEXT).min(start) } else { line_start };
    let end =
        if span.end > start + CONTEXT { aligned(start + CONTEXT) } else { span.end.clamp(start, line_end) };
    let to = aligned(end + CONTEXT);

    let mut shown = String::from(if from > line_start { "..." } else { "" });
    let indent = shown.len() + show(&mut shown, &bytes[from..start]);
    let width = show(&mut shown, &bytes[start..end]);
    show(&mut shown, &bytes[end..to]);
    shown.push_str(if to < line_end { "..." } else { "" });
    out.push_str(format!("\n{line:gutter$} | {shown}").trim_end_matches(' '));
    let _ = write!(out, "\n{:gutter$} | {:indent$}", "", "");
    out.extend(core::iter::repeat_n(mark, width.max(1)));
}

/// Appends `bytes` with tabs expanded and invisible characters escaped. Returns their width in cells.
fn show(out: &mut String, bytes: &[u8]) -> usize {
    let before = out.len();
    for (index, piece) in bytes.split(|&byte| byte == b'\t').enumerate() {
        out.push_str(if index > 0 { TAB } else { "" });
        let _ = escape(out, piece, false);
    }
    debug_assert!(!out[before..].contains(is_invisible));
    out[before..].chars().map(cells).sum()
}

/// The width of a character in a terminal, for the large blocks of Unicode's annex 11.
fn cells(c: char) -> usize {
    let within = |ranges: &[(u32, u32)]| ranges.iter().any(|&(low, high)| (low..=high).contains(&(c as u32)));
    if within(ZERO_WIDTH) { 0 } else { 1 + usize::from(within(WIDE)) }
}

#[rustfmt::skip]
const ZERO_WIDTH: &[(u32, u32)] = &[
    (0x300, 0x36F), (0x483, 0x489), (0x591, 0x5BD), (0x610, 0x61A), (0x64B, 0x65F), (0x93C, 0x93C),
    (0x941, 0x948), (0x94D, 0x94D), (0xE31, 0xE31), (0xE34, 0xE3A), (0xE47, 0xE4E), (0x1160, 0x11FF),
    (0x1AB0, 0x1AFF), (0x1DC0, 0x1DFF), (0x200C, 0x200D), (0x20D0, 0x20FF), (0x3099, 0x309A),
    (0xFE00, 0xFE0F), (0xFE20, 0xFE2F), (0xE0020, 0xE01EF),
];

#[rustfmt::skip]
const WIDE: &[(u32, u32)] = &[
    (0x1100, 0x115F), (0x231A, 0x231B), (0x23E9, 0x23EC), (0x2614, 0x2615), (0x2648, 0x2653),
    (0x26A1, 0x26A1), (0x26AA, 0x26AB), (0x26BD, 0x26BE), (0x2705, 0x2705), (0x270A, 0x270B),
    (0x2728, 0x2728), (0x274C, 0x274C), (0x2753, 0x2755), (0x2757, 0x2757), (0x2B1B, 0x2B1C),
    (0x2B50, 0x2B50), (0x2E80, 0x303E), (0x3041, 0xA4CF), (0xA960, 0xA97F), (0xAC00, 0xD7A3),
    (0xF900, 0xFAFF), (0xFE10, 0xFE19), (0xFE30, 0xFE6F), (0xFF01, 0xFF60), (0xFFE0, 0xFFE6),
    (0x16FE0, 0x1B2FF), (0x1F200, 0x1F64F), (0x1F680, 0x1F6FF), (0x1F7E0, 0x1F7F0), (0x1F90C, 0x1F9FF),
    (0x1FA70, 0x1FAFF), (0x20000, 0x3FFFD),
];
