//! Finds the end of a block of C or C++ code.
//!
//! The code is not parsed. The scanner only counts braces, and skips the strings, character literals
//! and comments in which a brace does not count.

/// What ends a piece of code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closer {
    /// The `}` that matches the `{` before the code.
    Brace,
    /// `%}`.
    Prologue,
}

/// A block of code that has been skipped.
pub struct Code {
    /// The offset after the closing delimiter.
    pub end: usize,
    /// Whether the code uses a macro such as `YYERROR`, with which an action can change what is
    /// accepted.
    pub controls_parser: bool,
}

/// Skips the code that starts at `position`, after its opening delimiter. Returns `None` if the text
/// ends first.
pub fn skip(text: &[u8], mut position: usize, closer: Closer) -> Option<Code> {
    let (mut depth, mut controls_parser) = (0usize, false);
    loop {
        let (length, depth_change) = match (&text[position..], closer) {
            ([], _) => return None,
            ([b'%', b'}', ..], Closer::Prologue) => return Some(Code { end: position + 2, controls_parser }),
            ([b'{', ..], Closer::Brace) => (1, 1),
            ([b'}', ..], Closer::Brace) => (1, -1),
            // `<%` and `%>` are C's digraphs for braces, but `<<%` holds no digraph.
            ([b'<', b'<', ..], _) => (2, 0),
            ([b'<', b'%', ..], Closer::Brace) => (2, 1),
            ([b'%', b'>', ..], Closer::Brace) => (2, -1),
            (rest @ [b'/', b'*' | b'/', ..], _) => (comment_length(rest)?, 0),
            // A quote with no partner on its line, as in `#error don't`, is an ordinary character.
            (rest @ [b'"' | b'\'', ..], _) => (quoted_length(rest).unwrap_or(1), 0),
            (rest @ [b'0'..=b'9', ..], _) => (number_length(rest), 0),
            (rest @ [b'A'..=b'Z' | b'a'..=b'z' | b'_', ..], _) => {
                let length = rest.iter().take_while(|&&c| c.is_ascii_alphanumeric() || c == b'_').count();
                match &rest[..length] {
                    b"YYACCEPT" | b"YYABORT" | b"YYERROR" | b"YYBACKUP" | b"yyclearin" => {
                        controls_parser = true;
                        (length, 0)
                    }
                    // These are the prefixes of C++ raw strings.
                    b"R" | b"LR" | b"uR" | b"UR" | b"u8R" => {
                        (length + raw_string_length(&rest[length..])?, 0)
                    }
                    _ => (length, 0),
                }
            }
            _ => (1, 0),
        };
        position += length;
        match depth.checked_add_signed(depth_change) {
            Some(new) => depth = new,
            // The depth would fall below zero, so this brace closes the block.
            None => return Some(Code { end: position, controls_parser }),
        }
    }
}

/// The length of the comment that `text` starts with, or `None` if the comment is never closed.
pub fn comment_length(text: &[u8]) -> Option<usize> {
    if text.starts_with(b"/*") {
        return text[2..].windows(2).position(|pair| pair == b"*/").map(|inner| inner + 4);
    }
    // A backslash at the end of a line continues a `//` comment on the next line.
    let is_spliced =
        |position: usize| text[..position].ends_with(b"\\") || text[..position].ends_with(b"\\\r");
    Some(
        (0..text.len())
            .find(|&position| text[position] == b'\n' && !is_spliced(position))
            .unwrap_or(text.len()),
    )
}

/// The length of the string or character literal that `text` starts with, or `None` if its line ends
/// first.
pub fn quoted_length(text: &[u8]) -> Option<usize> {
    let mut position = 1;
    loop {
        match text.get(position..)? {
            [] | [b'\n', ..] => return None,
            [b'\\', b'\r', b'\n', ..] => position += 3,
            [b'\\', ..] => position += 2,
            [quote, ..] if *quote == text[0] => return Some(position + 1),
            _ => position += 1,
        }
    }
}

/// The length of a number, with its digit separators: the quote in `1'000` starts no character literal.
fn number_length(text: &[u8]) -> usize {
    let is_digit = |position: usize| text.get(position).is_some_and(u8::is_ascii_alphanumeric);
    (1..)
        .find(|&position| {
            !(is_digit(position) || text.get(position) == Some(&b'\'') && is_digit(position + 1))
        })
        .unwrap_or(1)
}

/// The length of the `"tag( .. )tag"` that `text` starts with, or 0 if `text` starts otherwise. Returns
/// `None` if the string is never closed.
fn raw_string_length(text: &[u8]) -> Option<usize> {
    // C++ allows a tag of up to 16 characters between the quote and the parenthesis.
    let open = text.iter().take(18).position(|&c| c == b'(').filter(|_| text[0] == b'"');
    let Some(open) = open.filter(|&open| !text[1..open].iter().any(|c| b"\" \n".contains(c))) else {
        return Some(0);
    };
    let closer = [b")", &text[1..open], b"\""].concat();
    text[open..]
        .windows(closer.len())
        .position(|window| window == closer)
        .map(|inner| open + inner + closer.len())
}
