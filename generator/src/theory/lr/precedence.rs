//! Resolves conflicts by precedence and associativity, as yacc does.

use std::cmp::Ordering;

use super::{Associativity, LevelId, Precedence};
use crate::base::id::Id;
use crate::theory::cfg::{ProductionId, TerminalId};

/// What happens to the conflicts that precedence does not resolve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictPolicy {
    /// The conflicts stay in the table, and the GLR parser follows every action.
    Keep,
    /// As in yacc, a shift beats a reduction, and an earlier production beats a later production.
    YaccDefaults,
}

/// Everything that determines how a conflict is resolved.
#[derive(Clone, Copy)]
pub(super) struct PrecedenceRules<'a> {
    pub precedence: &'a Precedence,
    pub policy: ConflictPolicy,
}

/// The actions of one state on one terminal. If resolving leaves none, `nonassoc` has made the terminal
/// an error.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct ActionSet {
    /// Whether the state shifts the terminal, or accepts on it.
    pub shift: bool,
    /// The productions to reduce, in ascending order.
    pub reductions: Vec<ProductionId>,
}

/// The result of comparing a shift with a reduction.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Winner {
    Shift,
    Reduction,
    /// Both have the same `nonassoc` level, so the terminal is an error.
    Neither,
}

impl PrecedenceRules<'_> {
    /// The actions that remain after precedence. As in Bison, the reductions are compared with the
    /// shift in order until one removes the shift, and all later reductions stay. `used` is called with
    /// both levels of each comparison that has a winner.
    pub fn resolve(
        self,
        terminal: TerminalId,
        actions: &ActionSet,
        mut used: impl FnMut(LevelId),
    ) -> ActionSet {
        debug_assert!(actions.reductions.is_sorted());
        let mut remaining = ActionSet { shift: actions.shift, reductions: Vec::new() };
        for &production in &actions.reductions {
            let Some((winner, levels)) = self.compare(terminal, production).filter(|_| remaining.shift)
            else {
                remaining.reductions.push(production);
                continue;
            };
            levels.into_iter().for_each(&mut used);
            match winner {
                Winner::Shift => {}
                Winner::Reduction => {
                    remaining.shift = false;
                    remaining.reductions.push(production);
                }
                Winner::Neither => return ActionSet { shift: false, reductions: Vec::new() },
            }
        }
        if self.policy == ConflictPolicy::YaccDefaults {
            remaining.reductions.truncate(if remaining.shift { 0 } else { 1 });
        }
        remaining
    }

    /// Whether a conflict between shifting `terminal` and reducing `production` removes the shift.
    pub fn removes_shift(self, terminal: TerminalId, production: ProductionId) -> bool {
        self.compare(terminal, production).is_some_and(|(winner, _)| winner != Winner::Shift)
    }

    /// Whether these rules could resolve any conflict at all.
    pub fn can_resolve_conflicts(self) -> bool {
        self.policy == ConflictPolicy::YaccDefaults || self.precedence.terminals.iter().any(Option::is_some)
    }

    /// Compares shifting `terminal` with reducing `production`, and returns the levels of both with the
    /// winner. Returns `None` if either has no level, or if their common level has no associativity.
    fn compare(self, terminal: TerminalId, production: ProductionId) -> Option<(Winner, [LevelId; 2])> {
        let shift = (*self.precedence.terminals.get(terminal.index())?)?;
        let reduction = (*self.precedence.productions.get(production.index())?)?;
        let winner = match (reduction.id.cmp(&shift.id), shift.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Winner::Reduction,
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Winner::Shift,
            (Ordering::Equal, Associativity::NonAssociative) => Winner::Neither,
            (Ordering::Equal, Associativity::Unresolved) => return None,
        };
        Some((winner, [shift.id, reduction.id]))
    }
}
