//! The interpreter's token source. It is normally the grammar's lexer. With `extern tokens`, the
//! caller's Rust lexer is not available, and the input is read as token names between spaces.

use keller_runtime::gap::Spacing;
use keller_runtime::id::{Context, Terminal};
use keller_runtime::lexing::{LexTables, Lexer};
use keller_runtime::tokens::{LexicalError, ModeEffect, Token, TokenSource};

use crate::tables::Plan;
use crate::tables::messages::{TokenNames, TokensByName};

/// The tables that turn a text into tokens.
pub enum TokenTables {
    Lexer(Box<LexTables>),
    /// For `extern tokens`.
    Names(TokenNames),
}

/// A position in an input, from which tokens can be read.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a clone is a checkpoint, which must not allocate")]
pub enum TokenCursor<'a> {
    Lexer(Lexer<'a, &'a LexTables>),
    Names(TokensByName<'a>),
}

impl TokenTables {
    /// The tables for the tokens of `plan`.
    pub fn new(plan: &Plan) -> Self {
        match &plan.lexer {
            Some(lexer) => TokenTables::Lexer(Box::new(lexer.tables())),
            None => TokenTables::Names(TokenNames::new(&plan.grammar)),
        }
    }

    /// A cursor at the start of `input`.
    pub fn start<'a>(&'a self, input: &'a [u8]) -> TokenCursor<'a> {
        match self {
            TokenTables::Lexer(tables) => TokenCursor::Lexer(Lexer::with_scanner(tables, input)),
            TokenTables::Names(names) => TokenCursor::Names(names.read(input)),
        }
    }
}

impl TokenSource for TokenCursor<'_> {
    #[inline]
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        match self {
            TokenCursor::Lexer(lexer) => lexer.next(contexts, skipped),
            TokenCursor::Names(names) => names.next(contexts, skipped),
        }
    }

    #[inline]
    fn spacing(&self) -> Spacing<'_> {
        let TokenCursor::Lexer(lexer) = self else { return Spacing::default() };
        lexer.spacing()
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        match self {
            TokenCursor::Lexer(lexer) => lexer.lexical_error(token, expected),
            TokenCursor::Names(names) => names.lexical_error(token, expected),
        }
    }

    fn with_inserted(&self, terminal: Terminal) -> Option<Self> {
        let TokenCursor::Lexer(lexer) = self else { return None };
        lexer.with_inserted(terminal).map(TokenCursor::Lexer)
    }

    fn with_deleted(&self, before: &Self, token: Token) -> Option<Self> {
        let (TokenCursor::Lexer(lexer), TokenCursor::Lexer(before)) = (self, before) else { return None };
        lexer.with_deleted(before, token).map(TokenCursor::Lexer)
    }

    fn mode_effect(&self, terminal: Terminal) -> ModeEffect {
        let TokenCursor::Lexer(lexer) = self else { return ModeEffect::None };
        lexer.mode_effect(terminal)
    }

    fn reads_like(&self, other: &Self) -> bool {
        let (TokenCursor::Lexer(lexer), TokenCursor::Lexer(other)) = (self, other) else { return true };
        lexer.reads_like(other)
    }

    fn malformed(&self, token: Token) -> Option<Token> {
        let TokenCursor::Lexer(lexer) = self else { return None };
        lexer.malformed(token)
    }

    fn cuts(&self, token: Token) -> Vec<Token> {
        let TokenCursor::Lexer(lexer) = self else { return Vec::new() };
        lexer.cuts(token)
    }

    fn stand_in(&mut self, token: Token) {
        if let TokenCursor::Lexer(lexer) = self {
            lexer.stand_in(token);
        }
    }

    fn move_to(&mut self, end: usize) {
        if let TokenCursor::Lexer(lexer) = self {
            lexer.move_to(end);
        }
    }
}
