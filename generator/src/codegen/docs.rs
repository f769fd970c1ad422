//! Builds the doc comments of generated code. Text from the grammar is escaped where rustc would reject
//! it.

use proc_macro2::TokenStream;
use quote::quote;

/// A doc comment of several lines, which may be the author's.
pub fn multiline(lines: &[String]) -> TokenStream {
    let lines =
        lines.iter().flat_map(|line| line.split('\n')).map(|line| escape_for_comment(line.trim_end()));
    let lines =
        lines.map(|line| if line.is_empty() || line.starts_with(' ') { line } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}

/// The author's doc comment `lines`, or `spelling` as code if the author wrote none.
pub fn authored_or_code(lines: &[String], spelling: &str) -> TokenStream {
    if lines.is_empty() { line(&code(spelling)) } else { multiline(lines) }
}

/// A doc comment of one line.
pub fn line(text: &str) -> TokenStream {
    let text = format!(" {}", escape_for_comment(text));
    quote!(#[doc = #text])
}

/// `text` as a Markdown code span, delimited by more backticks than it contains in a row.
pub fn code(text: &str) -> String {
    match text.split(|c| c != '`').map(str::len).max() {
        None | Some(0) => format!("`{text}`"),
        Some(longest) => format!("{0} {text} {0}", "`".repeat(longest + 1)),
    }
}

/// Escapes what rustc rejects in a comment: control characters and changes of writing direction. Tabs
/// become spaces.
fn escape_for_comment(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '\t' => escaped.push_str("    "),
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => escaped.extend(c.escape_unicode()),
            _ if c.is_control() => escaped.extend(c.escape_default()),
            _ => escaped.push(c),
        }
    }
    escaped
}
