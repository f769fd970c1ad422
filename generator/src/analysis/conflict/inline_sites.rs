//! Finds the uses of helper rules that one round of `inline_helpers` should inline.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::Attempt;
use super::left_corners::LeftCorners;
use crate::base::id::IdVec;
use crate::base::sort::{Sort, sorted_groups, sorted_set};
use crate::front::grammar::{Grammar, HelperKind, RuleKind};
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId, first};
use crate::theory::lr::{Action, Conflict, Item, StateId};

/// A use of a helper rule that should be inlined.
pub(super) struct Site {
    /// The position of the helper rule in its production.
    pub position: usize,
    /// The lookaheads of the conflicts that inlining in this production should remove.
    pub lookaheads: BTreeSet<TerminalId>,
}

/// The sites of one round. A production has at most one.
pub(super) type Sites = BTreeMap<ProductionId, Site>;

/// Whether `rule` is a helper rule that can be inlined. The helper rule of a list cannot, since it is
/// recursive.
pub(super) fn is_option_or_group(grammar: &Grammar, rule: RuleId) -> bool {
    matches!(grammar.rules[rule].kind, RuleKind::Helper(HelperKind::Optional | HelperKind::Group))
}

/// Each reduction that takes part in a conflict, as its state, its lookahead and its production.
pub(super) fn conflicting_reductions(
    attempt: &Attempt,
) -> impl Iterator<Item = (StateId, TerminalId, ProductionId)> {
    let automaton = &attempt.automaton;
    let cells =
        automaton.conflicts.iter().flat_map(|c| c.states.iter().map(move |&state| (state, c.terminal)));
    cells.flat_map(|(state, terminal)| {
        automaton.states[state].actions_on(terminal).filter_map(move |action| match action {
            Action::Reduce(production) => Some((state, terminal, production)),
            _ => None,
        })
    })
}

/// Finds the uses of helper rules that the conflicts of `attempt` may be due to. If `may_wait`, a
/// use is left out while another production in the same state has yet to reach the same helper rule.
pub(super) fn find_sites(grammar: &Grammar, attempt: &Attempt, may_wait: bool) -> Sites {
    let (cfg, states) = (&attempt.bnf.cfg, &attempt.automaton.states);
    let by_reduction = sorted_groups(
        conflicting_reductions(attempt).map(|(state, terminal, production)| ((state, production), terminal)),
    );
    let (predecessors, corners) = (attempt.automaton.predecessors(), LeftCorners::new(cfg));
    let mut sites = Sites::new();
    let mut add = |production, position, terminal| {
        let production = attempt.bnf.original(grammar, production);
        let site = sites.entry(production).or_insert(Site { position, lookaheads: BTreeSet::new() });
        site.position = site.position.min(position);
        site.lookaheads.insert(terminal);
    };
    let mut uses = Vec::new();
    for ((state, id), terminals) in by_reduction {
        if corners.is_exhausted() {
            break;
        }
        let production = &cfg.productions[id];
        // The conflict is about reducing a helper rule. The kernel items of the states that the
        // reduction leads to are the uses of that rule, and a use matters if the conflict's lookahead
        // can follow it.
        let helper = attempt.bnf.rule_of(grammar, id);
        if is_option_or_group(grammar, helper) {
            let bases = states_back(state, production.right.len(), &predecessors);
            let gotos = sorted_set(bases.iter().filter_map(|&base| states[base].goto(production.left)));
            let mut parents: Vec<_> = gotos.iter().flat_map(|&goto| &states[goto].kernel).collect();
            parents.sort_stable();
            parents.dedup();
            for parent in parents.into_iter().take_while(|_| !corners.is_exhausted()) {
                let rest = &cfg.productions[parent.production].right[parent.dot as usize..];
                for &terminal in terminals
                    .iter()
                    .filter(|&&terminal| corners.allows_lookahead(rest, grammar.token_id(terminal)))
                {
                    uses.push((state, HelperUse { helper, parent: *parent, terminal }));
                }
            }
        }
        // The conflict is a shift/reduce conflict that precedence could resolve, if the production had
        // the level of the operator that a helper rule hides.
        if let Some(position) = hidden_operator_position(grammar, &production.right) {
            let is_shifted = |t| matches!(states[state].actions_on(t).next(), Some(Action::Shift(_)));
            for &terminal in
                terminals.iter().filter(|&&t| grammar.token_of(t).level.is_some() && is_shifted(t))
            {
                add(id, position, terminal);
            }
        }
    }
    for (_, uses) in sorted_groups(uses.into_iter()) {
        let waiting = if may_wait { waiting_helpers(cfg, &corners, &uses) } else { BTreeSet::new() };
        for HelperUse { parent, terminal, .. } in uses.iter().filter(|it| !waiting.contains(&it.helper)) {
            add(parent.production, parent.dot as usize - 1, *terminal);
        }
    }
    sites
}

/// A use of a helper rule whose reduction is in a conflict.
struct HelperUse {
    helper: RuleId,
    /// The item that has the helper rule before its dot.
    parent: Item,
    terminal: TerminalId,
}

/// The helper rules of `uses`, all in one state, that another of the uses has directly ahead of it, with
/// only nullable symbols between. If that holds of them all, none waits, or none would ever be inlined.
fn waiting_helpers(cfg: &Cfg, corners: &LeftCorners, uses: &[HelperUse]) -> BTreeSet<RuleId> {
    let mut ahead = BTreeSet::new();
    for (helper, parent) in sorted_set(uses.iter().map(|it| (it.helper, it.parent))) {
        let rest = &cfg.productions[parent.production].right[parent.dot as usize..];
        ahead.extend(first::leading(rest, &corners.nullable).iter().filter_map(|&symbol| match symbol {
            Symbol::Rule(rule) if rule != helper => Some(rule),
            _ => None,
        }));
    }
    if uses.iter().all(|it| ahead.contains(&it.helper)) { BTreeSet::new() } else { ahead }
}

/// Whether `attempt` has a conflict that no further inlining of helper rules can remove: two actions that
/// would both stay, or two equal productions, which are an ambiguity.
pub(super) fn has_lasting_conflict(grammar: &Grammar, attempt: &Attempt) -> bool {
    let (productions, automaton) = (&attempt.bnf.cfg.productions, &attempt.automaton);
    let would_stay = |action: &Action| {
        !matches!(*action, Action::Reduce(id) if is_option_or_group(grammar, attempt.bnf.rule_of(grammar, id))
            || hidden_operator_position(grammar, &productions[id].right).is_some())
    };
    let is_lasting = |conflict: &Conflict| {
        let mut states = conflict.states.iter().map(|&state| &automaton.states[state]);
        states.any(|state| state.actions_on(conflict.terminal).filter(would_stay).count() > 1)
    };
    let mut seen = FxHashSet::default();
    automaton.conflicts.iter().any(is_lasting)
        // Tests on the next token can tell equal productions apart.
        || grammar.tests().next().is_none() && !productions.iter().all(|production| seen.insert(production))
}

/// The states from which `distance` transitions lead to `state`.
fn states_back(state: StateId, distance: usize, predecessors: &IdVec<StateId, Vec<StateId>>) -> Vec<StateId> {
    (0..distance).fold(vec![state], |states, _| {
        let mut earlier: Vec<StateId> =
            states.iter().flat_map(|&state| &predecessors[state]).copied().collect();
        earlier.sort_ids();
        earlier.dedup();
        earlier
    })
}

/// A production takes its precedence from its last token. This finds a helper rule after that token
/// which contains a precedence of its own, such as the group in `E ("+" | "-") E`.
pub(super) fn hidden_operator_position(grammar: &Grammar, right: &[Symbol]) -> Option<usize> {
    let tail = right.iter().enumerate().rev().map_while(|(position, &symbol)| match symbol {
        Symbol::Rule(rule) => Some((position, rule)),
        Symbol::Terminal(_) => None,
    });
    tail.into_iter().find(|&(_, rule)| contains_precedence(grammar, rule)).map(|(position, _)| position)
}

/// Whether inlining `helper`, and what can be inlined within it, would expose a token or an alternative
/// that has a precedence level.
pub(super) fn contains_precedence(grammar: &Grammar, helper: RuleId) -> bool {
    let (mut pending, mut seen) = (vec![helper], FxHashSet::default());
    while let Some(rule) = pending.pop() {
        let can_be_inlined = is_option_or_group(grammar, rule) || grammar.rules[rule].inline;
        if !can_be_inlined || !seen.insert(rule) {
            continue;
        }
        for alternative in grammar.rules[rule].alternatives.iter().map(|&id| &grammar.alternatives[id]) {
            if alternative.level.is_some() {
                return true;
            }
            for part in &alternative.parts {
                match part.symbol {
                    Symbol::Terminal(terminal) if grammar.tokens[terminal].level.is_some() => return true,
                    Symbol::Terminal(_) => {}
                    Symbol::Rule(inner) => pending.push(inner),
                }
            }
        }
    }
    false
}
