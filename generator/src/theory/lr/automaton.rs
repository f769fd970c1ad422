//! The finished LR automaton, and the precedence declarations that are an input to its construction.

use crate::base::id::{IdVec, ids};
use crate::base::sort::Sort;
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId};

ids! {
    /// A state of an [`Automaton`], numbered breadth first.
    pub struct StateId;
    /// A precedence level. A greater id binds tighter.
    pub struct LevelId;
}

/// An LR automaton that acts on every input as canonical LR(1) does after precedence, except that it
/// may make extra reductions before it finds an error. Every state is reachable.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The states.
    pub states: IdVec<StateId, State>,
    /// The start state of each start rule of the grammar.
    pub starts: Vec<StateId>,
    /// The conflicts that remain unresolved. The automaton is deterministic if there are none.
    pub conflicts: Vec<Conflict>,
    /// Whether precedence or yacc's defaults resolved a conflict. If so, the automaton may accept fewer
    /// words than the grammar derives.
    pub has_resolved_conflicts: bool,
    /// The levels that took part in resolving a conflict, in ascending order.
    pub used_levels: Vec<LevelId>,
    /// A reduction loop, if the automaton is deterministic and has one. Such an automaton must not be
    /// run.
    pub reduction_loop: Option<ReductionLoop>,
    /// Whether the lookaheads are exact for the terminals that the caller named. They are unless the caller
    /// [allows otherwise](super::Lr0::exact_only_if_small).
    pub is_exact: bool,
}

/// A shift/reduce or reduce/reduce conflict: a terminal on which states with the same kernel have
/// several actions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The lookahead.
    pub terminal: TerminalId,
    /// The states that have the conflict, at least one. Their number depends on splitting, so together
    /// they count as one conflict.
    pub states: Vec<StateId>,
}

/// A reduction that the parser would repeat for ever without reading input, because of how a conflict
/// was resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReductionLoop {
    /// The lookahead.
    pub terminal: TerminalId,
    /// A production that is reduced in the loop.
    pub production: ProductionId,
}

/// A state with its rows of the action and goto tables.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// The kernel items, which have a symbol before the dot. Items of augmented start productions are
    /// left out.
    pub kernel: Vec<Item>,
    /// The actions, sorted by terminal. A terminal that occurs twice is a conflict. An absent terminal
    /// is an error, but the parser may make any of the state's reductions on it as a default reduction.
    pub actions: Vec<(TerminalId, Action)>,
    /// The gotos, sorted by rule.
    pub gotos: Vec<(RuleId, StateId)>,
    /// Whether a run of reductions could return to this state, through a rule that derives itself or
    /// through hidden left recursion. In a deterministic automaton, such a state has an explicit
    /// [`Action::Reject`] for each error.
    pub may_loop: bool,
    /// Whether a restriction forbids a reduction on some terminals. Those have an explicit action.
    pub is_restricted: bool,
}

impl State {
    /// The actions on `terminal`: any shift first, then the reductions in order.
    pub fn actions_on(&self, terminal: TerminalId) -> impl Iterator<Item = Action> + '_ {
        let first = self.actions.partition_point(|&(other, _)| other < terminal);
        self.actions[first..].iter().take_while(move |entry| entry.0 == terminal).map(|entry| entry.1)
    }

    /// Makes an explicit error of each of `terminals` that has no action.
    pub(super) fn reject_unless_listed(&mut self, mut terminals: Vec<TerminalId>) {
        terminals.retain(|&terminal| self.actions_on(terminal).next().is_none());
        self.actions.extend(terminals.into_iter().map(|terminal| (terminal, Action::Reject)));
        // The actions of a conflict keep their order, in which accepting comes before reducing.
        self.actions.sort_stable_by_key(|&(terminal, _)| terminal);
    }

    /// The state after reducing to `rule` on top of this one.
    pub fn goto(&self, rule: RuleId) -> Option<StateId> {
        let index = self.gotos.binary_search_by_key(&rule, |&(rule, _)| rule).ok()?;
        Some(self.gotos[index].1)
    }

    /// Every shift and goto.
    pub fn transitions(&self) -> impl Iterator<Item = (Symbol, StateId)> + '_ {
        let shifts = self.actions.iter().filter_map(|&(terminal, action)| match action {
            Action::Shift(target) => Some((Symbol::Terminal(terminal), target)),
            _ => None,
        });
        shifts.chain(self.gotos.iter().map(|&(rule, target)| (Symbol::Rule(rule), target)))
    }
}

impl Automaton {
    /// For each state, the states that have a shift or a goto into it.
    pub fn predecessors(&self) -> IdVec<StateId, Vec<StateId>> {
        let mut predecessors = IdVec::filled(Vec::new(), self.states.len());
        for (id, state) in self.states.entries() {
            for (_, target) in state.transitions() {
                predecessors[target].push(id);
            }
        }
        predecessors
    }
}

/// What a state does with a lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// Consume the token and push this state.
    Shift(StateId),
    /// Pop the production's right-hand side, and take the goto on its rule.
    Reduce(ProductionId),
    /// Accept: the start rule covers the whole input.
    Accept,
    /// Report an error, which no default reduction may replace. It comes from `nonassoc` or from a
    /// restriction, or prevents a reduction loop.
    Reject,
}

/// An LR(0) item: a production with a dot in its right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// The number of symbols before the dot.
    pub dot: u32,
}

/// Precedence declarations, as in yacc. A terminal or production past the end of its table has no
/// level.
#[derive(Clone, Debug, Default)]
pub struct Precedence {
    /// For each terminal, its level.
    pub terminals: IdVec<TerminalId, Option<Level>>,
    /// For each production, its level.
    pub productions: IdVec<ProductionId, Option<Level>>,
}

/// A precedence level with its associativity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    /// The rank of the level.
    pub id: LevelId,
    /// How a conflict within the level is resolved.
    pub associativity: Associativity,
}

/// How a shift/reduce conflict is resolved when the terminal and the production have the same level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    /// `left`: reduce.
    Left,
    /// `right`: shift.
    Right,
    /// `nonassoc`: reject.
    NonAssociative,
    /// `level`: the conflict stays.
    Unresolved,
}

impl Associativity {
    /// Every kind.
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::NonAssociative, Self::Unresolved];

    /// The keyword that declares this associativity in a `precedence` block.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::NonAssociative => "nonassoc",
            Self::Unresolved => "level",
        }
    }
}
