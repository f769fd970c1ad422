//! The lexer: longest matches, and around them contexts, modes, delimiters and indentation.
//!
//! A [`Scanner`] finds one longest match, from tables or by generated code. [`Lexer`] does the rest,
//! in the same way for both.

mod delimited;
mod fault;
mod lines;
mod scan;
mod settle;
mod stack;
mod tables;
mod tokens;

pub use scan::Memo;
pub use tables::{Delimiter, Indentation, LexState, LexTables, Mode, ModeChange, Role, Tag};
pub use tokens::{Lexeme, TokenNames, Tokens, tokens};

use self::fault::Trouble;
pub(crate) use self::lines::{Lines, StoredLines, Verdict};
use self::stack::Stack;
use crate::id::{Context, Terminal};
use crate::tokens::{Fault, Token, TokenSource};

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
    /// The input, or nothing while the next step needs care. So one comparison tests for both.
    routine: &'input [u8],
    at: usize,
    /// Where the first token starts.
    origin: usize,
    memo: Memo,
    mode: Mode,
    /// The state in which the mode's tokens start, if there is only one context.
    mode_start: LexState,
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
            lexer.modes = before.modes.clone();
            lexer.enter(before.mode);
            lexer
        })
    }
}

impl<'input, S: Scanner> Lexer<'input, S> {
    /// The start of `input`, which must be valid UTF-8 unless the grammar is over bytes.
    #[inline]
    pub fn with_scanner(scanner: S, input: &'input [u8]) -> Self {
        let tables = scanner.tables();
        let (origin, mode_start) = (tables.origin(input), tables.start(Mode::MAIN, Context(0), false));
        let lines = Lines::new(origin, tables.indentation.is_some());
        Self {
            scanner,
            input,
            routine: &[],
            at: 0,
            origin,
            memo: Memo::new(),
            mode: Mode::MAIN,
            mode_start,
            modes: Stack::new(),
            lines,
            waiting: None,
            start: LexState::DEAD,
            trouble: Trouble::NoMatch,
        }
    }

    /// The place `at` of `input`, for a stream that has read the text before it. `modes` holds each mode
    /// to come back to, and the token that left it.
    pub(crate) fn resume(
        scanner: S,
        input: &'input [u8],
        at: usize,
        mode: Mode,
        modes: impl Iterator<Item = (Mode, Token)>,
        lines: Lines,
    ) -> Self {
        let mut lexer = Self { at, lines, ..Self::with_scanner(scanner, input) };
        lexer.enter(mode);
        modes.for_each(|entry| lexer.modes.push(entry));
        lexer
    }

    /// The next token, and whether the parser passes over it.
    #[inline(always)]
    pub fn step(&mut self, contexts: &[Context]) -> (Token, bool) {
        let (tables, input, at) = (self.scanner.tables(), self.routine, self.at);
        let is_contextual = tables.every_token.0 != 0;
        if at >= input.len() || self.memo.covers(at) || is_contextual && contexts.len() > 1 {
            return self.step_carefully(contexts);
        }
        self.start =
            if is_contextual { tables.start(self.mode, contexts[0], false) } else { self.mode_start };
        let (terminal, end) = self.scanner.scan(&mut self.memo, input, at, self.start);
        let (token, role) = (Token { terminal, start: at, end }, tables.role(terminal));
        let is_skipped = role.has(Role::SKIPPED);
        if role.has(Role::EVENTFUL) || !self.lines.has_begun() && !is_skipped {
            return self.take(terminal, end);
        }
        self.at = end;
        (token, is_skipped)
    }

    /// [`step`](Self::step) at either end of the input, near a fall-back, or in several contexts.
    #[inline(never)]
    fn step_carefully(&mut self, contexts: &[Context]) -> (Token, bool) {
        let (tables, input, at) = (self.scanner.tables(), self.input, self.at);
        if at < self.origin {
            self.at = self.origin;
            return (Token { terminal: Terminal::END, start: 0, end: self.origin }, true);
        }
        self.routine = input;
        if let Some(token) = self.waiting.take() {
            return self.place(token);
        } else if at >= input.len() {
            let token = self.end();
            return self.place(token);
        }
        let (terminal, end) = if tables.every_token.0 != 0 && contexts.len() > 1 {
            self.scan_each(contexts)
        } else {
            self.start = tables.start(self.mode, contexts[0].min(tables.every_token), at == self.origin);
            tables.fall_back(&mut self.memo, input, at, self.start)
        };
        self.take(terminal, end)
    }

    /// Goes on from the automaton's match at the current place.
    #[inline(never)]
    fn take(&mut self, terminal: Terminal, end: usize) -> (Token, bool) {
        let token = Token { terminal, start: self.at, end };
        let is_provisional = self.scanner.tables().role(terminal).has(Role::PROVISIONAL);
        let token = if is_provisional { self.settle(token) } else { token };
        self.place(token)
    }

    /// Moves past `token`, unless its line's indentation has to come first.
    #[inline]
    fn place(&mut self, token: Token) -> (Token, bool) {
        let tables = self.scanner.tables();
        let role = tables.role(token.terminal);
        let mut is_skipped = role.has(Role::SKIPPED);
        if let (Some(kinds), false) = (tables.indentation, is_skipped) {
            let counts = || token.terminal != Terminal::INVALID || !self.trouble.is_between_tokens(tables);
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

    /// An empty token before `next`.
    fn insert(&mut self, terminal: Terminal, next: Token) -> Token {
        // Once the parser has shifted this one, other contextual tokens may compete.
        let stays = self.scanner.tables().every_token.0 == 0 || self.lines.has_dedents();
        self.waiting = (stays && next.terminal != Terminal::INVALID).then_some(next);
        self.routine = &[];
        Token { terminal, start: self.at, end: self.at }
    }

    #[inline(never)]
    fn change_mode(&mut self, token: Token) {
        let mode = match self.scanner.tables().mode_changes[token.terminal.index()] {
            ModeChange::Stay => self.mode,
            ModeChange::Switch(mode) => mode,
            ModeChange::Pop => self.modes.pop().map_or(self.mode, |(mode, _)| mode),
            ModeChange::Push(mode) => {
                self.modes.push((self.mode, token));
                mode
            }
        };
        self.enter(mode);
    }

    fn enter(&mut self, mode: Mode) {
        (self.mode, self.mode_start) = (mode, self.scanner.tables().start(mode, Context(0), false));
    }
}
