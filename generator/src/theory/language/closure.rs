//! The operations under which context-free languages are closed (Hopcroft and Ullman, 1979, 6.2).
//!
//! A grammar stands for the language of its first start rule, and two grammars must number their
//! terminals alike. In a union, a concatenation or a star, the rules of the first grammar keep their
//! ids. The rules of the second grammar come next, and a new start rule comes last.

use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use crate::theory::pushdown::{Acceptance, Pda, StackSymbol, StateId, Transition, TripleGrammar};
use crate::theory::regular::{Dfa, Letter};

/// The grammar of the words of `a` and the words of `b`.
pub fn union(a: &Cfg, b: &Cfg) -> Cfg {
    let both = side_by_side(a, b);
    let rights = both.starts.iter().map(|&start| vec![Symbol::Rule(start)]).collect();
    with_start(both, rights)
}

/// The grammar of a word of `a` followed by a word of `b`.
pub fn concat(a: &Cfg, b: &Cfg) -> Cfg {
    let both = side_by_side(a, b);
    let right = both.starts.iter().map(|&start| Symbol::Rule(start)).collect();
    with_start(both, vec![right])
}

/// The grammar of any number of words of `a` in a row: the Kleene star.
pub fn star(a: &Cfg) -> Cfg {
    // The new start rule, which gets the next id, is `S = A S | ()`.
    let recursion = [a.starts[0], RuleId::new(a.rule_count)].map(Symbol::Rule);
    with_start(a.clone(), vec![recursion.to_vec(), Vec::new()])
}

/// The grammar of the words of `a`, each read backwards.
pub fn reverse(a: &Cfg) -> Cfg {
    let mut reversed = a.clone();
    reversed.productions.iter_mut().for_each(|production| production.right.reverse());
    reversed
}

/// The grammar of the words of `a` that `dfa` accepts (Bar-Hillel, Perles and Shamir, 1961). The
/// letters of `dfa` are the numbers of terminals. Stops at [`Limit::NormalFormSize`].
///
/// The pushdown automaton of `a` runs in a product with `dfa`, and the triple construction turns the
/// product back into a grammar. So each new rule stands for two states of `dfa` and a stack symbol. The
/// second result maps those stack symbols to the symbols of `a`.
pub fn intersection(
    a: &Cfg,
    dfa: &Dfa,
    limits: &Limits,
) -> Result<(TripleGrammar, IdVec<StackSymbol, Symbol>), Exceeded> {
    let (pda, symbols) = Pda::from_grammar(a, true);
    // The stack starts with a new bottom marker. Only an accepting state of `dfa` can pop the marker,
    // so the product empties its stack exactly when both automata accept.
    let (first, last) = (StateId::new(dfa.state_count()), StateId::new(dfa.state_count() + 1));
    let (bottom, push) = (StackSymbol::new(symbols.len()), pda.bottom);
    let pda_state = |state: crate::theory::regular::StateId| StateId::new(state.index());
    let mut transitions = vec![Transition {
        from: first,
        input: None,
        top: bottom,
        to: pda_state(dfa.start()),
        push: vec![push, bottom],
    }];
    let letter = |terminal: TerminalId| terminal.index() as Letter;
    for state in dfa.states() {
        for transition in &pda.transitions {
            if let Some(to) = transition.input.map_or(Some(state), |input| dfa.next(state, letter(input))) {
                transitions.push(Transition {
                    from: pda_state(state),
                    to: pda_state(to),
                    ..transition.clone()
                });
            }
        }
        if dfa.accept(state).is_some() {
            transitions.push(Transition {
                from: pda_state(state),
                input: None,
                top: bottom,
                to: last,
                push: Vec::new(),
            });
        }
        limits.check(Limit::NormalFormSize, transitions.len())?;
    }
    let product = Pda {
        terminal_count: a.terminal_count,
        state_count: dfa.state_count() + 2,
        symbol_count: symbols.len() + 1,
        start: first,
        bottom,
        acceptance: Acceptance::EmptyStack,
        transitions: transitions.into(),
    };
    Ok((product.to_grammar(limits)?, symbols))
}

/// The disjoint union of two grammars. Its start rules are the first start rule of `a` and that of `b`.
pub(crate) fn side_by_side(a: &Cfg, b: &Cfg) -> Cfg {
    let shifted: IdVec<RuleId, RuleId> =
        b.rules().map(|rule| RuleId::new(a.rule_count + rule.index())).collect();
    let productions_of_b =
        b.productions.iter().map(|production| super::quotient::renamed(production, &shifted));
    Cfg {
        terminal_count: a.terminal_count.max(b.terminal_count),
        rule_count: a.rule_count + b.rule_count,
        productions: a.productions.iter().cloned().chain(productions_of_b).collect(),
        starts: vec![a.starts[0], shifted[b.starts[0]]],
    }
}

/// Gives `cfg` a new, sole start rule with these right-hand sides.
fn with_start(mut cfg: Cfg, rights: Vec<Vec<Symbol>>) -> Cfg {
    let left = RuleId::new(cfg.rule_count);
    rights.into_iter().for_each(|right| _ = cfg.productions.push(Production { left, right }));
    Cfg { rule_count: cfg.rule_count + 1, starts: vec![left], ..cfg }
}
