//! A stream between two pieces, and the reading of its sure tokens.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::parsers::Machine;
use super::window::{Anchor, Window};
use crate::engines::Limit;
use crate::error::Error;
use crate::id::Terminal;
use crate::lexing::{
    Indentation, LexState, LexTables, Lines, Memo, Mode, ModeChange, Role, StoredLines, Verdict,
};
use crate::metadata::Names;
use crate::tokens::Token;

pub(super) struct Running {
    pub lexer: LexTables,
    pub names: Names,
    pub machine: Box<dyn Machine>,
    pub window: Window,
    pub mode: Mode,
    /// Each mode to come back to, and the token that left it.
    pub modes: Vec<(Mode, Opener)>,
    lines: StoredLines,
    /// The index of the first token that is not sure.
    next: usize,
    /// How long the window must be before the search for a closer is worth repeating.
    retry_at: usize,
}

pub(super) struct Opener {
    pub terminal: Terminal,
    pub anchor: Anchor,
    pub text: Box<[u8]>,
}

/// What is known of the next token.
enum Next {
    Sure(Token),
    /// It waits for the automaton, which began in this state, to stop.
    Unsure(LexState),
    /// It waits for its closer.
    Unclosed,
}

/// What the lines make of a token.
enum Layout {
    /// The parser has shifted it, or passes over it.
    Done,
    /// The parser has had indentation, so the token is read again in its new context.
    Again,
    /// The input is wrong at the token, before which the lines were these.
    Wrong(Lines),
}

impl Running {
    pub fn new(lexer: LexTables, names: Names, machine: Box<dyn Machine>) -> Self {
        let (window, lines) =
            (Window::new(lexer.clone()), Lines::new(0, lexer.indentation.is_some()).store(0));
        Self {
            lexer,
            names,
            machine,
            window,
            mode: Mode::MAIN,
            modes: Vec::new(),
            lines,
            next: 0,
            retry_at: 0,
        }
    }

    pub fn feed(&mut self, piece: &[u8]) -> Result<(), Error> {
        // Reading a token again costs no more than the piece does, unless it is longer.
        let is_long = self.window.text().len() - self.next > piece.len();
        self.window.extend(piece);
        if self.window.decoding_error(false).is_some() {
            // A syntax error before the bad bytes comes first.
            self.read_sure_tokens()?;
            return self.window.decoding_error(false).map_or(Ok(()), Err);
        } else if self.window.text().len() >= self.retry_at && !(is_long && self.window.first_token_goes_on())
        {
            self.read_sure_tokens()?;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<(), Error> {
        self.read_sure_tokens()?;
        self.window
            .decoding_error(true)
            .map_or_else(|| self.read_the_rest(self.next, self.lines.load(0)), Err)
    }

    fn read_sure_tokens(&mut self) -> Result<(), Error> {
        let (lexer, memo, first) = (self.lexer.clone(), &mut Memo::new(), self.window.origin());
        let (mut at, mut lines) = (self.next.max(first.unwrap_or(0)), self.lines.load(first.unwrap_or(0)));
        self.retry_at = 0;
        let start = loop {
            if first != Some(at) {
                at = self.machine.rush(memo, self.window.text(), at);
            }
            let token = match self.scan(memo, at, first == Some(at)) {
                Next::Sure(token) => token,
                Next::Unsure(start) => break start,
                Next::Unclosed => {
                    self.retry_at = 2 * (self.window.text().len() - at);
                    break LexState::DEAD;
                }
            };
            let role = lexer.role(token.terminal);
            let layout = match lexer.indentation {
                _ if role.has(Role::SKIPPED) => Layout::Done,
                Some(kinds) => self.lay_out(kinds, &mut lines, token)?,
                None if self.shift(token.terminal, at)? => Layout::Done,
                None => Layout::Wrong(lines.clone()),
            };
            match layout {
                Layout::Done => {}
                Layout::Again => continue,
                Layout::Wrong(before) => return self.read_the_rest(at, before),
            }
            if role.has(Role::MODAL) {
                self.change_mode(token);
            }
            at = token.end;
        };
        // The first token must still be known as the first when it is read.
        let consumed = if first == Some(at) { 0 } else { lines.unmeasured().map_or(at, |line| line.min(at)) };
        (self.next, self.lines) = (at - consumed, lines.store(consumed));
        self.window.wait(consumed, at, start);
        Ok(())
    }

    /// The token at `at`, as the ordinary lexer finds it.
    fn scan(&self, memo: &mut Memo, at: usize, is_first: bool) -> Next {
        let (lexer, text) = (&self.lexer, self.window.text());
        let mut start = lexer.start(self.mode, self.machine.context(), is_first);
        let mut found = lexer.scan_surely(memo, text, at, start);
        if matches!(found, Some((Terminal::INVALID, _))) && lexer.every_token.0 != 0 {
            start = lexer.start(self.mode, lexer.every_token, is_first);
            found = lexer.scan_surely(memo, text, at, start);
        }
        match found {
            None => Next::Unsure(start),
            Some((terminal, end)) if lexer.role(terminal).has(Role::DELIMITED) => {
                let closed = lexer.close(memo, text, terminal, at..end).filter(|_| !memo.reached_end());
                closed.map_or(Next::Unclosed, |end| Next::Sure(Token { terminal, start: at, end }))
            }
            Some((terminal, end)) => Next::Sure(Token { terminal, start: at, end }),
        }
    }

    /// Gives the parser `token`, or the indentation before it.
    fn lay_out(&mut self, kinds: Indentation, lines: &mut Lines, token: Token) -> Result<Layout, Error> {
        let role = self.lexer.role(token.terminal);
        loop {
            let before = lines.clone();
            if token.terminal == Terminal::INVALID {
                return Ok(Layout::Wrong(before));
            }
            match lines.judge(kinds, self.window.text(), token, role, || true) {
                Verdict::Skip => return Ok(Layout::Done),
                Verdict::Give if self.shift(token.terminal, token.start)? => return Ok(Layout::Done),
                Verdict::Insert(terminal) if self.shift(terminal, token.start)? => {}
                _ => return Ok(Layout::Wrong(before)),
            }
            if !lines.has_dedents() {
                return Ok(Layout::Again);
            }
        }
    }

    pub fn shift(&mut self, terminal: Terminal, at: usize) -> Result<bool, Error> {
        let is_shifted = self.machine.advance(terminal);
        match self.machine.passed_depth_limit().filter(|_| is_shifted) {
            Some(limit) => {
                let Anchor { offset, position } = self.window.locate(at);
                Err(Error::limit(Limit::ParseDepth, limit, offset, position))
            }
            None => Ok(is_shifted),
        }
    }

    fn change_mode(&mut self, token: Token) {
        self.mode = match self.lexer.mode_changes[token.terminal.index()] {
            ModeChange::Stay => self.mode,
            ModeChange::Switch(mode) => mode,
            ModeChange::Pop => self.modes.pop().map_or(self.mode, |(mode, _)| mode),
            ModeChange::Push(mode) => {
                let (anchor, text) =
                    (self.window.locate(token.start), self.window.text()[token.start..token.end].into());
                self.modes.push((self.mode, Opener { terminal: token.terminal, anchor, text }));
                mode
            }
        };
    }
}
