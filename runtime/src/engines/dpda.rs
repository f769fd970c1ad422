//! The `dpda` engine: a deterministic LR parser over the compressed tables.

use alloc::vec;
use alloc::vec::Vec;
use core::borrow::Borrow;

use crate::engines::lr::{Action, LrTables};
use crate::engines::push::{self, PushParser};
use crate::engines::{Deriver, Discard, Limit, Recognizer, Rejection, Sink, Stop};
use crate::id::{Context, Entry, Production, State, Terminal};
use crate::tokens::TokenSource;

/// A stack this deep needs no allocation.
const INLINE_DEPTH: usize = 64;

/// The engine, for tables with no conflict.
#[derive(Clone, Copy, Debug)]
pub struct Dpda<'t> {
    /// The automaton.
    pub(crate) tables: &'t LrTables,
    /// The most symbols that the stack may hold.
    pub(crate) depth_limit: usize,
}

impl<'t> Dpda<'t> {
    /// An engine whose stack holds at most `depth_limit` symbols.
    pub const fn new(tables: &'t LrTables, depth_limit: usize) -> Self {
        Self { tables, depth_limit }
    }

    /// Parses on from the stack of `below` and `top`. After each shift it pauses if `is_due`, and returns
    /// the stack. The returned stack is empty on acceptance.
    #[inline(always)]
    pub(crate) fn run<T: TokenSource>(
        &self,
        (below, top): (&[State], State),
        tokens: &mut T,
        sink: &mut impl Sink,
        is_due: impl Fn(&T) -> bool,
    ) -> Result<Vec<State>, Stop> {
        let tables = self.tables;
        // The stack is a slice, so that one comparison guards both its capacity and the limit.
        let mut inline = [State(0); INLINE_DEPTH];
        let mut heap;
        let mut stack = &mut inline[..INLINE_DEPTH.min(self.depth_limit)];
        while stack.len() < below.len() {
            heap = grown(stack, self.depth_limit)?;
            stack = &mut heap;
        }
        stack[..below.len()].copy_from_slice(below);
        // The top state is kept in a local, so the stack has exactly one entry for each symbol.
        let (mut state, mut depth) = (top, below.len());
        let mut token = tokens.next(&[tables.context(state)], |skipped| sink.skip(skipped));
        let mut lookahead = tokens.spacing().lookahead(token.terminal);
        loop {
            let next = match tables.action(state, lookahead) {
                Action::Shift(next) => {
                    sink.shift(token);
                    if is_due(tokens) {
                        return Ok([&stack[..depth], &[state, next]].concat());
                    }
                    token = tokens.next(&[tables.context(next)], |skipped| sink.skip(skipped));
                    lookahead = tokens.spacing().lookahead(token.terminal);
                    next
                }
                Action::Reduce(production) => {
                    sink.reduce_inline(production)?;
                    let (left, length) = tables.production(production);
                    if length > 0 {
                        // The state below the right-hand side stays on the stack, so nothing is pushed.
                        depth -= length - 1;
                        state = tables.goto(stack[depth - 1], left);
                        continue;
                    }
                    tables.goto(state, left)
                }
                Action::Accept => return Ok(Vec::new()),
                Action::Error | Action::Split(_) => return Err(Stop::Rejected),
            };
            if depth >= stack.len() {
                heap = grown(stack, self.depth_limit)?;
                stack = &mut heap;
            }
            stack[depth] = state;
            (state, depth) = (next, depth + 1);
        }
    }
}

impl Deriver for Dpda<'_> {
    fn derive(&self, entry: Entry, mut tokens: impl TokenSource, sink: &mut impl Sink) -> Result<(), Stop> {
        self.run((&[], self.tables.start(entry)), &mut tokens, sink, |_| false).map(drop)
    }
}

/// A copy of `stack` with twice the room, or as much as `limit` allows.
#[cold]
fn grown(stack: &[State], limit: usize) -> Result<Vec<State>, Stop> {
    if stack.len() >= limit {
        return Err(Stop::Limit(Limit::ParseDepth, limit));
    }
    let mut larger = vec![State(0); (2 * stack.len()).min(limit)];
    larger[..stack.len()].copy_from_slice(stack);
    Ok(larger)
}

impl Recognizer for Dpda<'_> {
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        self.derive(entry, tokens, &mut Discard)
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        push::diagnose(PushDpda::new(self.tables, self.depth_limit, entry), tokens)
    }
}

/// The `dpda` engine as a push parser. `T` owns or borrows the tables.
#[derive(Clone, Debug)]
pub struct PushDpda<T> {
    stack: Stack<T>,
    depth_limit: usize,
    /// Storage for the slice that [`PushParser::contexts`] returns.
    context: [Context; 1],
}

impl<T: Borrow<LrTables>> PushDpda<T> {
    /// The parser before the first token of `entry`. Its stack holds at most `depth_limit` symbols.
    pub fn new(tables: T, depth_limit: usize, entry: Entry) -> Self {
        Self { stack: Stack::new(tables, entry), depth_limit, context: [Context(0)] }
    }

    /// The parser whose stack holds `states`, from the start state to the top.
    pub(crate) fn at(tables: T, depth_limit: usize, states: Vec<State>) -> Self {
        Self { stack: Stack { tables, states, pending: Vec::new() }, depth_limit, context: [Context(0)] }
    }

    /// Shows `visit` each reduction that `terminal` would cause, even if it is then refused.
    pub(crate) fn for_each_reduction(&mut self, terminal: Terminal, visit: impl FnMut(Production)) {
        self.stack.attempt_visiting(terminal, visit);
    }

    /// The context in which the lexer reads the next token.
    pub fn context(&self) -> Context {
        self.stack.context()
    }
}

impl<T: Borrow<LrTables>> PushParser for PushDpda<T> {
    fn terminal_count(&self) -> u16 {
        self.stack.tables.borrow().terminal_count
    }

    fn contexts(&mut self) -> &[Context] {
        self.context = [self.context()];
        &self.context
    }

    fn push(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        let is_taken = self.stack.advance(terminal);
        if is_taken && self.stack.depth() > self.depth_limit {
            return Err(Stop::Limit(Limit::ParseDepth, self.depth_limit));
        }
        Ok(is_taken)
    }

    fn allows(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        Ok(self.stack.attempt(terminal).is_some())
    }

    fn error_states(&self) -> Vec<Vec<State>> {
        Vec::from_iter(self.stack.tables.borrow().error_states(self.stack.states.iter().rev().copied()))
    }
}

/// An LR stack that a wrong terminal leaves unchanged.
///
/// Default reductions and merged states reduce on terminals that turn out to be errors, and the state
/// that they lead to no longer tells what else could have come. So reductions are first made beside the
/// stack, and take effect only with the shift.
#[derive(Clone, Debug)]
pub struct Stack<T> {
    tables: T,
    states: Vec<State>,
    /// The states that the latest attempt would push.
    pending: Vec<State>,
}

impl<T: Borrow<LrTables>> Stack<T> {
    /// The parser before the first token of `entry`.
    pub fn new(tables: T, entry: Entry) -> Self {
        Self { states: vec![tables.borrow().start(entry)], tables, pending: Vec::new() }
    }

    /// The context in which the next token is read.
    pub fn context(&self) -> Context {
        self.tables.borrow().context(self.top())
    }

    /// The current state.
    pub fn top(&self) -> State {
        self.states[self.depth()]
    }

    /// The number of symbols.
    pub fn depth(&self) -> usize {
        self.states.len() - 1
    }

    /// Shifts `terminal`, or accepts on [`Terminal::END`], and says whether it could.
    pub fn advance(&mut self, terminal: Terminal) -> bool {
        let Some(kept) = self.attempt(terminal) else { return false };
        self.states.truncate(kept);
        self.states.append(&mut self.pending);
        true
    }

    /// Exactly the terminals on which [`Stack::advance`] would succeed, in ascending order.
    pub fn expected(&mut self) -> Vec<Terminal> {
        (0..self.tables.borrow().terminal_count)
            .map(Terminal)
            .filter(|&next| self.attempt(next).is_some())
            .collect()
    }

    /// Simulates the reductions and the shift of `terminal`. If it can come next, returns how many states
    /// of the stack are kept, and leaves the states to push on them in `pending`.
    fn attempt(&mut self, terminal: Terminal) -> Option<usize> {
        self.attempt_visiting(terminal, |_| {})
    }

    #[inline]
    fn attempt_visiting(&mut self, terminal: Terminal, mut visit: impl FnMut(Production)) -> Option<usize> {
        let (mut state, mut kept) = (self.top(), self.states.len());
        let tables = self.tables.borrow();
        self.pending.clear();
        loop {
            match tables.action(state, terminal) {
                Action::Shift(next) => {
                    self.pending.push(next);
                    return Some(kept);
                }
                Action::Reduce(production) => {
                    visit(production);
                    let (left, length) = tables.production(production);
                    kept -= length.saturating_sub(self.pending.len());
                    self.pending.truncate(self.pending.len().saturating_sub(length));
                    state = tables.goto(*self.pending.last().unwrap_or(&self.states[kept - 1]), left);
                    self.pending.push(state);
                }
                Action::Accept => return Some(kept),
                Action::Error | Action::Split(_) => return None,
            }
        }
    }
}
