//! Warns of contextual tokens that tie only because the GLR parser follows several parses at once.
//!
//! The lexer reports a tie within one parser state. After a conflict, though, a token competes if *any*
//! of the parses can accept it, and the parse whose token loses the tie dies in silence. This lint runs
//! the parses side by side from each conflict, breadth first and for a bounded number of steps. So each
//! warning comes with tokens that lead to the tie, but a tie that lies far from any conflict can be missed.
//! The same search finds the literals of [`splits`].

use std::collections::VecDeque;

use keller_runtime::gap::Gap;
use rustc_hash::FxHashSet;

use super::splits::{self, Split};
use super::texts::{self, Text};
use crate::analysis::conflict::sentence;
use crate::analysis::{Automata, LrAutomaton};
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::id::{Id, IdVec};
use crate::base::sort::{Sort, sorted_set};
use crate::front::grammar::{Bnf, Grammar, Token};
use crate::theory::cfg::analysis::Shortest;
use crate::theory::cfg::{Cfg, Symbol, TerminalId};
use crate::theory::lr::{Action, Automaton, StateId};
use crate::theory::regular::Regex;

/// The budget of the search, in states that are copied.
const MAX_STEPS: usize = 200_000;
/// At most this many pairs of tokens are watched.
const MAX_PAIRS: usize = 1_000;
/// A longer way to the tie is not shown.
const MAX_SHOWN_TOKENS: usize = 40;

type Stack = Vec<StateId>;

pub(super) fn check(
    grammar: &Grammar,
    automata: &Automata,
    lr: &LrAutomaton,
    diagnostics: &mut Vec<Diagnostic>,
) {
    if lr.conflicts == 0 || automata.contexts.len() < 2 {
        return;
    }
    let (mut pairs, mut splits) =
        (possible_ties(grammar, automata), splits::possible_splits(grammar, automata));
    if pairs.is_empty() && splits.is_empty() {
        return;
    }
    let mut parser = Parser { automaton: &lr.automaton, cfg: &automata.bnf.cfg, steps: 0 };
    let (mut queue, mut seen) = (parser.after_conflicts(), FxHashSet::default());
    let mut seen_contexts = FxHashSet::default();
    while let Some((read, stacks)) = queue.pop_front().filter(|_| parser.steps < MAX_STEPS) {
        if stacks.len() < 2 || !seen.insert(stacks.clone()) {
            continue;
        }
        let tops = || stacks.iter().map(|stack| stack[stack.len() - 1]);
        let contexts = sorted_set(tops().map(|top| lr.contexts[top].index()));
        if contexts.len() > 1 && seen_contexts.insert(contexts.clone()) {
            let competes =
                |token: &TerminalId| contexts.iter().any(|&it| automata.contexts[it].contains(token.index()));
            // A pair that competes is examined once: whether it ties does not depend on the place.
            pairs.retain(|pair| {
                let meets = pair.iter().all(competes);
                let text = meets.then(|| tie(grammar, pair.map(|id| &grammar.tokens[id]))).flatten();
                diagnostics.extend(text.map(|text| warning(grammar, &automata.bnf, *pair, &read, &text)));
                !meets
            });
        }
        splits.retain(|&split| {
            let competes = |stack: &Stack| {
                automata.contexts[lr.contexts[stack[stack.len() - 1]].index()].contains(split.whole.index())
            };
            let is_lost = stacks.iter().any(competes)
                && parser.reads_pieces(
                    grammar,
                    stacks.iter().filter(|stack| !competes(stack)).cloned().collect(),
                    split,
                );
            diagnostics.extend(
                is_lost.then(|| splits::warning(grammar, split, &place(grammar, &automata.bnf, &read))),
            );
            !is_lost
        });
        let actions = tops().flat_map(|top| &lr.automaton.states[top].actions);
        for terminal in sorted_set(actions.map(|&(terminal, _)| terminal)) {
            let next = parser.shift(stacks.clone(), terminal);
            queue.push_back(([&read[..], &[Symbol::Terminal(terminal)]].concat(), next));
        }
    }
}

/// The pairs of contextual tokens between which neither priority nor being a literal decides.
fn possible_ties(grammar: &Grammar, automata: &Automata) -> Vec<[TerminalId; 2]> {
    let contextual = sorted_set(automata.contexts.iter().flat_map(|context| context.ones()));
    let tokens: Vec<TerminalId> = contextual.into_iter().map(TerminalId::new).collect();
    let pairs =
        tokens.iter().enumerate().flat_map(|(index, &a)| tokens[index + 1..].iter().map(move |&b| [a, b]));
    let can_tie = |pair: &[TerminalId; 2]| {
        let (a, b) = (&grammar.tokens[pair[0]], &grammar.tokens[pair[1]]);
        let are_alike = match (&a.literal, &b.literal) {
            (Some(a), Some(b)) => a.eq_ignore_ascii_case(b),
            (a, b) => a.is_none() && b.is_none(),
        };
        are_alike && a.priority == b.priority && a.modes.iter().any(|mode| b.modes.contains(mode))
    };
    pairs.filter(can_tie).take(MAX_PAIRS).collect()
}

/// A shortest text that both tokens match, unless one token is more specific than the other.
fn tie(grammar: &Grammar, [a, b]: [&Token; 2]) -> Option<Text> {
    let (a, b) = (texts::competing_pattern(a)?, texts::competing_pattern(b)?);
    let common = texts::automaton(grammar, &texts::both(a.clone(), b.clone()))?;
    let text = texts::shortest_from(&common, common.start())?;
    let is_subset = |inner: &Regex, outer: &Regex| {
        let rest = Regex::Difference(Box::new(inner.clone()), Box::new(outer.clone()));
        Some(texts::automaton(grammar, &rest)?.shortest_word().is_none())
    };
    (is_subset(&a, &b)? == is_subset(&b, &a)?).then_some(text)
}

/// A GLR parser that keeps each stack whole, which is simple and good enough for a few tokens.
struct Parser<'a> {
    automaton: &'a Automaton,
    cfg: &'a Cfg,
    steps: usize,
}

impl Parser<'_> {
    /// For each conflict, the symbols on a shortest way to it and its token, and the stacks after them.
    fn after_conflicts(&mut self) -> VecDeque<(Vec<Symbol>, Vec<Stack>)> {
        let automaton = self.automaton;
        // States are numbered breadth first, so the first transition into a state is on a shortest way.
        let mut parents: IdVec<StateId, Option<(StateId, Symbol)>> =
            IdVec::filled(None, automaton.states.len());
        for (id, state) in automaton.states.entries() {
            for (symbol, target) in state.transitions().filter(|&(_, target)| id < target) {
                parents[target].get_or_insert((id, symbol));
            }
        }
        let mut queue = VecDeque::new();
        for conflict in &automaton.conflicts {
            for &state in conflict.states.iter().filter(|_| self.steps < MAX_STEPS / 2).collect::<Vec<_>>() {
                let way: Vec<_> =
                    std::iter::successors(parents[state], |&(parent, _)| parents[parent]).collect();
                let stack = way.iter().rev().map(|step| step.0).chain([state]).collect();
                let read = way.iter().rev().map(|step| step.1).chain([Symbol::Terminal(conflict.terminal)]);
                queue.push_back((read.collect(), self.shift(vec![stack], conflict.terminal)));
            }
        }
        queue
    }

    /// Whether one of `stacks` could read the text of a literal as its two pieces.
    fn reads_pieces(&mut self, grammar: &Grammar, stacks: Vec<Stack>, Split { pieces, .. }: Split) -> bool {
        let stacks = self.shift(stacks, pieces[0]);
        !self.shift(stacks, grammar.lookahead(pieces[1], Gap::ADJACENT)).is_empty()
    }

    /// Makes every possible reduction on `terminal`, and returns the stacks that then shift it, sorted.
    fn shift(&mut self, mut pending: Vec<Stack>, terminal: TerminalId) -> Vec<Stack> {
        let (states, mut shifted, mut seen) = (&self.automaton.states, Vec::new(), FxHashSet::default());
        while let Some(stack) = pending.pop().filter(|_| self.steps < MAX_STEPS) {
            for action in states[stack[stack.len() - 1]].actions_on(terminal) {
                self.steps += stack.len();
                match action {
                    Action::Shift(target) => shifted.push([&stack[..], &[target]].concat()),
                    Action::Reduce(id) => {
                        let production = &self.cfg.productions[id];
                        let base = &stack[..stack.len().saturating_sub(production.right.len())];
                        let goto = base.last().and_then(|&top| states[top].goto(production.left));
                        pending.extend(
                            goto.map(|goto| [base, &[goto]].concat()).filter(|it| seen.insert(it.clone())),
                        );
                    }
                    Action::Accept | Action::Reject => {}
                }
            }
        }
        shifted.sort_stable();
        shifted.dedup();
        shifted
    }
}

fn warning(grammar: &Grammar, bnf: &Bnf, pair: [TerminalId; 2], read: &[Symbol], text: &Text) -> Diagnostic {
    let ([first, second], text) = (pair.map(|id| &grammar.tokens[id]), texts::quoted(grammar, text));
    let place = place(grammar, bnf, read);
    let message = format!("the tokens `{}` and `{}` tie on {text} {place}", first.spelling, second.spelling);
    Diagnostic::warning(Lint::TokenOverlap, message)
        .label(second.span, "one parse expects this")
        .label(first.span, "and another, at the same time, expects this")
        .note("the same token always wins, and the parse that expects the other is dropped")
        .help("put `#[priority(1)]` on the one that should win, or use one token in both places")
}

/// Names the place after the symbols `read` by an example.
fn place(grammar: &Grammar, bnf: &Bnf, read: &[Symbol]) -> String {
    let original = |&symbol: &Symbol| match symbol {
        Symbol::Rule(rule) => Symbol::Rule(bnf.original_rule(grammar, rule)),
        terminal => terminal,
    };
    let (cfg, read) = (&bnf.cfg, &Vec::from_iter(read.iter().map(original)));
    match Shortest::new(cfg).word(cfg, read, MAX_SHOWN_TOKENS) {
        Some(word) => format!("after `{}`", sentence(grammar, &word)),
        None => "after a conflict".to_owned(),
    }
}
