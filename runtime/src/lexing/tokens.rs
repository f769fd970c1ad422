//! The tokens of an input without a parser, for highlighters.

use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;
use core::panic::RefUnwindSafe;

use super::{Lexer, Scanner};
use crate::error::Input;
use crate::id::Terminal;
use crate::metadata::{Kind, Strings};
use crate::tokens::Token;

/// Iterates over every token of `input`, including skipped and invalid tokens, so that their texts add
/// up to the input. With no parser to supply a context, all contextual tokens compete. `names` holds the
/// name of each terminal.
#[inline]
pub fn tokens<'a, I: Input + ?Sized, S: Scanner>(
    scanner: S,
    input: &'a I,
    names: &'a dyn TokenNames,
) -> Tokens<'a, S, I> {
    Tokens { lexer: Lexer::with_scanner(scanner, input.text().bytes()), input, names }
}

/// The name of each terminal. A [`Lexeme`] is `Copy`, so it cannot own a table that was converted from
/// an older format, and borrows the table of either format through this trait.
pub trait TokenNames: Sync + RefUnwindSafe {
    /// The name of `terminal`.
    fn name(&self, terminal: Terminal) -> &str;
}

impl TokenNames for Strings {
    fn name(&self, terminal: Terminal) -> &str {
        self.get(terminal.index())
    }
}

/// The iterator that [`tokens`] returns.
pub struct Tokens<'a, S, I: Input + ?Sized = str> {
    lexer: Lexer<'a, S>,
    input: &'a I,
    names: &'a dyn TokenNames,
}

impl<'a, S: Scanner, I: Input + ?Sized> Iterator for Tokens<'a, S, I> {
    type Item = Lexeme<'a, I>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (token, skipped) = self.lexer.step(&[self.lexer.scanner.tables().every_token]);
        let Self { input, names, .. } = *self;
        // A byte-order mark has the terminal `END` too, but is skipped.
        (skipped || token.terminal != Terminal::END).then_some(Lexeme { token, skipped, input, names })
    }
}

impl<S: Scanner, I: Input + ?Sized> FusedIterator for Tokens<'_, S, I> {}

impl<S: Scanner, I: Input + ?Sized> Clone for Tokens<'_, S, I> {
    fn clone(&self) -> Self {
        Self { lexer: self.lexer.clone(), ..*self }
    }
}

/// A token that a parser's `tokens` function found.
pub struct Lexeme<'a, I: Input + ?Sized = str> {
    token: Token,
    skipped: bool,
    input: &'a I,
    names: &'a dyn TokenNames,
}

impl<'a, I: Input + ?Sized> Lexeme<'a, I> {
    /// The token's kind, to compare with the constants in `nodes::token`. A byte-order mark is
    /// [`Kind::END`].
    #[inline]
    pub fn kind(self) -> Kind {
        Kind::token(self.token.terminal.0)
    }

    /// The name of the token's kind. A token with no name has its spelling, such as `"+"`.
    pub fn name(self) -> &'a str {
        self.names.name(self.token.terminal)
    }

    /// The token's range of bytes. The tokens that indentation adds are empty.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.token.start..self.token.end
    }

    /// The token's text.
    #[inline]
    pub fn text(self) -> &'a I {
        self.input.slice(self.span())
    }

    /// Whether the parser skips the token, as it does white space and comments.
    #[inline]
    pub fn is_skipped(self) -> bool {
        self.skipped
    }

    /// Whether this is text that matches no token, or an empty marker of bad indentation or an unclosed mode.
    #[inline]
    pub fn is_error(self) -> bool {
        self.token.terminal == Terminal::INVALID
    }
}

impl<I: Input + ?Sized> Clone for Lexeme<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: Input + ?Sized> Copy for Lexeme<'_, I> {}

impl<I: Input + fmt::Debug + ?Sized> fmt::Debug for Lexeme<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?} {:?}", self.name(), self.span(), self.text())
    }
}
