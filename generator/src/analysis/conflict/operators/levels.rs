//! Decides which rules get precedence by alternative, and how tightly each of their alternatives binds.
//!
//! A `#[precedence(order)]` rule always gets it. A rule with named levels gets it only where yacc's rules cannot
//! work: an operator has a `#[prec(..)]`, but can begin with a token that has no level, or it has a test on
//! the next token and can begin with a token of another level. So a grammar whose operators yacc's rules resolve
//! keeps its automaton.

use super::places::may_win;
use crate::analysis::conflict::inline::{Variant, Variants};
use crate::analysis::conflict::inline_sites::hidden_operator_position;
use crate::base::id::{Id, IdVec};
use crate::base::sort::sorted_set;
use crate::front::grammar::{ChoiceForm, ChoiceRole, Grammar, Part, RuleKind};
use crate::theory::cfg::first::{self, RuleSets};
use crate::theory::cfg::{RuleId, Symbol, TerminalId};
use crate::theory::lr::{Associativity, LevelId};

/// An alternative's groups are inlined into at most this many variants, to expose the levels in them.
const MAX_VARIANTS: usize = 256;

/// How tightly an operator holds an operand.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Binding {
    pub strength: u32,
    pub associativity: Associativity,
}

/// An alternative of a rule with precedence by alternative. It need not have an operand.
pub(super) struct Operator {
    pub variant: Variant,
    pub has_left_operand: bool,
    pub has_right_operand: bool,
    /// How tightly it holds its left operand, if it has one and a level.
    pub left: Option<Binding>,
    pub right: Option<Binding>,
    /// The tokens, such as `else`, that by their level continue this alternative before it may end.
    pub continued_by: Vec<TerminalId>,
    /// Each inner operand at which a shorter alternative would end: its position, that alternative's binding, and
    /// the token with which this one continues.
    pub continues: Vec<(usize, Binding, TerminalId)>,
    /// The named levels that all this comes from.
    pub levels: Vec<LevelId>,
}

/// A quick test that holds for every rule that gets precedence by alternative.
pub(super) fn may_need_layers(grammar: &Grammar, id: RuleId) -> bool {
    let rule = &grammar.rules[id];
    let mut alternatives = rule.alternatives.iter().map(|&alternative| &grammar.alternatives[alternative]);
    let is_operand = |part: &Part| part.symbol == Symbol::Rule(id);
    rule.has_precedence_by_order()
        || !grammar.settings.yacc_defaults
            && alternatives.any(|it| it.level.is_some() && it.parts.first().is_some_and(is_operand))
}

/// What is known of the whole grammar.
pub(super) struct Facts<'a> {
    pub variants: &'a Variants,
    pub first_sets: &'a RuleSets,
    pub nullable: &'a IdVec<RuleId, bool>,
}

impl Facts<'_> {
    /// The alternatives of `rule`, if it gets precedence by alternative.
    pub fn operators(&self, grammar: &Grammar, rule: RuleId) -> Option<Vec<Operator>> {
        match &grammar.rules[rule].order.form {
            ChoiceForm::Operators(associativities) => Some(self.by_order(grammar, rule, associativities)),
            _ => self.by_name(grammar, rule),
        }
    }

    /// As in ANTLR, only the first and the last part of the alternative itself can be operands.
    fn by_order(&self, grammar: &Grammar, rule: RuleId, associativities: &[Associativity]) -> Vec<Operator> {
        let mut operators = Vec::new();
        let alternatives = grammar.rules[rule].alternatives.iter().zip(associativities);
        for ((&id, &associativity), strength) in alternatives.zip((0..u32::MAX).rev()) {
            let has_left = grammar.choice_role(id) == ChoiceRole::Step;
            let has_right = matches!(&grammar.alternatives[id].parts[..], [_, .., last] if last.symbol == Symbol::Rule(rule));
            let binding = Some(Binding { strength, associativity });
            let variants = self.variants.by_alternative[id].iter().cloned();
            operators.extend(variants.map(|it| Operator::new(it, [has_left, has_right], [binding; 2])));
        }
        operators
    }

    fn by_name(&self, grammar: &Grammar, rule: RuleId) -> Option<Vec<Operator>> {
        let (mut operators, operand) = (Vec::new(), Symbol::Rule(rule));
        let (mut defeats_yacc, mut has_token_levels) = (false, false);
        for variant in self.exposed_variants(grammar, rule)? {
            let (symbols, explicit) = (&variant.right, variant.origin.explicit_level(grammar));
            let has_operands =
                [symbols.first(), symbols.last()].map(|it| symbols.len() > 1 && it == Some(&operand));
            let own = variant.origin.level(grammar, symbols);
            let mut left = None;
            if has_operands[0] {
                let token_levels =
                    sorted_set(self.first_tokens(&symbols[1..]).map(|token| grammar.tokens[token].level));
                // `">" @adjacent ">"` is an operator of its own, whatever level `">"` has.
                let has_tests = variant.origin.has_tests(grammar);
                let is_misjudged =
                    |level: &Option<LevelId>| level.is_none() || has_tests && *level != explicit;
                defeats_yacc |= explicit.is_some() && token_levels.iter().any(is_misjudged);
                has_token_levels |= token_levels.iter().any(Option::is_some);
                // Without a `#[prec(..)]`, an operator holds its left operand as its first token does in yacc.
                left = match (explicit, token_levels.len()) {
                    (None, 1) => token_levels.first()?.or(own),
                    (None, 2..) => return None,
                    _ => own,
                };
            }
            let levels = [left, own.filter(|_| has_operands[1])];
            let operator = Operator::new(variant, has_operands, levels.map(|it| Some(binding(grammar, it?))));
            operators.push(Operator { levels: levels.into_iter().flatten().collect(), ..operator });
        }
        // yacc's rules can also weigh a token against an alternative of another rule. Places cannot do that.
        let is_foreign_operator = |variant: &Variant| {
            variant.left != rule
                && variant.right.len() > 1
                && variant.right.last() == Some(&operand)
                && matches!(grammar.rules[variant.left].kind, RuleKind::Named(_))
                && !grammar.rules[variant.left].inline
                && variant.origin.level(grammar, &variant.right).is_some()
        };
        if !defeats_yacc
            || has_token_levels && self.variants.by_alternative.iter().flatten().any(is_foreign_operator)
        {
            return None;
        }
        add_continuations(grammar, &mut operators);
        Some(operators)
    }

    /// The variants of `rule`, with the groups inlined that hide a level, as in `E ("+" | "*") E`.
    fn exposed_variants(&self, grammar: &Grammar, rule: RuleId) -> Option<Vec<Variant>> {
        let mut exposed = Vec::new();
        for &id in &grammar.rules[rule].alternatives {
            let (mut pending, mut count) = (self.variants.by_alternative[id].clone(), 0);
            while let Some(outer) = pending.pop() {
                let hidden = hidden_operator_position(grammar, &outer.right)
                    .map(|position| (position, outer.right[position]));
                let Some((position, Symbol::Rule(helper))) = hidden else {
                    exposed.push(outer);
                    continue;
                };
                pending.extend(
                    self.variants.of_rule(grammar, helper).map(|inner| outer.inline_at(position, inner)),
                );
                count += grammar.rules[helper].alternatives.len();
                (count <= MAX_VARIANTS).then_some(())?;
            }
        }
        Some(exposed)
    }

    /// The tokens that can begin `symbols`.
    fn first_tokens(&self, symbols: &[Symbol]) -> impl Iterator<Item = TerminalId> {
        first::leading(symbols, self.nullable).iter().flat_map(|&symbol| match symbol {
            Symbol::Terminal(token) => vec![token],
            Symbol::Rule(rule) => self.first_sets[rule].ones().map(TerminalId::new).collect(),
        })
    }
}

/// Finds the dangling `else`s: the alternatives that continue a shorter one with a token that binds tighter.
fn add_continuations(grammar: &Grammar, operators: &mut [Operator]) {
    for short in 0..operators.len() {
        let Some(right) = operators[short].right else { continue };
        let symbols = operators[short].variant.right.clone();
        for long in 0..operators.len() {
            if let Some(&[Symbol::Terminal(token), ..]) =
                operators[long].variant.right.strip_prefix(&symbols[..])
                && let Some(level) = grammar.tokens[token].level
                && !may_win(right, binding(grammar, level), Associativity::Left)
            {
                operators[short].continued_by.push(token);
                operators[long].continues.push((symbols.len() - 1, right, token));
                operators[long].levels.push(level);
            }
        }
    }
}

fn binding(grammar: &Grammar, level: LevelId) -> Binding {
    Binding { strength: level.0, associativity: grammar.levels[level].associativity }
}

impl Operator {
    /// Both pairs are for the left operand and then for the right.
    fn new(variant: Variant, has_operands: [bool; 2], bindings: [Option<Binding>; 2]) -> Self {
        let [left, right] = [0, 1].map(|side| bindings[side].filter(|_| has_operands[side]));
        let ([has_left_operand, has_right_operand], (continued_by, continues, levels)) =
            (has_operands, Default::default());
        Self { variant, has_left_operand, has_right_operand, left, right, continued_by, continues, levels }
    }
}
