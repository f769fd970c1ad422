//! The parsers that a stream can drive, one terminal at a time.

use alloc::vec::Vec;

use crate::engines::dfa::DfaTables;
use crate::engines::dpda::Stack;
use crate::engines::lr::LrTables;
use crate::id::{Context, Entry, State, Terminal};
use crate::lexing::Memo;

/// A deterministic parser between two tokens.
pub trait Machine: Send + Sync {
    /// The context in which the next token is read.
    fn context(&self) -> Context;

    /// Shifts `terminal`, or accepts on [`Terminal::END`]. If it cannot, it stays as it is.
    fn advance(&mut self, terminal: Terminal) -> bool;

    /// Exactly the terminals on which it can advance, in ascending order.
    fn expected(&mut self) -> Vec<Terminal>;

    /// The limit on the stack's depth, if it has been passed.
    fn passed_depth_limit(&self) -> Option<usize> {
        None
    }

    /// Takes any number of sure tokens from `at` on by direct code, and says where it stopped.
    fn rush(&mut self, _memo: &mut Memo, _window: &[u8], at: usize) -> usize {
        at
    }
}

/// The `dpda` engine, from its tables.
pub struct Pushdown(usize, Stack<LrTables>);

impl Pushdown {
    /// The parser before the first token of `entry`.
    pub fn new(tables: LrTables, depth_limit: usize, entry: Entry) -> Self {
        Self(depth_limit, Stack::new(tables, entry))
    }
}

impl Machine for Pushdown {
    fn context(&self) -> Context {
        self.1.context()
    }

    fn advance(&mut self, terminal: Terminal) -> bool {
        self.1.advance(terminal)
    }

    fn expected(&mut self) -> Vec<Terminal> {
        self.1.expected()
    }

    fn passed_depth_limit(&self) -> Option<usize> {
        Some(self.0).filter(|&limit| self.1.depth() > limit)
    }
}

/// The `dfa` engine, from its tables.
pub struct Finite(DfaTables, State);

impl Finite {
    /// The automaton before the first token of `entry`.
    pub fn new(tables: DfaTables, entry: Entry) -> Self {
        let start = tables.start(entry);
        Self(tables, start)
    }
}

impl Machine for Finite {
    fn context(&self) -> Context {
        self.0.context(self.1)
    }

    fn advance(&mut self, terminal: Terminal) -> bool {
        self.0.next(self.1, terminal).map(|next| self.1 = next).is_some()
    }

    fn expected(&mut self) -> Vec<Terminal> {
        self.0.expected(self.1).collect()
    }
}
