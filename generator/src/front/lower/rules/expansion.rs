//! The result of expanding the rules, which the pass over values reads.

use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::front::grammar::{
    Alternative, AlternativeId, Binding, INVALID, NodePolicy, Recipe, Rule, RuleKind,
};
use crate::front::syntax::ast::{self, Label, Pattern};
use crate::theory::cfg::{RuleId, Symbol};

/// Stands in for a symbol that could not be resolved. The error has been reported.
pub const UNRESOLVED: Symbol = Symbol::Terminal(INVALID);

/// The rules in BNF, still without values, and the information from which their values follow.
#[derive(Default)]
pub struct Expansion<'a> {
    pub rules: IdVec<RuleId, Rule>,
    pub alternatives: IdVec<AlternativeId, Alternative>,
    pub rule_sources: IdVec<RuleId, RuleSource<'a>>,
    pub value_sources: IdVec<AlternativeId, ValueSource<'a>>,
}

/// What a rule was made from, which determines its type.
#[derive(Clone)]
pub enum RuleSource<'a> {
    /// A rule that the author wrote, or an instance of a template with these arguments.
    Written(&'a ast::Rule, Vec<Symbol>),
    /// A group, whose type is that of its alternatives.
    Group,
    /// `X?`, an `Option` of this symbol's value.
    Optional(Symbol),
    /// Any repetition or separated list, a `Vec` of this symbol's values.
    ListOf(Symbol),
}

/// What determines an alternative's value.
pub enum ValueSource<'a> {
    /// The author wrote the alternative, so its labels and its action decide.
    Written {
        labels: Vec<(&'a Label, Binding)>,
        patterns: Vec<(&'a Pattern, Binding)>,
        action: Option<&'a ast::Action>,
    },
    /// The alternative belongs to the helper rule of an operator, whose recipe is known.
    Fixed(Recipe),
}

/// A rule with no attribute, no value and no alternative yet.
pub fn bare_rule(kind: RuleKind, spelling: String, span: Span) -> Rule {
    let node = if matches!(kind, RuleKind::Named(_)) { NodePolicy::Always } else { NodePolicy::Never };
    let (alternatives, docs) = Default::default();
    Rule {
        kind,
        spelling,
        display: None,
        node_policy: node,
        inline: false,
        value_type: None,
        has_declared_type: false,
        fallback: None,
        min_items: None,
        order: Default::default(),
        alternatives,
        docs,
        span,
    }
}
