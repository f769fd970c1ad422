//! From a pushdown automaton to a grammar: the triple construction (Hopcroft and Ullman, 1979).
//!
//! The rule `[p X q]` derives what the automaton reads from state `p` until it has popped `X` and is
//! in `q`. The move `p "a" X -> r Y Z` gives `[p X q] = "a" [r Y s] [s Z q]` for all `s` and `q`.
//!
//! We depart from the book in three ways.
//! - Only useful triples are made: the states in which each symbol can be popped are found first.
//! - A triple may pop a string, so a long push costs no more than several short ones.
//! - Acceptance by state is one more way out, `[p X accept]`, open only in the first final state
//!   after the last letter. So a deterministic automaton has one accepting run for each word, and
//!   its grammar is LR(1): the parser's stack mirrors the automaton's, and the only choice, whether
//!   to accept here, is made by the end of the input (Knuth, 1965).

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Acceptance, MoveId, Pda, StackSymbol, StateId};
use crate::base::id::{IdVec, ids};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Cfg, Production, ProductionId, RuleId, Symbol};

/// A grammar with the language of a [`Pda`]. Its leftmost derivations are the accepting runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TripleGrammar {
    /// The grammar, with one start rule and no other useless rule.
    pub cfg: Cfg,
    /// What each rule but the start rule stands for.
    pub rules: IdVec<RuleId, Option<Triple>>,
    /// For each production, the move that it makes first, if it makes one.
    pub moves: IdVec<ProductionId, Option<MoveId>>,
}

/// What a rule of a [`TripleGrammar`] stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Triple {
    /// The state at first.
    pub from: StateId,
    /// The top of the stack at first.
    pub top: StackSymbol,
    /// How many symbols of the stack it covers.
    pub depth: usize,
    /// How it ends.
    pub exit: Exit,
}

/// How the runs of a [`Triple`] end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    /// In this state, with the symbols popped.
    Pop(StateId),
    /// In a final state, with some of the stack left.
    Accept,
}

impl Pda {
    /// The grammar of this automaton, which is LR(1) if the automaton is deterministic. Stops at
    /// [`Limit::NormalFormSize`].
    pub fn to_grammar(&self, limits: &Limits) -> Result<TripleGrammar, Exceeded> {
        let mut search = Search::new(self);
        let bottom = search.string(&[self.bottom]).expect("one symbol");
        let root = search.node(Place { state: self.start, accepted: false }, bottom);
        search.saturate(limits)?;
        search.write(root, limits)
    }
}

ids! {
    /// A string of stack symbols that is not empty.
    struct StringId;
    /// A place with a string on the stack.
    struct NodeId;
}

/// A state, and whether a final state has been left since the last letter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: StateId,
    accepted: bool,
}

/// Where a node's string is popped, or `None` for acceptance.
type End = Option<Place>;

struct Node {
    place: Place,
    string: StringId,
    ends: Vec<End>,
    /// The nodes that start as this one does, each with what then remains of its string.
    waiting: Vec<(NodeId, Option<StringId>)>,
}

enum Task {
    Open(NodeId),
    /// The node has come to this end, with this much of its string left.
    Reach(NodeId, Option<StringId>, End),
}

struct Search<'a> {
    pda: &'a Pda,
    by_top: FxHashMap<(StateId, StackSymbol), Vec<MoveId>>,
    /// Each string's top, rest and length.
    strings: IdVec<StringId, (StackSymbol, Option<StringId>, usize)>,
    string_ids: FxHashMap<(StackSymbol, Option<StringId>), StringId>,
    nodes: IdVec<NodeId, Node>,
    node_ids: FxHashMap<(Place, StringId), NodeId>,
    ends: FxHashSet<(NodeId, End)>,
    tasks: Vec<Task>,
}

impl<'a> Search<'a> {
    fn new(pda: &'a Pda) -> Self {
        let (strings, string_ids, nodes, node_ids, ends, tasks) = Default::default();
        Self { pda, by_top: pda.moves_by_top(), strings, string_ids, nodes, node_ids, ends, tasks }
    }

    /// Finds the ends of every node that a run can come to.
    fn saturate(&mut self, limits: &Limits) -> Result<(), Exceeded> {
        let mut steps = 0;
        while let Some(task) = self.tasks.pop() {
            steps += 1;
            limits.check(Limit::NormalFormSize, (steps + self.tasks.len()) / 4)?;
            match task {
                Task::Open(id) => {
                    let Node { place, string, .. } = self.nodes[id];
                    if self.accepts_in(place) {
                        self.tasks.push(Task::Reach(id, None, None));
                    }
                    for (_, next, string) in self.steps(place, string) {
                        self.follow(id, next, string);
                    }
                }
                Task::Reach(id, Some(rest), Some(place)) => {
                    let next = self.node(place, rest);
                    self.wait(id, next, None);
                }
                Task::Reach(id, _, end) if self.ends.insert((id, end)) => {
                    self.nodes[id].ends.push(end);
                    let waiting = self.nodes[id].waiting.iter();
                    self.tasks.extend(waiting.map(|&(outer, rest)| Task::Reach(outer, rest, end)));
                }
                Task::Reach(..) => {}
            }
        }
        Ok(())
    }

    fn follow(&mut self, outer: NodeId, place: Place, string: Option<StringId>) {
        match string {
            None => self.tasks.push(Task::Reach(outer, None, Some(place))),
            Some(string) => {
                let (first, rest) = self.split(place, string);
                self.wait(outer, first, rest);
            }
        }
    }

    fn wait(&mut self, outer: NodeId, inner: NodeId, rest: Option<StringId>) {
        self.nodes[inner].waiting.push((outer, rest));
        self.tasks.extend(self.nodes[inner].ends.iter().map(|&end| Task::Reach(outer, rest, end)));
    }

    /// Writes the rules that the start rule reaches.
    fn write(&mut self, root: NodeId, limits: &Limits) -> Result<TripleGrammar, Exceeded> {
        let mut writer = Writer::default();
        let start = writer.rules.push(None);
        for &end in &self.nodes[root].ends {
            if self.pda.acceptance == Acceptance::EmptyStack || end.is_none_or(|place| self.accepts_in(place))
            {
                let right = vec![writer.rule(root, end)];
                writer.push(start, right, None);
            }
        }
        let mut rules = IdVec::from(vec![None]);
        while let Some(&Some((id, end))) = writer.rules.get(rules.len()) {
            let Node { place, string, .. } = self.nodes[id];
            let (top, _, depth) = self.strings[string];
            let exit = end.map_or(Exit::Accept, |place| Exit::Pop(place.state));
            let left = rules.push(Some(Triple { from: place.state, top, depth, exit }));
            if end.is_none() && depth == 1 && self.accepts_in(place) {
                writer.push(left, Vec::new(), None);
            }
            for (step, next, string) in self.steps(place, string) {
                let input = step.and_then(|step| self.pda.moves[step].input).map(Symbol::Terminal);
                for path in self.paths(next, string, end) {
                    let triples = path.into_iter().map(|(node, end)| writer.rule(node, end));
                    let right = input.into_iter().chain(triples).collect();
                    writer.push(left, right, step);
                }
            }
            limits.check(Limit::NormalFormSize, writer.size)?;
        }
        let (terminal_count, productions) = (self.pda.terminal_count, writer.productions);
        let cfg = Cfg { terminal_count, rule_count: rules.len(), productions, starts: vec![start] };
        Ok(TripleGrammar { cfg, rules, moves: writer.moves })
    }

    /// The ways from `place` with `string` on the stack to `end`, each in at most two triples.
    fn paths(&mut self, place: Place, string: Option<StringId>, end: End) -> Vec<Vec<(NodeId, End)>> {
        let Some(string) = string else {
            return if end == Some(place) { vec![Vec::new()] } else { Vec::new() };
        };
        let (first, rest) = self.split(place, string);
        let mut paths = Vec::new();
        if (rest.is_none() || end.is_none()) && self.ends.contains(&(first, end)) {
            paths.push(vec![(first, end)]);
        }
        if let Some(rest) = rest {
            for &middle in self.nodes[first].ends.iter().flatten() {
                let second = self.node_ids[&(middle, rest)];
                if self.ends.contains(&(second, end)) {
                    paths.push(vec![(first, Some(middle)), (second, end)]);
                }
            }
        }
        paths
    }

    /// What a node turns into: a symbol by each of its moves, and a longer string by none.
    fn steps(&mut self, place: Place, string: StringId) -> Vec<(Option<MoveId>, Place, Option<StringId>)> {
        let (top, None, _) = self.strings[string] else { return vec![(None, place, Some(string))] };
        let (pda, moves) = (self.pda, self.by_top.get(&(place.state, top)).cloned().unwrap_or_default());
        let steps = moves.into_iter().map(|id| {
            let step = &pda.moves[id];
            let accepted = step.input.is_none() && (place.accepted || pda.is_final(place.state));
            (Some(id), Place { state: step.to, accepted }, self.string(&step.push))
        });
        steps.collect()
    }

    fn accepts_in(&self, place: Place) -> bool {
        !place.accepted && self.pda.is_final(place.state)
    }

    /// The node of a string's top, and the rest of the string.
    fn split(&mut self, place: Place, string: StringId) -> (NodeId, Option<StringId>) {
        let (top, rest, _) = self.strings[string];
        let top = self.string(&[top]).expect("one symbol");
        (self.node(place, top), rest)
    }

    fn node(&mut self, place: Place, string: StringId) -> NodeId {
        *self.node_ids.entry((place, string)).or_insert_with(|| {
            self.tasks.push(Task::Open(self.nodes.next_id()));
            self.nodes.push(Node { place, string, ends: Vec::new(), waiting: Vec::new() })
        })
    }

    fn string(&mut self, symbols: &[StackSymbol]) -> Option<StringId> {
        symbols.iter().rev().zip(1..).fold(None, |rest, (&top, length)| {
            Some(
                *self.string_ids.entry((top, rest)).or_insert_with(|| self.strings.push((top, rest, length))),
            )
        })
    }
}

#[derive(Default)]
struct Writer {
    rules: IdVec<RuleId, Option<(NodeId, End)>>,
    ids: FxHashMap<(NodeId, End), RuleId>,
    productions: IdVec<ProductionId, Production>,
    moves: IdVec<ProductionId, Option<MoveId>>,
    size: usize,
}

impl Writer {
    fn rule(&mut self, node: NodeId, end: End) -> Symbol {
        Symbol::Rule(*self.ids.entry((node, end)).or_insert_with(|| self.rules.push(Some((node, end)))))
    }

    fn push(&mut self, left: RuleId, right: Vec<Symbol>, step: Option<MoveId>) {
        self.size += 1 + right.len();
        self.productions.push(Production { left, right });
        self.moves.push(step);
    }
}
