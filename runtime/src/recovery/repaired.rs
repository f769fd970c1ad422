//! The tokens of an input after recovery has edited them.

use alloc::vec::Vec;
use core::ops::Range;

use crate::error::Error;
use crate::gap::Gap;
use crate::id::Terminal;
use crate::tokens::Token;

/// The tokens of an input after recovery has edited them, and the errors that it met.
#[derive(Debug, Default)]
pub struct RepairedInput {
    /// The errors, in the order in which they were met.
    pub errors: Vec<Error>,
    /// The number of errors for which the search found no repair, so that the fallback was used.
    pub fallbacks: usize,
    /// Whether the tokens form a sentence. They may not after a limit, or if the language is empty.
    pub is_sentence: bool,
    /// The gap before the end of the input.
    pub(super) last_gap: Gap,
    tokens: Vec<(Token, TokenRole)>,
    /// The offset before the first of `tokens`.
    start: usize,
}

/// What became of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenRole {
    /// The token is in the input, and the parser takes it after this gap.
    Shifted(Gap),
    /// The parser takes the token after this gap. It was inserted if it is empty, and is malformed otherwise.
    Missing(Gap),
    /// The grammar skips the token, as it does white space.
    Skipped,
    /// Recovery deleted a run of `count` tokens, which becomes one error token in the tree.
    Deleted { count: u32 },
}

impl RepairedInput {
    pub(super) fn tokens(&self) -> &[(Token, TokenRole)] {
        &self.tokens
    }

    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.tokens.truncate(length);
    }

    /// Forgets the tokens so far, and goes on at `offset`.
    pub(super) fn restart_at(&mut self, offset: usize) {
        self.tokens.clear();
        self.start = offset;
    }

    /// The offset after the last token.
    pub(super) fn offset(&self) -> usize {
        self.tokens.last().map_or(self.start, |(token, _)| token.end)
    }

    /// The tokens in `range` that the parser takes.
    pub(super) fn parsed(&self, range: Range<usize>) -> impl DoubleEndedIterator<Item = Token> + '_ {
        self.tokens[range].iter().filter(|(_, role)| role.is_parsed()).map(|&(token, _)| token)
    }

    /// Appends a token that is not deleted.
    #[inline]
    pub(super) fn push(&mut self, token: Token, role: TokenRole) {
        self.tokens.push((token, role));
    }

    /// Appends a deleted token. Consecutive deleted tokens merge, together with the skipped tokens
    /// between them.
    pub(super) fn delete(&mut self, token: Token) {
        let kept = self.without_trailing_skipped();
        if let Some((last, TokenRole::Deleted { count })) = self.tokens[..kept].last_mut() {
            (last.end, *count) = (token.end, count.saturating_add(1));
            return self.tokens.truncate(kept);
        }
        self.push(Token { terminal: Terminal::INVALID, ..token }, TokenRole::Deleted { count: 1 });
    }

    /// Appends an inserted token, which is empty.
    pub(super) fn insert(&mut self, terminal: Terminal, gap: Gap) {
        let offset = self.offset();
        self.push(Token { terminal, start: offset, end: offset }, TokenRole::Missing(gap));
    }

    /// Removes the skipped tokens at the end, so that an insertion can come before them.
    pub(super) fn take_trailing_skipped(&mut self) -> Vec<Token> {
        self.tokens.drain(self.without_trailing_skipped()..).map(|(token, _)| token).collect()
    }

    /// The number of tokens before the skipped tokens at the end.
    fn without_trailing_skipped(&self) -> usize {
        self.tokens.iter().rposition(|&(_, role)| role != TokenRole::Skipped).map_or(0, |last| last + 1)
    }
}

impl TokenRole {
    pub(super) fn is_parsed(self) -> bool {
        matches!(self, TokenRole::Shifted(_) | TokenRole::Missing(_))
    }
}
