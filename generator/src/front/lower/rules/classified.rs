//! In a rule, a token that has `#[classify]` stands for the group of its kinds.

use super::Expander;
use super::sequence::Sequence;
use crate::base::source::Span;
use crate::front::grammar::{Kind, Part};
use crate::theory::cfg::Symbol;

impl Expander<'_, '_> {
    /// The group of the kinds of `symbol` if that is a classified token, and otherwise `symbol` itself.
    pub fn any_kind_of(&mut self, symbol: Symbol, span: Span) -> Option<Symbol> {
        let Symbol::Terminal(token) = symbol else { return Some(symbol) };
        let token = &self.token_table.tokens[token];
        if token.classifier.is_none() {
            return Some(symbol);
        }
        let choice = |kind: &Kind| {
            let parts = vec![Part { symbol: Symbol::Terminal(kind.token), label: None, span }];
            (Sequence { parts, ..Sequence::default() }, span)
        };
        self.group(token.kinds.iter().map(choice).collect(), span)
    }
}
