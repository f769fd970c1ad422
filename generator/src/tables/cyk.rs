//! The tables of the CYK engine. The chart is filled with the grammar in Chomsky normal form, and the
//! forest is then built over the original productions, so the tables hold both.

use std::borrow::Cow;

use keller_runtime::engines::cyk::{self, CykTables};
use keller_runtime::id::{Nonterminal, Terminal};

use super::flatten;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::front::grammar::{Bnf, Grammar};
use crate::theory::cfg::{Symbol, analysis, normal};

/// Builds the tables for `bnf`. Fails if its Chomsky normal form exceeds `limits`.
///
/// With tests on the next token, the chart is over another grammar for the same language. The tables then have
/// no productions, and the forest is left to the GLR engine.
pub fn build(grammar: &Grammar, bnf: &Bnf, limits: &Limits) -> Result<CykTables, Exceeded> {
    let language = bnf.language(grammar)?;
    let cfg = &*language;
    let chomsky = normal::chomsky_for_every_rule(cfg, limits)?.cfg;
    // `A = t` is listed under `t`. `A = B C` is listed under `B`, as the pair of `A` and `C`.
    let mut letters = IdVec::filled(Vec::new(), cfg.terminal_count);
    let mut pairs = IdVec::filled(Vec::new(), chomsky.rule_count);
    for production in &chomsky.productions {
        match production.right[..] {
            [Symbol::Terminal(terminal)] => letters[terminal].push(production.left.0),
            [Symbol::Rule(first), Symbol::Rule(second)] => pairs[first].extend([production.left.0, second.0]),
            _ => unreachable!("Chomsky normal form has no other right-hand side"),
        }
    }
    // The normal form derives no empty word, so nullability comes from the original rules, which keep
    // their ids.
    let mut nullable = analysis::nullable(cfg).to_vec();
    nullable.resize(chomsky.rule_count, false);
    let (letter_starts, letters) = flatten(letters);
    let (pair_starts, pairs) = flatten(pairs);
    let ((production_starts, productions), (symbol_starts, symbols)) = match language {
        Cow::Borrowed(_) => (
            flatten(cfg.productions_by_rule().iter().map(|ids| ids.iter().map(|id| id.0))),
            flatten(cfg.productions.iter().map(|production| production.right.iter().copied().map(encode))),
        ),
        Cow::Owned(_) => Default::default(),
    };
    Ok(CykTables {
        entries: cfg.starts.iter().map(|rule| rule.0).collect(),
        nullable: nullable.into(),
        terminal_rule_starts: letter_starts,
        terminal_rules: letters,
        pair_starts,
        pairs,
        production_starts,
        productions,
        symbol_starts,
        symbols,
    })
}

fn encode(symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Terminal(terminal) => cyk::Symbol::Terminal(Terminal(terminal.index() as u16)),
        Symbol::Rule(rule) => cyk::Symbol::Rule(Nonterminal(rule.0)),
    }
    .encode()
}
