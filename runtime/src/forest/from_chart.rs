//! Rebuilds a forest over the grammar's productions from a CYK chart, from the root down.
//!
//! A symbol may end wherever the chart lets it and the symbols after it can start. The places at
//! which they can start are found once for each end, so only what stands in a tree is built.

use alloc::vec::Vec;
use core::ops::Range;

use super::general::{Packer, Parse};
use super::packed::Packed;
use crate::engines::Stop;
use crate::engines::cyk::{Chart, Cyk, CykTables, Symbol};
use crate::engines::glr::{Glr, Label, Listener, Table};
use crate::id::{Entry, Nonterminal, Production};
use crate::tokens::TokenSource;

const BITS: usize = u64::BITS as usize;

impl Packer for Cyk<'_> {
    const STREAMS: bool = false;

    fn glr(&self) -> &Glr<'_> {
        &self.glr
    }

    fn pack(&self, entry: Entry, tokens: impl TokenSource, generous_until: usize) -> Result<Parse, Stop> {
        let mut parse = Parse::new(generous_until);
        let chart = self.accept(entry, tokens, |token, is_skipped| parse.hold(token, is_skipped))?;
        let mut builder = Builder {
            tables: self.tables,
            chart: &chart,
            packed: &mut parse.packed,
            labels: Table::default(),
            pending: Vec::new(),
            set_offsets: Table::default(),
            sets: Vec::new(),
        };
        parse.root = builder.label(Goal::Rule(self.tables.entry(entry)), 0..chart.terminals.len());
        while let Some((label, goal, span)) = builder.pending.pop() {
            match goal {
                Goal::Rule(rule) => self.tables.productions_of(rule).for_each(|production| {
                    builder.fill(label, production, self.tables.places_of(production).start, span.clone());
                }),
                Goal::Rest(production, place) => builder.fill(label, production, place, span),
            }
            self.glr.check_memory(builder.bytes())?;
        }
        Ok(parse)
    }
}

/// What a label derives.
#[derive(Clone, Copy)]
enum Goal {
    Rule(Nonterminal),
    /// A production's symbols from a place on.
    Rest(Production, u32),
}

struct Builder<'b> {
    tables: &'b CykTables,
    chart: &'b Chart,
    packed: &'b mut Packed,
    labels: Table,
    pending: Vec<(Label, Goal, Range<usize>)>,
    /// For a production's symbols from some place on, and an end: their starts, in `sets`.
    set_offsets: Table,
    sets: Vec<u64>,
}

impl Builder<'_> {
    fn label(&mut self, goal: Goal, span: Range<usize>) -> Label {
        let code = match goal {
            Goal::Rule(rule) => rule.0 << 1,
            Goal::Rest(_, place) => place << 1 | 1,
        };
        let (label, is_new) = self.labels.entry([code, span.start as u32, span.end as u32]);
        if is_new {
            *label = self.packed.reserve(span.end as u32).0;
            self.pending.push((Label(*label), goal, span));
        }
        Label(*label)
    }

    /// Gives `label` each way in which the symbols of `production` from `place` on derive `span`.
    fn fill(&mut self, label: Label, production: Production, place: u32, span: Range<usize>) {
        let places = place..self.tables.places_of(production).end;
        if places.is_empty() {
            if span.is_empty() {
                self.packed.add(label, production, Label::NOTHING, Label::NOTHING);
            }
            return;
        }
        let symbol = self.tables.symbol(place);
        let starts = self.starts(places.start + 1..places.end, span.end);
        let mut splits = Vec::new();
        self.each_end(symbol, span.start, &self.sets[starts], |split| {
            splits.push(split);
            true
        });
        for split in splits {
            // Where a cycle can be, every entry is kept, so that one of them leads out of it.
            if split != span.start && split != span.end && !self.packed.has_room(label) {
                continue;
            }
            let first = match symbol {
                Symbol::Terminal(_) => Label::TOKEN,
                Symbol::Rule(rule) => self.label(Goal::Rule(rule), span.start..split),
            };
            let rest = match places.len() {
                1 => Label::NOTHING,
                _ => self.label(Goal::Rest(production, place + 1), split..span.end),
            };
            self.packed.add(label, production, first, rest);
        }
    }

    /// The set of starts from which the symbols at `places` reach `end`, as a range of `sets`.
    fn starts(&mut self, places: Range<u32>, end: usize) -> Range<usize> {
        let width = end / BITS + 1;
        let mut after = 0..0;
        for place in (places.start..=places.end).rev() {
            let code = if place == places.end { u32::MAX } else { place };
            let (offset, is_new) = self.set_offsets.entry([code, end as u32, 0]);
            if !is_new {
                after = *offset as usize..*offset as usize + width;
                continue;
            }
            *offset = self.sets.len() as u32;
            let set = self.sets.len()..self.sets.len() + width;
            self.sets.resize(set.end, 0);
            let add = |sets: &mut [u64], start: usize| sets[set.start + start / BITS] |= 1 << (start % BITS);
            if place == places.end {
                add(&mut self.sets, end);
            } else if self.sets[after.clone()].iter().any(|&word| word != 0) {
                for start in 0..=end {
                    if !self.each_end(self.tables.symbol(place), start, &self.sets[after.clone()], |_| false)
                    {
                        add(&mut self.sets, start);
                    }
                }
            }
            after = set;
        }
        after
    }

    /// Visits, last first, the ends in `wanted` that `symbol` has from `start`. As with
    /// [`Iterator::all`], `false` stops the visit and is the result.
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
        self.packed.bytes() + self.labels.bytes() + self.set_offsets.bytes() + sets
    }
}
