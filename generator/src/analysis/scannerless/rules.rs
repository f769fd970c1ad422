//! Makes the rules that stand for one literal or pattern: the right-linear grammar of its DFA.
//!
//! A state with one transition in and one transition out gets no rule, so the literal `"if"` becomes
//! the single production `"i" "f"`.

use super::classes::CharacterClasses;
use super::problem::Problem;
use crate::base::id::IdVec;
use crate::base::limits::Limit;
use crate::front::grammar::{
    Alternative, Grammar, HelperKind, NodePolicy, Part, Recipe, Rule, RuleKind, ValueType,
};
use crate::theory::cfg::{RuleId, Symbol, TerminalId};
use crate::theory::regular::{Dfa, StateId};

/// Adds the rules for `token`, and returns the rule that replaces it. `size` is the running total of
/// symbols in the rules of all tokens.
pub fn add(
    grammar: &mut Grammar,
    token: TerminalId,
    dfa: &Dfa,
    classes: &CharacterClasses,
    size: &mut usize,
) -> Result<RuleId, Problem> {
    let mut transitions = IdVec::<StateId, Vec<(TerminalId, StateId)>>::default();
    let mut in_degrees = IdVec::filled(0, dfa.state_count());
    for state in dfa.states() {
        let mut row = Vec::new();
        for (letters, to) in dfa.transitions(state) {
            row.extend(classes.tokens_for(&letters).map(|class| (class, to)));
        }
        row.iter().for_each(|&(_, to)| in_degrees[to] += 1);
        *size += 2 * row.len();
        grammar
            .settings
            .limits
            .check(Limit::Expansion, *size)
            .map_err(|limit| Problem::Exceeded(token, limit))?;
        transitions.push(row);
    }

    // The token's rule leaves a token in the tree, so it must not be recursive. If a transition leads
    // back to the start state, that state gets a second, transparent rule.
    let token_rule = push_rule(grammar, token, NodePolicy::Token(token));
    let mut rule_for_state = |state: StateId| {
        let on_chain = in_degrees[state] == 1 && transitions[state].len() == 1 && dfa.accept(state).is_none();
        let is_entered = in_degrees[state] > 0 && !transitions[state].is_empty();
        (is_entered && (!on_chain || state == dfa.start()))
            .then(|| push_rule(grammar, token, NodePolicy::Never))
    };
    let rules: IdVec<StateId, Option<RuleId>> = dfa.states().map(&mut rule_for_state).collect();

    let inner = rules.entries().filter_map(|(state, &rule)| Some((state, rule?)));
    for (state, rule) in std::iter::once((dfa.start(), token_rule)).chain(inner) {
        for &(class, mut to) in &transitions[state] {
            let mut symbols = vec![Symbol::Terminal(class)];
            // Follow the chain of states that have no rule.
            while let (None, &[(class, next)]) = (rules[to], &transitions[to][..]) {
                symbols.push(Symbol::Terminal(class));
                to = next;
            }
            symbols.extend(rules[to].map(Symbol::Rule));
            push_alternative(grammar, rule, symbols);
        }
        if dfa.accept(state).is_some() {
            push_alternative(grammar, rule, Vec::new());
        }
    }
    Ok(token_rule)
}

fn push_rule(grammar: &mut Grammar, token: TerminalId, node: NodePolicy) -> RuleId {
    let (token, is_token_rule) = (&grammar.tokens[token], node != NodePolicy::Never);
    grammar.rules.push(Rule {
        kind: RuleKind::Helper(HelperKind::Characters),
        spelling: token.spelling.clone(),
        display: token.display.clone().filter(|_| is_token_rule),
        node_policy: node,
        inline: false,
        value_type: is_token_rule.then_some(ValueType::Text),
        has_declared_type: false,
        fallback: None,
        min_items: None,
        order: Default::default(),
        alternatives: Vec::new(),
        docs: Vec::new(),
        span: token.span,
    })
}

fn push_alternative(grammar: &mut Grammar, id: RuleId, symbols: Vec<Symbol>) {
    let rule = &mut grammar.rules[id];
    let span = rule.span;
    rule.alternatives.push(grammar.alternatives.push(Alternative {
        rule: id,
        parts: symbols.into_iter().map(|symbol| Part { symbol, label: None, span }).collect(),
        tests: Vec::new(),
        name: None,
        level: None,
        recipe: rule.value_type.as_ref().map(|_| Recipe::Text),
        docs: Vec::new(),
        span,
    }));
}
