//! The general engine: LR over a graph-structured stack (Tomita 1985).
//!
//! It runs as plain LR on a plain stack until a conflict splits the parse, and goes back to that
//! as soon as one stack is left, as Elkhound does (McPeak and Necula 2004). `level` holds the
//! general step. This module knows nothing of forests, which listen to it through `Listener`.

mod graph;
mod leap;
mod level;
mod listener;
mod stacks;
mod table;

pub use graph::Tops;
pub(crate) use listener::{Label, Listener};
pub use stacks::{PushGlr, Stacks};
pub(crate) use table::Table;

use alloc::vec::Vec;

use self::level::Outcome;
use self::listener::Deaf;
use crate::engines::lr::{Action, LrTables};
use crate::engines::push;
use crate::engines::{Limit, Recognizer, Rejection, Stop};
use crate::id::{Entry, State};
use crate::tokens::{Token, TokenSource};

/// The general engine over one grammar's tables. [`crate::forest::general::General`] gets trees from it.
#[derive(Clone, Copy, Debug)]
pub struct Glr<'t> {
    tables: &'t LrTables,
    memory: usize,
    depth: usize,
}

/// With no more bytes than this, every index into a stack or a forest fits 32 bits.
const MOST_MEMORY: u64 = 12 << 30;

impl<'t> Glr<'t> {
    /// An engine whose stack and forest take at most `memory` bytes, on at most `depth` entries.
    pub const fn new(tables: &'t LrTables, memory: usize, depth: usize) -> Self {
        let memory = if memory as u64 > MOST_MEMORY { MOST_MEMORY as usize } else { memory };
        Self { tables, memory, depth }
    }

    pub(crate) fn tables(&self) -> &'t LrTables {
        self.tables
    }

    /// Fails if a stack and its forest may not take `bytes`.
    #[inline]
    pub(crate) fn check_memory(&self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.memory { Err(Stop::Limit(Limit::ForestMemory, self.memory)) } else { Ok(()) }
    }

    #[inline]
    fn check_depth(&self, depth: usize) -> Result<(), Stop> {
        if depth > self.depth { Err(Stop::Limit(Limit::ParseDepth, self.depth)) } else { Ok(()) }
    }

    /// Parses the whole input, and tells `listener` how.
    pub(crate) fn run<L: Listener>(
        &self,
        entry: Entry,
        mut tokens: impl TokenSource,
        listener: &mut L,
    ) -> Result<(), Stop> {
        let mut stacks = Stacks::new(*self);
        let mut trunk = Vec::with_capacity(64);
        trunk.push(self.tables.start(entry));
        let mut contexts = Vec::new();
        loop {
            let mut token = if L::SHORTCUTS {
                let Some(token) = self.run_plain(&mut trunk, &mut tokens, listener)? else { return Ok(()) };
                token
            } else {
                tokens.next(&[self.tables.context(trunk[0])], |skipped| listener.hold(skipped, true))
            };
            let mut tops = stacks.graph.plant(trunk);
            trunk = loop {
                match stacks.advance(tops, token.terminal, listener)? {
                    Outcome::Shifted(next) => tops = next,
                    Outcome::Accepted { root, again } => return listener.accept(root, again),
                    Outcome::Rejected => return Err(Stop::Rejected),
                }
                listener.hold(token, false);
                if L::SHORTCUTS && stacks.is_plain(tops) {
                    break stacks.graph.fell(tops, |label| listener.settle(label))?;
                }
                stacks.collect_with::<L>(core::slice::from_mut(&mut tops));
                stacks.contexts(tops, &mut contexts);
                token = tokens.next(&contexts, |skipped| listener.hold(skipped, true));
            };
            listener.resume();
        }
    }

    /// Plain LR. Gives the lookahead at which it cannot go on, or `None` on acceptance. The tables
    /// make a split of every reduction that could go on for ever, so this needs no guard.
    #[inline(never)]
    fn run_plain(
        &self,
        stack: &mut Vec<State>,
        tokens: &mut impl TokenSource,
        listener: &mut impl Listener,
    ) -> Result<Option<Token>, Stop> {
        let tables = self.tables;
        let mut state = stack[stack.len() - 1];
        loop {
            let token = tokens.next(&[tables.context(state)], |skipped| listener.skip(skipped));
            loop {
                match tables.action(state, token.terminal) {
                    Action::Shift(next) => {
                        self.check_depth(stack.len())?;
                        listener.shift(token);
                        state = next;
                        stack.push(state);
                        break;
                    }
                    Action::Reduce(production) => {
                        let (left, length) = tables.production(production);
                        let kept = stack.len() - length;
                        state = tables.goto(stack[kept - 1], left);
                        stack.truncate(kept);
                        stack.push(state);
                        listener.reduce(production)?;
                    }
                    Action::Split(_) => return Ok(Some(token)),
                    Action::Accept => return Ok(None),
                    Action::Error => return Err(Stop::Rejected),
                }
            }
        }
    }
}

impl Recognizer for Glr<'_> {
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        self.run(entry, tokens, &mut Deaf)
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        let mut stacks = Stacks::new(*self);
        let tops = stacks.start(entry);
        push::diagnose(stacks.parser_at(tops), tokens)
    }
}
