//! The operations under which context-free languages are closed (Hopcroft and Ullman, 1979, 6.2).
//!
//! A grammar stands for its first start rule, and two must share their terminals. The rules of the
//! first keep their ids; those of the second follow, and then a new start rule.

use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use crate::theory::pushdown::{Acceptance, Move, Pda, StackSymbol, StateId, TripleGrammar};
use crate::theory::regular::{Dfa, Letter};

/// The words of either.
pub fn union(a: &Cfg, b: &Cfg) -> Cfg {
    let both = side_by_side(a, b);
    let rights = both.starts.iter().map(|&start| vec![Symbol::Rule(start)]).collect();
    with_start(both, rights)
}

/// A word of `a` and then one of `b`.
pub fn concat(a: &Cfg, b: &Cfg) -> Cfg {
    let both = side_by_side(a, b);
    let right = both.starts.iter().map(|&start| Symbol::Rule(start)).collect();
    with_start(both, vec![right])
}

/// Any number of words in a row.
pub fn star(a: &Cfg) -> Cfg {
    let again = [a.starts[0], RuleId::new(a.rule_count)].map(Symbol::Rule);
    with_start(a.clone(), vec![again.to_vec(), Vec::new()])
}

/// Each word backwards.
pub fn reverse(a: &Cfg) -> Cfg {
    let mut reversed = a.clone();
    reversed.productions.iter_mut().for_each(|production| production.right.reverse());
    reversed
}

/// The words of `a` that `dfa` accepts, where a letter is a terminal's number (Bar-Hillel, Perles
/// and Shamir, 1961). A rule is a triple of two states of `dfa` and a stack symbol, for which the
/// second result gives the symbol of `a`. Stops at [`Limit::NormalFormSize`].
pub fn intersection(
    a: &Cfg,
    dfa: &Dfa,
    limits: &Limits,
) -> Result<(TripleGrammar, IdVec<StackSymbol, Symbol>), Exceeded> {
    let (guesser, symbols) = Pda::from_grammar(a, true);
    // The stack starts with a marker, which a last state of its own pops where `dfa` accepts.
    let (first, last) = (StateId::new(dfa.state_count()), StateId::new(dfa.state_count() + 1));
    let (bottom, push) = (StackSymbol::new(symbols.len()), guesser.bottom);
    let own = |state: crate::theory::regular::StateId| StateId::new(state.index());
    let mut moves =
        vec![Move { from: first, input: None, top: bottom, to: own(dfa.start()), push: vec![push, bottom] }];
    let letter = |terminal: TerminalId| terminal.index() as Letter;
    for state in dfa.states() {
        for step in &guesser.moves {
            if let Some(to) = step.input.map_or(Some(state), |input| dfa.next(state, letter(input))) {
                moves.push(Move { from: own(state), to: own(to), ..step.clone() });
            }
        }
        if dfa.accept(state).is_some() {
            moves.push(Move { from: own(state), input: None, top: bottom, to: last, push: Vec::new() });
        }
        limits.check(Limit::NormalFormSize, moves.len())?;
    }
    let product = Pda {
        terminal_count: a.terminal_count,
        state_count: dfa.state_count() + 2,
        symbol_count: symbols.len() + 1,
        start: first,
        bottom,
        acceptance: Acceptance::EmptyStack,
        moves: moves.into(),
    };
    Ok((product.to_grammar(limits)?, symbols))
}

/// Both grammars in one, with the first start rule of each.
pub(crate) fn side_by_side(a: &Cfg, b: &Cfg) -> Cfg {
    let shifted: IdVec<RuleId, RuleId> =
        b.rules().map(|rule| RuleId::new(a.rule_count + rule.index())).collect();
    let theirs = b.productions.iter().map(|production| super::quotient::renamed(production, &shifted));
    Cfg {
        terminal_count: a.terminal_count.max(b.terminal_count),
        rule_count: a.rule_count + b.rule_count,
        productions: a.productions.iter().cloned().chain(theirs).collect(),
        starts: vec![a.starts[0], shifted[b.starts[0]]],
    }
}

fn with_start(mut cfg: Cfg, rights: Vec<Vec<Symbol>>) -> Cfg {
    let left = RuleId::new(cfg.rule_count);
    rights.into_iter().for_each(|right| _ = cfg.productions.push(Production { left, right }));
    Cfg { rule_count: cfg.rule_count + 1, starts: vec![left], ..cfg }
}
