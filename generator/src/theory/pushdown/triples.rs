//! Converts a pushdown automaton to a grammar by the triple construction (Hopcroft and Ullman, 1979).
//!
//! The rule `[p X q]` derives the words that the automaton can read from state `p` with `X` on top of
//! the stack, until it has popped `X` and is in state `q`. The transition `p "a" X -> r Y Z` gives
//! `[p X q] = "a" [r Y s] [s Z q]` for all states `s` and `q`.
//!
//! We depart from the book in three ways.
//!
//! - Only useful triples are built. A first pass finds the states in which each stack symbol can be
//!   popped, and a second pass writes the rules that the start rule reaches.
//! - A triple may pop a string of symbols. A transition that pushes `Y Z W` gives `[r Y s] [s ZW q]`,
//!   so the number of productions is not exponential in the length of the push.
//! - Acceptance by final state is another kind of exit, `[p X accept]`, which only the first final
//!   state after the last letter may take. So a deterministic automaton has one accepting run for each
//!   word, and its grammar is LR(1): the parser's stack mirrors the automaton's stack, and the end of
//!   the input decides the only choice, which is whether to accept (Knuth, 1965).

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Acceptance, Pda, StackSymbol, StateId, TransitionId};
use crate::base::id::{IdVec, ids};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Cfg, Production, ProductionId, RuleId, Symbol};

/// A grammar with the language of a [`Pda`]. Its leftmost derivations are the accepting runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TripleGrammar {
    /// The grammar. It has one start rule, and all its other rules are useful.
    pub cfg: Cfg,
    /// The triple for which each rule stands. The start rule has none.
    pub rules: IdVec<RuleId, Option<Triple>>,
    /// For each production, the transition with which its runs begin, if it stands for one.
    pub transitions: IdVec<ProductionId, Option<TransitionId>>,
}

/// What a rule of a [`TripleGrammar`] stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Triple {
    /// The state in which the runs start.
    pub from: StateId,
    /// The symbol on top of the stack when the runs start.
    pub top: StackSymbol,
    /// The number of stack symbols that the triple covers.
    pub depth: usize,
    /// How the runs end.
    pub exit: Exit,
}

/// How the runs of a [`Triple`] end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    /// The runs end in this state, with all the covered symbols popped.
    Pop(StateId),
    /// The runs accept in a final state, before all the covered symbols are popped.
    Accept,
}

impl Pda {
    /// The grammar of this automaton, which is LR(1) if the automaton is deterministic. Stops at
    /// [`Limit::NormalFormSize`].
    pub fn to_grammar(&self, limits: &Limits) -> Result<TripleGrammar, Exceeded> {
        let mut search = Search::new(self);
        let bottom = search.string(&[self.bottom]).expect("one symbol");
        let root = search.node(ControlState { state: self.start, accepted: false }, bottom);
        search.saturate(limits)?;
        search.write(root, limits)
    }
}

ids! {
    /// An interned, non-empty string of stack symbols.
    struct StringId;
    /// The first two parts of a triple: a control state, and a string on top of the stack.
    struct NodeId;
}

/// A state of the automaton, extended so that a run can accept only once after its last letter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ControlState {
    state: StateId,
    /// Whether the run has left a final state since its last letter.
    accepted: bool,
}

/// The third part of a triple: the control state in which the string has been popped, or `None` for
/// acceptance.
type End = Option<ControlState>;

struct Node {
    control: ControlState,
    string: StringId,
    /// The ends found so far.
    ends: Vec<End>,
    /// The nodes whose runs continue with a run of this node, each with the string that remains to be
    /// popped afterwards.
    waiting: Vec<(NodeId, Option<StringId>)>,
}

enum Task {
    /// Follow the transitions of a new node.
    Expand(NodeId),
    /// A run of the node has come to this end, and has this string still to pop.
    Reach(NodeId, Option<StringId>, End),
}

/// The work list algorithm that finds the ends of each node.
struct Search<'a> {
    pda: &'a Pda,
    by_top: FxHashMap<(StateId, StackSymbol), Vec<TransitionId>>,
    /// The top symbol, the rest and the length of each string.
    strings: IdVec<StringId, (StackSymbol, Option<StringId>, usize)>,
    string_ids: FxHashMap<(StackSymbol, Option<StringId>), StringId>,
    nodes: IdVec<NodeId, Node>,
    node_ids: FxHashMap<(ControlState, StringId), NodeId>,
    ends: FxHashSet<(NodeId, End)>,
    tasks: Vec<Task>,
}

impl<'a> Search<'a> {
    fn new(pda: &'a Pda) -> Self {
        let (strings, string_ids, nodes, node_ids, ends, tasks) = Default::default();
        Self { pda, by_top: pda.transitions_by_top(), strings, string_ids, nodes, node_ids, ends, tasks }
    }

    /// Finds every node that a run can reach, and all the ends of each.
    fn saturate(&mut self, limits: &Limits) -> Result<(), Exceeded> {
        let mut steps = 0;
        while let Some(task) = self.tasks.pop() {
            steps += 1;
            limits.check(Limit::NormalFormSize, (steps + self.tasks.len()) / 4)?;
            match task {
                Task::Expand(id) => {
                    let Node { control, string, .. } = self.nodes[id];
                    if self.accepts_in(control) {
                        self.tasks.push(Task::Reach(id, None, None));
                    }
                    for (_, next, string) in self.steps(control, string) {
                        self.follow(id, next, string);
                    }
                }
                Task::Reach(id, Some(rest), Some(control)) => {
                    let next = self.node(control, rest);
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

    /// Continues a run of `outer` from `control`, with `string` still to pop.
    fn follow(&mut self, outer: NodeId, control: ControlState, string: Option<StringId>) {
        match string {
            None => self.tasks.push(Task::Reach(outer, None, Some(control))),
            Some(string) => {
                let (first, rest) = self.split(control, string);
                self.wait(outer, first, rest);
            }
        }
    }

    /// Makes each end of `inner`, whether known or found later, continue a run of `outer` with `rest`
    /// still to pop.
    fn wait(&mut self, outer: NodeId, inner: NodeId, rest: Option<StringId>) {
        self.nodes[inner].waiting.push((outer, rest));
        self.tasks.extend(self.nodes[inner].ends.iter().map(|&end| Task::Reach(outer, rest, end)));
    }

    /// Writes the rules that the start rule reaches.
    fn write(&mut self, root: NodeId, limits: &Limits) -> Result<TripleGrammar, Exceeded> {
        let mut builder = GrammarBuilder::default();
        let start = builder.rules.push(None);
        for &end in &self.nodes[root].ends {
            if self.pda.acceptance == Acceptance::EmptyStack
                || end.is_none_or(|control| self.accepts_in(control))
            {
                let right = vec![builder.rule(root, end)];
                builder.push(start, right, None);
            }
        }
        let mut rules = IdVec::from(vec![None]);
        while let Some(&Some((id, end))) = builder.rules.get(rules.len()) {
            let Node { control, string, .. } = self.nodes[id];
            let (top, _, depth) = self.strings[string];
            let exit = end.map_or(Exit::Accept, |control| Exit::Pop(control.state));
            let left = rules.push(Some(Triple { from: control.state, top, depth, exit }));
            if end.is_none() && depth == 1 && self.accepts_in(control) {
                builder.push(left, Vec::new(), None);
            }
            for (transition, next, string) in self.steps(control, string) {
                let input = transition
                    .and_then(|transition| self.pda.transitions[transition].input)
                    .map(Symbol::Terminal);
                for path in self.paths(next, string, end) {
                    let triples = path.into_iter().map(|(node, end)| builder.rule(node, end));
                    let right = input.into_iter().chain(triples).collect();
                    builder.push(left, right, transition);
                }
            }
            limits.check(Limit::NormalFormSize, builder.size)?;
        }
        let (terminal_count, productions) = (self.pda.terminal_count, builder.productions);
        let cfg = Cfg { terminal_count, rule_count: rules.len(), productions, starts: vec![start] };
        Ok(TripleGrammar { cfg, rules, transitions: builder.transitions })
    }

    /// The ways to get from `control`, with `string` on the stack, to `end`. Each way is a sequence of
    /// at most two triples.
    fn paths(
        &mut self,
        control: ControlState,
        string: Option<StringId>,
        end: End,
    ) -> Vec<Vec<(NodeId, End)>> {
        let Some(string) = string else {
            return if end == Some(control) { vec![Vec::new()] } else { Vec::new() };
        };
        let (first, rest) = self.split(control, string);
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

    /// The first steps of a node's runs, each with the control state and the string that result. A
    /// single symbol has a step for each transition. A longer string has one step without a transition,
    /// which the caller splits into the top symbol and the rest.
    fn steps(
        &mut self,
        control: ControlState,
        string: StringId,
    ) -> Vec<(Option<TransitionId>, ControlState, Option<StringId>)> {
        let (top, None, _) = self.strings[string] else { return vec![(None, control, Some(string))] };
        let (pda, transitions) =
            (self.pda, self.by_top.get(&(control.state, top)).cloned().unwrap_or_default());
        let steps = transitions.into_iter().map(|id| {
            let transition = &pda.transitions[id];
            let accepted = transition.input.is_none() && (control.accepted || pda.is_final(control.state));
            (Some(id), ControlState { state: transition.to, accepted }, self.string(&transition.push))
        });
        steps.collect()
    }

    /// Whether a run may accept here: in the first final state since its last letter.
    fn accepts_in(&self, control: ControlState) -> bool {
        !control.accepted && self.pda.is_final(control.state)
    }

    /// The node for the top symbol of `string`, and the rest of the string.
    fn split(&mut self, control: ControlState, string: StringId) -> (NodeId, Option<StringId>) {
        let (top, rest, _) = self.strings[string];
        let top = self.string(&[top]).expect("one symbol");
        (self.node(control, top), rest)
    }

    fn node(&mut self, control: ControlState, string: StringId) -> NodeId {
        *self.node_ids.entry((control, string)).or_insert_with(|| {
            self.tasks.push(Task::Expand(self.nodes.next_id()));
            self.nodes.push(Node { control, string, ends: Vec::new(), waiting: Vec::new() })
        })
    }

    /// Interns `symbols`, which are given top first. Returns `None` for the empty string.
    fn string(&mut self, symbols: &[StackSymbol]) -> Option<StringId> {
        symbols.iter().rev().zip(1..).fold(None, |rest, (&top, length)| {
            Some(
                *self.string_ids.entry((top, rest)).or_insert_with(|| self.strings.push((top, rest, length))),
            )
        })
    }
}

/// The grammar under construction. A triple gets its rule when it is first used.
#[derive(Default)]
struct GrammarBuilder {
    rules: IdVec<RuleId, Option<(NodeId, End)>>,
    ids: FxHashMap<(NodeId, End), RuleId>,
    productions: IdVec<ProductionId, Production>,
    transitions: IdVec<ProductionId, Option<TransitionId>>,
    size: usize,
}

impl GrammarBuilder {
    fn rule(&mut self, node: NodeId, end: End) -> Symbol {
        Symbol::Rule(*self.ids.entry((node, end)).or_insert_with(|| self.rules.push(Some((node, end)))))
    }

    fn push(&mut self, left: RuleId, right: Vec<Symbol>, transition: Option<TransitionId>) {
        self.size += 1 + right.len();
        self.productions.push(Production { left, right });
        self.transitions.push(transition);
    }
}
