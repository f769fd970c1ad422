//! Works out which children an alternative can leave in a tree, and how many of each.
//!
//! `"(" first:Expr ("," rest:Expr)* ")" Block?` has one `first`, any number of `rest`, and at most one
//! `Block`. The counts decide whether an accessor returns a view, an iterator or an `Option`.
//!
//! This is an abstract interpretation of how the tree builder labels children, so the two must agree. A
//! sequence adds counts, and a choice unites them. A transparent rule contributes its own children, so
//! recursive transparent rules are iterated to a fixed point.

use std::collections::{BTreeMap, BTreeSet};

use keller_runtime::metadata::Label;
use rustc_hash::FxHashMap;

use crate::base::id::IdVec;
use crate::front::grammar::{AlternativeId, Grammar, NodePolicy};
use crate::tables::tree::{KindId, LabelScope, Labels, NodeCatalog};
use crate::theory::cfg::graph::Components;
use crate::theory::cfg::{RuleId, Symbol, TerminalId, analysis};

/// A transparent rule with more targets than this is not analysed, and its children get no accessors.
const MAX_TARGETS: usize = 256;
/// The same holds for a strongly connected component of more transparent rules than this.
const MAX_COMPONENT: usize = 32;

/// What a child can be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Target {
    /// A rule that always leaves a node.
    Node(KindId),
    /// A `#[collapse]` rule.
    Collapsed(KindId),
    /// A transparent rule that is a choice of single children.
    Choice(RuleId),
    Token(TerminalId),
    /// Any child of a transparent rule that is too large to analyse.
    Unknown,
}

/// How an accessor finds its children.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Key {
    /// By a label that the author wrote.
    Written(Label),
    /// By a label that the generator made up, or by their kind if the label is [`Label::NONE`].
    Unwritten(Target, Label),
}

/// The possible numbers of children, as a bit set over none, one and several.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Count(u8);

/// The children that one accessor returns.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Field {
    pub count: Count,
    pub targets: BTreeSet<Target>,
}

/// The children of a symbol or of an alternative.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Content {
    /// All children except punctuation, by the accessor that finds them.
    pub fields: BTreeMap<Key, Field>,
    /// The targets that can occur as the only child.
    pub only_children: BTreeSet<Target>,
    /// The number of children, including punctuation.
    pub total: Count,
    /// The number of children that are not punctuation, which a label with [`Reach::All`] goes to.
    labellable: Count,
    /// The number of those children without a written label, which a label with [`Reach::Rest`] goes
    /// to.
    unlabelled: Count,
}

/// The content of every transparent rule, from which the content of any alternative follows.
pub(super) struct Contents<'a> {
    pub grammar: &'a Grammar,
    pub catalog: &'a NodeCatalog<'a>,
    pub labels: &'a Labels<'a>,
    nullable: IdVec<RuleId, bool>,
    /// The content of each transparent rule. It is `None` if the rule derives nothing, or if the
    /// iteration has not found a derivation yet.
    rules: IdVec<RuleId, Option<Content>>,
}

impl<'a> Contents<'a> {
    pub(super) fn new(grammar: &'a Grammar, catalog: &'a NodeCatalog, labels: &'a Labels) -> Self {
        let cfg = grammar.cfg();
        let is_transparent = |rule: &RuleId| grammar.rules[*rule].node_policy == NodePolicy::Never;
        let mut uses = IdVec::filled(Vec::new(), grammar.rules.len());
        for production in cfg.productions.iter().filter(|production| is_transparent(&production.left)) {
            uses[production.left].extend(production.rules().filter(is_transparent));
        }
        let (nullable, rules) = (analysis::nullable(&cfg), IdVec::filled(None, grammar.rules.len()));
        let mut contents = Self { grammar, catalog, labels, nullable, rules };
        let components = Components::new(&uses);
        // Each strongly connected component comes after the components that it uses.
        for (component, members) in
            components.members.entries().filter(|(_, members)| is_transparent(&members[0]))
        {
            while contents.update(members) && components.recursive[component] {}
        }
        contents
    }

    /// Recomputes the contents of `members` from the current contents. Returns whether another round is
    /// needed.
    fn update(&mut self, members: &[RuleId]) -> bool {
        let mut changed = false;
        for &rule in members {
            let content = self.union(self.grammar.rules[rule].alternatives.iter().copied());
            let size =
                content.iter().flat_map(|content| content.fields.values()).map(|field| field.targets.len());
            if members.len() > MAX_COMPONENT || size.sum::<usize>() > MAX_TARGETS {
                members.iter().for_each(|&rule| self.rules[rule] = Some(Content::unknown()));
                return false;
            }
            changed |= self.rules[rule] != content;
            self.rules[rule] = content;
        }
        changed
    }

    /// The children that any of `alternatives` leaves.
    pub(super) fn union(&self, alternatives: impl Iterator<Item = AlternativeId>) -> Option<Content> {
        Content::any(alternatives.filter_map(|alternative| self.alternative(alternative)))
    }

    /// The children that `alternative` leaves, unless it derives nothing.
    pub(super) fn alternative(&self, alternative: AlternativeId) -> Option<Content> {
        let mut content = Content::empty();
        for (part, &label) in
            self.grammar.alternatives[alternative].parts.iter().zip(self.labels.of(alternative))
        {
            let unwritten = label.map(|(label, _)| label).filter(|label| !label.is_written());
            let mut next = self.symbol(part.symbol, unwritten.unwrap_or(Label::NONE))?;
            if let Some((label, reach)) =
                label.filter(|&(label, _)| label.is_written() || label == Label::PUNCTUATION)
            {
                next.label(label, reach);
            }
            content.append(next);
        }
        Some(content)
    }

    /// The children that `symbol` leaves. `label` is the unwritten label of its part, if it has one.
    fn symbol(&self, symbol: Symbol, label: Label) -> Option<Content> {
        let rule = match symbol {
            Symbol::Terminal(token) => return Some(Content::of(Target::Token(token), label, Count::ONE)),
            Symbol::Rule(rule) => rule,
        };
        let (target, count) = match self.grammar.rules[rule].node_policy {
            NodePolicy::Always => (Target::Node(self.catalog.rule_kinds[rule]?), Count::ONE),
            NodePolicy::UnlessSingle => (Target::Collapsed(self.catalog.rule_kinds[rule]?), Count::ONE),
            // A token of a scannerless grammar leaves no child when it matches the empty string.
            NodePolicy::Token(token) if self.nullable[rule] => {
                (Target::Token(token), Count::NONE.or(Count::ONE))
            }
            NodePolicy::Token(token) => (Target::Token(token), Count::ONE),
            NodePolicy::Never if self.labels.is_choice[rule] => (Target::Choice(rule), Count::ONE),
            NodePolicy::Never => return self.rules[rule].clone(),
        };
        Some(Content::of(target, label, count))
    }
}

impl Content {
    fn empty() -> Self {
        Self::counted(Count::NONE)
    }

    fn counted(count: Count) -> Self {
        let (fields, only_children) = Default::default();
        Self { fields, only_children, total: count, labellable: count, unlabelled: count }
    }

    /// The content that consists of `count` children of one target.
    fn of(target: Target, label: Label, count: Count) -> Self {
        let field = Field { count, targets: [target].into() };
        Self {
            fields: [(Key::Unwritten(target, label), field)].into(),
            only_children: [target].into(),
            ..Self::counted(count)
        }
    }

    fn unknown() -> Self {
        Self::of(Target::Unknown, Label::NONE, Count::NONE.or(Count::ONE).or(Count::SEVERAL))
    }

    /// The children of a choice among `choices`, or `None` if there is nothing to choose.
    pub(super) fn any(mut choices: impl Iterator<Item = Self>) -> Option<Self> {
        let mut content = choices.next()?;
        let mut presence: FxHashMap<Key, usize> = content.fields.keys().map(|&key| (key, 1)).collect();
        let mut count = 1;
        for other in choices {
            count += 1;
            for (key, field) in other.fields {
                *presence.entry(key).or_default() += 1;
                content.merge(key, field, Count::or);
            }
            content.only_children.extend(other.only_children);
            content.total = content.total.or(other.total);
            content.labellable = content.labellable.or(other.labellable);
            content.unlabelled = content.unlabelled.or(other.unlabelled);
        }
        // A field that some choice lacks is optional.
        for (_, field) in content.fields.iter_mut().filter(|(key, _)| presence[key] < count) {
            field.count = field.count.or(Count::NONE);
        }
        Some(content)
    }

    /// Extends a sequence by `next`.
    fn append(&mut self, next: Self) {
        // A child can be the only child only if the other part of the sequence can be empty.
        if !next.total.has(Count::NONE) {
            self.only_children.clear();
        }
        if self.total.has(Count::NONE) {
            self.only_children.extend(next.only_children);
        }
        next.fields.into_iter().for_each(|(key, field)| self.merge(key, field, Count::plus));
        self.total = self.total.plus(next.total);
        self.labellable = self.labellable.plus(next.labellable);
        self.unlabelled = self.unlabelled.plus(next.unlabelled);
    }

    /// Moves the children that `reach` covers into the field of `label`, or into no field if the label
    /// marks punctuation.
    fn label(&mut self, label: Label, reach: LabelScope) {
        let count = if reach == LabelScope::All { self.labellable } else { self.unlabelled };
        let mut targets = BTreeSet::new();
        self.fields.retain(|key, field| {
            let keeps = reach == LabelScope::Unlabelled && matches!(key, Key::Written(_));
            targets.extend(field.targets.iter().filter(|_| !keeps));
            keeps
        });
        self.unlabelled = Count::NONE;
        if label == Label::PUNCTUATION {
            let kept = self.fields.values().fold(Count::NONE, |sum, field| sum.plus(field.count));
            self.labellable = kept;
        } else if !targets.is_empty() {
            self.merge(Key::Written(label), Field { count, targets }, Count::plus);
        }
    }

    /// Adds `field`. If the key is already present, `counts` combines the two counts.
    fn merge(&mut self, key: Key, field: Field, counts: fn(Count, Count) -> Count) {
        match self.fields.get_mut(&key) {
            Some(old) => {
                old.count = counts(old.count, field.count);
                old.targets.extend(field.targets);
            }
            None => drop(self.fields.insert(key, field)),
        }
    }
}

impl Count {
    pub(super) const NONE: Self = Self(1);
    pub(super) const ONE: Self = Self(2);
    pub(super) const SEVERAL: Self = Self(4);

    /// Whether the two sets have a count in common.
    pub(super) fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The set of all sums of a count from `self` and a count from `other`.
    fn plus(self, other: Self) -> Self {
        // Bit `n` stands for `n` children, so adding `n` is a shift. Sums above 1 all become `SEVERAL`.
        let sums =
            (0..3).filter(|shift| other.0 >> shift & 1 == 1).fold(0, |sums, shift| sums | self.0 << shift);
        Self(sums & 3 | if sums > 3 { Self::SEVERAL.0 } else { 0 })
    }
}
