//! Sets of words of equal length, stored as decision diagrams (Bryant 1986) with an edge for each
//! letter.
//!
//! A set is a node, with an edge for each first letter to the set of the remaining suffixes. Nodes are
//! interned, so equal sets are the same node, and each diagram is a minimal acyclic automaton.
//! `{ab, cb}` is a node with the edges `a` and `c`, which both lead to the node of `{b}`. The cost of a
//! set depends on its structure, not on its number of words.

use rustc_hash::FxHashMap;

use crate::base::id::ids;
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::Interner;

ids! {
    /// A set of words of equal length, as a node of [`Diagrams`].
    pub struct WordSet;
}

impl WordSet {
    /// The empty set.
    pub const NOTHING: WordSet = WordSet(0);
    /// The set that holds only the empty word.
    pub const EMPTY_WORD: WordSet = WordSet(1);
}

/// A binary operation on sets of words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Union,
    Intersection,
    Difference,
    Concat,
}

/// The store of all the sets of one search. It also counts the steps of the search.
pub struct Diagrams<'a> {
    limits: &'a Limits,
    steps: usize,
    /// The edges of each node, sorted by letter and flattened: a letter, a node, a letter, a node.
    nodes: Interner,
    /// The memoised results of each [`Operation`].
    memo: [FxHashMap<(WordSet, WordSet), WordSet>; 4],
    /// The explicit stack of [`Diagrams::apply`], whose recursion is as deep as the words are long.
    calls: Vec<Call>,
    /// The result edges that the open calls have found so far, flattened like those of a node.
    edges: Vec<u32>,
}

/// An open call of an operation, part of the way through the edges of its two operands.
struct Call {
    sets: (WordSet, WordSet),
    /// How many numbers of each operand's flattened edges have been consumed.
    done: (usize, usize),
    /// The index in `Diagrams::edges` at which the result edges of this call start.
    first_edge: usize,
    /// The letter of the edge whose target an inner call is computing.
    letter: u32,
}

/// A node stays in memory for the whole search, so it counts as this many steps.
const STEPS_PER_NODE: usize = 4;

impl<'a> Diagrams<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        let mut nodes = Interner::default();
        // Neither the empty set nor the empty word has an edge. A lone number, which `edges` ignores,
        // makes the interner tell them apart.
        assert_eq!([nodes.intern(&[]), nodes.intern(&[0])], [WordSet::NOTHING.0, WordSet::EMPTY_WORD.0]);
        Self { limits, steps: 0, nodes, memo: Default::default(), calls: Vec::new(), edges: Vec::new() }
    }

    /// The set of the one-letter words for `letters`, which must be sorted.
    pub fn letters(&mut self, letters: impl IntoIterator<Item = TerminalId>) -> WordSet {
        let edges: Vec<u32> =
            letters.into_iter().flat_map(|letter| [letter.0, WordSet::EMPTY_WORD.0]).collect();
        WordSet(self.nodes.intern(&edges))
    }

    /// The first letters of the words of `set`, in order, each with the set of suffixes that follow it.
    pub fn edges(&self, set: WordSet) -> impl Iterator<Item = (TerminalId, WordSet)> + '_ {
        self.nodes.get(set.0).chunks_exact(2).map(|edge| (TerminalId(edge[0]), WordSet(edge[1])))
    }

    /// Counts work against [`Limit::SearchSteps`].
    pub fn spend(&mut self, steps: usize) -> Result<(), Exceeded> {
        self.steps += steps;
        self.limits.check(Limit::SearchSteps, self.steps)
    }

    /// Applies `operation` to two sets. Except for [`Operation::Concat`], the words of both sets must
    /// have the same length.
    pub fn apply(&mut self, operation: Operation, a: WordSet, b: WordSet) -> Result<WordSet, Exceeded> {
        self.calls.clear();
        self.edges.clear();
        let mut result = self.call(operation, (a, b));
        while let Some(call) = self.calls.last_mut() {
            if let Some(set) = result.take().filter(|&set| set != WordSet::NOTHING) {
                self.edges.push(call.letter);
                self.edges.push(set.0);
            }
            let left_edges = &self.nodes.get(call.sets.0.0)[call.done.0..];
            let right_edges = if operation == Operation::Concat {
                &[]
            } else {
                &self.nodes.get(call.sets.1.0)[call.done.1..]
            };
            // The two edge lists are merged by letter. An operand that lacks the letter contributes
            // node 0, the empty set. Concatenation walks only its first operand.
            let (letter, sets, consumed) = match (left_edges, right_edges) {
                ([a, x, ..], _) if operation == Operation::Concat => (*a, (*x, call.sets.1.0), (2, 0)),
                ([a, x, ..], [b, y, ..]) if a == b => (*a, (*x, *y), (2, 2)),
                ([a, x, ..], [b, ..]) if a < b => (*a, (*x, 0), (2, 0)),
                ([a, x, ..], []) => (*a, (*x, 0), (2, 0)),
                (_, [b, y, ..]) => (*b, (0, *y), (0, 2)),
                _ => {
                    let set = WordSet(self.nodes.intern(&self.edges[call.first_edge..]));
                    self.memo[operation as usize].insert(call.sets, set);
                    self.edges.truncate(call.first_edge);
                    self.calls.pop();
                    self.spend(STEPS_PER_NODE)?;
                    result = Some(set);
                    continue;
                }
            };
            (call.letter, call.done) = (letter, (call.done.0 + consumed.0, call.done.1 + consumed.1));
            result = self.call(operation, (WordSet(sets.0), WordSet(sets.1)));
        }
        Ok(result.expect("the outermost call has returned"))
    }

    /// The result, if it is trivial or memoised. Otherwise pushes a call that will compute the result.
    #[inline(always)]
    fn call(&mut self, operation: Operation, sets: (WordSet, WordSet)) -> Option<WordSet> {
        use Operation::*;
        self.steps += 1;
        let result = match (operation, sets) {
            (Union, (WordSet::NOTHING, set) | (set, WordSet::NOTHING))
            | (Difference, (set, WordSet::NOTHING)) => Some(set),
            (_, (WordSet::NOTHING, _) | (_, WordSet::NOTHING)) => Some(WordSet::NOTHING),
            (Concat, (WordSet::EMPTY_WORD, set) | (set, WordSet::EMPTY_WORD)) => Some(set),
            (Union | Intersection, (a, b)) if a.0 == b.0 => Some(a),
            (Difference, (a, b)) if a.0 == b.0 => Some(WordSet::NOTHING),
            _ => self.memo[operation as usize].get(&sets).copied(),
        };
        if result.is_none() {
            self.calls.push(Call { sets, done: (0, 0), first_edge: self.edges.len(), letter: 0 });
        }
        result
    }

    /// The words of `set`, in lexicographic order.
    pub fn words(&self, set: WordSet) -> impl Iterator<Item = Vec<TerminalId>> + '_ {
        let mut pending = if set == WordSet::NOTHING { Vec::new() } else { vec![(0, None, set)] };
        let mut word = Vec::new();
        std::iter::from_fn(move || {
            loop {
                let (length, letter, set) = pending.pop()?;
                word.truncate(length);
                word.extend(letter);
                if set == WordSet::EMPTY_WORD {
                    return Some(word.clone());
                }
                let first = pending.len();
                pending.extend(self.edges(set).map(|(letter, rest)| (word.len(), Some(letter), rest)));
                pending[first..].reverse();
            }
        })
    }

    /// Whether `set` holds `word`.
    pub fn contains(&self, set: WordSet, word: &[TerminalId]) -> bool {
        let step =
            |set, &letter: &TerminalId| self.edges(set).find(|edge| edge.0 == letter).map(|edge| edge.1);
        word.iter().try_fold(set, step) == Some(WordSet::EMPTY_WORD)
    }
}
