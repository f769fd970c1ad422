//! Where the interpreter's tokens come from: the grammar's lexer, or in place of the caller's own,
//! the tokens' names.

use keller_runtime::id::{Context, Terminal};
use keller_runtime::lexing::{LexTables, Lexer};
use keller_runtime::tokens::{Fault, Token, TokenSource};
use rustc_hash::FxHashMap;

use crate::analysis::plan::Plan;
use crate::base::id::Id;
use crate::front::grammar::Definition;

/// What makes tokens of a text.
pub enum Reader {
    Lexer(Box<LexTables>),
    /// For `extern tokens`: the terminal of each name, literal and quoted literal.
    Words(FxHashMap<Vec<u8>, Terminal>),
}

/// A place in a text.
#[derive(Clone)]
pub enum Place<'a> {
    Lexer(Lexer<'a, &'a LexTables>),
    Words { terminals: &'a FxHashMap<Vec<u8>, Terminal>, input: &'a [u8], at: usize },
}

impl Reader {
    /// The reader of a plan's tokens.
    pub fn new(plan: &Plan) -> Self {
        if let Some(lexer) = &plan.lexer {
            return Reader::Lexer(Box::new(lexer.tables()));
        }
        let tokens = plan
            .grammar
            .tokens
            .entries()
            .filter(|(_, token)| matches!(token.definition, Definition::External(_)));
        let tokens = tokens.map(|(id, token)| (Terminal(id.index() as u16), token));
        let literals =
            tokens.clone().filter_map(|(terminal, token)| Some((token.literal.clone()?, terminal)));
        // A name comes later, and so wins over a literal with the same text.
        let names = tokens.map(|(terminal, token)| (token.spelling.clone().into_bytes(), terminal));
        Reader::Words(literals.chain(names).collect())
    }

    /// The start of `input`.
    pub fn start<'a>(&'a self, input: &'a [u8]) -> Place<'a> {
        match self {
            Reader::Lexer(tables) => Place::Lexer(Lexer::new(tables, input)),
            Reader::Words(terminals) => Place::Words { terminals, input, at: 0 },
        }
    }
}

impl TokenSource for Place<'_> {
    #[inline]
    fn next(&mut self, contexts: &[Context], mut skipped: impl FnMut(Token)) -> Token {
        match self {
            Place::Lexer(lexer) => lexer.next(contexts, skipped),
            Place::Words { terminals, input, at } => {
                let (gap, word) = next_word(terminals, input, *at);
                if gap.end > gap.start {
                    skipped(gap);
                }
                *at = word.end;
                word
            }
        }
    }

    fn fault(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<Fault> {
        match self {
            Place::Lexer(lexer) => lexer.fault(token, expected),
            Place::Words { input, .. } => (token.terminal == Terminal::INVALID).then(|| {
                let word = String::from_utf8_lossy(&input[token.start..token.end]);
                let word: String = word.chars().take(40).collect();
                Fault::External(format!(
                    "expected the name of a token, found `{word}`: with `extern tokens` and no Rust lexer, \
                     the input is token names between spaces"
                ))
            }),
        }
    }

    fn with_inserted(&self, terminal: Terminal) -> Option<Self> {
        let Place::Lexer(lexer) = self else { return None };
        lexer.with_inserted(terminal).map(Place::Lexer)
    }

    fn with_deleted(&self, before: &Self, token: Token) -> Option<Self> {
        let (Place::Lexer(lexer), Place::Lexer(before)) = (self, before) else { return None };
        lexer.with_deleted(before, token).map(Place::Lexer)
    }
}

/// The white space from `at` on, and the word after it.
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
