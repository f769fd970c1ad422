//! Checks the rules, and expands them to BNF.
//!
//! Expansion works through a queue of named rules. [`sequence`] lowers each alternative to a list of
//! symbols. An EBNF form becomes a helper rule at once ([`helpers`]), and a use of a template adds an
//! instance to the queue ([`templates`]). Whatever cannot be resolved becomes [`UNRESOLVED`].

mod check;
mod classified;
mod expansion;
mod helpers;
mod inner_labels;
mod label_check;
mod locations;
mod next_token;
mod sequence;
mod templates;
mod when;

pub use check::check;
pub use expansion::{Expansion, RuleSource, UNRESOLVED, ValueSource, bare_rule};
pub use next_token::split_tokens;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::precedence::Levels;
use super::scope::{DeclaredRule, Scope};
use super::tokens::TokenTable;
use super::{Lowering, order};
use crate::base::id::{Id, IdVec};
use crate::base::source::Span;
use crate::front::grammar::{
    Action, Alternative, AlternativeId, Name, NodePolicy, Part, Preference, Rule, RuleKind,
};
use crate::front::syntax::ast::{Expr, ExprKind, ItemAttribute};
use crate::theory::cfg::{RuleId, Symbol};
use helpers::Form;
use next_token::WrittenTest;
use sequence::Sequence;

/// The charge against the expansion limit for a new rule, not counting its symbols.
const RULE_COST: usize = 4;

/// Expands every rule, and every template instance that a rule needs.
pub fn expand<'a>(
    lowering: &mut Lowering<'a>,
    scope: &Scope<'a>,
    token_table: &TokenTable<'a>,
    levels: &Levels<'a>,
) -> Expansion<'a> {
    let (out, depths, shared, pending, arguments) = Default::default();
    let mut expander = Expander {
        lowering,
        scope,
        token_table,
        levels,
        out,
        depths,
        shared,
        pending,
        arguments,
        preference: Preference::None,
        current: RuleId::new(0),
        tests: Vec::new(),
        has_unbounded_template: false,
    };
    // The author's rules are declared first and in order, so they get the ids that the scope promised.
    for declared in scope.rules.iter().filter(|declared| declared.id.is_some()) {
        let id = expander.declare(declared, declared.rule.name.text.clone(), Vec::new(), 0);
        debug_assert_eq!(Some(id), declared.id);
    }
    while let Some(rule) = expander.pending.pop_front() {
        expander.expand_rule(rule);
    }
    expander.finish_tests();
    expander.out
}

/// The items of the sequence `body`, without the `mut` of each `mut name:X`. Every label is a mutable
/// variable, so the word adds nothing. If the grammar defines a symbol called `mut`, it is that symbol.
fn written_items<'a>(body: &'a Expr, is_defined: &dyn Fn(&Name) -> bool) -> Vec<&'a Expr> {
    let items = body.items();
    let is_keyword = |index: usize| match &items[index..] {
        [
            Expr { kind: ExprKind::Name(name, arguments), .. },
            Expr { kind: ExprKind::Labelled(..), .. },
            ..,
        ] => name.text == "mut" && arguments.is_empty() && !is_defined(name),
        _ => false,
    };
    (0..items.len()).filter(|&index| !is_keyword(index)).map(|index| &items[index]).collect()
}

/// The state of expansion.
struct Expander<'a, 'c> {
    lowering: &'c mut Lowering<'a>,
    scope: &'c Scope<'a>,
    token_table: &'c TokenTable<'a>,
    levels: &'c Levels<'a>,
    out: Expansion<'a>,
    /// How deeply each rule's form is nested: 0 for a plain rule, and for a helper rule or an
    /// instance one more than its deepest operand.
    depths: IdVec<RuleId, usize>,
    /// The helper rules and template instances made so far.
    shared: FxHashMap<(Form<'a>, Preference), RuleId>,
    /// The named rules and instances whose alternatives have yet to be expanded.
    pending: VecDeque<RuleId>,
    /// The named rule or instance being expanded.
    current: RuleId,
    /// The parameters of the template being expanded, each with its argument. It is empty in a plain rule.
    arguments: Vec<(&'a str, Symbol)>,
    /// The preference of the rule or repetition being expanded, which its helper rules take.
    preference: Preference,
    /// The tests of all alternatives so far.
    tests: Vec<(AlternativeId, WrittenTest, Span)>,
    /// Whether an instance has exceeded the nesting limit. No more instances are made after that.
    has_unbounded_template: bool,
}

impl<'a> Expander<'a, '_> {
    /// Adds a named rule or a template instance, and queues it for expansion.
    fn declare(
        &mut self,
        declared: &DeclaredRule<'a>,
        spelling: String,
        arguments: Vec<Symbol>,
        depth: usize,
    ) -> RuleId {
        let DeclaredRule { item, rule: written, .. } = *declared;
        let mut rule = bare_rule(RuleKind::Named(written.name.clone()), spelling, written.name.span);
        (rule.has_declared_type, rule.docs) = (written.ty.is_some(), item.preamble.docs.clone());
        rule.order = order::of_rule(&self.lowering.settings, &item.preamble, written);
        for attribute in &item.preamble.attributes {
            match &attribute.meaning {
                ItemAttribute::Collapse => rule.node_policy = NodePolicy::UnlessSingle,
                ItemAttribute::Display(display) => rule.display = Some(display.clone()),
                ItemAttribute::Fallback(function) => {
                    let (parameters, type_arguments) = Default::default();
                    rule.fallback = Some(Action {
                        parameters,
                        type_arguments,
                        body: function.clone(),
                        fallible: false,
                        gives_result: false,
                    });
                }
                ItemAttribute::Inline => rule.inline = true,
                ItemAttribute::Transparent => rule.node_policy = NodePolicy::Never,
                _ => {}
            }
        }
        let id = self.add_rule(rule, RuleSource::Written(written, arguments), depth);
        self.pending.push_back(id);
        id
    }

    fn add_rule(&mut self, rule: Rule, source: RuleSource<'a>, depth: usize) -> RuleId {
        debug_assert_eq!(self.out.rule_sources.len(), self.out.rules.len());
        self.out.rule_sources.push(source);
        self.depths.push(depth);
        self.out.rules.push(rule)
    }

    fn add_alternative(
        &mut self,
        rule: RuleId,
        parts: Vec<Part>,
        tests: Vec<(WrittenTest, Span)>,
        span: Span,
        value_source: ValueSource<'a>,
    ) -> &mut Alternative {
        let alternative = Alternative {
            rule,
            parts,
            tests: Vec::new(),
            name: None,
            level: None,
            recipe: None,
            docs: Vec::new(),
            span,
        };
        let id = self.out.alternatives.push(alternative);
        self.tests.extend(tests.into_iter().map(|(test, span)| (id, test, span)));
        self.out.value_sources.push(value_source);
        self.out.rules[rule].alternatives.push(id);
        &mut self.out.alternatives[id]
    }

    /// Adds the alternatives of a rule that was queued by `declare`.
    fn expand_rule(&mut self, rule: RuleId) {
        let RuleSource::Written(written, arguments) = self.out.rule_sources[rule].clone() else { return };
        self.arguments =
            written.parameters.iter().map(|parameter| &parameter.text[..]).zip(arguments).collect();
        self.preference = self.out.rules[rule].order.preference;
        self.current = rule;
        for alternative in self.existing(&written.alternatives, written.name.span) {
            if self.charge_in_template(1, written.name.span).is_none() {
                return;
            }
            let Sequence { parts, tests, mut labels, patterns, level } = self.alternative(alternative);
            if let Some(action) = &alternative.action {
                inner_labels::add(&mut labels, &patterns, &alternative.body, &parts, action);
                inner_labels::remove_only_located(&mut labels, &alternative.body, action);
            }
            let value_source = ValueSource::Written { labels, patterns, action: alternative.action.as_ref() };
            let added = self.add_alternative(rule, parts, tests, alternative.body.span, value_source);
            (added.name, added.level, added.docs) =
                (alternative.name.clone(), level, alternative.preamble.docs.clone());
        }
    }

    /// Charges `amount` against the expansion limit, but only inside a template. A plain rule is
    /// expanded once, so the limit on the grammar's size already bounds it.
    fn charge_in_template(&mut self, amount: usize, span: Span) -> Option<()> {
        if self.arguments.is_empty() { Some(()) } else { self.lowering.charge_expansion(amount, span) }
    }

    fn depth(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(_) => 0,
            Symbol::Rule(rule) => self.depths[rule],
        }
    }

    fn spelling(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(token) => &self.token_table.tokens[token].spelling,
            Symbol::Rule(rule) => &self.out.rules[rule].spelling,
        }
    }
}
