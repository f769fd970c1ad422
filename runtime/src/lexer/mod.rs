//! The lexer: longest matches, and around them contexts, modes, delimiters and indentation.
//!
//! A [`Scanner`] finds one longest match, from tables or by generated code. [`Lexer`] does the rest,
//! in the same way for both.

mod delimited;
mod fault;
mod lines;
mod scan;
mod stack;
mod tables;
mod tokens;

pub use scan::Memo;
pub use tables::{Delimiter, Indentation, LexState, LexTables, Mode, ModeChange, Role, Tag};
pub use tokens::{Lexeme, Tokens, tokens};

use self::fault::Trouble;
use self::lines::{Lines, Verdict};
use self::stack::Stack;
use crate::ids::{Context, Terminal};
use crate::token::{Fault, Token, TokenSource};

/// Finds longest matches. A reference to the tables is the scanner that runs them.
pub trait Scanner: Clone {
    /// The grammar's tables.
    fn tables(&self) -> &LexTables;

    /// Gives what [`LexTables::scan`] gives. The lexer calls it only before the end of the input and
    /// where `memo` does not cover `at`. Direct code hands over to the tables when it has to fall back.
    #[inline(always)]
    fn scan(&self, memo: &mut Memo, input: &[u8], at: usize, start: LexState) -> (Terminal, usize) {
        self.tables().scan(memo, input, at, start)
    }

    /// Calls the `#[scan]` function of a terminal on the input from an offset on.
    fn call(&self, _terminal: Terminal, _at: usize) -> Scanned {
        Scanned::Unavailable
    }
}

impl Scanner for &LexTables {
    #[inline(always)]
    fn tables(&self) -> &LexTables {
        self
    }
}

/// The answer of a `#[scan]` function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scanned {
    /// The token has this many bytes.
    Length(usize),
    /// There is no token here.
    Declined,
    /// This scanner cannot run Rust functions.
    Unavailable,
}

impl From<Option<usize>> for Scanned {
    fn from(length: Option<usize>) -> Self {
        length.map_or(Self::Declined, Self::Length)
    }
}

/// A place in an input. It allocates only for modes, blocks and long fall-backs.
#[derive(Clone, Debug)]
pub struct Lexer<'input, S> {
    scanner: S,
    input: &'input [u8],
    at: usize,
    /// Where the first token starts.
    origin: usize,
    memo: Memo,
    mode: Mode,
    /// Each mode to come back to, and the token that left it.
    modes: Stack<(Mode, Token)>,
    lines: Lines,
    /// The token at `at`, if it has been matched already and had to wait for indentation tokens.
    waiting: Option<Token>,
    /// The state in which the last token started.
    start: LexState,
    trouble: Trouble,
}

impl<S: Scanner> TokenSource for Lexer<'_, S> {
    #[inline(always)]
    fn next(&mut self, contexts: &[Context], mut skipped: impl FnMut(Token)) -> Token {
        loop {
            match self.step(contexts) {
                (token, true) => skipped(token),
                (token, false) => return token,
            }
        }
    }

    fn fault(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<Fault> {
        self.explain(token, expected)
    }

    fn with_inserted(&self, terminal: Terminal) -> Option<Self> {
        let role = self.scanner.tables().role(terminal);
        role.has(Role::STRUCTURAL).then(|| {
            let mut lexer = Self { waiting: None, ..self.clone() };
            lexer.lines.count_bracket(role);
            if role.has(Role::MODAL) {
                lexer.change_mode(Token { terminal, start: self.at, end: self.at });
            }
            lexer
        })
    }

    fn with_deleted(&self, before: &Self, token: Token) -> Option<Self> {
        let tables = self.scanner.tables();
        if tables.indentation.is_some_and(|kinds| kinds.indent == token.terminal) {
            return Some(Self { lines: self.lines.with_silent_block(), ..self.clone() });
        }
        let role = tables.role(token.terminal);
        role.has(Role::STRUCTURAL).then(|| {
            let mut lexer = Self { lines: self.lines.with_brackets_of(&before.lines), ..self.clone() };
            (lexer.mode, lexer.modes) = (before.mode, before.modes.clone());
            lexer
        })
    }
}

impl<'input, S: Scanner> Lexer<'input, S> {
    /// The start of `input`, which must be valid UTF-8 unless the grammar is over bytes.
    #[inline]
    pub fn new(scanner: S, input: &'input [u8]) -> Self {
        let origin = scanner.tables().origin(input);
        Self {
            scanner,
            input,
            at: 0,
            origin,
            memo: Memo::new(),
            mode: Mode::MAIN,
            modes: Stack::new(),
            lines: Lines::new(origin),
            waiting: None,
            start: LexState::DEAD,
            trouble: Trouble::NoMatch,
        }
    }

    /// The place `at` of `input`, for a stream that has read the text before it. `modes` holds each mode
    /// to come back to, and the token that left it.
    pub fn resume(
        scanner: S,
        input: &'input [u8],
        at: usize,
        mode: Mode,
        modes: impl Iterator<Item = (Mode, Token)>,
    ) -> Self {
        let mut lexer = Self { at, mode, ..Self::new(scanner, input) };
        modes.for_each(|entry| lexer.modes.push(entry));
        lexer
    }

    /// The next token, and whether the parser passes over it.
    #[inline(always)]
    pub fn step(&mut self, contexts: &[Context]) -> (Token, bool) {
        if self.at < self.origin {
            self.at = self.origin;
            return (Token { terminal: Terminal::END, start: 0, end: self.origin }, true);
        }
        let indentation = self.scanner.tables().indentation;
        let token = match indentation.and_then(|_| self.waiting.take()) {
            Some(token) => token,
            None => self.find(contexts),
        };
        let role = self.scanner.tables().role(token.terminal);
        let mut is_skipped = role.has(Role::SKIPPED);
        if let (Some(kinds), false) = (indentation, is_skipped) {
            let counts = || {
                token.terminal != Terminal::INVALID || !self.trouble.is_between_tokens(self.scanner.tables())
            };
            match self.lines.judge(kinds, self.input, token, role, counts) {
                Verdict::Give => {}
                Verdict::Skip => is_skipped = true,
                Verdict::Insert(terminal) => return (self.insert(terminal, token), false),
                Verdict::Refuse(trouble) => {
                    self.trouble = trouble;
                    return (self.insert(Terminal::INVALID, token), false);
                }
            }
        }
        if role.has(Role::MODAL) {
            self.change_mode(token);
        }
        self.at = token.end;
        (token, is_skipped)
    }

    /// The token at the current place.
    #[inline(always)]
    fn find(&mut self, contexts: &[Context]) -> Token {
        let (tables, at) = (self.scanner.tables(), self.at);
        if at >= self.input.len() {
            return self.end();
        }
        let (terminal, end) = if tables.every_token.0 == 0 || contexts.len() == 1 {
            let context = if tables.every_token.0 == 0 { Context(0) } else { contexts[0] };
            self.start = tables.start(self.mode, context, at == self.origin);
            if self.memo.covers(at) {
                tables.fall_back(&mut self.memo, self.input, at, self.start)
            } else {
                self.scanner.scan(&mut self.memo, self.input, at, self.start)
            }
        } else {
            self.scan_each(contexts)
        };
        let token = Token { terminal, start: at, end };
        if self.scanner.tables().role(terminal).has(Role::PROVISIONAL) { self.settle(token) } else { token }
    }

    /// The longest match among the tokens that compete in any of `contexts`.
    #[inline(never)]
    fn scan_each(&mut self, contexts: &[Context]) -> (Terminal, usize) {
        let (tables, at) = (self.scanner.tables(), self.at);
        let ranks = &tables.ranks[self.mode.0 as usize * tables.roles.len()..];
        // The best real match, and whether it is a literal that would split a longer token.
        let mut best = (Terminal::INVALID, at, false);
        for &context in contexts {
            let start = tables.start(self.mode, context, at == self.origin);
            let (terminal, end) = tables.scan(&mut self.memo, self.input, at, start);
            let found = match terminal {
                Terminal::INVALID => tables.last_competitor(&self.input[..end], at, start),
                _ => (terminal, end),
            };
            if found.1 > best.1 || found.1 == best.1 && ranks[found.0.index()] < ranks[best.0.index()] {
                best = (found.0, found.1, found.1 < end);
            }
        }
        self.start = tables.start(self.mode, tables.every_token, at == self.origin);
        if best.2 { (Terminal::INVALID, at) } else { (best.0, best.1) }
    }

    /// Finds the end of a token that the automaton alone cannot.
    #[inline(never)]
    fn settle(&mut self, mut token: Token) -> Token {
        let (tables, input, at) = (self.scanner.tables(), self.input, token.start);
        // Where no competitor fits, the parser had better name a whole token that it cannot use.
        let every_token = tables.start(self.mode, tables.every_token, at == self.origin);
        if token.terminal == Terminal::INVALID && tables.every_token.0 != 0 {
            (token.terminal, token.end) = tables.scan(&mut self.memo, input, at, every_token);
        }
        let role = tables.role(token.terminal);
        let (trouble, end) = if role.has(Role::DELIMITED) {
            match tables.close(&mut self.memo, input, token.terminal, at..token.end) {
                Some(end) => return Token { end, ..token },
                None => (Trouble::Unclosed(token.terminal, token.end), input.len()),
            }
        } else if role.has(Role::SCANNED) {
            match self.scanner.call(token.terminal, at) {
                Scanned::Length(length)
                    if length > 0 && tables.is_boundary(input, at.saturating_add(length)) =>
                {
                    return Token { end: at + length, ..token };
                }
                Scanned::Length(_) => (Trouble::BadLength, token.end),
                Scanned::Declined => (Trouble::Declined, token.end),
                Scanned::Unavailable => (Trouble::NoFunction, token.end),
            }
        } else if token.terminal == Terminal::INVALID {
            (Trouble::NoMatch, tables.invalid_end(input, at, self.start, every_token))
        } else {
            return token;
        };
        self.trouble = trouble;
        Token { terminal: Terminal::INVALID, start: at, end }
    }

    /// The end of the input, after one empty invalid token if a mode is still open.
    #[inline(never)]
    fn end(&mut self) -> Token {
        let mut terminal = Terminal::END;
        if let Some((_, opener)) = self.modes.top() {
            (terminal, self.trouble, self.modes) =
                (Terminal::INVALID, Trouble::OpenMode(opener), Stack::new());
        }
        Token { terminal, start: self.at, end: self.at }
    }

    /// An empty token before `next`.
    fn insert(&mut self, terminal: Terminal, next: Token) -> Token {
        // Once the parser has shifted this one, other contextual tokens may compete.
        let stays = self.scanner.tables().every_token.0 == 0 || self.lines.has_dedents();
        if stays && next.terminal != Terminal::INVALID {
            self.waiting = Some(next);
        }
        Token { terminal, start: self.at, end: self.at }
    }

    #[inline(never)]
    fn change_mode(&mut self, token: Token) {
        self.mode = match self.scanner.tables().mode_changes[token.terminal.index()] {
            ModeChange::Stay => self.mode,
            ModeChange::Switch(mode) => mode,
            ModeChange::Pop => self.modes.pop().map_or(self.mode, |(mode, _)| mode),
            ModeChange::Push(mode) => {
                self.modes.push((self.mode, token));
                mode
            }
        };
    }
}
