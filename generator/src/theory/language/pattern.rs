//! From an automaton to a pattern, by state elimination (Brzozowski and McCluskey, 1963).
//!
//! Moves read patterns. To remove a state with the loop `b`, each way in `a` and each way out `c`
//! become a move `a b* c`, as Arden's lemma allows. We always remove the state that adds the least
//! (Delgado and Morais, 2004), and simplify as we go.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::{automata, simplify};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::regular::{Dfa, Nfa, Regex, StateId};

/// How many symbols may be written along the way for each that the result may have.
const WORK_PER_SYMBOL: usize = 64;

/// A short pattern for the language of `nfa`: the shortest of those that come from `nfa`, from its
/// minimal automaton, and from that of its reversal. Any of them can be exponentially larger than
/// another. Stops at [`Limit::PatternSize`] or [`Limit::Nesting`].
pub fn shortest(nfa: &Nfa, limits: &Limits) -> Result<Regex, Exceeded> {
    let nfa = automata::trim(nfa);
    let mut modest = limits.clone();
    modest.set(Limit::DfaStates, limits.get(Limit::DfaStates).min(64 + 4 * nfa.state_count()));
    let minimal =
        |nfa: &Nfa| nfa.determinize(&modest).ok().as_ref().map(Dfa::minimize).as_ref().map(Dfa::to_nfa);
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

/// The pattern that comes from removing the states of `nfa` one by one.
pub fn eliminate(nfa: &Nfa, limits: &Limits) -> Result<Regex, Exceeded> {
    let (source, sink) = (StateId::new(nfa.state_count()), StateId::new(nfa.state_count() + 1));
    let mut graph = Graph { nodes: IdVec::filled(Node::default(), nfa.state_count() + 2), work: 0, limits };
    graph.add(source, simplify::EMPTY_WORD, nfa.starts()[0])?;
    for state in nfa.states() {
        for (letters, to) in nfa.moves(state) {
            graph.add(state, Regex::Class(letters.to_vec()), to)?;
        }
        for &to in nfa.empty_moves(state).iter().chain(nfa.accept(state).map(|_| &sink)) {
            graph.add(state, simplify::EMPTY_WORD, to)?;
        }
    }
    let mut queue: BinaryHeap<_> = nfa.states().map(|state| (Reverse(graph.cost(state)), state)).collect();
    while let Some((Reverse(cost), state)) = queue.pop() {
        if cost == graph.cost(state) {
            let neighbours = graph.remove(state)?.into_iter().filter(|&state| state < source);
            queue.extend(neighbours.map(|state| (Reverse(graph.cost(state)), state)));
        }
    }
    Ok(graph.nodes[source].out.remove(&sink).map_or(Regex::Union(Vec::new()), |(pattern, _)| pattern))
}

#[derive(Clone, Default)]
struct Node {
    /// The moves to other states, each with its size.
    out: BTreeMap<StateId, (Regex, usize)>,
    sources: BTreeSet<StateId>,
    own_loop: Option<(Regex, usize)>,
    size_in: usize,
    size_out: usize,
}

struct Graph<'a> {
    nodes: IdVec<StateId, Node>,
    work: usize,
    limits: &'a Limits,
}

impl Graph<'_> {
    /// How much removing a state adds, and how much it touches.
    fn cost(&self, state: StateId) -> (usize, usize) {
        let Node { out, sources, own_loop, size_in, size_out } = &self.nodes[state];
        let (ins, outs, size_loop) = (sources.len(), out.len(), own_loop.as_ref().map_or(0, |own| own.1));
        let touched = size_in + size_out + size_loop;
        ((size_in * outs + size_out * ins + size_loop * ins * outs).saturating_sub(touched), touched)
    }

    /// Removes a state, and returns its neighbours.
    fn remove(&mut self, state: StateId) -> Result<Vec<StateId>, Exceeded> {
        let Node { out, sources, own_loop, .. } = std::mem::take(&mut self.nodes[state]);
        let around = own_loop.map_or(simplify::EMPTY_WORD, |(pattern, _)| simplify::star(pattern));
        for (&to, &(_, size)) in &out {
            self.nodes[to].sources.remove(&state);
            self.nodes[to].size_in -= size;
        }
        for &from in &sources {
            let (entry, size) = self.nodes[from].out.remove(&state).expect("a source has a move");
            self.nodes[from].size_out -= size;
            let entry = simplify::concat(entry, around.clone());
            for (&to, (exit, _)) in &out {
                self.add(from, simplify::concat(entry.clone(), exit.clone()), to)?;
            }
        }
        Ok(sources.into_iter().chain(out.into_keys()).collect())
    }

    fn add(&mut self, from: StateId, pattern: Regex, to: StateId) -> Result<(), Exceeded> {
        let old =
            if from == to { self.nodes[from].own_loop.take() } else { self.nodes[from].out.remove(&to) };
        let (pattern, old_size) = match old {
            Some((old, size)) => (simplify::union(old, pattern), size),
            None => (pattern, 0),
        };
        let size = simplify::size(&pattern);
        self.work += 1 + size;
        self.limits.check(Limit::PatternSize, size.max(self.work / WORK_PER_SYMBOL))?;
        self.limits.check(Limit::Nesting, simplify::depth(&pattern))?;
        if from == to {
            self.nodes[from].own_loop = Some((pattern, size));
        } else {
            self.nodes[from].out.insert(to, (pattern, size));
            self.nodes[from].size_out = self.nodes[from].size_out + size - old_size;
            self.nodes[to].sources.insert(from);
            self.nodes[to].size_in = self.nodes[to].size_in + size - old_size;
        }
        Ok(())
    }
}
