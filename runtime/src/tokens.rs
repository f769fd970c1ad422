//! The interface between lexers and engines: tokens from the built-in lexer or from the caller's lexer.

use alloc::vec::Vec;
use core::ops::Range;

use crate::gap::Spacing;
use crate::id::{Context, Terminal};

/// A token and the bytes that it covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// The token's kind.
    pub terminal: Terminal,
    /// The position of the token's first byte.
    pub start: usize,
    /// The position after the token's last byte. The end of the input, indentation tokens and implied
    /// tokens are empty.
    pub end: usize,
}

impl Token {
    /// The token after it has moved by `distance` bytes. A distance back has wrapped around.
    pub(crate) fn moved(self, distance: usize) -> Self {
        Self { start: self.start.wrapping_add(distance), end: self.end.wrapping_add(distance), ..self }
    }
}

/// A position in a sequence of tokens. A clone is a checkpoint, and must be cheap.
pub trait TokenSource: Clone {
    /// Returns the next token for the parser, after passing the skipped tokens before it to `skipped`. A
    /// leading byte-order mark is skipped as [`Terminal::END`]. With the built-in lexer, the returned and
    /// skipped tokens together cover the input.
    ///
    /// `contexts` holds the context of each state that the parser is in, and is never empty. Text that
    /// is no token gives [`Terminal::INVALID`], and the source continues after that text. At the end of
    /// the input, every call returns [`Terminal::END`].
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token;

    /// The gap before the token that `next` just gave. An engine acts on the [lookahead](Spacing::lookahead)
    /// of that token, so a source that wraps another must pass this on.
    #[inline(always)]
    fn spacing(&self) -> Spacing<'_> {
        Spacing::default()
    }

    /// Why the parser cannot use the token that `next` just gave, as far as the lexer can tell.
    /// This is the cold path. `expected` tells which terminals the parser could have shifted.
    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError>;

    /// For error recovery: this source as if it had just returned `terminal`, which the input lacks.
    /// Returns `None` if `terminal` neither opens nor closes a bracket or a mode, so that nothing changes.
    fn with_inserted(&self, _terminal: Terminal) -> Option<Self> {
        None
    }

    /// For error recovery: this source as if `token`, which it has just returned, had opened or closed
    /// nothing. `before` is the source before that token. Returns `None` if nothing changes.
    fn with_deleted(&self, _before: &Self, _token: Token) -> Option<Self> {
        None
    }

    /// For error recovery: what inserting `terminal` here would do to the lexer's mode.
    fn mode_effect(&self, _terminal: Terminal) -> ModeEffect {
        ModeEffect::None
    }

    /// For error recovery: whether `other`, which has come equally far in the same input, will return the
    /// same tokens from here on. To take bounded time, it may return `false` even so.
    fn reads_like(&self, _other: &Self) -> bool {
        true
    }

    /// For error recovery: the whole string that the invalid `token`, which this source has just returned,
    /// is the beginning of. It ends at its closer in spite of bad escapes, or else with its line.
    fn malformed(&self, _token: Token) -> Option<Token> {
        None
    }

    /// For error recovery: the strings that `token`, which this source has just returned, would be if their
    /// closer were missing, in the order of their ends.
    fn cuts(&self, _token: Token) -> Vec<Token> {
        Vec::new()
    }

    /// For error recovery: makes the last token end at `end`.
    fn move_to(&mut self, _end: usize) {}

    /// For error recovery: goes on as if the last token had been `token`, which
    /// [`malformed`](Self::malformed) or [`cuts`](Self::cuts) has given.
    fn stand_in(&mut self, token: Token) {
        self.move_to(token.end);
    }

    /// For error recovery: the kinds among which `#[classify]` has chosen `terminal`, if it has.
    fn rival_kinds(&self, _terminal: Terminal) -> &'static [Terminal] {
        &[]
    }

    /// For error recovery: the furthest position that this source has read, if that lies well past its last token.
    fn furthest_read(&self) -> usize {
        usize::MAX
    }

    /// For error recovery: drops the value of the oldest token that has not been shifted, since that token
    /// is deleted. Only the caller's own lexer gives tokens values.
    fn drop_value(&self) {}
}

/// What a token does to the lexer's mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeEffect {
    /// The token has no mode command.
    None,
    /// It enters a mode other than the main mode, as the quote of a string does.
    Enters,
    /// It pushes the main mode or the current mode, as a brace does.
    Nests,
    /// It pops a mode, or switches to the main mode.
    Leaves,
}

impl ModeEffect {
    /// The number of modes that recovery has invented after it inserts a token with this effect.
    pub(crate) fn invented_after(self, before: u8) -> u8 {
        match self {
            Self::Enters => before.saturating_add(1),
            Self::Nests if before > 0 => before.saturating_add(1),
            Self::Leaves => before.saturating_sub(1),
            Self::Nests | Self::None => before,
        }
    }
}

/// A lexical error: what the lexer adds to the report of a rejected token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LexicalError {
    /// No token matches at the position.
    NoToken,
    /// The input ends inside what could still become an expected or a skipped token.
    Unfinished(Terminal),
    /// A token starts at the position and goes wrong later, as a string with a bad escape does.
    Malformed {
        /// The token that the text would have been.
        terminal: Terminal,
        /// The position of the first character that does not fit.
        at: usize,
    },
    /// The input ends before a comment, string or mode is closed.
    Unclosed {
        /// The delimited token, or the token that entered the mode.
        terminal: Terminal,
        /// The span of the opener.
        opener: Range<usize>,
    },
    /// The token is empty, and stands for a line break or the end of the input.
    Implied,
    /// The search for a recursive token has passed the limit of this many steps for each byte.
    TooManySteps(u32),
    /// A line is indented less than the line before it, to a level that no open block has.
    Dedent,
    /// Whether a line is indented more than another depends on the width of a tab.
    MixedIndentation,
    /// The caller's lexer gave an error, with this message.
    External(alloc::string::String),
}
