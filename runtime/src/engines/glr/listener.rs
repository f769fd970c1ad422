//! What the general engine tells whoever wants more than a verdict.

use crate::engines::Stop;
use crate::id::Production;
use crate::tokens::Token;

/// The listener's name for the derivations of one symbol, or of the last symbols of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label(pub(crate) u32);

impl Label {
    /// No symbol at all.
    pub(crate) const NOTHING: Self = Self(u32::MAX);
    /// One token.
    pub(crate) const TOKEN: Self = Self(u32::MAX - 1);
    /// A symbol that was already on the plain stack when the parse split.
    pub(crate) const REPORTED: Self = Self(u32::MAX - 2);

    /// Whether the listener made it.
    #[inline]
    pub(crate) fn is_made(self) -> bool {
        self.0 < Self::REPORTED.0
    }
}

/// Hears a parse. What plain LR does is certain, and what happens after a split is not.
pub(crate) trait Listener {
    /// Whether it makes labels. Without them, edges are followed a word at a time.
    const LABELS: bool;
    /// Whether plain LR may run. Without it, every derivation of a symbol is under one label.
    const SHORTCUTS: bool;

    /// Plain LR skips a token.
    fn skip(&mut self, _: Token) {}

    /// Plain LR shifts.
    fn shift(&mut self, _: Token) {}

    /// Plain LR reduces.
    fn reduce(&mut self, _: Production) -> Result<(), Stop> {
        Ok(())
    }

    /// A token is skipped or shifted after a split, so labels from now on end after it.
    fn hold(&mut self, _: Token, _is_skipped: bool) {}

    /// A new label for a symbol of a production and the symbols after it.
    fn join(&mut self, _: Production, _first: Label, _rest: Label) -> Label {
        Label::NOTHING
    }

    /// Another derivation for a label.
    fn add(&mut self, _: Label, _: Production, _first: Label, _rest: Label) {}

    /// One stack is left, and this is its next symbol from the bottom.
    fn settle(&mut self, _: Label) -> Result<(), Stop> {
        Ok(())
    }

    /// Every symbol is settled, and plain LR goes on.
    fn resume(&mut self) {}

    /// The input is accepted after a split; `again` if by another stack too.
    fn accept(&mut self, _root: Label, _again: bool) -> Result<(), Stop> {
        Ok(())
    }

    /// The memory that labels and held tokens take.
    fn bytes(&self) -> usize {
        0
    }
}

/// The listener of recognition.
pub(super) struct Deaf;

impl Listener for Deaf {
    const LABELS: bool = false;
    const SHORTCUTS: bool = true;
}
