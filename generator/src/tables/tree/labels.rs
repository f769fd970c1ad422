//! Which label each part of an alternative gives to the children that it leaves in a tree.
//!
//! A label on a group, a list or a transparent rule goes to all that it holds, except
//! punctuation: `args:Expr ** ","` and `init:("=" Expr)?` label only the `Expr`s. Within one rule
//! the innermost label wins. Across rules the outermost does, since that is the name which the
//! node's own rule chose.

use keller_runtime::metadata::{Label, Shape};
use rustc_hash::FxHashMap;

use super::catalog::{Catalog, rule_name};
use crate::base::id::IdVec;
use crate::front::grammar::{Alternative, AlternativeId, Grammar, Helper, NodePolicy, Part, Rule, RuleKind};
use crate::theory::cfg::graph::Groups;
use crate::theory::cfg::{RuleId, Symbol, analysis};

/// The labels of a grammar's trees.
pub struct Labels<'g> {
    /// For each label, its name, if the author wrote it.
    pub names: Vec<&'g str>,
    /// For each rule, whether it is a choice: a transparent rule with several alternatives, each of
    /// them one child with no label.
    pub is_choice: IdVec<RuleId, bool>,
    parts: IdVec<AlternativeId, Vec<Option<(Label, Reach)>>>,
}

/// Which children a label goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// All but punctuation.
    All,
    /// Those with no written label yet.
    Rest,
}

impl<'g> Labels<'g> {
    /// The labels of `grammar`, whose nodes are those of `catalog`.
    pub fn new(grammar: &'g Grammar, catalog: &Catalog) -> Self {
        let facts = Facts::new(grammar);
        let is_choice = facts.choices();
        let capacity =
            ((1 << (u32::BITS - Shape::bits(catalog.shapes.len()))) - usize::from(Label::FIRST.0)) / 2;
        let label = |number: usize| Label(Label::FIRST.0 + number as u16);
        let (mut written, mut unwritten) = (Numbers::default(), Numbers::default());
        let mut parts = IdVec::default();
        for alternative in &grammar.alternatives {
            let punctuation = facts.punctuation(alternative);
            let label = |(index, part): (usize, &'g Part)| {
                let rule = if let Symbol::Rule(rule) = part.symbol { Some(rule) } else { None };
                let number = part.label.as_ref().map(|name| written.of(&name.text));
                let label = match number.filter(|&number| number < capacity) {
                    // Each turn of the recursion would label all the turns before it again.
                    _ if facts.recurs(alternative.rule, part.symbol) => return None,
                    Some(number) => label(2 * number),
                    None if punctuation.get(index) == Some(&true) => Label::PUNCTUATION,
                    None if is_choice[alternative.rule] => return None,
                    None => {
                        let stands_in = |&rule: &RuleId| {
                            is_choice[rule] || grammar.rules[rule].node == NodePolicy::UnlessSingle
                        };
                        // These need to differ only among siblings.
                        label(2 * (unwritten.of(rule_name(grammar, rule.filter(stands_in)?)) % capacity) + 1)
                    }
                };
                Some((
                    label,
                    if rule.is_some_and(|rule| facts.has_labels[rule]) { Reach::Rest } else { Reach::All },
                ))
            };
            parts.push(alternative.parts.iter().enumerate().map(label).collect());
        }
        let reserved = std::iter::repeat_n("", Label::FIRST.0.into());
        let names = reserved.chain(written.names.into_iter().take(capacity).flat_map(|name| [name, ""]));
        Self { names: names.collect(), is_choice, parts }
    }

    /// For each part of `alternative`, the label that it gives.
    pub fn of(&self, alternative: AlternativeId) -> &[Option<(Label, Reach)>] {
        &self.parts[alternative]
    }
}

#[derive(Default)]
struct Numbers<'g> {
    names: Vec<&'g str>,
    numbers: FxHashMap<&'g str, usize>,
}

impl<'g> Numbers<'g> {
    fn of(&mut self, name: &'g str) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.names.len() - 1
        })
    }
}

/// What is known of the rules that leave no node.
struct Facts<'g> {
    grammar: &'g Grammar,
    groups: Groups<RuleId>,
    /// Whether some label outside the rule reaches into it.
    covered: IdVec<RuleId, bool>,
    /// Whether it can leave something other than a literal.
    has_content: IdVec<RuleId, bool>,
    /// Whether it is a helper with a label written inside.
    has_labels: IdVec<RuleId, bool>,
}

impl<'g> Facts<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let is_helper = |rule: RuleId| matches!(grammar.rules[rule].kind, RuleKind::Helper(_));
        let empty = IdVec::filled(Vec::new(), grammar.rules.len());
        let (mut uses, mut users, mut helper_users) = (empty.clone(), empty.clone(), empty);
        let (mut covered, mut has_content, mut has_labels) = (Vec::new(), Vec::new(), Vec::new());
        for alternative in &grammar.alternatives {
            let rule = alternative.rule;
            for part in &alternative.parts {
                if part.label.is_some() && is_helper(rule) {
                    has_labels.push(rule);
                }
                let Some(inner) = transparent(grammar, part.symbol) else {
                    has_content.extend((!is_literal(grammar, part.symbol)).then_some(rule));
                    continue;
                };
                covered.extend(part.label.is_some().then_some(inner));
                if grammar.rules[rule].node == NodePolicy::Never {
                    uses[rule].push(inner);
                    users[inner].push(rule);
                    helper_users[inner].extend(is_helper(rule).then_some(rule));
                }
            }
        }
        Self {
            grammar,
            groups: Groups::new(&uses),
            covered: reached(&uses, covered),
            has_content: reached(&users, has_content),
            has_labels: reached(&helper_users, has_labels),
        }
    }

    fn choices(&self) -> IdVec<RuleId, bool> {
        let grammar = self.grammar;
        let nullable = analysis::nullable(&grammar.cfg());
        let mut is_single = IdVec::filled(false, grammar.rules.len());
        for &rule in self.groups.members.iter().flatten() {
            let is_one_child = |&id: &AlternativeId| match grammar.alternatives[id].parts[..] {
                [Part { label: None, symbol: Symbol::Rule(inner), .. }] => match grammar.rules[inner].node {
                    NodePolicy::Always | NodePolicy::UnlessSingle => true,
                    NodePolicy::Token(_) => !nullable[inner],
                    NodePolicy::Never => is_single[inner],
                },
                [Part { label: None, .. }] => true,
                _ => false,
            };
            is_single[rule] = grammar.rules[rule].node == NodePolicy::Never
                && grammar.rules[rule].alternatives.iter().all(is_one_child);
        }
        let is_choice = |(id, rule): (RuleId, &Rule)| {
            is_single[id] && rule.alternatives.len() > 1 && matches!(rule.kind, RuleKind::Named(_))
        };
        grammar.rules.entries().map(is_choice).collect()
    }

    fn recurs(&self, rule: RuleId, symbol: Symbol) -> bool {
        transparent(self.grammar, symbol).is_some_and(|inner| self.groups.together(rule, inner))
    }

    /// For each part, whether it is a separator, or a literal beside something that is not one.
    /// Empty where no label would reach it anyway.
    fn punctuation(&self, alternative: &Alternative) -> Vec<bool> {
        if !self.covered[alternative.rule] {
            return Vec::new();
        }
        let (grammar, parts) = (self.grammar, &alternative.parts);
        let is_content = |symbol| match transparent(grammar, symbol) {
            Some(rule) => self.has_content[rule],
            None => !is_literal(grammar, symbol),
        };
        let is_list = grammar.rules[alternative.rule].kind == RuleKind::Helper(Helper::List);
        let beside_content = !is_list && parts.iter().any(|part| is_content(part.symbol));
        let is_punctuation = |(index, part): (usize, &Part)| {
            let is_optional = |rule: RuleId| grammar.rules[rule].kind == RuleKind::Helper(Helper::Optional);
            let literal = is_literal(grammar, part.symbol)
                || transparent(grammar, part.symbol)
                    .is_some_and(|rule| is_optional(rule) && !self.has_content[rule]);
            literal && beside_content || index == 1 && self.separator(parts[0].symbol) == Some(part.symbol)
        };
        parts.iter().enumerate().map(is_punctuation).collect()
    }

    /// The `S` of a list `X | L S X`.
    fn separator(&self, list: Symbol) -> Option<Symbol> {
        let rule = &self.grammar.rules[transparent(self.grammar, list)?];
        match self.grammar.alternatives[*rule.alternatives.last()?].parts.as_slice() {
            [_, separator, _] if rule.kind == RuleKind::Helper(Helper::List) => Some(separator.symbol),
            _ => None,
        }
    }
}

fn transparent(grammar: &Grammar, symbol: Symbol) -> Option<RuleId> {
    match symbol {
        Symbol::Rule(rule) if grammar.rules[rule].node == NodePolicy::Never => Some(rule),
        _ => None,
    }
}

fn is_literal(grammar: &Grammar, symbol: Symbol) -> bool {
    let token = match symbol {
        Symbol::Terminal(token) => token,
        Symbol::Rule(rule) => match grammar.rules[rule].node {
            NodePolicy::Token(token) => token,
            _ => return false,
        },
    };
    grammar.tokens[token].literal.is_some()
}

fn reached(edges: &IdVec<RuleId, Vec<RuleId>>, mut pending: Vec<RuleId>) -> IdVec<RuleId, bool> {
    let mut reached = IdVec::filled(false, edges.len());
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut reached[rule], true) {
            pending.extend(&edges[rule]);
        }
    }
    reached
}
