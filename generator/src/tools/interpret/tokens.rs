//! The interpreter's token source. It is normally the grammar's lexer. With `extern tokens`, the
//! caller's Rust lexer is not available, and the input is read as token names between spaces.

use keller_runtime::id::{Context, Terminal};
use keller_runtime::lexing::{LexTables, Lexer};
use keller_runtime::tokens::{LexicalError, ModeEffect, Token, TokenSource};
use rustc_hash::FxHashMap;

use crate::base::id::Id;
use crate::front::grammar::TokenDefinition;
use crate::tables::Plan;

/// The tables that turn a text into tokens.
pub enum TokenTables {
    Lexer(Box<LexTables>),
    /// For `extern tokens`: the terminal of each name, literal and quoted literal.
    Names(FxHashMap<Vec<u8>, Terminal>),
}

/// A position in an input, from which tokens can be read.
#[derive(Clone)]
pub enum TokenCursor<'a> {
    Lexer(Lexer<'a, &'a LexTables>),
    Names { terminals: &'a FxHashMap<Vec<u8>, Terminal>, input: &'a [u8], at: usize },
}

impl TokenTables {
    /// The tables for the tokens of `plan`.
    pub fn new(plan: &Plan) -> Self {
        if let Some(lexer) = &plan.lexer {
            return TokenTables::Lexer(Box::new(lexer.tables()));
        }
        let tokens = plan
            .grammar
            .tokens
            .entries()
            .filter(|(_, token)| matches!(token.definition, TokenDefinition::External(_)));
        let tokens = tokens.map(|(id, token)| (Terminal(id.index() as u16), token));
        let literals =
            tokens.clone().filter_map(|(terminal, token)| Some((token.literal.clone()?, terminal)));
        // A name comes later, and so wins over a literal with the same text.
        let names = tokens.map(|(terminal, token)| (token.spelling.clone().into_bytes(), terminal));
        TokenTables::Names(literals.chain(names).collect())
    }

    /// A cursor at the start of `input`.
    pub fn start<'a>(&'a self, input: &'a [u8]) -> TokenCursor<'a> {
        match self {
            TokenTables::Lexer(tables) => TokenCursor::Lexer(Lexer::with_scanner(tables, input)),
            TokenTables::Names(terminals) => TokenCursor::Names { terminals, input, at: 0 },
        }
    }
}

impl TokenSource for TokenCursor<'_> {
    #[inline]
    fn next(&mut self, contexts: &[Context], mut skipped: impl FnMut(Token)) -> Token {
        match self {
            TokenCursor::Lexer(lexer) => lexer.next(contexts, skipped),
            TokenCursor::Names { terminals, input, at } => {
                let (gap, word) = next_word(terminals, input, *at);
                if gap.end > gap.start {
                    skipped(gap);
                }
                *at = word.end;
                word
            }
        }
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        match self {
            TokenCursor::Lexer(lexer) => lexer.lexical_error(token, expected),
            TokenCursor::Names { .. } => (token.terminal == Terminal::INVALID).then(|| {
                let reason = "no token has this name; with `extern tokens` and no Rust lexer, the input is \
                              token names between spaces";
                LexicalError::External(reason.to_owned())
            }),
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

    fn move_to(&mut self, end: usize) {
        if let TokenCursor::Lexer(lexer) = self {
            lexer.move_to(end);
        }
    }
}

/// The white space that starts at the position `at`, as a token to skip, and the word after it. A byte
/// order mark at the start of the input counts as white space.
fn next_word(terminals: &FxHashMap<Vec<u8>, Terminal>, input: &[u8], at: usize) -> (Token, Token) {
    let run = |from: usize, is_space: bool| {
        from + input[from..].iter().take_while(|byte| byte.is_ascii_whitespace() == is_space).count()
    };
    let start = run(if at == 0 && input.starts_with("\u{feff}".as_bytes()) { 3 } else { at }, true);
    let end = run(start, false);
    let terminal = match &input[start..end] {
        [] => Terminal::END,
        word => terminals.get(word).copied().unwrap_or(Terminal::INVALID),
    };
    (Token { terminal: Terminal::END, start: at, end: start }, Token { terminal, start, end })
}
