//! The remedy for a conflict as data, from which an editor can make a quick fix.

use crate::base::source::Span;

/// The changes that a diagnostic's first help describes in words.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Remedy {
    /// What the changes achieve, as an imperative in lower case.
    pub purpose: String,
    /// The changes, all of which are needed.
    pub changes: Vec<Change>,
}

/// One change to a grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    /// Put `#[inline]` on the rule whose name is declared at this span.
    Inline(Span),
    /// Put `#[prec(marker)]` before an alternative.
    Prec {
        /// The symbols of the alternative.
        alternative: Span,
        /// The name of the level.
        marker: String,
    },
    /// Make this line of the `precedence` block `left`.
    LeftAssociative(Span),
    /// Add a line to the `precedence` block, which may not exist yet.
    AddLevel {
        /// The new line, with its `;`.
        line: String,
        /// The existing line that the new line goes before. With `None`, it goes last.
        before: Option<Span>,
    },
}
