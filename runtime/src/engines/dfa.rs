//! The `dfa` engine: a minimal finite automaton over tokens, which needs no stack.
//!
//! Every state but the dead one can still reach acceptance, so the tokens that a state has a move
//! for are exactly those that may come next.

use alloc::borrow::Cow;

use crate::engines::{Recognizer, Rejection, Stop};
use crate::id::{Context, Entry, State, Terminal};
use crate::tokens::{Token, TokenSource};

/// The automaton. The generator fills the tables; read them through the methods.
#[derive(Clone, Debug)]
pub struct DfaTables {
    /// For each entry, its first state, which is the dead one if it accepts nothing.
    pub starts: Cow<'static, [u32]>,
    /// For each terminal, its column. Terminals that no state tells apart share one.
    pub columns: Cow<'static, [u16]>,
    /// The number of columns.
    pub width: u32,
    /// For each state and column, the target. An accepting state moves to itself at the end of
    /// the input.
    pub moves: Cow<'static, [u32]>,
    /// For each state, its context. Empty if all have context 0.
    pub contexts: Cow<'static, [u16]>,
}

impl DfaTables {
    /// The state with no move, which stands for every missing move.
    pub const DEAD: State = State(0);

    /// The number of states, the dead one included.
    pub fn state_count(&self) -> usize {
        self.moves.len() / self.width as usize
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
        Some(State(self.moves[state.index() * self.width as usize + column])).filter(|&to| to != Self::DEAD)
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

/// The engine.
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

    /// Runs to the end of the input, or to a token for which the state has no move.
    #[inline]
    fn run(&self, entry: Entry, tokens: &mut impl TokenSource) -> Result<(), (State, Token)> {
        let mut state = self.tables.start(entry);
        loop {
            let token = tokens.next(&[self.tables.context(state)], |_| ());
            state = self.tables.next(state, token.terminal).ok_or((state, token))?;
            if token.terminal == Terminal::END {
                return Ok(());
            }
        }
    }
}

impl Recognizer for Dfa<'_> {
    fn recognize(&self, entry: Entry, mut tokens: impl TokenSource) -> Result<(), Stop> {
        self.run(entry, &mut tokens).map_err(|_| Stop::Rejected)
    }

    fn diagnose(&self, entry: Entry, mut tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        let Err((state, found)) = self.run(entry, &mut tokens) else { return Ok(None) };
        let fault = tokens.fault(found, &|terminal| self.tables.next(state, terminal).is_some());
        Ok(Some(Rejection { found, expected: self.tables.expected(state).collect(), fault }))
    }
}
