//! Reads a text as the names of tokens, between spaces. This stands in for the caller's lexer of a grammar
//! with `extern tokens`, in the examples of `messages` and in the interpreter.

use keller_runtime::id::{Context, Terminal};
use keller_runtime::tokens::{LexicalError, Token, TokenSource};
use rustc_hash::FxHashMap;

use crate::base::id::Id;
use crate::front::grammar::{Grammar, TokenDefinition};

/// The terminal of each name, literal and quoted literal.
pub struct TokenNames(FxHashMap<Vec<u8>, Terminal>);

/// A position in a text of names.
#[derive(Clone)]
pub struct TokensByName<'a> {
    names: &'a TokenNames,
    input: &'a [u8],
    at: usize,
}

impl TokenNames {
    /// The names of the external tokens of `grammar`.
    pub fn new(grammar: &Grammar) -> Self {
        let tokens = grammar
            .tokens
            .entries()
            .filter(|(_, token)| matches!(token.definition, TokenDefinition::External(_)));
        let tokens = tokens.map(|(id, token)| (Terminal(id.index() as u16), token));
        let literals =
            tokens.clone().filter_map(|(terminal, token)| Some((token.literal.clone()?, terminal)));
        // A name comes later, and so wins over a literal with the same text.
        let names = tokens.map(|(terminal, token)| (token.spelling.clone().into_bytes(), terminal));
        Self(literals.chain(names).collect())
    }

    /// The tokens that `input` names.
    pub fn read<'a>(&'a self, input: &'a [u8]) -> TokensByName<'a> {
        TokensByName { names: self, input, at: 0 }
    }
}

impl TokenSource for TokensByName<'_> {
    fn next(&mut self, _: &[Context], mut skipped: impl FnMut(Token)) -> Token {
        let (input, at) = (self.input, self.at);
        let run = |from: usize, is_space: bool| {
            from + input[from..].iter().take_while(|byte| byte.is_ascii_whitespace() == is_space).count()
        };
        // A byte-order mark at the start of the input counts as white space.
        let start = run(if at == 0 && input.starts_with("\u{feff}".as_bytes()) { 3 } else { at }, true);
        if start > at {
            skipped(Token { terminal: Terminal::END, start: at, end: start });
        }
        self.at = run(start, false);
        let terminal = match &input[start..self.at] {
            [] => Terminal::END,
            word => self.names.0.get(word).copied().unwrap_or(Terminal::INVALID),
        };
        Token { terminal, start, end: self.at }
    }

    fn lexical_error(&self, token: Token, _: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        let reason = "no token has this name; with `extern tokens` and no Rust lexer, the input is token \
                      names between spaces";
        (token.terminal == Terminal::INVALID).then(|| LexicalError::External(reason.to_owned()))
    }
}
