//! Spells literals, patterns, counts and comments in Keller's notation.

use std::ops::RangeInclusive;

use super::Count;

/// `text` in quotes, with escapes for whatever would be invisible.
pub fn literal(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' | '\t' | '\n' | '\r' => c.escape_default().to_string(),
        ' '..='~' => c.to_string(),
        '\0'..='\x7F' => hex_escape(c),
        _ if c.escape_debug().len() == 1 => c.to_string(),
        _ => format!("\\u{{{:X}}}", c as u32),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// `source` as a raw string, with enough `#` marks that no quote in it ends the string.
pub fn pattern(source: &str) -> String {
    let hashes_after = |rest: &str| rest.len() - rest.trim_start_matches('#').len();
    let hashes = "#".repeat(source.split('"').skip(1).map(|rest| hashes_after(rest) + 1).max().unwrap_or(0));
    format!("r{hashes}\"{source}\"{hashes}")
}

/// The source of a pattern that matches any character of `ranges`.
pub fn class(ranges: &[RangeInclusive<char>]) -> String {
    let escape = |c| match c {
        '\\' | '[' | ']' | '^' | '-' => format!("\\{c}"),
        '\t' | '\n' | '\r' => c.escape_default().to_string(),
        ' '..='~' => c.to_string(),
        _ => hex_escape(c),
    };
    let members = ranges.iter().map(|range| match *range.end() as u32 - *range.start() as u32 {
        // Punctuation is easier to read one by one than as a range.
        0..2 => range.clone().map(escape).collect(),
        2..8 if range.clone().all(|c| c.is_ascii_punctuation()) => range.clone().map(escape).collect(),
        _ => format!("{}-{}", escape(*range.start()), escape(*range.end())),
    });
    // In a class, `&&` and `~~` are operators.
    format!("[{}]", members.collect::<String>().replace("&&", "&\\&").replace("~~", "~\\~"))
}

/// The escape for `c` in a pattern. Under `#![bytes]`, one up to `\xFF` stands for a byte.
pub fn hex_escape(c: char) -> String {
    if c <= '\u{FF}' { format!("\\x{:02X}", c as u32) } else { format!("\\x{{{:X}}}", c as u32) }
}

/// The postfix operator of a repetition.
pub fn count(count: Count) -> String {
    match (count.min, count.max) {
        (0, None) => "*".into(),
        (1, None) => "+".into(),
        (0, Some(1)) => "?".into(),
        (min, None) => format!("{{{min},}}"),
        (min, Some(max)) if min == max => format!("{{{min}}}"),
        (min, Some(max)) => format!("{{{min},{max}}}"),
    }
}

/// A line comment. The space after the slashes keeps a text that starts with `/`
/// or `!` from making a doc comment, whose indented lines would run as tests.
pub fn comment(text: &str) -> String {
    format!("// {}", text.replace(char::is_control, " ")).trim_end().to_owned()
}

/// The lines of a `/* .. */` or `// ..` comment, without delimiters and decorative stars.
pub fn comment_lines(comment: &str) -> Vec<String> {
    let inner = comment.get(2..).unwrap_or_default();
    let inner = if comment.starts_with("/*") { inner.strip_suffix("*/").unwrap_or(inner) } else { inner };
    let lines = inner.lines().map(|line| line.trim().trim_matches('*').trim().to_owned());
    let mut lines: Vec<String> = lines.skip_while(String::is_empty).collect();
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines
}
