//! The lexer of `.g4` files.
//!
//! What `{` and `[` open depends on where they stand: code, a list of options, or a set of characters.
//! So they are tokens of one character, and the parser asks for the rest of the piece when it knows.

use logos::Logos;

use super::problem::Problem;
use crate::base::source::{SourceId, Span};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f\u{FEFF}]+")]
pub enum Kind {
    #[regex(r"//[^\r\n]*", allow_greedy = true)]
    #[token("/*", block_comment)]
    Comment,
    #[regex(r"\p{XID_Start}\p{XID_Continue}*")]
    Name,
    #[regex("[0-9]+")]
    Number,
    #[regex(r"'([^'\\\r\n]|\\[^\r\n])*'")]
    Literal,
    #[regex(r"'([^'\\\r\n]|\\[^\r\n])*\\?")]
    UnclosedLiteral,
    #[regex(r#""[^"\r\n]*""#)]
    DoubleQuoted,
    #[regex(r"::|\+=|->|\.\.|[:;,()<>=?*+|.@#~{}\[]")]
    Sign,
    /// A character that starts no token.
    Stray,
    End,
}

/// Extends the `/*` to the end of the comment, or else of the file.
fn block_comment(lexer: &mut logos::Lexer<'_, Kind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |closer| closer + 2));
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    /// The number of line breaks between the token before and this token.
    pub line_breaks: usize,
}

/// What a `{` or a `[` opens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Enclosed {
    /// Code of the target language, in which the brackets nest.
    Code,
    /// A set of characters, which ends within its line.
    Characters,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    tokens: logos::Lexer<'a, Kind>,
    source: SourceId,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, source: SourceId) -> Self {
        Self { tokens: Kind::lexer(text), source }
    }

    /// The next token, which may be a comment.
    pub fn next(&mut self) -> Token<'a> {
        let (text, previous_end) = (self.tokens.source(), self.tokens.span().end);
        let kind = self.tokens.next().map_or(Kind::End, |kind| kind.unwrap_or(Kind::Stray));
        let range = if kind == Kind::End { text.len()..text.len() } else { self.tokens.span() };
        let space = &text[previous_end..range.start];
        // In a file whose lines end with CR alone, there is no LF to count.
        let line_breaks = space.matches(if space.contains('\n') { '\n' } else { '\r' }).count();
        Token { kind, text: &text[range.clone()], span: Span::new(self.source, range), line_breaks }
    }

    /// Extends `opener`, which must be the last token read, up to its closing bracket. Without such a
    /// bracket, the lexer skips all that the piece could have held.
    pub fn enclosed(&mut self, opener: Token<'a>, content: Enclosed) -> Result<Token<'a>, Problem> {
        let rest = self.tokens.remainder();
        let length = match (content, opener.text) {
            (Enclosed::Characters, _) => quoted_length(rest.as_bytes(), b']')
                .ok_or_else(|| ("set of characters", rest.find(['\n', '\r']).unwrap_or(rest.len()))),
            (Enclosed::Code, "{") => code_length(rest.as_bytes(), b'{', b'}').ok_or(("action", rest.len())),
            (Enclosed::Code, _) => code_length(rest.as_bytes(), b'[', b']').ok_or(("`[`", rest.len())),
        };
        self.tokens.bump(length.unwrap_or_else(|(_, skipped)| skipped));
        let span = Span::new(self.source, self.tokens.span());
        length
            .map(|_| Token { text: self.tokens.slice(), span, ..opener })
            .map_err(|(what, _)| Problem::Unclosed(what))
    }
}

/// The length of `rest` up to and with the first `closer` on its line that no backslash escapes.
fn quoted_length(rest: &[u8], closer: u8) -> Option<usize> {
    let mut length = 0;
    loop {
        length += match rest.get(length..)? {
            [] | [b'\n' | b'\r', ..] | [b'\\', b'\n' | b'\r', ..] => return None,
            [b'\\', ..] => 2,
            [byte, ..] if *byte == closer => return Some(length + 1),
            _ => 1,
        };
    }
}

/// The length of the code in `rest`, up to and with the `closer` that has no `opener` there. As in ANTLR,
/// a bracket does not count in a string or a comment of the C family, or after a backslash.
fn code_length(rest: &[u8], opener: u8, closer: u8) -> Option<usize> {
    let (mut length, mut depth) = (0, 1usize);
    while depth > 0 {
        length += match rest.get(length..)? {
            [] => return None,
            [b'\\', ..] => 2,
            [b'/', b'/', line @ ..] => 2 + line.iter().take_while(|byte| !b"\r\n".contains(byte)).count(),
            [b'/', b'*', comment @ ..] => 4 + comment.windows(2).position(|pair| pair == b"*/")?,
            // A quote with no partner on its line, as in Python's `# don't`, is an ordinary character.
            [quote @ (b'"' | b'\''), string @ ..] => 1 + quoted_length(string, *quote).unwrap_or(0),
            [byte, ..] => {
                depth = depth + usize::from(*byte == opener) - usize::from(*byte == closer);
                1
            }
        };
    }
    Some(length)
}
