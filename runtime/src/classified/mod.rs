//! Parsing with `#[classify]` tokens, whose kind depends on what the actions have put into the user context.
//!
//! # Problem
//!
//! In C, `T * x;` declares a pointer if `T` is a typedef name, and multiplies otherwise. The actions know
//! which it is. But an LR parser reads a token *before* the reductions that the token triggers: in
//! `{ int T; } T * x;` the last `T` has been read by the time that the block's action ends its scope.
//!
//! # Idea
//!
//! Jourdan and Pottier (2017) split each name into two tokens. The first says only that a name comes, and
//! triggers the reductions. The second gives the kind, and is computed once the first has been shifted.
//!
//! Here both halves are one token, whose terminal changes. The lexer gives the *unclassified* terminal. In a
//! state where all its kinds reduce alike, the tables have that reduction for it too. In any other state they
//! have no action for it, and the parser then asks the [`Classifier`]. The generator checks that no action
//! which uses the context can run between that question and the shift.
//!
//! The rules and their automaton thus never mention the split, and trees, messages and repairs need not
//! undo it. To explain an error, the input is read again with the kinds of a [`KindLog`], and no action runs.
//! `recovery::classified` goes on after an error.

mod log;
mod tree;

use alloc::vec;
use alloc::vec::Vec;

pub use self::log::KindLog;
pub(crate) use self::tree::WithTree;
pub use self::tree::parse_tree;
use crate::engines::dpda::Dpda;
use crate::engines::lr::Action;
use crate::engines::{Limit, Sink, Stop};
use crate::error::{Error, Input};
use crate::id::{Context, Entry, State, Terminal};
use crate::metadata::Names;
use crate::tokens::{Token, TokenSource};

/// A sink that has the user context, and can tell the kinds of tokens from it.
pub trait Classifier {
    /// Each unclassified terminal, with its kinds.
    const KINDS: &'static [(Terminal, &'static [Terminal])];

    /// The productions whose actions use the context, in ascending order.
    const USES_CONTEXT: &'static [u32];

    /// The kind that `token` has in the context as it is now. A token with no kinds keeps its terminal.
    fn kind_of(&self, token: Token) -> Terminal;
}

/// The kinds of `terminal`. There are none unless it is an unclassified terminal.
#[inline]
pub(crate) fn kinds_of<C: Classifier>(terminal: Terminal) -> &'static [Terminal] {
    C::KINDS.iter().find(|&&(unclassified, _)| unclassified == terminal).map_or(&[], |&(_, kinds)| kinds)
}

/// Reports the input's tree to `sink`, from the tables.
pub fn parse<I: Input + ?Sized>(
    engine: &Dpda,
    entry: Entry,
    tokens: impl TokenSource,
    input: &I,
    names: &Names,
    sink: &mut (impl Sink + Classifier),
) -> Result<(), Error> {
    let (mut parser, mut rest, mut log) = (Parser::new(*engine, entry), tokens.clone(), KindLog::new());
    loop {
        match parser.read(&mut rest, sink) {
            Ok((token, _)) if token.terminal == Terminal::END => return Ok(()),
            Ok((token, true)) => log.push(token),
            Ok((_, false)) => {}
            Err(stop) => return Err(log.explain(stop, engine, entry, tokens, input, names)),
        }
    }
}

/// An LR parser that can stop between the reductions for a token and its shift.
pub(crate) struct Parser<'t> {
    engine: Dpda<'t>,
    /// The stack, from the start state to the top.
    pub states: Vec<State>,
    /// The context in which the next token is read. It is that of the latest shift, whatever has been
    /// reduced since.
    pub context: Context,
}

impl<'t> Parser<'t> {
    pub(crate) fn new(engine: Dpda<'t>, entry: Entry) -> Self {
        let start = engine.tables.start(entry);
        Self { engine, states: vec![start], context: engine.tables.context(start) }
    }

    /// Shifts the next token, or accepts. Returns that token, and whether it had to be classified.
    #[inline]
    pub(crate) fn read<S: Sink + Classifier>(
        &mut self,
        tokens: &mut impl TokenSource,
        sink: &mut S,
    ) -> Result<(Token, bool), Stop> {
        let mut token = tokens.next(&[self.context], |skipped| sink.skip(skipped));
        let (spacing, is_classified) = (tokens.spacing(), !kinds_of::<S>(token.terminal).is_empty());
        if is_classified {
            self.reduce(spacing.lookahead(token.terminal), sink)?;
            token.terminal = sink.kind_of(token);
        }
        self.advance(spacing.lookahead(token.terminal), sink)?;
        if token.terminal != Terminal::END {
            sink.shift(token);
        }
        Ok((token, is_classified))
    }

    /// Makes the reductions for `lookahead`, and then shifts it or accepts. The caller reports the shift.
    #[inline]
    pub(crate) fn advance(&mut self, lookahead: Terminal, sink: &mut impl Sink) -> Result<(), Stop> {
        match self.reduce(lookahead, sink)? {
            Action::Shift(next) => {
                self.context = self.engine.tables.context(next);
                self.push(next)
            }
            Action::Accept => Ok(()),
            _ => Err(Stop::Rejected),
        }
    }

    /// Makes the reductions for `lookahead`, and returns the action that comes after them.
    pub(crate) fn reduce(&mut self, lookahead: Terminal, sink: &mut impl Sink) -> Result<Action, Stop> {
        let tables = self.engine.tables;
        loop {
            match tables.action(self.top(), lookahead) {
                Action::Reduce(production) => {
                    sink.reduce_inline(production)?;
                    let (left, length) = tables.production(production);
                    self.states.truncate(self.states.len() - length);
                    self.push(tables.goto(self.top(), left))?;
                }
                other => return Ok(other),
            }
        }
    }

    #[inline]
    fn top(&self) -> State {
        self.states[self.states.len() - 1]
    }

    #[inline]
    fn push(&mut self, state: State) -> Result<(), Stop> {
        if self.states.len() > self.engine.depth_limit {
            return Err(Stop::Limit(Limit::ParseDepth, self.engine.depth_limit));
        }
        self.states.push(state);
        Ok(())
    }
}
