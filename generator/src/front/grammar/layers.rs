//! The productions of the rules that have precedence by alternative.

use super::{AlternativeId, Grammar, HelperKind, Origin, RuleKind};
use crate::theory::cfg::{Production, RuleId};
use crate::theory::lr::LevelId;

/// Productions that the engines run in place of some alternatives, and that allow each operator only the operands
/// which its level permits. The alternatives themselves stay as they are written, for trees and views.
#[derive(Clone, Debug, Default)]
pub struct Layers {
    /// The productions. Most of their rules are [`HelperKind::Operand`] helpers.
    pub productions: Vec<(Production, Origin)>,
    /// The named levels from which they were made.
    pub used_levels: Vec<LevelId>,
    /// The rules with a test on the next token in an operator. The next token does not tell such an operator
    /// from another, so yacc's rules must leave the conflicts of these rules alone.
    pub unranked_rules: Vec<RuleId>,
}

impl Grammar {
    /// The rule of which `rule` is a layer, or else `rule` itself.
    pub fn whole_rule(&self, rule: RuleId) -> RuleId {
        if let RuleKind::Helper(HelperKind::Operand(whole)) = self.rules[rule].kind { whole } else { rule }
    }

    /// Whether `alternative` only passes an operand from one layer to another.
    pub fn passes_operand(&self, alternative: AlternativeId) -> bool {
        let rule = self.alternatives[alternative].rule;
        self.whole_rule(rule) != rule
    }
}
