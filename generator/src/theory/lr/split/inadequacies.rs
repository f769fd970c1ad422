//! Finds the *inadequacies* of LALR(1): the actions that may differ from those of canonical LR(1) in a
//! way that matters. The [parent module](super) lists the three kinds.

use fixedbitset::FixedBitSet;

use crate::base::id::IdVec;
use crate::theory::cfg::{ProductionId, TerminalId};
use crate::theory::lr::StateId;
use crate::theory::lr::cores::{CoreId, Cores, Slot};
use crate::theory::lr::lookahead::Lookaheads;
use crate::theory::lr::precedence::{ConflictPolicy, PrecedenceRules};
use crate::theory::lr::sets::{EMPTY, SetId, Sets};

/// The inadequacies of every core.
pub(super) struct Inadequacies {
    pub cores: IdVec<CoreId, CoreInadequacies>,
}

/// The inadequacies of one core. Most cores have none.
pub(super) struct CoreInadequacies {
    /// The terminals on which LALR(1) reduces here, and on which a state may reduce only if canonical
    /// LR(1) does too.
    pub exact: SetId,
    pub decisions: Vec<Decision>,
}

/// An LALR(1) conflict whose outcome may depend on the path by which the core was reached.
pub(super) struct Decision {
    pub terminal: TerminalId,
    /// Whether the core shifts the terminal, or accepts on it.
    pub shift: bool,
    /// The reductions that LALR(1) makes on the terminal, each with the slot of its lookahead.
    pub reductions: Vec<(ProductionId, Slot)>,
    pub kind: DecisionKind,
}

/// What splitting can gain for a [`Decision`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DecisionKind {
    /// Resolving the conflict removes an action. Splitting is required: otherwise a spurious reduction
    /// could displace the right action, and the parser would reject valid input.
    RemovesAction,
    /// A reduce/reduce conflict that yacc's defaults give to the earliest reduction. Splitting is required
    /// too, but [fewer lookaheads](super::earliest) matter.
    Earliest,
    /// A reduce/reduce conflict that stays in the table unless splitting separates the reductions.
    ReduceReduce,
    /// Splitting cannot help: a canonical LR(1) state has the same reduce/reduce conflict.
    RealConflict,
}

impl Inadequacies {
    pub fn new(
        cores: &Cores,
        lalr: &Lookaheads,
        rules: PrecedenceRules,
        exact: &FixedBitSet,
        sets: &mut Sets,
    ) -> Self {
        let exact = sets.of_bits(exact);
        let can_resolve_conflicts = rules.can_resolve_conflicts();
        let by_core = cores.cores.entries().map(|(id, core)| {
            // The LALR(1) automaton has one state for each core, with the core's number.
            let lookahead = |slot| lalr.get(StateId(id.0), slot);
            let (mut with_action, mut with_conflict) = (core.shifted, EMPTY);
            for &(_, slot) in &core.reductions {
                let overlap = sets.intersection(lookahead(slot), with_action);
                with_conflict = sets.union(with_conflict, overlap);
                with_action = sets.union(with_action, lookahead(slot));
            }
            let decisions = sets.members(with_conflict).into_iter().filter_map(|terminal| {
                let shift = sets.contains(core.shifted, terminal);
                let reductions =
                    core.reductions.iter().filter(|&&(_, slot)| sets.contains(lookahead(slot), terminal));
                Decision::new(terminal, shift, reductions.copied().collect(), rules)
            });
            let decisions = decisions.collect();
            let only_reduced = sets.difference(with_action, core.shifted);
            // A spurious reduction could start a reduction loop that the canonical parser never enters,
            // so a core that may loop treats every terminal as exact.
            let exact = if core.may_loop && can_resolve_conflicts {
                only_reduced
            } else {
                sets.intersection(only_reduced, exact)
            };
            CoreInadequacies { exact, decisions }
        });
        Self { cores: by_core.collect() }
    }

    /// Whether LALR(1) is good enough as it is.
    pub fn is_empty(&self) -> bool {
        self.cores.iter().all(|core| core.exact == EMPTY && core.decisions.is_empty())
    }

    /// Drops the decisions of one kind, so that no state is split for their sake.
    pub fn drop_decisions(&mut self, kind: DecisionKind) {
        let removes_action = matches!(kind, DecisionKind::RemovesAction | DecisionKind::Earliest);
        debug_assert!(!removes_action, "these decisions determine the language");
        for core in self.cores.iter_mut() {
            core.decisions.retain(|decision| decision.kind != kind);
        }
    }
}

impl Decision {
    /// The decision for an LALR(1) conflict, or `None` if the conflict is no reason to split.
    fn new(
        terminal: TerminalId,
        shift: bool,
        reductions: Vec<(ProductionId, Slot)>,
        rules: PrecedenceRules,
    ) -> Option<Self> {
        // Every state of a core has the core's shifts. If no reduction can remove the shift, each
        // reduction either loses to the shift or is in conflict with it in a canonical state too.
        if shift && !reductions.iter().any(|&(production, _)| rules.removes_shift(terminal, production)) {
            return None;
        }
        let kind = match rules.policy {
            _ if shift => DecisionKind::RemovesAction,
            ConflictPolicy::YaccDefaults => DecisionKind::Earliest,
            ConflictPolicy::Keep => DecisionKind::ReduceReduce,
        };
        Some(Self { terminal, shift, reductions, kind })
    }
}
