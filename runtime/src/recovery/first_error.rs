//! The first error's hint that a bracket is never closed, without lexing the input a second time.
//!
//! The first error must equal that of `parse_tree`, which counts the brackets in all the rest of the input.
//! Lexing for that would cost half as much as the whole parse. So the count waits until the tree is built,
//! and reads the tree's tokens from where they are those that the unrepaired lexer would give.

use crate::engines::Rejection;
use crate::error::{Brackets, Error, Locator, Text};
use crate::id::{Context, Terminal};
use crate::metadata::Names;
use crate::tokens::{LexicalError, Token, TokenSource};

/// All that the first error is made from.
pub(super) struct FirstError<T> {
    pub rejection: Rejection,
    /// The brackets that are open at the error.
    pub brackets: Brackets,
    /// The unrepaired lexer after the token of the error, and the context in which it read that token.
    pub rest: T,
    pub context: Context,
}

/// The tokens that a parse has shifted from `offset` to the end of the input, with no error.
#[derive(Clone)]
pub(super) struct Tail<T, I> {
    pub offset: usize,
    /// The lexer of that parse at `offset`.
    pub lexer: T,
    pub tokens: I,
}

impl<T: TokenSource, I> Tail<T, I> {
    /// Whether `lexer`, which has just returned `token`, would go on with the tokens of this tail.
    fn is_in_step(&self, lexer: &T, token: Token) -> bool {
        self.offset == token.end && self.lexer.reads_like(lexer)
    }
}

impl<T: TokenSource> FirstError<T> {
    /// The error, for which `tail` spares most of the lexing.
    pub(super) fn into_error(
        self,
        names: &Names,
        text: Text,
        mut tail: Option<Tail<T, impl Iterator<Item = Token> + Clone>>,
    ) -> Error {
        let Self { rejection, brackets, rest, context } = self;
        // A repair that starts before the error may have paused before it too.
        while let Some(tail) = tail.as_mut().filter(|tail| tail.offset < rejection.found.end) {
            tail.offset = tail.tokens.next().map_or(usize::MAX, |_| tail.lexer.next(&[context], |_| {}).end);
        }
        let has_joined = tail.as_ref().is_some_and(|tail| tail.is_in_step(&rest, rejection.found));
        let rest = Joining { lexer: rest, tail, has_joined };
        let is_expected = |terminal| rejection.expected.binary_search(&terminal).is_ok();
        let around = brackets.diagnose(names, rejection.found, &rest, context, &is_expected);
        Error::located(names, &mut Locator::new(text), rejection, around)
    }
}

/// Reads from `lexer` until that is in step with the lexer of `tail`, and then from `tail`.
#[derive(Clone)]
struct Joining<T, I> {
    lexer: T,
    tail: Option<Tail<T, I>>,
    has_joined: bool,
}

impl<T: TokenSource, I: Iterator<Item = Token> + Clone> TokenSource for Joining<T, I> {
    #[inline]
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        match &mut self.tail {
            Some(tail) if self.has_joined => {
                tail.tokens.next().unwrap_or(Token { terminal: Terminal::END, start: 0, end: 0 })
            }
            tail => {
                let token = self.lexer.next(contexts, skipped);
                self.has_joined = tail.as_ref().is_some_and(|tail| tail.is_in_step(&self.lexer, token));
                token
            }
        }
    }

    fn lexical_error(&self, _: Token, _: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        None
    }
}
