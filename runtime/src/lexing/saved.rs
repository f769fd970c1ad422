//! The state of a lexer apart from its place, so that a document can go on from it in an edited text.

use alloc::vec::Vec;

use super::scan::Memo;
use super::stack::{Owned, Shared, converted};
use super::state::{LexerState, OpenMode};
use super::{Lexer, Scanner};
use crate::tokens::Token;

/// A scan reads whole characters, and so up to this many bytes from where it stops.
const MAX_CHARACTER: usize = 4;

/// The state of a lexer just after a token with text. It stands as if the text began at the first byte that the
/// lexer will read again, so equal states are equal wherever they are.
#[derive(Clone, Debug)]
pub(crate) struct SavedLexer(LexerState<Owned>);

impl SavedLexer {
    /// How many bytes before its position the lexer will read again.
    pub(crate) fn behind(&self) -> usize {
        self.0.position
    }

    /// The number of open modes.
    pub(crate) fn mode_depth(&self) -> usize {
        self.0.open_modes.len()
    }

    /// Whether both lexers give the same tokens for the same text.
    pub(crate) fn reads_like(&self, other: &Self) -> bool {
        self.0.reads_like(&other.0)
    }

    /// Whether they do so apart from line breaks and indentation.
    pub(crate) fn finds_tokens_like(&self, other: &Self) -> bool {
        self.0.finds_tokens_like(&other.0)
    }
}

impl<S: Scanner> Lexer<'_, S> {
    /// The offset after the last token.
    pub(crate) fn offset(&self) -> usize {
        self.state.position
    }

    /// Whether the lexer's future depends on nothing that [`save`](Self::save) leaves out. The memo holds more
    /// than a cache: it decides which unfinished token a later error blames.
    #[inline]
    pub(crate) fn can_be_saved(&self) -> bool {
        self.state.pending.is_none()
            && !self.memo.covers(self.state.position)
            && self.memo.first_truncated.is_none()
    }

    /// The lexer's state. Its scanner must have none.
    pub(crate) fn save(&self) -> SavedLexer {
        let LexerState { position, lines, .. } = &self.state;
        SavedLexer(self.state.copied_to(lines.unmeasured_line_start().map_or(0, |start| position - start)))
    }

    /// The tokens that have entered the open modes, outermost first.
    pub(crate) fn mode_openers(&self) -> Vec<Token> {
        let modes: Vec<OpenMode> = converted(&self.state.open_modes);
        modes.iter().map(|mode| mode.opener).collect()
    }

    /// A lexer of the same text in the state `saved` at `offset`. Errors name `openers` as its
    /// [`mode_openers`](Self::mode_openers).
    pub(crate) fn restored(
        &self,
        saved: &SavedLexer,
        offset: usize,
        openers: impl Iterator<Item = Token>,
    ) -> Self {
        let mut state = saved.0.clone();
        state.mode_openers().zip(openers).for_each(|(old, new)| *old = new);
        let (scanner, state) = (self.scanner.clone(), state.copied_to::<Shared>(offset));
        Self { scanner, input: self.input, fast_input: &[], memo: Memo::new(), state }
    }

    /// An offset from which on the lexer has read no text. The end of the input counts as a byte. The scanner's
    /// own code reads at most `backtrack` bytes beyond the byte after a token.
    pub(crate) fn reach(&self, backtrack: usize) -> usize {
        // A line's indentation is measured to its end, even if its first token ends sooner.
        let is_blank = |byte: &&u8| self.scanner.tables().indentation.is_some() && byte.is_ascii_whitespace();
        let blanks = self.input[self.state.position..].iter().take_while(is_blank).count();
        (self.state.position + blanks + backtrack).max(self.memo.furthest()).saturating_add(MAX_CHARACTER)
    }

    /// Whether the recursive tokens have taken so few steps in the last `length` bytes that a whole text of such
    /// stretches stays well within their limit.
    pub(crate) fn is_within_share_of_steps(&self, length: usize) -> bool {
        self.memo.recursion_steps
            <= length.saturating_mul(self.scanner.tables().network.steps_per_byte as usize) / 2
    }
}
