//! Finds the end of C or C++ code, whatever its strings, characters and comments hold.

/// What ends a piece of code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closer {
    /// The `}` that matches the `{` before the code.
    Brace,
    /// `%}`.
    Prologue,
}

/// Code that has been passed over.
pub struct Code {
    /// The offset after its closer.
    pub end: usize,
    /// Whether it uses a macro with which an action accepts or rejects the input.
    pub steers: bool,
}

/// Passes over the code from `at`. Fails if the text ends first.
pub fn skip(text: &[u8], mut at: usize, closer: Closer) -> Option<Code> {
    let (mut depth, mut steers) = (0usize, false);
    loop {
        let (length, nesting) = match (&text[at..], closer) {
            ([], _) => return None,
            ([b'%', b'}', ..], Closer::Prologue) => return Some(Code { end: at + 2, steers }),
            ([b'{', ..], Closer::Brace) => (1, 1),
            ([b'}', ..], Closer::Brace) => (1, -1),
            ([b'<', b'<', ..], _) => (2, 0),
            ([b'<', b'%', ..], Closer::Brace) => (2, 1),
            ([b'%', b'>', ..], Closer::Brace) => (2, -1),
            (rest @ [b'/', b'*' | b'/', ..], _) => (comment_length(rest)?, 0),
            (rest @ [b'"' | b'\'', ..], _) => (quoted_length(rest).unwrap_or(1), 0),
            (rest @ [b'0'..=b'9', ..], _) => (number_length(rest), 0),
            (rest @ [b'A'..=b'Z' | b'a'..=b'z' | b'_', ..], _) => {
                let length = rest.iter().take_while(|&&c| c.is_ascii_alphanumeric() || c == b'_').count();
                match &rest[..length] {
                    b"YYACCEPT" | b"YYABORT" | b"YYERROR" | b"YYBACKUP" | b"yyclearin" => {
                        steers = true;
                        (length, 0)
                    }
                    b"R" | b"LR" | b"uR" | b"UR" | b"u8R" => {
                        (length + raw_string_length(&rest[length..])?, 0)
                    }
                    _ => (length, 0),
                }
            }
            _ => (1, 0),
        };
        at += length;
        match depth.checked_add_signed(nesting) {
            Some(new) => depth = new,
            None => return Some(Code { end: at, steers }),
        }
    }
}

/// The length of the comment that `text` starts with, unless it is never closed.
pub fn comment_length(text: &[u8]) -> Option<usize> {
    if text.starts_with(b"/*") {
        return text[2..].windows(2).position(|pair| pair == b"*/").map(|inner| inner + 4);
    }
    let is_spliced = |at: usize| text[..at].ends_with(b"\\") || text[..at].ends_with(b"\\\r");
    Some((0..text.len()).find(|&at| text[at] == b'\n' && !is_spliced(at)).unwrap_or(text.len()))
}

/// The length of the string or character that `text` starts with, unless its line ends first.
pub fn quoted_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.get(at..)? {
            [] | [b'\n', ..] => return None,
            [b'\\', b'\r', b'\n', ..] => at += 3,
            [b'\\', ..] => at += 2,
            [quote, ..] if *quote == text[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// A number may have separators, as in `1'000`.
fn number_length(text: &[u8]) -> usize {
    let is_digit = |at: usize| text.get(at).is_some_and(u8::is_ascii_alphanumeric);
    (1..).find(|&at| !(is_digit(at) || text.get(at) == Some(&b'\'') && is_digit(at + 1))).unwrap_or(1)
}

/// The length of `"tag( .. )tag"`, or 0 if `text` starts otherwise.
fn raw_string_length(text: &[u8]) -> Option<usize> {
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
