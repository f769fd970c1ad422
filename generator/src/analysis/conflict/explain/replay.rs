//! Runs the two derivations of a counterexample on the automaton.
//!
//! The search works on the grammar's productions. It ignores the actions that precedence has removed, and
//! the tests on the next token. This check makes sure that a report never shows a tree that the parser
//! could not build. Where tests ask about gaps, it also finds gaps that suit both derivations.

use super::counterexample::{Derivation, Event};
use super::space::SearchSpace;
use crate::front::grammar::END;
use crate::theory::cfg::TerminalId;
use crate::theory::lr::{Action, StateId};

/// The parser partway through a derivation.
#[derive(Clone, PartialEq, Eq)]
struct Progress {
    stack: Vec<StateId>,
    /// The number of events that have happened.
    events: usize,
}

/// Lookaheads for the tokens that both derivations share, with which the automaton accepts both. Those are
/// the first `shared` tokens, where the end of the input counts as one.
pub(super) fn lookaheads(
    space: &SearchSpace,
    entry: usize,
    derivations: [&Derivation; 2],
    shared: usize,
) -> Option<Vec<TerminalId>> {
    let sentences = derivations.map(|derivation| [derivation.sentence(), vec![END]].concat());
    let start = Progress { stack: vec![space.automaton.starts[entry]], events: 0 };
    let mut ways = vec![([start.clone(), start], Vec::new())];
    for &token in &sentences[0][..shared] {
        for (both, chosen) in std::mem::take(&mut ways) {
            for form in space.grammar.forms(token) {
                if let [Some(first), Some(second)] =
                    [0, 1].map(|side| both[side].read(space, derivations[side], form))
                    && ways.iter().all(|(known, _)| known[0] != first || known[1] != second)
                {
                    ways.push(([first, second], [&chosen[..], &[form]].concat()));
                }
            }
        }
    }
    let can_finish = |both: &[Progress; 2]| {
        (0..2).all(|side| both[side].can_read(space, derivations[side], &sentences[side][shared..]))
    };
    ways.into_iter().find(|(both, _)| can_finish(both)).map(|(_, chosen)| chosen)
}

impl Progress {
    /// Whether the derivation can go on through `tokens`, with any gaps.
    fn can_read(&self, space: &SearchSpace, derivation: &Derivation, tokens: &[TerminalId]) -> bool {
        let mut ways = vec![self.clone()];
        for &token in tokens {
            for way in std::mem::take(&mut ways) {
                for next in space.grammar.forms(token).filter_map(|form| way.read(space, derivation, form)) {
                    if !ways.contains(&next) {
                        ways.push(next);
                    }
                }
            }
        }
        !ways.is_empty()
    }

    /// Makes the derivation's next reductions and its next shift, if the automaton has them on `lookahead`.
    fn read(&self, space: &SearchSpace, derivation: &Derivation, lookahead: TerminalId) -> Option<Self> {
        let (states, Self { mut stack, mut events }) = (&space.automaton.states, self.clone());
        loop {
            let mut actions = states[stack[stack.len() - 1]].actions_on(lookahead);
            events += 1;
            let Some(&Event::Reduce(wanted)) = derivation.events.get(events - 1) else {
                match actions.next()? {
                    Action::Shift(target) => stack.push(target),
                    Action::Accept => {}
                    Action::Reduce(_) | Action::Reject => return None,
                }
                return Some(Self { stack, events });
            };
            let production = actions.find_map(|action| match action {
                Action::Reduce(id) if space.original(id) == wanted => Some(&space.cfg.productions[id]),
                _ => None,
            })?;
            stack.truncate(stack.len() - production.right.len());
            stack.push(states[stack[stack.len() - 1]].goto(production.left)?);
        }
    }
}
