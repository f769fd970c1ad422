//! What a message needs to know about the tokens around an error: the previous token, and an opening
//! bracket that is never closed.
//!
//! The engines track neither. Instead, `Watched` wraps the token source while an engine diagnoses the
//! input.

use alloc::vec::Vec;
use core::cell::Cell;

use crate::gap::Spacing;
use crate::id::{Context, Terminal};
use crate::metadata::Names;
use crate::tokens::{LexicalError, Token, TokenSource};

/// How many tokens after an error are searched for a closing bracket. An external lexer may never end.
pub(crate) const MAX_LOOKAHEAD: usize = 1 << 20;

/// The tokens around an error, as far as they are known.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings {
    /// The terminal before the error, or `END` at the start of the input.
    pub previous: Option<Terminal>,
    /// The innermost open bracket, if its partner is missing.
    pub unclosed: Option<Token>,
}

/// The brackets that are open after some tokens.
#[derive(Clone, Debug, Default)]
pub struct Brackets {
    open: Vec<Token>,
    previous: Terminal,
    /// Whether a closer has ever met an opener of another kind, as it can in `"(" "[" ")" "]"`.
    is_crossed: bool,
}

impl Brackets {
    /// Takes note of a token that the parser has shifted.
    #[inline]
    pub fn shift(&mut self, names: &Names, token: Token) {
        self.previous = token.terminal;
        match names.closer(token.terminal) {
            Some(closer) if closer == token.terminal => {
                self.is_crossed |=
                    self.open.pop().and_then(|opener| names.closer(opener.terminal)) != Some(closer);
            }
            Some(_) => self.open.push(token),
            None => {}
        }
    }

    /// The opener of the innermost open bracket.
    pub(crate) fn innermost(&self) -> Option<Token> {
        self.open.last().copied()
    }

    /// The closers that the open brackets await, innermost first, unless some brackets have crossed.
    pub(crate) fn closers<'a>(&'a self, names: &'a Names) -> Option<impl Iterator<Item = Terminal> + 'a> {
        (!self.is_crossed).then(|| self.open.iter().rev().filter_map(|opener| names.closer(opener.terminal)))
    }

    /// The surroundings of an error at `found`. `is_missing` is given the closer of the innermost open
    /// bracket, and decides whether that closer is missing. At the end of the input it always is.
    pub fn surroundings(
        &self,
        names: &Names,
        found: Token,
        is_missing: impl FnOnce(Terminal) -> bool,
    ) -> Surroundings {
        let unclosed = self.innermost().filter(|opener| {
            found.terminal == Terminal::END || names.closer(opener.terminal).is_some_and(is_missing)
        });
        Surroundings { previous: Some(self.previous), unclosed }
    }

    /// The surroundings of the first error of an input, at `found`. `rest` stands after that token, which it
    /// has read in `context`.
    pub(crate) fn diagnose(
        &self,
        names: &Names,
        found: Token,
        rest: &impl TokenSource,
        context: Context,
        expected: &dyn Fn(Terminal) -> bool,
    ) -> Surroundings {
        let is_closer = names.closer(found.terminal) == Some(found.terminal);
        // The bracket is blamed only if its closer could come here, or another kind of closer came
        // instead, and if the rest of the input never closes the bracket.
        self.surroundings(names, found, |closer| {
            let fits = expected(closer) || is_closer && found.terminal != closer;
            fits && self.lacks_closer(names, closer, found, rest.clone(), context)
        })
    }

    /// Whether `token` and the `rest` of the input have too few of `closer` for the open brackets.
    fn lacks_closer(
        &self,
        names: &Names,
        closer: Terminal,
        mut token: Token,
        mut rest: impl TokenSource,
        context: Context,
    ) -> bool {
        let closes = |token: &Token| names.closer(token.terminal) == Some(closer);
        let mut open = self.open.iter().filter(|token| closes(token)).count();
        for _ in 0..MAX_LOOKAHEAD {
            if token.terminal == Terminal::END || open == 0 {
                return open > 0;
            }
            if closes(&token) {
                open = if token.terminal == closer { open - 1 } else { open + 1 };
            }
            token = rest.next(&[context], |_| {});
        }
        false
    }
}

/// A token source that records the surroundings of the error that an engine finds in it.
#[derive(Clone)]
pub struct WatchedTokens<'a, T> {
    tokens: T,
    names: &'a Names,
    brackets: Brackets,
    /// The latest token and its context. The engine has shifted that token once it asks for another.
    last: Option<(Token, Context)>,
    surroundings: &'a Cell<Surroundings>,
    reached: &'a Cell<usize>,
}

impl<'a, T: TokenSource> WatchedTokens<'a, T> {
    /// Wraps `tokens`. The engine consumes the source, so the results go to cells: `surroundings` is set
    /// when the engine asks about a lexical error, and `reached` is the start of the latest token.
    pub fn new(
        tokens: T,
        names: &'a Names,
        surroundings: &'a Cell<Surroundings>,
        reached: &'a Cell<usize>,
    ) -> Self {
        Self { tokens, names, brackets: Brackets::default(), last: None, surroundings, reached }
    }
}

impl<T: TokenSource> TokenSource for WatchedTokens<'_, T> {
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        let token = self.tokens.next(contexts, skipped);
        if let Some((shifted, _)) = self.last.replace((token, contexts[0])) {
            self.brackets.shift(self.names, shifted);
        }
        self.reached.set(token.start);
        token
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing<'_> {
        self.tokens.spacing()
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        if let Some((found, context)) = self.last.filter(|&(last, _)| last == token) {
            self.surroundings.set(self.brackets.diagnose(self.names, found, &self.tokens, context, expected));
        }
        self.tokens.lexical_error(token, expected)
    }
}
