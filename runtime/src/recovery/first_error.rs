//! The first error's hint that a bracket is never closed, without lexing the input a second time.
//!
//! The first error must equal that of `parse_tree`, which counts the brackets in all the rest of the input.
//! Lexing for that would cost half as much as the whole parse. So the count waits until the parse has ended,
//! and takes a *shortcut* over each stretch that the parse has read without an error. The pairs of brackets
//! inside such a stretch cancel out, so its unmatched brackets can stand for it.

use alloc::vec::{self, Vec};

use crate::engines::Rejection;
use crate::error::{Brackets, Error, Locator, MAX_LOOKAHEAD};
use crate::id::{Context, Terminal};
use crate::metadata::Names;
use crate::tokens::{LexicalError, Token, TokenSource};

/// The count gives up after a fixed number of tokens, and a shortcut hides how many it has passed. So there
/// are no shortcuts in an input with more tokens than this.
pub(crate) const MAX_TOKENS_WITH_SHORTCUTS: usize = MAX_LOOKAHEAD / 2;

/// All that the first error is made from.
pub(super) struct FirstError<T> {
    pub rejection: Rejection,
    /// The brackets that are open at the error.
    pub brackets: Brackets,
    /// The unrepaired lexer after the token of the error, and the context in which it read that token.
    pub rest: T,
    pub context: Context,
}

/// What a parse knows of the text after its first error.
pub(crate) trait Shortcuts<T>: Clone {
    /// If `lexer`, which has just returned `token`, stands before a known stretch, this moves it past that
    /// stretch. It returns the stretch's unmatched brackets, and then `END` if the input ends there.
    fn take(&mut self, lexer: &mut T, token: Token) -> Option<Vec<Terminal>>;
}

/// The end of an input, from `offset` on, which a parse has read with no error.
#[derive(Clone)]
pub(super) struct Tail<'a, T> {
    pub names: &'a Names,
    pub offset: usize,
    /// The lexer of that parse at `offset`, and the brackets that are open there.
    pub lexer: T,
    pub brackets: Brackets,
    /// The end of the token at which the first error was found.
    pub error_end: usize,
}

impl<T: TokenSource> Shortcuts<T> for Option<Tail<'_, T>> {
    #[inline]
    fn take(&mut self, lexer: &mut T, token: Token) -> Option<Vec<Terminal>> {
        let tail = self.as_mut()?;
        // A repair that starts before the error may have paused before it too.
        while tail.offset < tail.error_end {
            let passed = tail.lexer.next(&[Context(0)], |_| {});
            tail.brackets.shift(tail.names, passed);
            tail.offset = if passed.terminal == Terminal::END { usize::MAX } else { passed.end };
        }
        (tail.offset == token.end && tail.lexer.reads_like(lexer)).then_some(())?;
        // The parse has accepted, so the tail closes just the brackets that are open before it.
        Some(tail.brackets.closers(tail.names)?.chain([Terminal::END]).collect())
    }
}

impl<T: TokenSource> FirstError<T> {
    /// The error, for which `shortcuts` spare most of the lexing.
    pub(super) fn into_error(
        self,
        names: &Names,
        locator: &mut Locator,
        shortcuts: impl Shortcuts<T>,
    ) -> Error {
        let Self { rejection, brackets, rest, context } = self;
        let rest =
            Shortened { lexer: rest, last: rejection.found, shortcuts, pending: Vec::new().into_iter() };
        let is_expected = |terminal| rejection.expected.binary_search(&terminal).is_ok();
        let around = brackets.diagnose(names, rejection.found, &rest, context, &is_expected);
        Error::located(names, locator, rejection, around)
    }
}

/// The tokens of `lexer`, with only the unmatched brackets of each stretch that has a shortcut.
#[derive(Clone)]
struct Shortened<T, S> {
    lexer: T,
    /// The latest token of `lexer`.
    last: Token,
    shortcuts: S,
    pending: vec::IntoIter<Terminal>,
}

impl<T: TokenSource, S: Shortcuts<T>> TokenSource for Shortened<T, S> {
    #[inline]
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        if self.pending.as_slice().is_empty() {
            if let Some(brackets) = self.shortcuts.take(&mut self.lexer, self.last) {
                self.pending = brackets.into_iter();
            }
        }
        match self.pending.next() {
            Some(terminal) => Token { terminal, start: 0, end: 0 },
            None => {
                self.last = self.lexer.next(contexts, skipped);
                self.last
            }
        }
    }

    fn lexical_error(&self, _: Token, _: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        None
    }
}
