//! The `pda` engine: generalised LR (GLR) parsing over a graph-structured stack (Tomita 1985).
//!
//! Where the LR tables have a conflict, the parser takes every action. The resulting stacks share their
//! common parts in a graph-structured stack (GSS), so their number can be exponential while the work
//! stays polynomial.
//!
//! Most of a typical input meets no conflict. So the engine runs as plain LR on a plain stack until a
//! conflict splits the parse, and returns to plain LR as soon as one stack is left, as Elkhound does
//! (McPeak and Necula 2004).
//!
//! - `gss` holds the graph and its garbage collector.
//! - `level` is the GLR step for one token, and `chains` keeps that step cheap on right recursion.
//! - `contexts` finds the contextual tokens that can come next, where the top state does not tell.
//! - `prune` drops stacks that equal others in their states, under `ambiguity(first)`.
//! - `stacks` offers the steps as a persistent data structure, for diagnosis and recovery.
//! - `listener` is the interface through which the `forest` module builds a shared packed parse forest
//!   (SPPF). The engine itself knows nothing of forests.

mod chains;
mod contexts;
mod gss;
mod level;
mod listener;
mod prune;
mod stacks;
mod triple_map;

pub use gss::Tops;
pub(crate) use listener::{Listener, SppfId};
pub use stacks::{PushGlr, Stacks};
pub(crate) use triple_map::TripleMap;

use alloc::vec::Vec;

use self::level::Outcome;
use self::listener::NoListener;
use crate::engines::lr::{Action, LrTables};
use crate::engines::push;
use crate::engines::{Limit, Recognizer, Rejection, Stop};
use crate::id::{Entry, State};
use crate::tokens::{Token, TokenSource};

/// The GLR engine over one grammar's tables. [`crate::forest::general::General`] gets trees from it.
#[derive(Clone, Copy, Debug)]
pub struct Glr<'t> {
    tables: &'t LrTables,
    /// The most bytes that the GSS and the forest may take together.
    memory: usize,
    /// The most symbols that a stack may hold.
    depth: usize,
}

/// Within this many bytes, every index into the GSS or a forest fits in 32 bits.
const MAX_MEMORY: u64 = 12 << 30;

impl<'t> Glr<'t> {
    /// An engine that takes at most `memory` bytes, and whose stacks hold at most `depth` symbols.
    pub const fn new(tables: &'t LrTables, memory: usize, depth: usize) -> Self {
        let memory = if memory as u64 > MAX_MEMORY { MAX_MEMORY as usize } else { memory };
        Self { tables, memory, depth }
    }

    pub(crate) fn tables(&self) -> &'t LrTables {
        self.tables
    }

    /// Whether the depth of a stack has a limit.
    pub(crate) fn limits_depth(&self) -> bool {
        self.depth < usize::MAX
    }

    /// Fails if `bytes` exceeds the memory limit of the GSS and the forest.
    #[inline]
    pub(crate) fn check_memory(&self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.memory { Err(Stop::Limit(Limit::ForestMemory, self.memory)) } else { Ok(()) }
    }

    #[inline]
    fn check_depth(&self, depth: usize) -> Result<(), Stop> {
        if depth > self.depth { Err(Stop::Limit(Limit::ParseDepth, self.depth)) } else { Ok(()) }
    }

    /// Parses the whole input, alternating between plain LR and GLR, and reports to `listener`.
    pub(crate) fn run<L: Listener>(
        &self,
        entry: Entry,
        mut tokens: impl TokenSource,
        listener: &mut L,
    ) -> Result<(), Stop> {
        let mut stack = Vec::with_capacity(64);
        stack.push(self.tables.start(entry));
        self.run_from(stack, &mut tokens, listener, |_| false).map(drop)
    }

    /// Parses on from a plain stack. Before each token of plain LR it pauses if `is_due`, and returns the
    /// stack. The returned stack is empty on acceptance.
    #[inline(always)]
    pub(crate) fn run_from<L: Listener, T: TokenSource>(
        &self,
        mut base_stack: Vec<State>,
        tokens: &mut T,
        listener: &mut L,
        is_due: impl Fn(&T) -> bool + Copy,
    ) -> Result<Vec<State>, Stop> {
        let mut stacks = Stacks::new(*self);
        let mut contexts = Vec::new();
        loop {
            // Plain LR takes the context from the top state alone, so it cannot run if contexts are gathered.
            let mut conflict = None;
            if L::ALLOWS_PLAIN_LR && !self.tables.gathers_contexts() {
                conflict = self.run_plain(&mut base_stack, tokens, listener, is_due)?;
                if conflict.is_none() {
                    return Ok(base_stack);
                }
            } else if L::ALLOWS_PLAIN_LR && is_due(tokens) {
                return Ok(base_stack);
            }
            // GLR takes over at `token`, and runs until the stacks have become one again.
            let mut tops = stacks.gss.reset_to(base_stack);
            let mut token = conflict.unwrap_or_else(|| {
                stacks.contexts(tops, &mut contexts);
                tokens.next(&contexts, |skipped| listener.buffer_token(skipped, true))
            });
            base_stack = loop {
                match stacks.advance(tops, tokens.spacing().lookahead(token.terminal), listener)? {
                    Outcome::Shifted(next) => tops = next,
                    Outcome::Accepted { root, is_ambiguous } => {
                        return listener.accept(root, is_ambiguous).map(|()| Vec::new());
                    }
                    Outcome::Rejected => return Err(Stop::Rejected),
                }
                listener.buffer_token(token, false);
                if L::ALLOWS_PLAIN_LR && stacks.is_plain(tops) {
                    break stacks.gss.linearize(tops, |label| listener.commit(label))?;
                }
                stacks.collect_with::<L>(core::slice::from_mut(&mut tops));
                stacks.contexts(tops, &mut contexts);
                token = tokens.next(&contexts, |skipped| listener.buffer_token(skipped, true));
            };
            listener.resume_plain_lr();
        }
    }

    /// Runs plain LR. Returns the lookahead at which it meets a conflict, or `None` at a pause or on
    /// acceptance, which empties the stack.
    ///
    /// The tables mark every reduction that could repeat for ever as a conflict, so this loop needs no
    /// guard against cycles.
    #[inline(never)]
    fn run_plain<T: TokenSource>(
        &self,
        stack: &mut Vec<State>,
        tokens: &mut T,
        listener: &mut impl Listener,
        is_due: impl Fn(&T) -> bool,
    ) -> Result<Option<Token>, Stop> {
        let tables = self.tables;
        let mut state = stack[stack.len() - 1];
        while !is_due(tokens) {
            let token = tokens.next(&[tables.context(state)], |skipped| listener.skip(skipped));
            let lookahead = tokens.spacing().lookahead(token.terminal);
            loop {
                match tables.action(state, lookahead) {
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
                    Action::Accept => {
                        stack.clear();
                        return Ok(None);
                    }
                    Action::Error => return Err(Stop::Rejected),
                }
            }
        }
        Ok(None)
    }
}

impl Recognizer for Glr<'_> {
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        self.run(entry, tokens, &mut NoListener)
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        let mut stacks = Stacks::new(*self);
        let tops = stacks.start(entry);
        push::diagnose(stacks.parser_at(tops), tokens)
    }
}
