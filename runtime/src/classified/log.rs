//! The kinds that a parse has given to tokens, kept so that the input can be read again without actions.

use alloc::vec::Vec;

use crate::engines::{Recognizer, Stop};
use crate::error::{Error, Input};
use crate::gap::Spacing;
use crate::id::{Context, Entry, Terminal};
use crate::metadata::Names;
use crate::tokens::{LexicalError, Token, TokenSource};

/// The end and the kind of each classified token, in the order of the text.
#[derive(Debug, Default)]
pub struct KindLog(Vec<(usize, Terminal)>);

impl KindLog {
    /// An empty log, which does not allocate.
    #[inline]
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// Adds a token that has just been classified.
    #[inline]
    pub fn push(&mut self, token: Token) {
        self.0.push((token.end, token.terminal));
    }

    /// Forgets a token that was classified but not shifted, since the last shifted token ends at `end`.
    pub fn shifted_up_to(&mut self, end: usize) -> &Self {
        self.0.pop_if(|&mut (last, _)| last > end);
        self
    }

    /// `tokens`, which must stand at the start of the input, with the logged kinds.
    pub fn apply<'a, T: TokenSource + 'a>(&'a self, tokens: T) -> impl TokenSource + 'a {
        Logged { tokens, rest: &self.0 }
    }

    /// Builds the error for the parse that made this log. The log must hold only shifted tokens. So a token
    /// of the wrong kind is found unclassified, and the kinds that fit are among the expected terminals.
    #[cold]
    pub fn explain<I: Input + ?Sized>(
        &self,
        stop: Stop,
        engine: &impl Recognizer,
        entry: Entry,
        tokens: impl TokenSource,
        input: &I,
        names: &Names,
    ) -> Error {
        crate::driver::explain(stop, engine, entry, self.apply(tokens), input, names)
    }
}

#[derive(Clone)]
struct Logged<'a, T> {
    tokens: T,
    rest: &'a [(usize, Terminal)],
}

impl<T: TokenSource> TokenSource for Logged<'_, T> {
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        let token = self.tokens.next(contexts, skipped);
        match self.rest {
            [(end, terminal), rest @ ..] if *end == token.end => {
                self.rest = rest;
                Token { terminal: *terminal, ..token }
            }
            _ => token,
        }
    }

    fn spacing(&self) -> Spacing<'_> {
        self.tokens.spacing()
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        self.tokens.lexical_error(token, expected)
    }
}
