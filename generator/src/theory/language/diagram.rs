//! Sets of words of one length, as shared minimal acyclic automata: Bryant's decision diagrams
//! (1986) with an edge for each letter.
//!
//! Equal sets are one node. `{ab, cb}` is a node with the edges `a` and `c`, both to the node of
//! `{b}`. So a set costs as much as its structure, however many words it has.

use rustc_hash::FxHashMap;

use crate::base::id::ids;
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::Interner;

ids! {
    /// A set of words of one length.
    pub struct Set;
}

impl Set {
    pub const NOTHING: Set = Set(0);
    pub const EMPTY_WORD: Set = Set(1);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Union,
    Intersection,
    Difference,
    Concat,
}

/// All the sets of one search, and the steps that it has taken.
pub struct Diagrams<'a> {
    limits: &'a Limits,
    steps: usize,
    /// Each node's edges, sorted: a letter, a node, a letter, a node.
    nodes: Interner,
    known: [FxHashMap<(Set, Set), Set>; 4],
    calls: Vec<Call>,
    edges: Vec<u32>,
}

/// An operation that is part of the way through the edges of its two sets.
struct Call {
    sets: (Set, Set),
    done: (usize, usize),
    /// Where its own edges start.
    first_edge: usize,
    /// The letter of the edge that waits for a result.
    letter: u32,
}

/// A node costs memory for good, so it weighs as several steps.
const STEPS_PER_NODE: usize = 4;

impl<'a> Diagrams<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        let mut nodes = Interner::default();
        // The empty word has no edge either; half an edge keeps it apart from the empty set.
        assert_eq!([nodes.intern(&[]), nodes.intern(&[0])], [Set::NOTHING.0, Set::EMPTY_WORD.0]);
        Self { limits, steps: 0, nodes, known: Default::default(), calls: Vec::new(), edges: Vec::new() }
    }

    /// The words of one letter out of `letters`, which are sorted.
    pub fn letters(&mut self, letters: impl IntoIterator<Item = TerminalId>) -> Set {
        let edges: Vec<u32> = letters.into_iter().flat_map(|letter| [letter.0, Set::EMPTY_WORD.0]).collect();
        Set(self.nodes.intern(&edges))
    }

    /// The first letters of a set, in order, each with the set of what follows it.
    pub fn edges(&self, set: Set) -> impl Iterator<Item = (TerminalId, Set)> + '_ {
        self.nodes.get(set.0).chunks_exact(2).map(|edge| (TerminalId(edge[0]), Set(edge[1])))
    }

    /// Counts work against [`Limit::SearchSteps`].
    pub fn spend(&mut self, steps: usize) -> Result<(), Exceeded> {
        self.steps += steps;
        self.limits.check(Limit::SearchSteps, self.steps)
    }

    /// Except for [`Operation::Concat`], the words of both sets must have one length.
    pub fn apply(&mut self, operation: Operation, a: Set, b: Set) -> Result<Set, Exceeded> {
        self.calls.clear();
        self.edges.clear();
        let mut result = self.call(operation, (a, b));
        while let Some(call) = self.calls.last_mut() {
            if let Some(set) = result.take().filter(|&set| set != Set::NOTHING) {
                self.edges.push(call.letter);
                self.edges.push(set.0);
            }
            let ours = &self.nodes.get(call.sets.0.0)[call.done.0..];
            let theirs = if operation == Operation::Concat {
                &[]
            } else {
                &self.nodes.get(call.sets.1.0)[call.done.1..]
            };
            let (letter, sets, widths) = match (ours, theirs) {
                ([a, x, ..], _) if operation == Operation::Concat => (*a, (*x, call.sets.1.0), (2, 0)),
                ([a, x, ..], [b, y, ..]) if a == b => (*a, (*x, *y), (2, 2)),
                ([a, x, ..], [b, ..]) if a < b => (*a, (*x, 0), (2, 0)),
                ([a, x, ..], []) => (*a, (*x, 0), (2, 0)),
                (_, [b, y, ..]) => (*b, (0, *y), (0, 2)),
                _ => {
                    let set = Set(self.nodes.intern(&self.edges[call.first_edge..]));
                    self.known[operation as usize].insert(call.sets, set);
                    self.edges.truncate(call.first_edge);
                    self.calls.pop();
                    self.spend(STEPS_PER_NODE)?;
                    result = Some(set);
                    continue;
                }
            };
            (call.letter, call.done) = (letter, (call.done.0 + widths.0, call.done.1 + widths.1));
            result = self.call(operation, (Set(sets.0), Set(sets.1)));
        }
        Ok(result.expect("the outermost call has returned"))
    }

    /// The result if it is plain or known. Otherwise a call is opened for it.
    #[inline(always)]
    fn call(&mut self, operation: Operation, sets: (Set, Set)) -> Option<Set> {
        use Operation::*;
        self.steps += 1;
        let result = match (operation, sets) {
            (Union, (Set::NOTHING, set) | (set, Set::NOTHING)) | (Difference, (set, Set::NOTHING)) => {
                Some(set)
            }
            (_, (Set::NOTHING, _) | (_, Set::NOTHING)) => Some(Set::NOTHING),
            (Concat, (Set::EMPTY_WORD, set) | (set, Set::EMPTY_WORD)) => Some(set),
            (Union | Intersection, (a, b)) if a.0 == b.0 => Some(a),
            (Difference, (a, b)) if a.0 == b.0 => Some(Set::NOTHING),
            _ => self.known[operation as usize].get(&sets).copied(),
        };
        if result.is_none() {
            self.calls.push(Call { sets, done: (0, 0), first_edge: self.edges.len(), letter: 0 });
        }
        result
    }

    /// The words of a set, in the order of their letters.
    pub fn words(&self, set: Set) -> impl Iterator<Item = Vec<TerminalId>> + '_ {
        let mut pending = if set == Set::NOTHING { Vec::new() } else { vec![(0, None, set)] };
        let mut word = Vec::new();
        std::iter::from_fn(move || {
            loop {
                let (length, letter, set) = pending.pop()?;
                word.truncate(length);
                word.extend(letter);
                if set == Set::EMPTY_WORD {
                    return Some(word.clone());
                }
                let first = pending.len();
                pending.extend(self.edges(set).map(|(letter, rest)| (word.len(), Some(letter), rest)));
                pending[first..].reverse();
            }
        })
    }

    /// Whether a set holds `word`.
    pub fn contains(&self, set: Set, word: &[TerminalId]) -> bool {
        let step =
            |set, &letter: &TerminalId| self.edges(set).find(|edge| edge.0 == letter).map(|edge| edge.1);
        word.iter().try_fold(set, step) == Some(Set::EMPTY_WORD)
    }
}
