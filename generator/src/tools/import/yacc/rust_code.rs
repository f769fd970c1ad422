//! Finds the end of a block of Rust code, for the actions of a grmtools grammar.
//!
//! As for C, the scanner only counts braces. Rust differs in where a brace does not count: its comments
//! nest, its strings span lines and may be raw, and a single quote may start a lifetime.

/// The length of the `{ .. }` that `text` starts with, or `None` if the text ends first.
pub fn block_length(text: &str) -> Option<usize> {
    let (mut position, mut depth) = (0, 0usize);
    loop {
        let rest = &text[position..];
        position += match rest.as_bytes() {
            [b'}', ..] if depth == 1 => return Some(position + 1),
            [brace @ (b'{' | b'}'), ..] => {
                depth = if *brace == b'{' { depth + 1 } else { depth - 1 };
                1
            }
            [b'/', b'/', ..] => rest.find('\n')?,
            [b'/', b'*', ..] => comment_length(rest.as_bytes())?,
            [b'"', ..] => string_length(rest.as_bytes())?,
            [b'\'', ..] => character_length(rest).unwrap_or(1),
            // A word is taken whole, so that the `r` of `for"..."` starts no raw string.
            _ => match rest.find(|c: char| !c.is_alphanumeric() && c != '_')? {
                0 => rest.chars().next()?.len_utf8(),
                word if matches!(&rest[..word], "r" | "br" | "cr") => {
                    word + raw_string_length(&rest[word..])?
                }
                word => word,
            },
        };
    }
}

/// The length of the type that `text` starts with, which ends at the first `:` that is no part of a `::`.
pub fn type_length(text: &str) -> Option<usize> {
    let mut position = 0;
    loop {
        position += text[position..].find(':')?;
        if !text[position..].starts_with("::") {
            return Some(position);
        }
        position += 2;
    }
}

fn comment_length(text: &[u8]) -> Option<usize> {
    let (mut position, mut depth) = (2, 1usize);
    while depth > 0 {
        (position, depth) = match text.get(position..position + 2)? {
            b"/*" => (position + 2, depth + 1),
            b"*/" => (position + 2, depth - 1),
            _ => (position + 1, depth),
        };
    }
    Some(position)
}

fn string_length(text: &[u8]) -> Option<usize> {
    let mut position = 1;
    loop {
        match text.get(position)? {
            b'"' => return Some(position + 1),
            b'\\' => position += 2,
            _ => position += 1,
        }
    }
}

/// The length of the character literal that `text` starts with, or `None` if the quote starts a lifetime
/// or a label.
fn character_length(text: &str) -> Option<usize> {
    const LONGEST: usize = r"'\u{10FFFF}'".len();
    let first = text[1..].chars().next()?;
    if first == '\\' {
        return (3..LONGEST).find(|&index| text.as_bytes().get(index) == Some(&b'\'')).map(|index| index + 1);
    }
    text[1 + first.len_utf8()..].starts_with('\'').then(|| first.len_utf8() + 2)
}

/// The length of the `#"..."#` that `text` starts with, or 0 if `text` starts otherwise, as after the `r` of
/// `r#type`. Returns `None` if the string is never closed.
fn raw_string_length(text: &str) -> Option<usize> {
    let hashes = text.len() - text.trim_start_matches('#').len();
    let Some(inner) = text[hashes..].strip_prefix('"') else { return Some(0) };
    inner.find(&format!("\"{}", &text[..hashes])).map(|length| length + 2 * (hashes + 1))
}
