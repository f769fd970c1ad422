//! What precedence makes of the actions that compete for one terminal.

use std::cmp::Ordering;

use super::{Associativity, LevelId, Precedence};
use crate::base::id::Id;
use crate::theory::cfg::{ProductionId, TerminalId};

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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Winner {
    Shift,
    Reduction,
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
                continue;
            };
            levels.into_iter().for_each(&mut used);
            match winner {
                Winner::Shift => {}
                Winner::Reduction => {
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
