//! The parser as control flow, in place of tables.
//!
//! A table-driven LR parser spends most of its time on work whose outcome the grammar already fixes:
//! it pushes states that nobody reads, and looks up gotos that have one possible answer. Direct code
//! runs the automaton at generation time as far as it can, and leaves two kinds of branch for run time:
//! on the next token, and on the top of the stack. `docs/architecture.md` follows one grammar through it.
//!
//! Code size limits how far that can go, so there are several [`Tier`]s, and the best that fits is used.
//! The benchmark `tiers` runs the same grammars in each.

mod arms;
mod fused;
mod graph;
mod pruned;
mod resumable;
mod switched;
mod unrolled;

use keller_runtime::engines::dfa::DfaTables;
use keller_runtime::id::{Context, Entry, State as DfaState, Terminal};

pub use self::fused::{FusedWriter, InputKind};
use self::graph::{Graph, build_graph};
use self::pruned::Pruned;
pub use self::switched::switched;
use self::unrolled::Unrolled;
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limit;
use crate::base::options::{Engine, Shape};
use crate::front::grammar::END;
use crate::tables::{Lr, Plan};
use crate::theory::cfg::TerminalId;
use crate::theory::lr::{Action, Automaton, State, StateId};

/// The forms in which a deterministic parser can be emitted, from the slowest to the fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// The runtime's driver runs compressed tables.
    Tables,
    /// Each token is read in one place, before a `match` on the state. See `switched`.
    Switched,
    /// Each state reads its own token: the parser is *fused* with its lexer. See `pruned`.
    Pruned,
    /// Fused, and the position in the code also stands for most of the stack. See `unrolled`.
    Unrolled,
}

/// The largest unrolled graph, in edges and events. JSON's has about 200.
const MAX_UNROLLED_SIZE: usize = 700;
/// The largest pruned graph that is fused. Lua's has about 3,000 edges and events: fused, it runs no
/// faster than switched, and takes rustc several times as long.
const MAX_PRUNED_SIZE: usize = 1_000;
/// The most states of a switched parser.
const MAX_SWITCHED_STATES: usize = 1_200;
/// With more terminals than this, even a few states have very long `match` patterns.
const MAX_TERMINALS: usize = 400;
/// The bound on all of these sizes under `#![shape(direct)]`.
const MAX_SIZE_WHEN_ASKED: usize = 100_000;

/// A parser that is small enough to fuse with its lexer.
pub struct FusedParser<'a> {
    graph: Graph,
    /// The stack of an LR parser whose frames leave some states out.
    pruned: Option<Pruned<'a>>,
    /// Whether the graph is within [`MAX_UNROLLED_SIZE`], so that inlining into its code pays.
    pub is_unrolled: bool,
    /// Whether it reports shifts and reductions to a sink. A DFA gives only a verdict.
    pub reports_events: bool,
}

impl<'a> FusedParser<'a> {
    /// The LR automaton `lr`, if it fits a fused tier.
    pub fn pushdown(plan: &'a Plan, lr: &'a Lr, best_tier: Tier) -> Option<Self> {
        // Fused code fixes a token's edge as soon as it has read the token, which is too early to classify it.
        if plan.grammar.classifies() {
            return None;
        }
        let (automaton, cfg) = (&lr.automaton, &plan.bnf.cfg);
        let budget = size_budget(plan)
            .filter(|&budget| best_tier >= Tier::Pruned && automaton.states.len() <= budget)?;
        if best_tier == Tier::Unrolled
            && let Some(graph) =
                build_graph(automaton, &lr.contexts, &mut Unrolled::new(automaton, cfg), MAX_UNROLLED_SIZE)
        {
            return Some(Self { graph, pruned: None, is_unrolled: true, reports_events: true });
        }
        let mut stack = Pruned::new(automaton, cfg);
        let graph = build_graph(automaton, &lr.contexts, &mut stack, budget)?;
        Some(Self { graph, pruned: Some(stack), is_unrolled: false, reports_events: true })
    }

    /// The DFA of `plan`, if it has one that fits.
    pub fn finite(plan: &Plan, best_tier: Tier) -> Option<Self> {
        let dfa = plan.dfa.as_ref()?;
        let budget =
            size_budget(plan).filter(|&budget| best_tier >= Tier::Pruned && dfa.state_count() <= budget)?;
        let (automaton, contexts) = without_reductions(dfa, plan.grammar.entries.len());
        let graph = build_graph(&automaton, &contexts, &mut Pruned::new(&automaton, &plan.bnf.cfg), budget)?;
        Some(Self {
            is_unrolled: graph.size() <= MAX_UNROLLED_SIZE,
            graph,
            pruned: None,
            reports_events: false,
        })
    }
}

/// The LR automaton, if it is deterministic and small enough for some tier of direct code.
pub fn deterministic(plan: &Plan, best_tier: Tier) -> Option<&Lr> {
    // `parse_depth` counts symbols. Direct code does not push every symbol, so it cannot enforce that.
    let is_bounded = plan.grammar.settings.limits.get(Limit::ParseDepth) != usize::MAX;
    let max_states = size_budget(plan).filter(|_| best_tier > Tier::Tables)?.max(MAX_SWITCHED_STATES);
    let lr = plan.lr.as_ref().filter(|_| plan.tree_engine == Some(Engine::Dpda) && !is_bounded);
    lr.filter(|lr| lr.automaton.states.len() <= max_states)
}

/// The largest graph that may be fused, or `None` if the grammar must run from tables.
fn size_budget(plan: &Plan) -> Option<usize> {
    match plan.grammar.settings.code_shape {
        None => Some(MAX_PRUNED_SIZE).filter(|_| plan.grammar.tokens.len() <= MAX_TERMINALS),
        Some(Shape::Direct) => Some(MAX_SIZE_WHEN_ASKED),
        Some(Shape::Tables) => None,
    }
}

/// A DFA as an LR automaton that only shifts and accepts, so that one graph builder serves both.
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
        has_resolved_conflicts: false,
        used_levels: Vec::new(),
        reduction_loop: None,
        is_exact: true,
    };
    (automaton, states.map(|state| dfa.context(state)).collect())
}
