//! Decides which of several tokens that match the same string wins.
//!
//! Priority decides first. Then a literal beats a pattern, and then a token beats any token whose language
//! strictly contains its own. The inclusion test needs no further automaton: the language of `A` is a subset
//! of that of `B` exactly if every label of `Matches` that holds `A` also holds `B`. Of two tokens with one language,
//! a token with trailing context wins. The inclusion of context-free languages is undecidable, so a recursive
//! token counts as less specific than any other, and the earlier of two wins.

use std::cmp::Reverse;

use super::matches::Matches;
use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::front::grammar::{Grammar, ModeId, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::Label;

/// The order of preference among tokens.
pub(super) struct Preference<'a> {
    grammar: &'a Grammar,
    /// For each mode and token, the labels of `Matches` that hold the token, in ascending order.
    sets: IdVec<ModeId, IdVec<TerminalId, Vec<Label>>>,
}

/// Why one token wins over another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Priority,
    Literal,
    Subset,
    Context,
}

impl<'a> Preference<'a> {
    pub(super) fn new(grammar: &'a Grammar, matches: &Matches) -> Self {
        let sets_in = |mode| {
            let states = matches.reachable(&[matches.start(mode, true)]);
            let mut labels: Vec<Label> =
                states.iter().filter_map(|&state| matches.dfa.accept(state)).collect();
            labels.sort_stable();
            labels.dedup();
            let mut sets = IdVec::filled(Vec::new(), grammar.tokens.len());
            for label in labels {
                matches.set(label).iter().for_each(|&token| sets[token].push(label));
            }
            sets
        };
        Self { grammar, sets: grammar.modes.ids().map(sets_in).collect() }
    }

    /// A total order that agrees with [`reason`](Self::reason): the least token is the best.
    pub(super) fn key(&self, mode: ModeId, id: TerminalId) -> impl Ord + use<> {
        let token = &self.grammar.tokens[id];
        // A strict subset has fewer labels, so ordering by their number extends the inclusion order.
        let is_recursive = matches!(token.definition, TokenDefinition::Recursive(_));
        let breadth = if is_recursive { usize::MAX } else { self.sets[mode][id].len() };
        (Reverse(token.priority), token.literal.is_none(), breadth, token.trailing.is_empty(), id)
    }

    /// Why `best` wins over `other`, whose key is greater. `None` means that the two tokens tie.
    pub(super) fn reason(&self, mode: ModeId, best: TerminalId, other: TerminalId) -> Option<Reason> {
        let (winner, loser) = (&self.grammar.tokens[best], &self.grammar.tokens[other]);
        let (inner, outer) = (&self.sets[mode][best], &self.sets[mode][other]);
        if winner.priority != loser.priority {
            Some(Reason::Priority)
        } else if winner.literal.is_some() != loser.literal.is_some() {
            Some(Reason::Literal)
        } else if !winner.trailing.is_empty() && loser.trailing.is_empty() && inner == outer {
            Some(Reason::Context)
        } else {
            let is_strict_subset =
                inner.len() < outer.len() && inner.iter().all(|set| outer.binary_search(set).is_ok());
            is_strict_subset.then_some(Reason::Subset)
        }
    }

    /// Whether two tokens of `mode` match exactly the same strings.
    pub(super) fn are_equal(&self, mode: ModeId, a: TerminalId, b: TerminalId) -> bool {
        self.sets[mode][a] == self.sets[mode][b]
    }

    /// Whether `token` competes in some mode, and matches no string.
    pub(super) fn matches_nothing(&self, token: TerminalId) -> bool {
        self.grammar.tokens[token].modes.first().is_some_and(|&mode| self.sets[mode][token].is_empty())
    }

    /// For each mode and token, the token's index when the tokens are sorted by [`key`](Self::key).
    pub(super) fn ranks(&self) -> Vec<u16> {
        let count = self.grammar.tokens.len();
        let mut ranks = vec![0; self.sets.len() * count];
        for mode in self.sets.ids() {
            let mut order: Vec<TerminalId> = self.grammar.tokens.ids().collect();
            order.sort_stable_by_key(|&token| self.key(mode, token));
            for (rank, token) in order.into_iter().enumerate() {
                ranks[mode.index() * count + token.index()] = rank as u16;
            }
        }
        ranks
    }
}
