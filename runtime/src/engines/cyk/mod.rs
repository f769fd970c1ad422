//! The `cyk` engine (Younger 1967), over the grammar's Chomsky normal form.
//!
//! The chart only says which ranges of tokens each rule derives. The forest is rebuilt from the chart
//! over the grammar's own productions, and a rejected input goes to the GLR engine for its message.

mod chart;

pub use chart::Chart;

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::engines::glr::Glr;
use crate::engines::{Limit, Recognizer, Rejection, Stop};
use crate::id::{Context, Entry, Nonterminal, Production, Terminal};
use crate::tokens::{Token, TokenSource};

/// The CYK engine over one grammar's tables. [`crate::forest::general::General`] gets trees from it.
#[derive(Clone, Copy, Debug)]
pub struct Cyk<'t> {
    pub(crate) tables: &'t CykTables,
    pub(crate) glr: Glr<'t>,
    memory: usize,
}

/// A grammar in Chomsky normal form, for the chart, and in its original form, for the forest.
///
/// In the normal form each rule keeps its id, and its language apart from the empty string. Each
/// `_starts` field cuts the field after it into lists, and ends with that field's length.
#[derive(Clone, Debug)]
pub struct CykTables {
    /// For each entry, its rule.
    pub entries: Cow<'static, [u32]>,
    /// For each rule of the normal form, whether the original rule is nullable.
    pub nullable: Cow<'static, [bool]>,
    /// For each terminal, where its list starts.
    pub terminal_rule_starts: Cow<'static, [u32]>,
    /// For a terminal `t`, each `A` with `A = t`.
    pub terminal_rules: Cow<'static, [u32]>,
    /// For each rule of the normal form, where its list starts.
    pub pair_starts: Cow<'static, [u32]>,
    /// For a rule `B`, the two numbers `A`, `C` of each `A = B C`.
    pub pairs: Cow<'static, [u32]>,
    /// For each original rule, where its list starts.
    pub production_starts: Cow<'static, [u32]>,
    /// For a rule of the grammar, its productions.
    pub productions: Cow<'static, [u32]>,
    /// For each original production, where its list starts.
    pub symbol_starts: Cow<'static, [u32]>,
    /// For a production of the grammar, its encoded symbols.
    pub symbols: Cow<'static, [u32]>,
}

/// A symbol of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// A token.
    Terminal(Terminal),
    /// A rule.
    Rule(Nonterminal),
}

impl<'t> Cyk<'t> {
    /// An engine whose chart takes at most `memory` bytes. `glr` is for the same grammar.
    pub const fn new(tables: &'t CykTables, glr: Glr<'t>, memory: usize) -> Self {
        Self { tables, glr, memory }
    }

    /// The chart of the whole input, accepted or not, and the tokens that it is over.
    pub fn chart(&self, tokens: impl TokenSource) -> Result<(Chart, Vec<Token>), Stop> {
        let mut read = Vec::new();
        let terminals = self.read(tokens, |token, is_skipped| read.extend((!is_skipped).then_some(token)))?;
        Ok((Chart::new(self.tables, terminals), read))
    }

    /// The chart of an accepted input. `visit` gets each token, and whether it is skipped.
    pub(crate) fn accept(
        &self,
        entry: Entry,
        tokens: impl TokenSource,
        visit: impl FnMut(Token, bool),
    ) -> Result<Chart, Stop> {
        let terminals = self.read(tokens, visit)?;
        if terminals.contains(&Terminal::INVALID) {
            return Err(Stop::Rejected);
        }
        let (rule, length) = (self.tables.entry(entry), terminals.len());
        let chart = Chart::new(self.tables, terminals);
        let accepted =
            if length == 0 { self.tables.is_nullable(rule) } else { chart.derives(rule, 0..length) };
        if accepted { Ok(chart) } else { Err(Stop::Rejected) }
    }

    /// Reads all terminals. It fails as soon as their chart would pass the memory limit.
    fn read(
        &self,
        mut tokens: impl TokenSource,
        mut visit: impl FnMut(Token, bool),
    ) -> Result<Vec<Terminal>, Stop> {
        let mut terminals = Vec::new();
        loop {
            let token = tokens.next(&[Context(0)], |skipped| visit(skipped, true));
            let lookahead = tokens.spacing().lookahead(token.terminal);
            if token.terminal == Terminal::END {
                // If a test asks about the gap before the end, the grammar's words end with the answer.
                terminals.extend((lookahead != Terminal::END).then_some(lookahead));
                return Ok(terminals);
            }
            visit(token, false);
            terminals.push(lookahead);
            if Chart::bytes_for(self.tables, terminals.len()) > self.memory as u128 {
                return Err(Stop::Limit(Limit::ChartMemory, self.memory));
            }
        }
    }
}

impl Recognizer for Cyk<'_> {
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        self.accept(entry, tokens, |_, _| {}).map(drop)
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        self.glr.diagnose(entry, tokens)
    }
}

impl CykTables {
    pub(crate) fn entry(&self, entry: Entry) -> Nonterminal {
        Nonterminal(self.entries[entry.index()])
    }

    /// Whether the tables have the productions from which a forest is built. With tests on the next token
    /// they do not, since the chart is then over other rules.
    pub(crate) fn has_productions(&self) -> bool {
        !self.production_starts.is_empty()
    }

    pub(crate) fn is_nullable(&self, rule: Nonterminal) -> bool {
        self.nullable[rule.index()]
    }

    pub(crate) fn productions_of(&self, rule: Nonterminal) -> impl Iterator<Item = Production> + '_ {
        list(&self.production_starts, &self.productions, rule.index()).iter().map(|&id| Production(id))
    }

    /// The indexes of a production's symbols, for [`CykTables::symbol`].
    pub(crate) fn symbol_indexes(&self, production: Production) -> core::ops::Range<u32> {
        self.symbol_starts[production.index()]..self.symbol_starts[production.index() + 1]
    }

    pub(crate) fn symbol(&self, index: u32) -> Symbol {
        match self.symbols[index as usize] {
            code if code & 1 == 0 => Symbol::Terminal(Terminal((code >> 1) as u16)),
            code => Symbol::Rule(Nonterminal(code >> 1)),
        }
    }

    fn rule_count(&self) -> usize {
        self.nullable.len()
    }

    /// Each `A` with `A = terminal`.
    fn rules_of(&self, terminal: Terminal) -> &[u32] {
        list(&self.terminal_rule_starts, &self.terminal_rules, terminal.index())
    }

    /// Each `(A, C)` with `A = first C`.
    fn pairs_of(&self, first: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        list(&self.pair_starts, &self.pairs, first)
            .chunks_exact(2)
            .map(|pair| (pair[0] as usize, pair[1] as usize))
    }
}

fn list<'a>(starts: &[u32], items: &'a [u32], index: usize) -> &'a [u32] {
    &items[starts[index] as usize..starts[index + 1] as usize]
}

impl Symbol {
    /// The symbol as one number: its id, then a bit for its kind.
    pub const fn encode(self) -> u32 {
        match self {
            Symbol::Terminal(terminal) => (terminal.0 as u32) << 1,
            Symbol::Rule(rule) => rule.0 << 1 | 1,
        }
    }
}
