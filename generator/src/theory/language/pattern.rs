//! Converts a finite automaton to a regular expression by state elimination (Brzozowski and McCluskey,
//! 1963).
//!
//! Transitions are labelled with expressions. To remove a state with the self-loop `b`, each pair of an
//! incoming transition `a` and an outgoing transition `c` becomes one transition `a b* c`, as Arden's
//! lemma allows. The order of removal determines the size of the result. We always remove the state
//! that adds the least (Delgado and Morais, 2004), and simplify each expression as it is built.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::{automata, simplify};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::regular::{Dfa, Nfa, Regex, StateId};

/// The intermediate expressions together may be this many times as large as the limit on the result.
const WORK_PER_SYMBOL: usize = 64;

/// A short expression for the language of `nfa`. Elimination is tried on `nfa`, on its minimal DFA, and
/// on the reversed minimal DFA of its reversal, since each result can be exponentially larger than
/// another. The smallest result wins. Stops at [`Limit::PatternSize`] or [`Limit::Nesting`].
pub fn shortest(nfa: &Nfa, limits: &Limits) -> Result<Regex, Exceeded> {
    let nfa = automata::trim(nfa);
    // A DFA that is much larger than the NFA is unlikely to win, so its construction gives up early.
    let mut tight_limits = limits.clone();
    tight_limits.set(Limit::DfaStates, limits.get(Limit::DfaStates).min(64 + 4 * nfa.state_count()));
    let minimal =
        |nfa: &Nfa| nfa.determinize(&tight_limits).ok().as_ref().map(Dfa::minimize).as_ref().map(Dfa::to_nfa);
    let others = [minimal(&nfa), minimal(&automata::reverse(&nfa)).as_ref().map(automata::reverse)];
    let mut best = eliminate(&nfa, limits);
    for other in others.iter().flatten() {
        if let Ok(pattern) = eliminate(&automata::trim(other), limits)
            && !best.as_ref().is_ok_and(|best| simplify::size(best) < simplify::size(&pattern))
        {
            best = Ok(pattern);
        }
    }
    best
}

/// The expression that results from eliminating every state of `nfa`.
pub fn eliminate(nfa: &Nfa, limits: &Limits) -> Result<Regex, Exceeded> {
    let (source, target) = (StateId::new(nfa.state_count()), StateId::new(nfa.state_count() + 1));
    let mut graph = Graph { nodes: IdVec::filled(Node::default(), nfa.state_count() + 2), work: 0, limits };
    graph.add(source, simplify::EMPTY_WORD, nfa.starts()[0])?;
    for state in nfa.states() {
        for (letters, to) in nfa.transitions(state) {
            graph.add(state, Regex::Class(letters.to_vec()), to)?;
        }
        for &to in nfa.epsilon_transitions(state).iter().chain(nfa.accept(state).map(|_| &target)) {
            graph.add(state, simplify::EMPTY_WORD, to)?;
        }
    }
    let mut queue: BinaryHeap<_> = nfa.states().map(|state| (Reverse(graph.cost(state)), state)).collect();
    while let Some((Reverse(cost), state)) = queue.pop() {
        // A state is queued again whenever its cost may have changed, so outdated entries are skipped.
        if cost == graph.cost(state) {
            let neighbours = graph.remove(state)?.into_iter().filter(|&state| state < source);
            queue.extend(neighbours.map(|state| (Reverse(graph.cost(state)), state)));
        }
    }
    Ok(graph.nodes[source].out.remove(&target).map_or(Regex::Union(Vec::new()), |(pattern, _)| pattern))
}

#[derive(Clone, Default)]
struct Node {
    /// The transitions to other states, each with the size of its expression.
    out: BTreeMap<StateId, (Regex, usize)>,
    /// The other states that have a transition to this state.
    sources: BTreeSet<StateId>,
    self_loop: Option<(Regex, usize)>,
    /// The total size of the incoming transitions, without the self-loop.
    size_in: usize,
    /// The total size of the outgoing transitions, without the self-loop.
    size_out: usize,
}

/// A generalised automaton, with at most one transition from any state to any other.
struct Graph<'a> {
    nodes: IdVec<StateId, Node>,
    work: usize,
    limits: &'a Limits,
}

impl Graph<'_> {
    /// How much the expressions grow if `state` is removed. The size of its own transitions breaks
    /// ties.
    fn cost(&self, state: StateId) -> (usize, usize) {
        let Node { out, sources, self_loop, size_in, size_out } = &self.nodes[state];
        let (ins, outs, size_loop) = (sources.len(), out.len(), self_loop.as_ref().map_or(0, |own| own.1));
        let touched = size_in + size_out + size_loop;
        ((size_in * outs + size_out * ins + size_loop * ins * outs).saturating_sub(touched), touched)
    }

    /// Removes a state, and returns its neighbours.
    fn remove(&mut self, state: StateId) -> Result<Vec<StateId>, Exceeded> {
        let Node { out, sources, self_loop, .. } = std::mem::take(&mut self.nodes[state]);
        let repeated = self_loop.map_or(simplify::EMPTY_WORD, |(pattern, _)| simplify::star(pattern));
        for (&to, &(_, size)) in &out {
            self.nodes[to].sources.remove(&state);
            self.nodes[to].size_in -= size;
        }
        for &from in &sources {
            let (entry, size) = self.nodes[from].out.remove(&state).expect("a source has a transition");
            self.nodes[from].size_out -= size;
            let entry = simplify::concat(entry, repeated.clone());
            for (&to, (exit, _)) in &out {
                self.add(from, simplify::concat(entry.clone(), exit.clone()), to)?;
            }
        }
        Ok(sources.into_iter().chain(out.into_keys()).collect())
    }

    /// Adds a transition, as a union with the existing transition between the two states.
    fn add(&mut self, from: StateId, pattern: Regex, to: StateId) -> Result<(), Exceeded> {
        let old =
            if from == to { self.nodes[from].self_loop.take() } else { self.nodes[from].out.remove(&to) };
        let (pattern, old_size) = match old {
            Some((old, size)) => (simplify::union(old, pattern), size),
            None => (pattern, 0),
        };
        let size = simplify::size(&pattern);
        self.work += 1 + size;
        self.limits.check(Limit::PatternSize, size.max(self.work / WORK_PER_SYMBOL))?;
        self.limits.check(Limit::Nesting, simplify::depth(&pattern))?;
        if from == to {
            self.nodes[from].self_loop = Some((pattern, size));
        } else {
            self.nodes[from].out.insert(to, (pattern, size));
            self.nodes[from].size_out = self.nodes[from].size_out + size - old_size;
            self.nodes[to].sources.insert(from);
            self.nodes[to].size_in = self.nodes[to].size_in + size - old_size;
        }
        Ok(())
    }
}
