<<<<<<< Updated upstream
//! What precedence makes of the actions that compete for one terminal.
=======
//! Resolves conflicts by precedence and associativity, as yacc does.
>>>>>>> Stashed changes

use std::cmp::Ordering;

use super::{Associativity, LevelId, Precedence};
use crate::base::id::Id;
use crate::theory::cfg::{ProductionId, TerminalId};

<<<<<<< Updated upstream
/// What becomes of the conflicts that precedence leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leftovers {
    /// They stay, for a general parser to follow both ways.
    Keep,
    /// As in yacc, the shift wins, or else the earliest production.
    YaccDefaults,
}

#[derive(Clone, Copy)]
pub(super) struct Judge<'a> {
    pub precedence: &'a Precedence,
    pub leftovers: Leftovers,
}

/// The actions on one terminal. With none left of some, `nonassoc` has rejected it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Choices {
    pub shift: bool,
    /// In ascending order.
    pub reductions: Vec<ProductionId>,
}

=======
/// What happens to the conflicts that precedence does not resolve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leftovers {
    /// The conflicts stay in the table, and the GLR parser follows every action.
    Keep,
    /// As in yacc, a shift beats a reduction, and an earlier production beats a later production.
    YaccDefaults,
}

/// Everything that determines how a conflict is resolved.
#[derive(Clone, Copy)]
pub(super) struct PrecedenceRules<'a> {
    pub precedence: &'a Precedence,
    pub policy: Leftovers,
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
>>>>>>> Stashed changes
#[derive(Clone, Copy, PartialEq, Eq)]
enum Winner {
    Shift,
    Reduction,
<<<<<<< Updated upstream
    Neither,
}

impl Judge<'_> {
    /// The choices that are left. As in Bison, the reductions meet the shift in order until one
    /// removes it. Each level that decides something goes to `used`.
    pub fn settle(self, terminal: TerminalId, choices: &Choices, mut used: impl FnMut(LevelId)) -> Choices {
        let mut left = Choices { shift: choices.shift, reductions: Vec::new() };
        for &production in &choices.reductions {
            let Some((winner, levels)) = self.duel(terminal, production).filter(|_| left.shift) else {
                left.reductions.push(production);
=======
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
>>>>>>> Stashed changes
                continue;
            };
            levels.into_iter().for_each(&mut used);
            match winner {
                Winner::Shift => {}
                Winner::Reduction => {
<<<<<<< Updated upstream
                    left.shift = false;
                    left.reductions.push(production);
                }
                Winner::Neither => return Choices { shift: false, reductions: Vec::new() },
            }
        }
        if self.leftovers == Leftovers::YaccDefaults {
            left.reductions.truncate(if left.shift { 0 } else { 1 });
        }
        left
    }

    /// Whether a shift of `terminal` is gone wherever it meets this reduction.
    pub fn removes_shift(self, terminal: TerminalId, production: ProductionId) -> bool {
        self.duel(terminal, production).is_some_and(|(winner, _)| winner != Winner::Shift)
    }

    /// Whether any conflict could be settled at all.
    pub fn has_a_say(self) -> bool {
        self.leftovers == Leftovers::YaccDefaults || self.precedence.terminals.iter().any(Option::is_some)
    }

    fn duel(self, terminal: TerminalId, production: ProductionId) -> Option<(Winner, [LevelId; 2])> {
=======
                    remaining.shift = false;
                    remaining.reductions.push(production);
                }
                Winner::Neither => return ActionSet { shift: false, reductions: Vec::new() },
            }
        }
        if self.policy == Leftovers::YaccDefaults {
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
        self.policy == Leftovers::YaccDefaults || self.precedence.terminals.iter().any(Option::is_some)
    }

    /// Compares shifting `terminal` with reducing `production`, and returns the levels of both with the
    /// winner. Returns `None` if either has no level, or if their common level has no associativity.
    fn compare(self, terminal: TerminalId, production: ProductionId) -> Option<(Winner, [LevelId; 2])> {
>>>>>>> Stashed changes
        let shift = (*self.precedence.terminals.get(terminal.index())?)?;
        let reduction = (*self.precedence.productions.get(production.index())?)?;
        let winner = match (reduction.id.cmp(&shift.id), shift.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Winner::Reduction,
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Winner::Shift,
            (Ordering::Equal, Associativity::Neither) => Winner::Neither,
            (Ordering::Equal, Associativity::Unsettled) => return None,
        };
        Some((winner, [shift.id, reduction.id]))
    }
}
