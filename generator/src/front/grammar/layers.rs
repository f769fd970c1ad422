//! The productions of the rules that have precedence by alternative.

use super::Origin;
use crate::theory::cfg::{Production, RuleId};
use crate::theory::lr::LevelId;

/// Productions that the engines run in place of some alternatives, and that allow each operator only the operands
/// which its level permits. The alternatives themselves stay as they are written, for trees and views.
#[derive(Clone, Debug, Default)]
pub struct Layers {
    /// The productions. Most of their rules are [`HelperKind::Operand`](super::HelperKind::Operand) helpers.
    pub productions: Vec<(Production, Origin)>,
    /// The named levels from which they were made.
    pub used_levels: Vec<LevelId>,
    /// The rules with a test on the next token in an operator. The next token does not tell such an operator
    /// from another, so yacc's rules must leave the conflicts of these rules alone.
    pub unranked_rules: Vec<RuleId>,
}
