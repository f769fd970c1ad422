//! Runs an LR parser beside another engine, to find the states that pick a message.
//!
//! The examples of a `messages` block are told apart by states of the grammar's LR automaton. A minimal DFA
//! has merged such states (`let` and `const` may lead to the same one), and condensed tables have other
//! states altogether. So those engines are *shadowed*: a GLR parser over the grammar's own tables takes
//! the same tokens. It runs only while an error is diagnosed, except in a stream, which cannot read its
//! input twice.

use alloc::vec::Vec;
use core::cell::RefCell;

use crate::engines::glr::{Glr, Stacks, Tops};
use crate::engines::push::PushParser;
use crate::engines::{Recognizer, Rejection, Stop};
use crate::gap::Spacing;
use crate::id::{Context, Entry, State, Terminal};
use crate::tokens::{LexicalError, Token, TokenSource};

/// The GLR parser that follows another.
struct Shadow<'t> {
    stacks: Stacks<'t>,
    /// The stacks, unless a limit has stopped the shadow. Errors then get Keller's own wording.
    tops: Option<Tops>,
}

impl<'t> Shadow<'t> {
    fn new(glr: Glr<'t>, entry: Entry) -> Self {
        let mut stacks = Stacks::new(glr);
        Self { tops: Some(stacks.start(entry)), stacks }
    }

    fn shift(&mut self, terminal: Terminal) {
        self.tops = self.tops.and_then(|tops| self.stacks.step(tops, terminal).ok()?);
        self.stacks.collect(self.tops.as_mut_slice());
    }

    fn error_states(&self) -> Vec<Vec<State>> {
        self.tops.map_or(Vec::new(), |tops| self.stacks.error_states(tops))
    }
}

/// An engine whose diagnosis is shadowed.
#[derive(Clone, Copy, Debug)]
pub struct Shadowed<'t, E> {
    engine: E,
    glr: Glr<'t>,
}

impl<'t, E> Shadowed<'t, E> {
    /// `engine`, with `glr` for the same language as its shadow.
    pub const fn new(engine: E, glr: Glr<'t>) -> Self {
        Self { engine, glr }
    }
}

impl<E: Recognizer> Recognizer for Shadowed<'_, E> {
    #[inline]
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        self.engine.recognize(entry, tokens)
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        let shadow = RefCell::new(Shadow::new(self.glr, entry));
        let rejection =
            self.engine.diagnose(entry, ShadowedTokens { tokens, last: None, shadow: &shadow })?;
        Ok(rejection.map(|rejection| Rejection { states: shadow.borrow().error_states(), ..rejection }))
    }
}

/// A token source that gives the shadow each token that the engine has shifted.
#[derive(Clone)]
struct ShadowedTokens<'a, 't, T> {
    tokens: T,
    /// The latest lookahead. The engine has shifted it once it asks for another.
    last: Option<Terminal>,
    shadow: &'a RefCell<Shadow<'t>>,
}

impl<T: TokenSource> TokenSource for ShadowedTokens<'_, '_, T> {
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        let token = self.tokens.next(contexts, skipped);
        if let Some(shifted) = self.last.replace(self.spacing().lookahead(token.terminal)) {
            self.shadow.borrow_mut().shift(shifted);
        }
        token
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing<'_> {
        self.tokens.spacing()
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        self.tokens.lexical_error(token, expected)
    }
}

/// A push parser with a shadow.
pub struct ShadowedParser<'t, P> {
    parser: P,
    shadow: Shadow<'t>,
}

impl<'t, P> ShadowedParser<'t, P> {
    /// `parser`, which stands before the first token of `entry`, with `glr` as its shadow.
    pub fn new(parser: P, glr: Glr<'t>, entry: Entry) -> Self {
        Self { parser, shadow: Shadow::new(glr, entry) }
    }
}

impl<P: PushParser> PushParser for ShadowedParser<'_, P> {
    fn terminal_count(&self) -> u16 {
        self.parser.terminal_count()
    }

    fn contexts(&mut self) -> &[Context] {
        self.parser.contexts()
    }

    fn push(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        let is_taken = self.parser.push(terminal)?;
        if is_taken {
            self.shadow.shift(terminal);
        }
        Ok(is_taken)
    }

    fn allows(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        self.parser.allows(terminal)
    }

    fn error_states(&self) -> Vec<Vec<State>> {
        self.shadow.error_states()
    }
}
