//! The direct-coded shape: the parser as control flow. It is fused with its lexer if it is small,
//! and the lexer has no state of its own.

mod arms;
mod code;
mod graph;
mod pruned;
mod resumable;
mod switched;
mod unrolled;

use keller_runtime::engines::dfa::DfaTables;
use keller_runtime::id::{Context, Entry, State as DfaState, Terminal};

pub use self::code::{Machine, Reading};
use self::graph::{Graph, explore};
use self::pruned::Pruned;
pub use self::switched::switched;
use self::unrolled::Unrolled;
use crate::analysis::plan::{Lr, Plan};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limit;
use crate::base::options::{Engine, Shape};
use crate::front::grammar::END;
use crate::theory::cfg::TerminalId;
use crate::theory::lr::{Action, Automaton, State, StateId};

/// Sizes in edges and events. JSON unrolls to about 200. Lua prunes to about 3,000, which fused
/// takes rustc several times as long as switched.
const MOST_UNROLLED: usize = 700;
const MOST_PRUNED: usize = 1_000;
/// The most states of a switched parser.
const MOST_SWITCHED: usize = 1_200;
/// With more kinds of token, even a few states have very long lists of them.
const MOST_TERMINALS: usize = 400;
/// The bound under `#![shape(direct)]`.
const MOST_WHEN_ASKED: usize = 100_000;

/// A parser that is small enough to fuse.
pub struct Direct {
    graph: Graph,
    /// Whether the code tells most of the stack. If so, it is small, and worth inlining into.
    pub is_unrolled: bool,
    /// Whether its edges tell the shifts and reductions, and not only the verdict.
    pub reports: bool,
}

impl Direct {
    /// The deterministic pushdown automaton of `plan`.
    pub fn pushdown(plan: &Plan) -> Option<Self> {
        let lr = deterministic(plan)?;
        let budget = budget(plan).filter(|&budget| lr.automaton.states.len() <= budget)?;
        let (automaton, cfg) = (&lr.automaton, &plan.bnf.cfg);
        let unrolled = explore(automaton, &lr.contexts, Unrolled::new(automaton, cfg), MOST_UNROLLED);
        let is_unrolled = unrolled.is_some();
        let graph =
            unrolled.or_else(|| explore(automaton, &lr.contexts, Pruned::new(automaton, cfg), budget))?;
        Some(Self { graph, is_unrolled, reports: true })
    }

    /// The finite automaton of `plan`.
    pub fn finite(plan: &Plan) -> Option<Self> {
        let dfa = plan.dfa.as_ref()?;
        let budget = budget(plan).filter(|&budget| dfa.state_count() <= budget)?;
        let (automaton, contexts) = without_reductions(dfa, plan.grammar.entries.len());
        let graph = explore(&automaton, &contexts, Pruned::new(&automaton, &plan.bnf.cfg), budget)?;
        Some(Self { is_unrolled: graph.size() <= MOST_UNROLLED, graph, reports: false })
    }
}

/// The LR automaton, if it may be direct code at all.
pub fn deterministic(plan: &Plan) -> Option<&Lr> {
    // Frames are not symbols, so only the table driver can hold the stack to a depth in symbols.
    let is_bounded = plan.grammar.settings.limits.get(Limit::ParseDepth) != usize::MAX;
    let most_states = budget(plan)?.max(MOST_SWITCHED);
    let lr = plan.lr.as_ref().filter(|_| plan.tree_engine == Some(Engine::Dpda) && !is_bounded);
    lr.filter(|lr| lr.automaton.states.len() <= most_states)
}

fn budget(plan: &Plan) -> Option<usize> {
    match plan.grammar.settings.shape {
        None => Some(MOST_PRUNED).filter(|_| plan.grammar.tokens.len() <= MOST_TERMINALS),
        Some(Shape::Direct) => Some(MOST_WHEN_ASKED),
        Some(Shape::Tables) => None,
    }
}

/// A finite automaton is an LR automaton that only shifts and accepts.
fn without_reductions(dfa: &DfaTables, entries: usize) -> (Automaton, IdVec<StateId, Context>) {
    let states = (0..dfa.state_count() as u32).map(DfaState);
    let moves = |state: DfaState| {
        let action = |terminal: Terminal| match TerminalId::new(terminal.index()) {
            END => Some((END, Action::Accept)),
            id => Some((id, Action::Shift(StateId::new(dfa.next(state, terminal)?.index())))),
        };
        State { actions: dfa.expected(state).filter_map(action).collect(), ..State::default() }
    };
    let automaton = Automaton {
        states: states.clone().map(moves).collect(),
        starts: (0..entries as u16).map(|entry| StateId::new(dfa.start(Entry(entry)).index())).collect(),
        conflicts: Vec::new(),
        settled: false,
        used_levels: Vec::new(),
        endless: None,
    };
    (automaton, states.map(|state| dfa.context(state)).collect())
}
