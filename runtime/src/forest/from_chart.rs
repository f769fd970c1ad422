//! Builds the raw forest from a CYK chart, from the root down.
//!
//! The chart knows only which rules derive which ranges, so each production is matched again. A symbol
//! may end wherever the chart allows and the symbols after it can start. Those starts are computed once
//! for each suffix of a production and each end. So the search has no dead ends, and builds only nodes
//! that belong to some tree.

use alloc::vec::Vec;
use core::ops::Range;

use super::general::{ForestEngine, RawParse};
use super::raw::RawForest;
use crate::engines::Stop;
use crate::engines::cyk::{Chart, Cyk, CykTables, Symbol};
use crate::engines::glr::{Glr, Listener, SppfId, TripleMap};
use crate::id::{Entry, Nonterminal, Production};
use crate::tokens::TokenSource;

const BITS: usize = u64::BITS as usize;

impl ForestEngine for Cyk<'_> {
    const DERIVES_DIRECTLY: bool = false;

    fn glr(&self) -> &Glr<'_> {
        &self.glr
    }

    fn raw_forest(
        &self,
        entry: Entry,
        tokens: impl TokenSource,
        complete_until: usize,
    ) -> Result<RawParse, Stop> {
        if !self.tables.has_productions() {
            self.accept(entry, tokens.clone(), |_, _| {})?;
            return self.glr.raw_forest(entry, tokens, complete_until);
        }
        let mut parse = RawParse::new(complete_until);
        let chart = self.accept(entry, tokens, |token, is_skipped| parse.buffer_token(token, is_skipped))?;
        let mut reader = ChartReader {
            tables: self.tables,
            chart: &chart,
            raw: &mut parse.raw,
            nodes: TripleMap::default(),
            pending: Vec::new(),
            set_offsets: TripleMap::default(),
            sets: Vec::new(),
        };
        parse.root = reader.node(Goal::Rule(self.tables.entry(entry)), 0..chart.terminals.len());
        while let Some((node, goal, span)) = reader.pending.pop() {
            match goal {
                Goal::Rule(rule) => self.tables.productions_of(rule).for_each(|production| {
                    reader.fill(node, production, self.tables.symbol_indexes(production).start, span.clone());
                }),
                Goal::Rest(production, index) => reader.fill(node, production, index, span),
            }
            self.glr.check_memory(reader.bytes())?;
        }
        Ok(parse)
    }
}

/// What a node derives.
#[derive(Clone, Copy)]
enum Goal {
    Rule(Nonterminal),
    /// The suffix of a production, from an index into the table of symbols.
    Rest(Production, u32),
}

struct ChartReader<'b> {
    tables: &'b CykTables,
    chart: &'b Chart,
    raw: &'b mut RawForest,
    /// Maps a goal, a start and an end to their node.
    nodes: TripleMap,
    /// The nodes whose derivations are still to be found.
    pending: Vec<(SppfId, Goal, Range<usize>)>,
    /// Maps a suffix of a production and an end to the offset in `sets` of the suffix's possible starts.
    set_offsets: TripleMap,
    sets: Vec<u64>,
}

impl ChartReader<'_> {
    /// The node for `goal` over `span`. A new node is queued.
    fn node(&mut self, goal: Goal, span: Range<usize>) -> SppfId {
        let code = match goal {
            Goal::Rule(rule) => rule.0 << 1,
            Goal::Rest(_, index) => index << 1 | 1,
        };
        let (node, is_new) = self.nodes.entry([code, span.start as u32, span.end as u32]);
        if is_new {
            *node = self.raw.reserve(span.end as u32).0;
            self.pending.push((SppfId(*node), goal, span));
        }
        SppfId(*node)
    }

    /// Adds to `node` each way in which the symbols of `production`, from `index` on, derive `span`.
    fn fill(&mut self, node: SppfId, production: Production, index: u32, span: Range<usize>) {
        let indexes = index..self.tables.symbol_indexes(production).end;
        if indexes.is_empty() {
            if span.is_empty() {
                self.raw.add_derivation(node, production, SppfId::NOTHING, SppfId::NOTHING);
            }
            return;
        }
        let symbol = self.tables.symbol(index);
        let starts = self.starts(indexes.start + 1..indexes.end, span.end);
        let mut splits = Vec::new();
        self.each_end(symbol, span.start, &self.sets[starts], |split| {
            splits.push(split);
            true
        });
        for split in splits {
            // A split at either end may be part of a cycle. All such derivations are kept, since one of
            // them may be the only way out of the cycle.
            if split != span.start && split != span.end && !self.raw.has_room(node) {
                continue;
            }
            let first = match symbol {
                Symbol::Terminal(_) => SppfId::TOKEN,
                Symbol::Rule(rule) => self.node(Goal::Rule(rule), span.start..split),
            };
            let rest = match indexes.len() {
                1 => SppfId::NOTHING,
                _ => self.node(Goal::Rest(production, index + 1), split..span.end),
            };
            self.raw.add_derivation(node, production, first, rest);
        }
    }

    /// The positions from which the symbols at `indexes` derive the input up to `end`, as a range of
    /// `sets`. The sets are computed from the empty suffix backwards.
    fn starts(&mut self, indexes: Range<u32>, end: usize) -> Range<usize> {
        let width = end / BITS + 1;
        let mut after = 0..0;
        for index in (indexes.start..=indexes.end).rev() {
            let code = if index == indexes.end { u32::MAX } else { index };
            let (offset, is_new) = self.set_offsets.entry([code, end as u32, 0]);
            if !is_new {
                after = *offset as usize..*offset as usize + width;
                continue;
            }
            *offset = self.sets.len() as u32;
            let set = self.sets.len()..self.sets.len() + width;
            self.sets.resize(set.end, 0);
            let add = |sets: &mut [u64], start: usize| sets[set.start + start / BITS] |= 1 << (start % BITS);
            if index == indexes.end {
                add(&mut self.sets, end);
            } else if self.sets[after.clone()].iter().any(|&word| word != 0) {
                for start in 0..=end {
                    if !self.each_end(self.tables.symbol(index), start, &self.sets[after.clone()], |_| false)
                    {
                        add(&mut self.sets, start);
                    }
                }
            }
            after = set;
        }
        after
    }

    /// Visits the ends in `wanted` that `symbol` can have from `start`, in descending order. As with
    /// [`Iterator::all`], `false` from `visit` stops the search and is the result.
    fn each_end(
        &self,
        symbol: Symbol,
        start: usize,
        wanted: &[u64],
        mut visit: impl FnMut(usize) -> bool,
    ) -> bool {
        let is_wanted = |end: usize| wanted.get(end / BITS).is_some_and(|word| word >> (end % BITS) & 1 == 1);
        match symbol {
            Symbol::Terminal(terminal) => {
                !(is_wanted(start + 1) && self.chart.terminals[start] == terminal) || visit(start + 1)
            }
            Symbol::Rule(rule) => {
                self.chart.ends(rule, start).common(wanted).all(&mut visit)
                    && (!(is_wanted(start) && self.tables.is_nullable(rule)) || visit(start))
            }
        }
    }

    fn bytes(&self) -> usize {
        let sets = self.sets.capacity() * size_of::<u64>();
        self.raw.bytes() + self.nodes.bytes() + self.set_offsets.bytes() + sets
    }
}
