//! The table in which later passes look tokens up.

use rustc_hash::FxHashMap;

use super::problem::TokenProblem;
use crate::base::diagnostic::abridged;
use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::front::grammar::{Delivery, ExternalLexer, INVALID, Indentation, Mode, ModeId, Token};
use crate::front::lower::Lowering;
use crate::front::lower::problem::Problem;
use crate::front::lower::scope::{Meaning, Scope};
use crate::front::syntax::ast::{Reference, Text, TextValue};
use crate::theory::cfg::TerminalId;

/// A grammar's tokens, indexed by the names and texts that refer to them.
pub struct TokenTable<'a> {
    pub tokens: IdVec<TerminalId, Token>,
    pub modes: IdVec<ModeId, Mode>,
    pub indentation: Option<Indentation>,
    pub external: Option<ExternalLexer>,
    /// Whether a rule, a block or a `#[prec(..)]` refers to each token.
    pub used: IdVec<TerminalId, bool>,
    pub(super) by_name: FxHashMap<&'a str, TerminalId>,
    pub(super) by_text: FxHashMap<&'a TextValue, TerminalId>,
}

impl<'a> TokenTable<'a> {
    /// The token declared as `name`.
    pub fn named(&self, name: &str) -> Option<TerminalId> {
        self.by_name.get(name).copied()
    }

    /// The token that a literal or pattern in a rule stands for.
    pub fn with_text(&self, text: &Text) -> Option<TerminalId> {
        self.by_text.get(&text.value).copied()
    }

    pub fn find(&self, reference: &Reference) -> Option<TerminalId> {
        match reference {
            Reference::Name(name) => self.named(&name.text),
            Reference::Text(text) => self.with_text(text),
        }
    }

    /// Records that the parser needs `token` at `span`. That is an error if the token is skipped.
    pub fn record_use(&mut self, lowering: &mut Lowering<'_>, token: TerminalId, span: Span) {
        self.used[token] = true;
        if self.tokens[token].skipped {
            lowering.report(
                Problem::SkippedInRule(abridged(lowering.source_text(span)), self.tokens[token].span),
                span,
            );
        } else {
            self.check_is_delivered(lowering, token, span);
        }
    }

    /// Reports an error at `span` if the parser gets a match of `token` only as another token.
    pub(super) fn check_is_delivered(&self, lowering: &mut Lowering<'_>, token: TerminalId, span: Span) {
        let Token { spelling, delivery, span: declared, .. } = &self.tokens[token];
        let attribute = match delivery {
            Delivery::Itself => return,
            Delivery::Kind(_) => "kind",
            Delivery::More => "more",
        };
        TokenProblem::NeverSeen { name: spelling.clone(), attribute, declared: *declared }
            .report(lowering, span);
    }

    /// Resolves `reference`, which must be a token, and records the use. Returns [`INVALID`] after an error.
    pub fn require(
        &mut self,
        lowering: &mut Lowering<'_>,
        scope: &mut Scope<'a>,
        reference: &Reference,
    ) -> TerminalId {
        let token = self.resolve(lowering, scope, reference);
        self.record_use(lowering, token, reference.span());
        token
    }

    /// Does what [`require`](Self::require) does, for a reference by which the parser does not use the token.
    pub(super) fn resolve(
        &self,
        lowering: &mut Lowering<'_>,
        scope: &mut Scope<'a>,
        reference: &Reference,
    ) -> TerminalId {
        if let Some(token) = self.find(reference) {
            return token;
        }
        if let Reference::Name(name) = reference
            && let Some(meaning) = scope.resolve(lowering, name, &[])
        {
            let what = if matches!(meaning, Meaning::Rule(_)) { "a rule" } else { "a fragment" };
            lowering.report(
                Problem::NoToken { name: name.text.clone(), what, declared: scope.declaration(&name.text) },
                name.span,
            );
        }
        INVALID
    }
}
