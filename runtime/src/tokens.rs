//! What every engine reads: tokens, from the built-in lexer or from the caller's.

use core::ops::Range;

use crate::id::{Context, Terminal};

/// A token and the bytes that it covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// Its kind.
    pub terminal: Terminal,
    /// The offset of its first byte.
    pub start: usize,
    /// The offset after its last byte. The end of the input and indentation tokens are empty.
    pub end: usize,
}

/// A place in a stream of tokens. A clone is a checkpoint, and is cheap.
pub trait TokenSource: Clone {
    /// The next token for the parser; the skipped ones before it go to `skipped`, a leading
    /// byte-order mark as [`Terminal::END`]. Together they cover the built-in lexer's input.
    ///
    /// `contexts` holds the context of each state that the parser is in, and is never empty. Text
    /// that is no token gives [`Terminal::INVALID`], and the source goes on after it. The end of
    /// the input gives [`Terminal::END`] for ever.
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token;

    /// Why the parser cannot use the token that `next` just gave, as far as the lexer can tell.
    /// This is the cold path. `expected` tells which terminals the parser could have shifted.
    fn fault(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<Fault>;

    /// For recovery: this source as if it had just given a terminal that the input lacks, and which
    /// may open or close a bracket or a mode. `None` if that changes nothing.
    fn with_inserted(&self, _terminal: Terminal) -> Option<Self> {
        None
    }

    /// For recovery: this source, which was `before` until it gave `token`, as if that had opened or
    /// closed nothing. `None` if it did not.
    fn with_deleted(&self, _before: &Self, _token: Token) -> Option<Self> {
        None
    }
}

/// What the lexer adds to the report of a rejected token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// No token starts here.
    NoToken,
    /// The input ends inside what could still become an expected or a skipped token.
    Unfinished(Terminal),
    /// A token starts here and goes wrong at `at`, as a string with a bad escape does.
    Malformed {
        /// The token that it would have been.
        terminal: Terminal,
        /// The offset of the first character that does not fit.
        at: usize,
    },
    /// The input ends before this opener of a comment, string or mode is closed.
    Unclosed {
        /// The token that it opens, or that entered the mode.
        terminal: Terminal,
        /// The opener's bytes.
        opener: Range<usize>,
    },
    /// A line is indented less than the last, to no open level.
    Dedent,
    /// Whether a line is indented more than another depends on the width of a tab.
    MixedIndentation,
    /// The caller's lexer gave an error, with this message.
    External(alloc::string::String),
}
