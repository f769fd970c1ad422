//! The rules that stand for one literal or pattern: the right-linear grammar of its automaton.
//!
//! A state on a chain gets no rule, so the literal `"if"` is the one production `"i" "f"`.

use super::classes::Characters;
use super::refusal::Refusal;
use crate::base::id::IdVec;
use crate::base::limits::Limit;
use crate::front::grammar::{
    Alternative, Grammar, Helper, NodePolicy, Part, Recipe, Rule, RuleKind, ValueType,
};
use crate::theory::cfg::{RuleId, Symbol, TerminalId};
use crate::theory::regular::{Dfa, StateId};

/// Adds the rules of `token`, and returns the one that stands for it. `size` counts the symbols
/// that all tokens' rules have.
pub fn add(
    grammar: &mut Grammar,
    token: TerminalId,
    dfa: &Dfa,
    characters: &Characters,
    size: &mut usize,
) -> Result<RuleId, Refusal> {
    let mut moves = IdVec::<StateId, Vec<(TerminalId, StateId)>>::default();
    let mut entries = IdVec::filled(0, dfa.state_count());
    for state in dfa.states() {
        let mut row = Vec::new();
        for (letters, to) in dfa.moves(state) {
            row.extend(characters.covering(&letters).map(|class| (class, to)));
        }
        row.iter().for_each(|&(_, to)| entries[to] += 1);
        *size += 2 * row.len();
        grammar
            .settings
            .limits
            .check(Limit::Expansion, *size)
            .map_err(|limit| Refusal::Exceeded(token, limit))?;
        moves.push(row);
    }

    let whole = push_rule(grammar, token, NodePolicy::Token(token));
    let mut needs_rule = |state: StateId| {
        let on_chain = entries[state] == 1 && moves[state].len() == 1 && dfa.accept(state).is_none();
        let is_entered = entries[state] > 0 && !moves[state].is_empty();
        (is_entered && (!on_chain || state == dfa.start()))
            .then(|| push_rule(grammar, token, NodePolicy::Never))
    };
    let rules: IdVec<StateId, Option<RuleId>> = dfa.states().map(&mut needs_rule).collect();

    let inner = rules.entries().filter_map(|(state, &rule)| Some((state, rule?)));
    for (state, rule) in std::iter::once((dfa.start(), whole)).chain(inner) {
        for &(class, mut to) in &moves[state] {
            let mut symbols = vec![Symbol::Terminal(class)];
            while let (None, &[(class, next)]) = (rules[to], &moves[to][..]) {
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
    Ok(whole)
}

fn push_rule(grammar: &mut Grammar, token: TerminalId, node: NodePolicy) -> RuleId {
    let (token, is_whole) = (&grammar.tokens[token], node != NodePolicy::Never);
    grammar.rules.push(Rule {
        kind: RuleKind::Helper(Helper::Characters),
        spelling: token.spelling.clone(),
        display: token.display.clone().filter(|_| is_whole),
        node,
        inline: false,
        value: is_whole.then_some(ValueType::Text),
        typed: false,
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
        name: None,
        level: None,
        value: rule.value.as_ref().map(|_| Recipe::Text),
        docs: Vec::new(),
        span,
    }));
}
