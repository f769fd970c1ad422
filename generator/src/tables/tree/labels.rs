//! Decides which label each part of an alternative gives to the children that it leaves in a tree.
//!
//! A rule is *transparent* here if it leaves no node, so that its children join its parent's: a helper
//! rule or a `#[transparent]` rule. A label on such a rule goes to all those children except
//! punctuation, so `args:Expr ** ","` and `init:("=" Expr)?` label only the `Expr`s. Within one named
//! rule the innermost label wins. Across named rules the outermost label wins, since that is the name
//! which the node's own rule chose.
//!
//! Labels that the author wrote have even numbers. Odd numbers are *implicit* labels, which have no
//! name. They tell the typed views which `#[collapse]` rule or choice a child stands for, since such a
//! rule may leave no node to say so.

use keller_runtime::metadata::{Label, Shape};
use rustc_hash::FxHashMap;

use super::catalog::{NodeCatalog, rule_name};
use crate::base::id::IdVec;
use crate::front::grammar::{
    Alternative, AlternativeId, Grammar, HelperKind, NodePolicy, Part, Rule, RuleKind,
};
use crate::theory::cfg::graph::Components;
use crate::theory::cfg::{RuleId, Symbol, analysis};

/// The labels of a grammar's trees.
pub struct Labels<'g> {
    /// For each label, its name. The name is empty if the author did not write the label.
    pub names: Vec<&'g str>,
    /// For each rule, whether it is a *choice*: a named transparent rule with several alternatives,
    /// each of which leaves exactly one child and has no label.
    pub is_choice: IdVec<RuleId, bool>,
    parts: IdVec<AlternativeId, Vec<Option<(Label, LabelScope)>>>,
}

/// Which of the children of a part get its label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LabelScope {
    /// All the children except punctuation.
    All,
    /// Only the children that have no written label yet.
    Unlabelled,
}

impl<'g> Labels<'g> {
    /// The labels of `grammar`, whose nodes are those of `catalog`.
    pub fn new(grammar: &'g Grammar, catalog: &NodeCatalog) -> Self {
        let transparent_rules = TransparentRules::new(grammar);
        let is_choice = transparent_rules.find_choices();
        // A shape and a label share 32 bits. Half of the labels that fit are written, and half are
        // implicit.
        let capacity =
            ((1 << (u32::BITS - Shape::bits(catalog.shapes.len()))) - usize::from(Label::FIRST.0)) / 2;
        let written_label = |index: usize| Label(Label::FIRST.0 + 2 * index as u16);
        // Implicit labels need to differ only among siblings, so their numbers may wrap around.
        let implicit_label = |index: usize| Label(written_label(index % capacity).0 + 1);
        let needs_implicit_label =
            |&rule: &RuleId| is_choice[rule] || grammar.rules[rule].node_policy == NodePolicy::UnlessSingle;
        let (mut written, mut implicit) = (NameInterner::default(), NameInterner::default());
        let mut parts = IdVec::default();
        for alternative in &grammar.alternatives {
            let punctuation = transparent_rules.punctuation(alternative);
            let label_of_part = |(position, part): (usize, &'g Part)| {
                let rule = if let Symbol::Rule(rule) = part.symbol { Some(rule) } else { None };
                let index = part.label.as_ref().map(|name| written.intern(&name.text));
                let label = match index.filter(|&index| index < capacity) {
                    // Each level of the recursion would label the children of all inner levels again,
                    // which would take quadratic time.
                    _ if transparent_rules.is_recursive_use(alternative.rule, part.symbol) => return None,
                    Some(index) => written_label(index),
                    None if punctuation.get(position) == Some(&true) => Label::PUNCTUATION,
                    // The only child of a choice is labelled where the choice is used.
                    None if is_choice[alternative.rule] => return None,
                    None => {
                        let name = rule_name(grammar, rule.filter(needs_implicit_label)?);
                        implicit_label(implicit.intern(name))
                    }
                };
                let has_inner_labels = rule.is_some_and(|rule| transparent_rules.has_labels[rule]);
                Some((label, if has_inner_labels { LabelScope::Unlabelled } else { LabelScope::All }))
            };
            parts.push(alternative.parts.iter().enumerate().map(label_of_part).collect());
        }
        let reserved = std::iter::repeat_n("", Label::FIRST.0.into());
        let names = reserved.chain(written.names.into_iter().take(capacity).flat_map(|name| [name, ""]));
        Self { names: names.collect(), is_choice, parts }
    }

    /// For each part of `alternative`, the label that it gives, if any, and to which children.
    pub fn of(&self, alternative: AlternativeId) -> &[Option<(Label, LabelScope)>] {
        &self.parts[alternative]
    }
}

/// Numbers names in the order of their first use.
#[derive(Default)]
struct NameInterner<'g> {
    names: Vec<&'g str>,
    indices: FxHashMap<&'g str, usize>,
}

impl<'g> NameInterner<'g> {
    fn intern(&mut self, name: &'g str) -> usize {
        *self.indices.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.names.len() - 1
        })
    }
}

/// Properties of the transparent rules. Each table is indexed by all rules, but is meaningful only for
/// these.
struct TransparentRules<'g> {
    grammar: &'g Grammar,
    /// The strongly connected components of the uses of transparent rules by transparent rules.
    components: Components<RuleId>,
    /// Whether a label outside the rule applies to its children.
    is_under_label: IdVec<RuleId, bool>,
    /// Whether the rule can leave a child that is not a literal.
    has_content: IdVec<RuleId, bool>,
    /// Whether the rule is a helper rule with a written label inside.
    has_labels: IdVec<RuleId, bool>,
}

impl<'g> TransparentRules<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let is_helper = |rule: RuleId| matches!(grammar.rules[rule].kind, RuleKind::Helper(_));
        let empty = IdVec::filled(Vec::new(), grammar.rules.len());
        let (mut uses, mut users, mut helper_users) = (empty.clone(), empty.clone(), empty);
        // Collect the rules that have each property directly. A label then spreads down to the rules
        // used, and the other two properties spread up to the users.
        let (mut is_under_label, mut has_content, mut has_labels) = (Vec::new(), Vec::new(), Vec::new());
        for alternative in &grammar.alternatives {
            let rule = alternative.rule;
            for part in &alternative.parts {
                if part.label.is_some() && is_helper(rule) {
                    has_labels.push(rule);
                }
                let Some(inner) = as_transparent(grammar, part.symbol) else {
                    has_content.extend((!is_literal(grammar, part.symbol)).then_some(rule));
                    continue;
                };
                is_under_label.extend(part.label.is_some().then_some(inner));
                if grammar.rules[rule].node_policy == NodePolicy::Never {
                    uses[rule].push(inner);
                    users[inner].push(rule);
                    helper_users[inner].extend(is_helper(rule).then_some(rule));
                }
            }
        }
        Self {
            grammar,
            components: Components::new(&uses),
            is_under_label: reachable(&uses, is_under_label),
            has_content: reachable(&users, has_content),
            has_labels: reachable(&helper_users, has_labels),
        }
    }

    /// Computes [`Labels::is_choice`].
    fn find_choices(&self) -> IdVec<RuleId, bool> {
        let grammar = self.grammar;
        let nullable = analysis::nullable(&grammar.cfg());
        let mut leaves_one_child = IdVec::filled(false, grammar.rules.len());
        // A rule comes after the transparent rules that it uses, except within a cycle.
        for &rule in self.components.members.iter().flatten() {
            let is_one_child = |&id: &AlternativeId| match grammar.alternatives[id].parts[..] {
                [Part { label: None, symbol: Symbol::Rule(inner), .. }] => {
                    match grammar.rules[inner].node_policy {
                        NodePolicy::Always | NodePolicy::UnlessSingle => true,
                        NodePolicy::Token(_) => !nullable[inner],
                        NodePolicy::Never => leaves_one_child[inner],
                    }
                }
                [Part { label: None, .. }] => true,
                _ => false,
            };
            leaves_one_child[rule] = grammar.rules[rule].node_policy == NodePolicy::Never
                && grammar.rules[rule].alternatives.iter().all(is_one_child);
        }
        let is_choice = |(id, rule): (RuleId, &Rule)| {
            leaves_one_child[id] && rule.alternatives.len() > 1 && matches!(rule.kind, RuleKind::Named(_))
        };
        grammar.rules.entries().map(is_choice).collect()
    }

    /// Whether `symbol`, as a part of `rule`, leads back to `rule` through transparent rules alone.
    fn is_recursive_use(&self, rule: RuleId, symbol: Symbol) -> bool {
        as_transparent(self.grammar, symbol).is_some_and(|inner| self.components.same_component(rule, inner))
    }

    /// For each part, whether it is punctuation: the separator of a list, or a literal in an
    /// alternative that also has other content. The result is empty if no outer label applies to the
    /// alternative.
    fn punctuation(&self, alternative: &Alternative) -> Vec<bool> {
        if !self.is_under_label[alternative.rule] {
            return Vec::new();
        }
        let (grammar, parts) = (self.grammar, &alternative.parts);
        let is_content = |symbol| match as_transparent(grammar, symbol) {
            Some(rule) => self.has_content[rule],
            None => !is_literal(grammar, symbol),
        };
        let is_list = grammar.rules[alternative.rule].kind == RuleKind::Helper(HelperKind::List);
        let beside_content = !is_list && parts.iter().any(|part| is_content(part.symbol));
        let is_punctuation = |(index, part): (usize, &Part)| {
            let is_optional =
                |rule: RuleId| grammar.rules[rule].kind == RuleKind::Helper(HelperKind::Optional);
            let literal = is_literal(grammar, part.symbol)
                || as_transparent(grammar, part.symbol)
                    .is_some_and(|rule| is_optional(rule) && !self.has_content[rule]);
            let is_separator = || index == 1 && self.separator(parts[0].symbol) == Some(part.symbol);
            (literal && beside_content) || is_separator()
        };
        parts.iter().enumerate().map(is_punctuation).collect()
    }

    /// The separator `S`, if `list` is the helper rule of a separated list: `L = X | L S X`.
    fn separator(&self, list: Symbol) -> Option<Symbol> {
        let rule = &self.grammar.rules[as_transparent(self.grammar, list)?];
        match self.grammar.alternatives[*rule.alternatives.last()?].parts.as_slice() {
            [_, separator, _] if rule.kind == RuleKind::Helper(HelperKind::List) => Some(separator.symbol),
            _ => None,
        }
    }
}

/// The rule of `symbol`, if that is a transparent rule.
fn as_transparent(grammar: &Grammar, symbol: Symbol) -> Option<RuleId> {
    match symbol {
        Symbol::Rule(rule) if grammar.rules[rule].node_policy == NodePolicy::Never => Some(rule),
        _ => None,
    }
}

/// Whether `symbol` is a literal token, or the rule that replaces a literal in a scannerless grammar.
fn is_literal(grammar: &Grammar, symbol: Symbol) -> bool {
    let token = match symbol {
        Symbol::Terminal(token) => token,
        Symbol::Rule(rule) => match grammar.rules[rule].node_policy {
            NodePolicy::Token(token) => token,
            _ => return false,
        },
    };
    grammar.tokens[token].literal.is_some()
}

/// For each rule, whether `edges` lead to it from a rule in `pending`, in zero or more steps.
fn reachable(edges: &IdVec<RuleId, Vec<RuleId>>, mut pending: Vec<RuleId>) -> IdVec<RuleId, bool> {
    let mut is_reached = IdVec::filled(false, edges.len());
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut is_reached[rule], true) {
            pending.extend(&edges[rule]);
        }
    }
    is_reached
}
