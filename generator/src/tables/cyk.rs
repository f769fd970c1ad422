//! The tables of the CYK engine.

use std::borrow::Cow;

use keller_runtime::engines::cyk::{self, CykTables};
use keller_runtime::id::{Nonterminal, Terminal};

use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::front::grammar::Bnf;
use crate::theory::cfg::{Symbol, analysis, normal};

/// The Chomsky form that fills the chart, and the productions that the forest is rebuilt over.
pub fn build(bnf: &Bnf, limits: &Limits) -> Result<CykTables, Exceeded> {
    let cfg = &bnf.cfg;
    let form = normal::chomsky_for_every_rule(cfg, limits)?.cfg;
    let mut letters = IdVec::filled(Vec::new(), cfg.terminal_count);
    let mut pairs = IdVec::filled(Vec::new(), form.rule_count);
    for production in &form.productions {
        match production.right[..] {
            [Symbol::Terminal(terminal)] => letters[terminal].push(production.left.0),
            [Symbol::Rule(first), Symbol::Rule(second)] => pairs[first].extend([production.left.0, second.0]),
            _ => unreachable!("Chomsky normal form has no other right-hand side"),
        }
    }
    let mut nullable = analysis::nullable(cfg).to_vec();
    nullable.resize(form.rule_count, false);
    let (letter_starts, letters) = flatten(letters);
    let (pair_starts, pairs) = flatten(pairs);
    let (production_starts, productions) =
        flatten(cfg.productions_by_rule().iter().map(|ids| ids.iter().map(|id| id.0)));
    let (symbol_starts, symbols) =
        flatten(cfg.productions.iter().map(|production| production.right.iter().copied().map(encode)));
    Ok(CykTables {
        entries: cfg.starts.iter().map(|rule| rule.0).collect(),
        nullable: nullable.into(),
        letter_starts,
        letters,
        pair_starts,
        pairs,
        production_starts,
        productions,
        symbol_starts,
        symbols,
    })
}

type Numbers = Cow<'static, [u32]>;

/// Where each list starts and the last ends, and all their items.
pub(super) fn flatten(lists: impl IntoIterator<Item: IntoIterator<Item = u32>>) -> (Numbers, Numbers) {
    let (mut starts, mut items) = (vec![0], Vec::new());
    for list in lists {
        items.extend(list);
        starts.push(items.len() as u32);
    }
    (starts.into(), items.into())
}

fn encode(symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Terminal(terminal) => cyk::Symbol::Terminal(Terminal(terminal.index() as u16)),
        Symbol::Rule(rule) => cyk::Symbol::Rule(Nonterminal(rule.0)),
    }
    .encode()
}
