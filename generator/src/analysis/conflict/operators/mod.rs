//! Precedence by alternative: rewrites a rule of operators into productions that allow one grouping.
//!
//! **Problem.** yacc's precedence compares an alternative with the next *token*. That fails where the token does
//! not tell which operator it begins: the operator is a rule, or several tokens, or nothing at all, or the token
//! has another level elsewhere.
//!
//! **Idea.** Compare alternatives with alternatives, in the grammar. Each operand stands between an operator
//! before it and an operator after it, and may be only what binds tighter than both. So each such *place* gets a
//! rule with the alternatives that it admits. `levels` finds the operators and their levels, from
//! `#[precedence(order)]` or from `#[prec(..)]`, and `places` finds the places.
//!
//! **Example.** `E = "-" E | E Mul E | E Add E | NUM`, from the tightest to the loosest, becomes:
//!
//! ```text
//! E = E Add T | P | F        T = P | F
//! P = T Mul F                F = "-" F | NUM
//! ```
//!
//! Unlike in a ladder of rules, an operand is two reductions away from every place, however many levels there are.
//! The productions that merely pass an operand on leave nothing in trees and forests, and all others keep the
//! author's alternatives as their origins.
//!
//! **Why it is right.** A place restricts the whole left and right edge of its operand, and nothing else. So
//! `a * not b` is allowed although `not` is loose, while `(a * not b) + c` is not: the `not` lies on the right edge
//! and would have taken the `+`. Those are the decisions of an operator-precedence parser, which has one for every
//! two operators. It therefore finds a tree for every sentence, unless `nonassoc` forbids it, and only one.

mod levels;
mod places;

use rustc_hash::FxHashMap;

use super::inline::Variants;
use crate::base::limits::Exceeded;
use crate::base::sort::sorted_groups;
use crate::front::grammar::{
    Alternative, AlternativeId, Binding, Grammar, HelperKind, Layers, NodePolicy, Origin, Part, Recipe, Rule,
    RuleKind,
};
use crate::theory::cfg::{Production, RuleId, Symbol, analysis, first};
use levels::Operator;
use places::Use;

/// Computes [`Grammar::layers`], and adds the helper rules that those productions need.
pub fn add_layers(grammar: &mut Grammar) -> Result<(), Exceeded> {
    grammar.layers = Layers::default();
    let rules: Vec<RuleId> =
        grammar.rules.ids().filter(|&rule| levels::may_need_layers(grammar, rule)).collect();
    if rules.is_empty() {
        return Ok(());
    }
    // The resolution of conflicts reports any problem with inlining.
    let variants = Variants::new(grammar, &mut Vec::new())?;
    let cfg = grammar.cfg();
    let nullable = analysis::nullable(&cfg);
    let facts = levels::Facts {
        variants: &variants,
        first_sets: &first::first(&cfg, &nullable),
        nullable: &nullable,
    };
    let with_operators: Vec<_> =
        rules.into_iter().filter_map(|rule| Some((rule, facts.operators(grammar, rule)?))).collect();
    for (rule, operators) in with_operators {
        let places = places::find(&operators, &grammar.settings.limits)?;
        if places.len() > 1 {
            add_productions(grammar, rule, &operators, &places);
            if operators.iter().any(|it| it.has_left_operand && it.variant.origin.has_tests(grammar)) {
                grammar.layers.unranked_rules.push(rule);
            }
        }
    }
    Ok(())
}

/// Adds the productions of `rule`, which is the first of `places`.
fn add_productions(grammar: &mut Grammar, rule: RuleId, operators: &[Operator], places: &[Vec<Use>]) {
    let place_rules: Vec<RuleId> =
        std::iter::once(rule).chain(places[1..].iter().map(|_| add_helper(grammar, rule))).collect();
    let passing = add_passing_alternative(grammar, place_rules[1], rule);

    // The uses that the same places admit share a rule, so that each has one production.
    let admissions =
        places.iter().enumerate().flat_map(|(place, uses)| uses.iter().map(move |it| (it, place)));
    let admissions = sorted_groups(admissions);
    let groups = sorted_groups(admissions.iter().map(|(it, admitting)| (admitting, *it)));
    let mut group_counts = FxHashMap::<usize, usize>::default();
    groups.iter().flat_map(|group| group.0).for_each(|&place| *group_counts.entry(place).or_default() += 1);
    for (admitting, uses) in groups {
        let home = admitting.iter().find(|place| admitting.len() == 1 || group_counts[place] == 1);
        let left = home.map_or_else(|| add_helper(grammar, rule), |&place| place_rules[place]);
        for Use { operator, operands } in uses {
            let Operator { variant, levels, .. } = &operators[*operator];
            let mut right = variant.right.clone();
            operands.iter().for_each(|&(position, place)| right[position] = Symbol::Rule(place_rules[place]));
            grammar.layers.productions.push((Production { left, right }, variant.origin.clone()));
            grammar.layers.used_levels.extend(levels);
        }
        for place in admitting.iter().map(|&place| place_rules[place]).filter(|&place| place != left) {
            let origin = Origin { alternative: passing, parts: vec![None] };
            grammar
                .layers
                .productions
                .push((Production { left: place, right: vec![Symbol::Rule(left)] }, origin));
        }
    }
}

/// Adds a rule for some of the alternatives of `whole`. Pictures of the automaton show it as `E'1` or `E'2`.
fn add_helper(grammar: &mut Grammar, whole: RuleId) -> RuleId {
    let number =
        grammar.rules.ids().rev().take_while(|&id| id != whole && grammar.whole_rule(id) == whole).count();
    let helper = Rule {
        kind: RuleKind::Helper(HelperKind::Operand(whole)),
        spelling: format!("{}'{}", grammar.rules[whole].spelling, number + 1),
        display: None,
        node_policy: NodePolicy::Never,
        inline: false,
        has_declared_type: false,
        fallback: None,
        order: Default::default(),
        alternatives: Vec::new(),
        docs: Vec::new(),
        ..grammar.rules[whole].clone()
    };
    grammar.rules.push(helper)
}

/// Adds the alternative `helper = whole`, which is the origin of each production that passes an operand on.
fn add_passing_alternative(grammar: &mut Grammar, helper: RuleId, whole: RuleId) -> AlternativeId {
    let Rule { span, ref value_type, .. } = grammar.rules[whole];
    let id = grammar.alternatives.push(Alternative {
        rule: helper,
        parts: vec![Part { symbol: Symbol::Rule(whole), label: None, span }],
        tests: Vec::new(),
        name: None,
        level: None,
        recipe: value_type.as_ref().map(|_| Recipe::Pass(Binding::Part(0))),
        docs: Vec::new(),
        span,
    });
    grammar.rules[helper].alternatives.push(id);
    id
}
