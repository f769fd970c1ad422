//! A finished LR automaton, and the precedence that shaped it.

use crate::base::id::{IdVec, ids};
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId};

ids! {
    /// A state of an [`Automaton`], numbered breadth first.
    pub struct StateId;
    /// A precedence level. A greater one binds tighter.
    pub struct LevelId;
}

/// An automaton that acts on every input as canonical LR(1) does after precedence, except that it
/// may reduce before it finds an error. Every state is reachable.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The states.
    pub states: IdVec<StateId, State>,
    /// For each start rule of the grammar, its first state.
    pub starts: Vec<StateId>,
    /// The choices that precedence leaves open. With none, the automaton is deterministic.
    pub conflicts: Vec<Conflict>,
    /// Whether precedence or yacc's defaults settled a conflict, which may have removed words.
    pub settled: bool,
    /// The levels that took part in settling one, in ascending order.
    pub used_levels: Vec<LevelId>,
    /// Set if the automaton is deterministic and may reduce for ever. It must not be run then.
    pub endless: Option<Endless>,
}

/// A terminal on which the states with one kernel have several actions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The lookahead.
    pub terminal: TerminalId,
    /// The states, at least one. How many there are depends on splitting, so they count as one.
    pub states: Vec<StateId>,
}

/// A reduction that precedence makes the parser repeat without reading on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Endless {
    /// The lookahead.
    pub terminal: TerminalId,
    /// The reduction.
    pub production: ProductionId,
}

/// A state and its moves.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// The items with a symbol before the dot, less those of the added start productions.
    pub kernel: Vec<Item>,
    /// Sorted by terminal. A terminal that stands twice is a conflict; one that is absent is an
    /// error, on which the parser may as well make any of the state's reductions.
    pub actions: Vec<(TerminalId, Action)>,
    /// Sorted by rule.
    pub gotos: Vec<(RuleId, StateId)>,
    /// Whether a run of reductions can come back here, through a rule that derives itself or hides
    /// left recursion. In a deterministic automaton such a state spells out all its errors.
    pub may_loop: bool,
}

impl State {
    /// The actions on `terminal`: any shift first, then the reductions in order.
    pub fn actions_on(&self, terminal: TerminalId) -> impl Iterator<Item = Action> + '_ {
        let first = self.actions.partition_point(|&(other, _)| other < terminal);
        self.actions[first..].iter().take_while(move |entry| entry.0 == terminal).map(|entry| entry.1)
    }

    /// The state after reducing to `rule` on top of this one.
    pub fn goto(&self, rule: RuleId) -> Option<StateId> {
        let place = self.gotos.binary_search_by_key(&rule, |&(rule, _)| rule).ok()?;
        Some(self.gotos[place].1)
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
    /// For each state, those with a shift or goto into it.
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
    /// Take the token and enter the state.
    Shift(StateId),
    /// Reduce.
    Reduce(ProductionId),
    /// The start rule covers the whole input.
    Accept,
    /// An error that no default reduction may replace: `nonassoc` made it, or it ends a loop.
    Reject,
}

/// A place in a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// How many of its symbols have been read.
    pub dot: u32,
}

/// Precedence as in yacc. What lies past the end of a table has no level.
#[derive(Clone, Debug, Default)]
pub struct Precedence {
    /// For each terminal, its level.
    pub terminals: IdVec<TerminalId, Option<Level>>,
    /// For each production, its level.
    pub productions: IdVec<ProductionId, Option<Level>>,
}

/// A precedence level and how a tie within it is settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    /// Its rank.
    pub id: LevelId,
    /// What a tie does.
    pub associativity: Associativity,
}

/// How a shift and a reduction of one level are settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `left`: reduce.
    Left,
    /// `right`: shift.
    Right,
    /// `nonassoc`: reject.
    Neither,
    /// `level`: the conflict stays.
    Unsettled,
}

impl Associativity {
    /// Every kind.
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Neither, Self::Unsettled];

    /// The word that starts such a line of a `precedence` block.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Neither => "nonassoc",
            Self::Unsettled => "level",
        }
    }
}
