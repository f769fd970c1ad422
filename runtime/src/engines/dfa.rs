//! The `dfa` engine: a minimal finite automaton over tokens, which needs no stack.
//!
//! Every state but the dead state can still reach acceptance, so the terminals for which a state has a
//! transition are exactly those that may come next.

use alloc::borrow::Cow;
use core::borrow::Borrow;

use crate::engines::push::{self, PushParser};
use crate::engines::{Recognizer, Rejection, Stop};
use crate::id::{Context, Entry, State, Terminal};
use crate::tokens::TokenSource;

/// The automaton. The generator fills the tables; read them through the methods.
#[derive(Clone, Debug)]
pub struct DfaTables {
    /// For each entry, its start state, which is the dead state if the entry accepts nothing.
    pub starts: Cow<'static, [u32]>,
    /// For each terminal, its column. Terminals that no state tells apart share a column.
    pub columns: Cow<'static, [u16]>,
    /// The number of columns.
    pub width: u32,
    /// The transition table, row by row. An accepting state has a transition to itself on the end of the
    /// input.
    pub transitions: Cow<'static, [u32]>,
    /// For each state, its context. Empty if all have context 0.
    pub contexts: Cow<'static, [u16]>,
}

impl DfaTables {
    /// The state with no transition, which is the target of every missing transition.
    pub const DEAD: State = State(0);

    /// The number of states, the dead one included.
    pub fn state_count(&self) -> usize {
        self.transitions.len() / self.width as usize
    }

    /// The state in which `entry` begins.
    #[inline]
    pub fn start(&self, entry: Entry) -> State {
        State(self.starts[entry.index()])
    }

    /// The state after `terminal`, if it may come in `state`. [`Terminal::END`] may come exactly in
    /// the accepting states.
    #[inline]
    pub fn next(&self, state: State, terminal: Terminal) -> Option<State> {
        let column = usize::from(self.columns[terminal.index()]);
        Some(State(self.transitions[state.index() * self.width as usize + column]))
            .filter(|&to| to != Self::DEAD)
    }

    /// The terminals that may come in `state`, in ascending order.
    pub fn expected(&self, state: State) -> impl Iterator<Item = Terminal> + '_ {
        let terminals = (0..self.columns.len()).map(|index| Terminal(index as u16));
        terminals.filter(move |&terminal| self.next(state, terminal).is_some())
    }

    /// The context in which the lexer reads the token after entering `state`.
    #[inline]
    pub fn context(&self, state: State) -> Context {
        Context(self.contexts.get(state.index()).copied().unwrap_or(0))
    }
}

/// The `dfa` engine over one grammar's tables.
#[derive(Clone, Copy, Debug)]
pub struct Dfa<'t> {
    /// Its automaton.
    pub tables: &'t DfaTables,
}

impl<'t> Dfa<'t> {
    /// The engine that runs `tables`.
    pub const fn new(tables: &'t DfaTables) -> Self {
        Self { tables }
    }
}

impl Recognizer for Dfa<'_> {
    fn recognize(&self, entry: Entry, mut tokens: impl TokenSource) -> Result<(), Stop> {
        let mut state = self.tables.start(entry);
        loop {
            let token = tokens.next(&[self.tables.context(state)], |_| ());
            let Some(next) = self.tables.next(state, tokens.spacing().lookahead(token.terminal)) else {
                return Err(Stop::Rejected);
            };
            if token.terminal == Terminal::END {
                return Ok(());
            }
            state = next;
        }
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        push::diagnose(PushDfa::new(self.tables, entry), tokens)
    }
}

/// The `dfa` engine as a push parser. `T` owns or borrows the tables.
#[derive(Clone, Debug)]
pub struct PushDfa<T> {
    tables: T,
    state: State,
    /// Storage for the slice that [`PushParser::contexts`] returns.
    context: [Context; 1],
}

impl<T: Borrow<DfaTables>> PushDfa<T> {
    /// The parser before the first token of `entry`.
    pub fn new(tables: T, entry: Entry) -> Self {
        Self { state: tables.borrow().start(entry), tables, context: [Context(0)] }
    }

    /// The context in which the lexer reads the next token.
    pub fn context(&self) -> Context {
        self.tables.borrow().context(self.state)
    }
}

impl<T: Borrow<DfaTables>> PushParser for PushDfa<T> {
    fn terminal_count(&self) -> u16 {
        self.tables.borrow().columns.len() as u16
    }

    fn contexts(&mut self) -> &[Context] {
        self.context = [self.context()];
        &self.context
    }

    fn push(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        let Some(next) = self.tables.borrow().next(self.state, terminal) else { return Ok(false) };
        self.state = next;
        Ok(true)
    }

    fn allows(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        Ok(self.tables.borrow().next(self.state, terminal).is_some())
    }
}
