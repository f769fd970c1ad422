//! What a rule contributes to the order of trees, from which `ambiguity(first)` takes the first.
//!
//! The order is that of the choices in a leftmost derivation of the grammar *as written*. Helper rules
//! make other choices than the author's repetitions do: `X+` is left-recursive, so it chooses its length
//! before its first item. [`ChoiceForm`] keeps what is needed to translate them back.

use super::{AlternativeId, Grammar, HelperKind, Rule, RuleKind};
use crate::base::id::IdVec;
use crate::theory::cfg::{RuleId, Symbol};
use crate::theory::lr::Associativity;

/// How the trees of one rule are ordered.
#[derive(Clone, Debug, Default)]
pub struct RuleOrder {
    pub preference: Preference,
    pub form: ChoiceForm,
}

/// Whether the parser takes the first of the trees that first differ in a rule. A helper rule has the
/// preference of the place where it is written, and is shared only between places that agree in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Preference {
    /// Such trees are an ambiguity, and so an error.
    #[default]
    None,
    /// The earlier alternative wins, and a repetition takes one more item before it stops.
    Greedy,
    /// A `#[lazy]` repetition stops before it takes one more item.
    Lazy,
}

/// The choice that the alternatives of a rule stand for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum ChoiceForm {
    /// They are the author's own alternatives.
    #[default]
    Alternatives,
    /// `#[precedence(order)]`, with the associativity of each alternative. An alternative that begins with
    /// the rule is an operator, which is chosen after its left operand.
    Operators(Vec<Associativity>),
    /// `X?` and `X{1}`: no item or one item.
    Item,
    /// `X+`, `X ++ S` and `X{n}`: the first item, or a shorter list and one more item.
    List,
    /// `X*`, `X ** S` and `X{m,n}`: no item, or a list that makes the choices.
    Counts,
    /// `X ++? S`: a list, without or with a separator after it.
    TrailingSeparator,
}

/// When an alternative is chosen, compared with its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChoiceRole {
    /// Before its parts.
    Base,
    /// After its first part, which is a shorter list or a left operand. The other choice there is to stop.
    Step,
    /// Never: its only part makes the choices.
    Pass,
}

impl Rule {
    /// Whether the rule has `#[precedence(order)]`.
    pub fn has_precedence_by_order(&self) -> bool {
        matches!(self.order.form, ChoiceForm::Operators(_))
    }
}

impl Grammar {
    /// Whether `ambiguity(first)` applies to any rule.
    pub fn takes_first_trees(&self) -> bool {
        self.settings.takes_first_tree
            || self.rules.iter().any(|rule| rule.order.preference != Preference::None)
    }

    /// For each rule, whether `ambiguity(first)` applies to its choices. The rules of a scannerless token choose
    /// only its length, and follow the rules that use the token.
    pub fn settled_rules(&self) -> IdVec<RuleId, bool> {
        let mut settled = IdVec::filled(false, self.rules.len());
        let is_marked = |&id: &RuleId| {
            self.settings.takes_first_tree || self.rules[id].order.preference != Preference::None
        };
        let mut pending: Vec<RuleId> = self.rules.ids().filter(is_marked).collect();
        while let Some(rule) = pending.pop() {
            if std::mem::replace(&mut settled[rule], true) {
                continue;
            }
            for part in self.rules[rule].alternatives.iter().flat_map(|&id| &self.alternatives[id].parts) {
                if let Symbol::Rule(inner) = part.symbol
                    && self.rules[inner].kind == RuleKind::Helper(HelperKind::Characters)
                {
                    pending.push(inner);
                }
            }
        }
        settled
    }

    /// When the alternative `id` is chosen.
    pub fn choice_role(&self, id: AlternativeId) -> ChoiceRole {
        let alternative = &self.alternatives[id];
        let rule = &self.rules[alternative.rule];
        match (&rule.order.form, &alternative.parts[..]) {
            _ if self.passes_operand(id) => ChoiceRole::Pass,
            (ChoiceForm::Counts | ChoiceForm::TrailingSeparator, [_]) => ChoiceRole::Pass,
            (ChoiceForm::List | ChoiceForm::TrailingSeparator, [_, _, ..]) => ChoiceRole::Step,
            (ChoiceForm::Operators(_), [first, _, ..]) if first.symbol == Symbol::Rule(alternative.rule) => {
                ChoiceRole::Step
            }
            _ => ChoiceRole::Base,
        }
    }
}
