//! Which label each part of an alternative gives to the children that it leaves in a tree.
//!
//! A label on a group, a list or a transparent rule goes to all that it holds, except
//! punctuation: `args:Expr ** ","` and `init:("=" Expr)?` label only the `Expr`s. Within one rule
//! the innermost label wins. Across rules the outermost does, since that is the name which the
//! node's own rule chose.

use keller_runtime::vocabulary::Label;
use rustc_hash::FxHashMap;

use crate::cfg::graph::Groups;
use crate::cfg::{RuleId, Symbol};
use crate::grammar::{Alternative, AlternativeId, Grammar, Helper, NodePolicy, Part, RuleKind};
use crate::id::IdVec;

/// The labels of a grammar's trees.
pub struct Labels<'g> {
    /// For each label, its name. The reserved ones have none.
    pub names: Vec<&'g str>,
    parts: IdVec<AlternativeId, Vec<Option<(Label, Reach)>>>,
}

/// Which children a label goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// All but punctuation.
    All,
    /// Those with no label yet.
    Rest,
}

impl<'g> Labels<'g> {
    /// The labels of `grammar`.
    pub fn new(grammar: &'g Grammar) -> Self {
        let facts = Facts::new(grammar);
        let mut names = vec![""; Label::FIRST.0.into()];
        let mut numbers = FxHashMap::default();
        let mut parts = IdVec::default();
        for alternative in &grammar.alternatives {
            let punctuation = facts.punctuation(alternative);
            let label = |(index, part): (usize, &'g Part)| {
                let label = match &part.label {
                    // Each turn of the recursion would label all the turns before it again.
                    _ if facts.recurs(alternative.rule, part.symbol) => return None,
                    Some(name) => *numbers.entry(name.text.as_str()).or_insert_with(|| {
                        names.push(&name.text);
                        Label((names.len() - 1) as u16)
                    }),
                    None if punctuation.get(index) == Some(&true) => Label::PUNCTUATION,
                    None => return None,
                };
                let has_labels = matches!(part.symbol, Symbol::Rule(rule) if facts.has_labels[rule]);
                Some((label, if has_labels { Reach::Rest } else { Reach::All }))
            };
            parts.push(alternative.parts.iter().enumerate().map(label).collect());
        }
        Self { names, parts }
    }

    /// For each part of `alternative`, the label that it gives.
    pub fn of(&self, alternative: AlternativeId) -> &[Option<(Label, Reach)>] {
        &self.parts[alternative]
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
        let beside_content = parts.iter().any(|part| is_content(part.symbol));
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
