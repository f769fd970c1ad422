//! Keeps track of the gap before each token, for a grammar with `@adjacent` or `@new_line`.
//!
//! Each skipped token is searched for a line break once, as it passes, so a stream need not keep it. An empty
//! token, such as a dedent, does not end a gap.

use alloc::vec::Vec;

use super::stack::Storage;
use super::{LexTables, Lexer, Scanner};
use crate::gap::{Gap, has_line_break};
use crate::id::{Context, Terminal};
use crate::tokens::Token;

/// The gaps on both sides of the last token that was not skipped.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gaps {
    pub before: Gap,
    /// The gap after that token, as far as it has been read.
    pub after: Gap,
}

impl Gaps {
    pub const AT_START: Self = Self { before: Gap::START, after: Gap::START };
}

impl LexTables {
    /// Whether the parser asks about gaps.
    #[inline(always)]
    pub(crate) fn has_gap_tests(&self) -> bool {
        !self.gap_lookaheads.is_empty()
    }
}

impl<S: Scanner, St: Storage> Lexer<'_, S, St> {
    /// [`TokenSource::next`](crate::tokens::TokenSource::next) for a grammar with tests on gaps.
    #[inline]
    pub(super) fn next_with_gap(&mut self, contexts: &[Context], mut skipped: impl FnMut(Token)) -> Token {
        loop {
            let (one, several): ([Context; 1], Vec<Context>);
            let contexts = if self.scanner.tables().gap_contexts.is_empty() {
                contexts
            } else if let [only] = *contexts {
                one = [self.after_gap(only)];
                &one
            } else {
                several = contexts.iter().map(|&context| self.after_gap(context)).collect();
                &several[..]
            };
            let step = self.step(contexts);
            match self.note_gap(step) {
                (token, true) => skipped(token),
                (token, false) => return token,
            }
        }
    }

    /// The context in which a state with `context` reads a token after the gap so far.
    #[inline(always)]
    pub(super) fn after_gap(&self, context: Context) -> Context {
        Context(self.state.gaps.after.select(&self.scanner.tables().gap_contexts, context.0))
    }

    /// Takes note of the result of a step, and returns it.
    #[inline(always)]
    pub(super) fn note_gap(&mut self, (token, is_skipped): (Token, bool)) -> (Token, bool) {
        let (gaps, has_text) = (&mut self.state.gaps, token.start < token.end);
        if !is_skipped {
            *gaps = Gaps { before: gaps.after, after: if has_text { Gap::ADJACENT } else { gaps.after } };
        } else if has_text && token.terminal != Terminal::END {
            // A byte-order mark is skipped as `END`, and is no part of the text.
            let starts_line = gaps.after.has(Gap::NEW_LINE)
                || has_line_break(&self.input[token.start..token.end], self.scanner.tables().utf8);
            gaps.after = if starts_line { Gap::NEW_LINE } else { Gap::SPACED };
        }
        (token, is_skipped)
    }

    /// For error recovery: `changed`, or else this lexer, with `gap` in place of the gap so far. It is `None`
    /// if neither changes anything.
    pub(super) fn with_gap(&self, changed: Option<Self>, gap: Gap) -> Option<Self> {
        if !self.scanner.tables().has_gap_tests() || gap == self.state.gaps.after {
            return changed;
        }
        let mut lexer = changed.unwrap_or_else(|| self.clone());
        lexer.state.gaps.after = gap;
        Some(lexer)
    }
}
