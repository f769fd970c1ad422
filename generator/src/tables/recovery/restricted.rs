//! The exits of a grammar with tests on the next token.
//!
//! The shortest word of an item's symbols may fail a test, or end in a test that the next exit cannot pass. So
//! each exit has two *conditions*: the set of lookaheads that must be allowed before it, and the set that it
//! leaves. Recovery chains only exits whose conditions match.

use keller_runtime::recovery::Endings;

use super::{ACCEPT, Reduction, Runs};
use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::front::grammar::{Bnf, END, Grammar};
use crate::theory::cfg::analysis::Shortest;
use crate::theory::cfg::{Cfg, RuleId};
use crate::theory::lr::{Action, AllowedId, Automaton, Item, StateId, Suffixes};

/// What is allowed after a token that has been shifted.
const UNRESTRICTED: AllowedId = AllowedId(0);

struct Exit {
    reduction: Reduction,
    before: AllowedId,
    after: AllowedId,
    /// The rule of [`Suffixes::cfg`] whose shortest word the exit supplies, unless it supplies nothing.
    rule: Option<RuleId>,
    length: u32,
}

/// The table for `automaton`, whose items have these `suffixes`.
pub(super) fn endings(grammar: &Grammar, bnf: &Bnf, automaton: &Automaton, suffixes: &Suffixes) -> Endings {
    let finder = ExitFinder { grammar, bnf, automaton, suffixes, shortest: Shortest::new(&suffixes.cfg) };
    let by_state: Vec<Vec<Exit>> = automaton.states.ids().map(|state| finder.exits(state)).collect();
    let runs = Runs::new(
        &finder.shortest_derivations(by_state.iter().flatten().filter_map(|exit| exit.rule).collect()),
    );
    let (mut exit_starts, mut exits, mut conditions) = (vec![0], Vec::new(), Vec::new());
    for of_state in by_state {
        for Exit { reduction, before, after, rule, length } in of_state {
            let run = rule.map_or(super::EMPTY_RUN, |rule| runs.shortest_run(rule));
            exits.extend([reduction.rule, reduction.popped, run, length]);
            conditions.extend([before.0, after.0]);
        }
        exit_starts.push(exits.len() as u32);
    }
    Endings {
        exit_starts: exit_starts.into(),
        exits: exits.into(),
        conditions: conditions.into(),
        symbols: runs.symbols.into(),
    }
}

struct ExitFinder<'a> {
    grammar: &'a Grammar,
    bnf: &'a Bnf,
    automaton: &'a Automaton,
    suffixes: &'a Suffixes,
    shortest: Shortest,
}

impl ExitFinder<'_> {
    /// The exits of a state, without those for which another is as short and allows as much.
    fn exits(&self, id: StateId) -> Vec<Exit> {
        let (state, sets, mut all) = (&self.automaton.states[id], &self.suffixes.sets, Vec::new());
        let may_end = |set: AllowedId| self.grammar.forms(END).any(|form| sets[set].contains(form.index()));
        if let Ok(entry) = self.automaton.starts.binary_search(&id) {
            let sentences = self.suffixes.of_starts[entry].iter().filter(|&&(after, _)| may_end(after));
            all.extend(sentences.map(|&(_, rule)| self.exit(ACCEPT, UNRESTRICTED, UNRESTRICTED, Some(rule))));
        } else if state.actions.iter().any(|&(_, action)| action == Action::Accept) {
            all.extend(
                sets.ids().filter(|&set| may_end(set)).map(|set| self.exit(ACCEPT, set, UNRESTRICTED, None)),
            );
        }
        for &item in &state.kernel {
            let reduction =
                Reduction { rule: self.bnf.cfg.productions[item.production].left.0, popped: item.dot };
            let original = Item { production: self.bnf.original(self.grammar, item.production), ..item };
            let suffixes = self.suffixes.of_items.get(&original).into_iter().flatten();
            all.extend(suffixes.map(|it| self.exit(reduction, it.before, it.after, Some(it.rule))));
        }
        all.sort_stable_by_key(|exit| (exit.length, usize::MAX - sets[exit.after].count_ones(..)));
        let mut kept: Vec<Exit> = Vec::new();
        for exit in all {
            let replaces = |other: &Exit| {
                (other.reduction, other.before) == (exit.reduction, exit.before)
                    && sets[exit.after].is_subset(&sets[other.after])
            };
            if !kept.iter().any(replaces) {
                kept.push(exit);
            }
        }
        kept
    }

    fn exit(&self, reduction: Reduction, before: AllowedId, after: AllowedId, rule: Option<RuleId>) -> Exit {
        let length = rule.map_or(Some(0), |rule| self.shortest.length(rule)?.try_into().ok());
        Exit { reduction, before, after, rule, length: length.unwrap_or(u32::MAX) }
    }

    /// The productions by which the `pending` rules derive their shortest words, if those are not empty.
    fn shortest_derivations(&self, mut pending: Vec<RuleId>) -> Cfg {
        let all = &self.suffixes.cfg;
        let (mut productions, mut is_seen) = (IdVec::default(), IdVec::filled(false, all.rule_count));
        while let Some(rule) = pending.pop() {
            let is_needed =
                !std::mem::replace(&mut is_seen[rule], true) && self.shortest.length(rule) != Some(0);
            if let Some(id) = self.shortest.production(rule).filter(|_| is_needed) {
                let mut production = all.productions[id].clone();
                production.right.retain(|&symbol| self.shortest.length_of(&[symbol]) != Some(0));
                pending.extend(production.rules());
                productions.push(production);
            }
        }
        Cfg { productions, starts: Vec::new(), ..*all }
    }
}
