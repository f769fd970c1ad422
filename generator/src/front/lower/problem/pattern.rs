//! The errors inside an `r".."` pattern, and their messages.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// A pattern is malformed, or uses a feature of the `regex` crate that a token cannot have.
pub enum PatternError {
    Syntax(String),
    Lazy,
    StartAnchor,
    EndAnchor,
    WordBoundary,
    LookAround,
    Backreference,
    NeedsBytes,
    NeedsUnicode,
}

impl PatternError {
    pub fn into_diagnostic(self, span: Span) -> Diagnostic {
        let error = |message: &str| Diagnostic::error(message).label(span, "");
        match self {
            Self::Syntax(cause) => Diagnostic::error("this pattern is malformed")
                .label(span, cause)
                .note("`r\"..\"` is a pattern in the syntax of the `regex` crate; plain text is written `\"..\"`"),
            Self::Lazy => error("a pattern cannot have a lazy quantifier")
                .note("a token is always the longest match")
                .help("to stop at the first closer, declare a token such as `token COMMENT = \"/*\" .. \"*/\";`")
                .help("to stop at one character, leave it out of a class, as in `r\"<[^>]*>\"`"),
            Self::StartAnchor => error("a pattern cannot have an anchor")
                .note("a token always starts where the last one ended")
                .help("remove it; for the start of the input write `#[at_start]`, and for the character `^` write `\\^`"),
            Self::EndAnchor => error("a pattern cannot have an anchor")
                .note("the whole input must match in any case")
                .help("remove it; for the rest of a line write `[^\\n]*`, and for the character `$` write `\\$`"),
            Self::WordBoundary => error("a pattern cannot test for a word boundary")
                .help("remove it: the longest match wins, so a token for names keeps `\"if\"` from matching in `iffy`"),
            Self::LookAround => error("a pattern cannot look ahead or behind")
                .help("to leave strings out of a token, write `-`, as in `token NAME = r\"[a-z]+\" - \"if\";`"),
            Self::Backreference => error("a pattern cannot refer back to a group")
                .help("to repeat a piece of the opener, write a token such as `\"[\" eq:\"=\"* \"[\" .. \"]\" eq \"]\"`"),
            Self::NeedsBytes => error("this pattern can match bytes that are not UTF-8")
                .help("to parse `&[u8]`, write `#![bytes]` at the top of the grammar"),
            Self::NeedsUnicode => error("this stands for characters, but the pattern is over bytes")
                .help("to match their UTF-8, put it in `(?u:..)`"),
        }
    }
}
