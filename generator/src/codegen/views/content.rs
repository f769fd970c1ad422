//! Which children an alternative can leave in a tree, and how many of each.
//!
//! `"(" first:Expr ("," rest:Expr)* ")" Block?` has one `first`, any number of `rest`, and at most
//! one `Block`. This mirrors what the labelling steps do, over sets instead of over a tree.

use std::collections::{BTreeMap, BTreeSet};

use keller_runtime::metadata::Label;
use rustc_hash::FxHashMap;

use crate::base::id::IdVec;
use crate::front::grammar::{AlternativeId, Grammar, NodePolicy};
use crate::tables::tree::{Catalog, KindId, Labels, Reach};
use crate::theory::cfg::graph::Groups;
use crate::theory::cfg::{RuleId, Symbol, TerminalId, analysis};

/// A rule that leaves no node is not followed if it holds more kinds of children than this, or is
/// one of more than so many that hold one another. Its children then have no accessors.
const MAX_TARGETS: usize = 256;
const MAX_GROUP: usize = 32;

/// What stands for a child.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Target {
    /// A rule that always leaves a node.
    Node(KindId),
    /// A `#[collapse]` rule.
    Collapsed(KindId),
    /// A transparent rule that is a choice of single children.
    Choice(RuleId),
    Token(TerminalId),
    /// Something in a rule that is not followed.
    Unknown,
}

/// How an accessor finds its children.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Key {
    Written(Label),
    /// By a label with no name, or else by their kind.
    Unwritten(Target, Label),
}

/// A set of the counts none, one and several.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Count(u8);

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Field {
    pub count: Count,
    pub targets: BTreeSet<Target>,
}

/// The children of a symbol or of an alternative.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Content {
    /// All but punctuation.
    pub fields: BTreeMap<Key, Field>,
    /// What can be the only child.
    pub soles: BTreeSet<Target>,
    /// How many there are; how many are not punctuation; how many of those have no written label.
    pub total: Count,
    labelled_by_all: Count,
    labelled_by_rest: Count,
}

/// The content of every rule that leaves no node.
pub(super) struct Contents<'a> {
    pub grammar: &'a Grammar,
    pub catalog: &'a Catalog<'a>,
    pub labels: &'a Labels<'a>,
    nullable: IdVec<RuleId, bool>,
    /// `None` for one that derives nothing, or nothing yet.
    rules: IdVec<RuleId, Option<Content>>,
}

impl<'a> Contents<'a> {
    pub(super) fn new(grammar: &'a Grammar, catalog: &'a Catalog, labels: &'a Labels) -> Self {
        let cfg = grammar.cfg();
        let is_transparent = |rule: &RuleId| grammar.rules[*rule].node == NodePolicy::Never;
        let mut uses = IdVec::filled(Vec::new(), grammar.rules.len());
        for production in cfg.productions.iter().filter(|production| is_transparent(&production.left)) {
            uses[production.left].extend(production.rules().filter(is_transparent));
        }
        let (nullable, rules) = (analysis::nullable(&cfg), IdVec::filled(None, grammar.rules.len()));
        let mut contents = Self { grammar, catalog, labels, nullable, rules };
        let groups = Groups::new(&uses);
        for (group, members) in groups.members.entries().filter(|(_, members)| is_transparent(&members[0])) {
            while contents.grow(members) && groups.recursive[group] {}
        }
        contents
    }

    /// Works out `members` from what is known of them so far, and says whether to do so again.
    fn grow(&mut self, members: &[RuleId]) -> bool {
        let mut changed = false;
        for &rule in members {
            let content = self.union(self.grammar.rules[rule].alternatives.iter().copied());
            let size =
                content.iter().flat_map(|content| content.fields.values()).map(|field| field.targets.len());
            if members.len() > MAX_GROUP || size.sum::<usize>() > MAX_TARGETS {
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

    fn symbol(&self, symbol: Symbol, label: Label) -> Option<Content> {
        let rule = match symbol {
            Symbol::Terminal(token) => return Some(Content::of(Target::Token(token), label, Count::ONE)),
            Symbol::Rule(rule) => rule,
        };
        let (target, count) = match self.grammar.rules[rule].node {
            NodePolicy::Always => (Target::Node(self.catalog.rule_kinds[rule]?), Count::ONE),
            NodePolicy::UnlessSingle => (Target::Collapsed(self.catalog.rule_kinds[rule]?), Count::ONE),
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
        let (fields, soles) = Default::default();
        Self { fields, soles, total: count, labelled_by_all: count, labelled_by_rest: count }
    }

    fn of(target: Target, label: Label, count: Count) -> Self {
        let field = Field { count, targets: [target].into() };
        Self {
            fields: [(Key::Unwritten(target, label), field)].into(),
            soles: [target].into(),
            ..Self::counted(count)
        }
    }

    fn unknown() -> Self {
        Self::of(Target::Unknown, Label::NONE, Count::NONE.or(Count::ONE).or(Count::SEVERAL))
    }

    /// The children that any one of `choices` leaves.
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
            content.soles.extend(other.soles);
            content.total = content.total.or(other.total);
            content.labelled_by_all = content.labelled_by_all.or(other.labelled_by_all);
            content.labelled_by_rest = content.labelled_by_rest.or(other.labelled_by_rest);
        }
        for (_, field) in content.fields.iter_mut().filter(|(key, _)| presence[key] < count) {
            field.count = field.count.or(Count::NONE);
        }
        Some(content)
    }

    fn append(&mut self, next: Self) {
        if !next.total.has(Count::NONE) {
            self.soles.clear();
        }
        if self.total.has(Count::NONE) {
            self.soles.extend(next.soles);
        }
        next.fields.into_iter().for_each(|(key, field)| self.merge(key, field, Count::plus));
        self.total = self.total.plus(next.total);
        self.labelled_by_all = self.labelled_by_all.plus(next.labelled_by_all);
        self.labelled_by_rest = self.labelled_by_rest.plus(next.labelled_by_rest);
    }

    fn label(&mut self, label: Label, reach: Reach) {
        let count = if reach == Reach::All { self.labelled_by_all } else { self.labelled_by_rest };
        let mut targets = BTreeSet::new();
        self.fields.retain(|key, field| {
            let keeps = reach == Reach::Rest && matches!(key, Key::Written(_));
            targets.extend(field.targets.iter().filter(|_| !keeps));
            keeps
        });
        self.labelled_by_rest = Count::NONE;
        if label == Label::PUNCTUATION {
            let kept = self.fields.values().fold(Count::NONE, |sum, field| sum.plus(field.count));
            self.labelled_by_all = kept;
        } else if !targets.is_empty() {
            self.merge(Key::Written(label), Field { count, targets }, Count::plus);
        }
    }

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

    pub(super) fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Each count of one set added to each of the other.
    fn plus(self, other: Self) -> Self {
        let sums =
            (0..3).filter(|shift| other.0 >> shift & 1 == 1).fold(0, |sums, shift| sums | self.0 << shift);
        Self(sums & 3 | if sums > 3 { Self::SEVERAL.0 } else { 0 })
    }
}
