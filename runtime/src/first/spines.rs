//! Remembers the left spines of the symbols that plain LR has reported.
//!
//! A reported symbol has no nodes, and normally needs none, since all the trees that are left share it. Left
//! recursion is the exception. One tree may have `E` where another has `E "+" T` around that same `E`, and
//! which comes first depends on how the `E` was derived. One of the two is a leftmost descendant of the other,
//! so they always differ on its *left spine*: the chain of first children.
//!
//! The other thing that a comparison can ask of a reported symbol is whether it is an empty item of a list.

use alloc::vec::Vec;

use crate::engines::{Sink, Stop};
use crate::forest::tables::ForestTables;
use crate::id::Production;
use crate::tokens::Token;

/// The left spines of all the symbols on the stack.
pub(super) struct Spines {
    /// The productions, each with the index of its symbol on the stack. They are sorted by that index, and
    /// each spine runs from the innermost production outwards.
    entries: Vec<(u32, Production)>,
    stack_length: u32,
    /// The index of the first symbol after the last token. It and all above it are empty.
    pub(super) first_empty: u32,
}

impl Spines {
    /// The entry for the outermost production of the symbol at `index` on the stack, if that is known.
    pub(super) fn top(&self, index: u32) -> Option<u32> {
        let entry = self.entries.partition_point(|entry| entry.0 <= index).checked_sub(1)?;
        (self.entries[entry].0 == index).then_some(entry as u32)
    }

    /// The production of `entry`, and the entry of its first symbol if that is known.
    pub(super) fn get(&self, entry: u32) -> (Production, Option<u32>) {
        let (index, production) = self.entries[entry as usize];
        (production, entry.checked_sub(1).filter(|&inner| self.entries[inner as usize].0 == index))
    }

    /// Whether the symbol that `entry` belongs to is known to be empty.
    pub(super) fn is_empty(&self, entry: u32) -> bool {
        self.entries[entry as usize].0 >= self.first_empty
    }

    #[inline]
    fn reduce(&mut self, production: Production, length: u32) {
        let index = self.stack_length - length;
        while self.entries.last().is_some_and(|entry| entry.0 > index) {
            self.entries.pop();
        }
        self.entries.push((index, production));
        self.stack_length = index + 1;
        self.first_empty = self.first_empty.min(self.stack_length);
    }
}

/// A sink that passes everything on, and keeps the spines if the grammar needs them.
pub(super) struct Recording<'a, S> {
    sink: &'a mut S,
    tables: &'a ForestTables,
    pub(super) spines: Spines,
}

impl<'a, S> Recording<'a, S> {
    /// Starts on a stack of `stack_length` states, whose spines are unknown.
    pub(super) fn new(sink: &'a mut S, tables: &'a ForestTables, stack_length: usize) -> Self {
        let stack_length = stack_length as u32;
        let first_empty = if tables.keeps_spines { stack_length } else { u32::MAX };
        Self { sink, tables, spines: Spines { entries: Vec::new(), stack_length, first_empty } }
    }

    #[inline(always)]
    fn record(&mut self, production: Production) {
        if self.tables.keeps_spines {
            self.spines.reduce(production, self.tables.width(self.tables.root(production)));
        }
    }
}

impl<S: Sink> Sink for Recording<'_, S> {
    const OBSERVABLE: bool = S::OBSERVABLE;

    #[inline(always)]
    fn skip(&mut self, token: Token) {
        self.sink.skip(token);
    }

    #[inline(always)]
    fn shift(&mut self, token: Token) {
        if self.tables.keeps_spines {
            self.spines.stack_length += 1;
            self.spines.first_empty = self.spines.stack_length;
        }
        self.sink.shift(token);
    }

    #[inline]
    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        self.record(production);
        self.sink.reduce(production)
    }

    #[inline(always)]
    fn reduce_inline(&mut self, production: Production) -> Result<(), Stop> {
        self.record(production);
        self.sink.reduce_inline(production)
    }
}
