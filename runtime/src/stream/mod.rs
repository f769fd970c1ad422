//! Recognition of input that comes in pieces.
//!
//! A stream keeps a window of the input: from the first token that more input could still change.
//! A token is *sure* once the lexer's automaton has died inside the window. Sure tokens go to the
//! parser and leave the window, so the result cannot depend on where the input is cut. The ordinary
//! lexer reads whatever is left at the end, and explains a rejection.

#[doc(hidden)]
pub mod machine;
#[doc(hidden)]
pub mod paused;
mod utf8;
mod window;

use alloc::boxed::Box;
use alloc::vec::Vec;

use self::machine::Machine;
use self::window::{Anchor, Window};
use crate::engine::{Limit, Rejection};
use crate::error::{Error, Surroundings};
use crate::ids::Terminal;
use crate::lexer::{LexState, LexTables, Lexer, Memo, Mode, ModeChange, Role};
use crate::token::{Fault, Token, TokenSource};
use crate::vocabulary::Names;

/// A large piece enters the window this many bytes at a time, which stay in the processor's cache.
const STEP: usize = 32 << 10;

/// A recognizer that takes its input in pieces, from a generated parser's `stream()`.
///
/// It gives the verdict and the position that `recognize` gives, wherever the input is cut. Its
/// memory does not grow with the input, only with the input's depth.
pub struct Stream(Inner);

enum Inner {
    Running(Box<Running>),
    /// For a lexer that needs the whole input: it is kept, and recognised at the end.
    Gathering(Vec<u8>, Recognize),
    Failed(Error),
}

type Recognize = fn(&[u8]) -> Result<(), Error>;

impl Stream {
    #[doc(hidden)]
    pub fn new(lexer: &'static LexTables, names: &'static Names, machine: impl Machine + 'static) -> Self {
        let (machine, window) = (Box::new(machine), Window::new(lexer));
        let running =
            Running { lexer, names, machine, window, mode: Mode::MAIN, modes: Vec::new(), retry_at: 0 };
        Self(Inner::Running(Box::new(running)))
    }

    #[doc(hidden)]
    pub fn gathering(recognize: Recognize) -> Self {
        Self(Inner::Gathering(Vec::new(), recognize))
    }

    /// Takes the next piece of the input.
    ///
    /// An error says that no more input can mend it. It may come a call later than the bytes that
    /// cause it, and every later call gives it again.
    pub fn feed(&mut self, piece: &[u8]) -> Result<(), Error> {
        match &mut self.0 {
            Inner::Running(running) => {
                if let Err(error) = piece.chunks(STEP).try_for_each(|piece| running.feed(piece)) {
                    self.0 = Inner::Failed(error);
                }
            }
            Inner::Gathering(input, _) => input.extend_from_slice(piece),
            Inner::Failed(_) => {}
        }
        if let Inner::Failed(error) = &self.0 { Err(error.without_source()) } else { Ok(()) }
    }

    /// Ends the input, and gives the verdict.
    pub fn finish(self) -> Result<(), Error> {
        match self.0 {
            Inner::Running(mut running) => {
                running.read_sure_tokens()?;
                running.window.decoding_error(true).map_or_else(|| running.read_the_rest(0), Err)
            }
            Inner::Gathering(input, recognize) => recognize(&input),
            Inner::Failed(error) => Err(error),
        }
    }
}

impl core::fmt::Debug for Stream {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}

struct Running {
    lexer: &'static LexTables,
    names: &'static Names,
    machine: Box<dyn Machine>,
    window: Window,
    mode: Mode,
    /// Each mode to come back to, and the token that left it.
    modes: Vec<(Mode, Opener)>,
    /// How long the window must be before the search for a closer is worth repeating.
    retry_at: usize,
}

struct Opener {
    terminal: Terminal,
    anchor: Anchor,
    text: Box<[u8]>,
}

impl Running {
    fn feed(&mut self, piece: &[u8]) -> Result<(), Error> {
        self.window.extend(piece);
        if self.window.decoding_error(false).is_some() {
            // A syntax error before the bad bytes comes first.
            self.read_sure_tokens()?;
            return self.window.decoding_error(false).map_or(Ok(()), Err);
        } else if self.window.text().len() >= self.retry_at && !self.window.first_token_goes_on() {
            self.read_sure_tokens()?;
        }
        Ok(())
    }

    fn read_sure_tokens(&mut self) -> Result<(), Error> {
        let (lexer, memo) = (self.lexer, &mut Memo::new());
        let first = self.window.origin();
        let mut at = first.unwrap_or(0);
        self.retry_at = 0;
        let start = loop {
            let text = self.window.text();
            if first != Some(at) {
                at = self.machine.rush(memo, text, at);
            }
            let start = lexer.start(self.mode, self.machine.context(), first == Some(at));
            let (terminal, mut end) = lexer.scan(memo, text, at, start);
            if end == text.len() || memo.reached_end() {
                break start;
            }
            let role = lexer.role(terminal);
            if role.has(Role::DELIMITED) {
                let Some(closed) = lexer.close(memo, text, terminal, at..end).filter(|_| !memo.reached_end())
                else {
                    self.retry_at = 2 * (text.len() - at);
                    break LexState::DEAD;
                };
                end = closed;
            }
            if !role.has(Role::SKIPPED) && !self.shift(terminal, at)? {
                return self.read_the_rest(at);
            }
            if role.has(Role::MODAL) {
                self.change_mode(Token { terminal, start: at, end });
            }
            at = end;
        };
        // The first token must still be known as the first when it is read.
        self.window.wait(if first == Some(at) { 0 } else { at }, at, start);
        Ok(())
    }

    fn shift(&mut self, terminal: Terminal, at: usize) -> Result<bool, Error> {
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

    /// Reads the window from `at` as if the input ended with it.
    #[cold]
    fn read_the_rest(&mut self, at: usize) -> Result<(), Error> {
        // One byte before the window keeps the lexer from taking it for the start of the input.
        let lead = usize::from(self.window.origin().is_none());
        let text = [&b" "[..lead], self.window.text()].concat();
        // An opener that has left the window is known by its number, counted from beyond the text.
        let modes = self.modes.iter().zip(text.len() + 1..).map(|((mode, opener), number)| {
            (*mode, Token { terminal: opener.terminal, start: number, end: number })
        });
        let mut tokens = Lexer::resume(self.lexer, &text, lead + at, self.mode, modes);
        loop {
            let found = tokens.next(&[self.machine.context()], |_| {});
            if !self.shift(found.terminal, found.start - lead)? {
                let expected = self.machine.expected();
                let fault = tokens.fault(found, &|terminal| expected.binary_search(&terminal).is_ok());
                return Err(self.rejection(Rejection { found, expected, fault }, lead, text.len() + 1));
            } else if found.terminal == Terminal::END {
                return Ok(());
            }
        }
    }

    /// The error for a rejection whose offsets count from `lead` bytes before the window.
    fn rejection(&mut self, mut rejection: Rejection, lead: usize, first_opener: usize) -> Error {
        let window = &mut self.window;
        let (mut first, last) = (rejection.found.start - lead, rejection.found.end - lead);
        (rejection.found.start, rejection.found.end) = (window.offset(first), window.offset(last));
        let mut outside = None;
        match &mut rejection.fault {
            Some(Fault::Unclosed { opener, .. }) if opener.start >= first_opener => {
                let Opener { anchor, text, .. } = &self.modes[opener.start - first_opener].1;
                *opener = anchor.offset..anchor.offset + text.len();
                outside = Some((*anchor, &text[..]));
            }
            Some(Fault::Unclosed { opener, .. }) => {
                first = opener.start - lead;
                *opener = window.offset(first)..window.offset(opener.end - lead);
            }
            Some(Fault::Malformed { at, .. }) if !window.has_gap_after(first) => {
                *at = window.offset(*at - lead)
            }
            fault @ Some(Fault::Malformed { .. }) => *fault = Some(Fault::NoToken),
            _ => {}
        }
        let anchor = window.locate(first);
        let (anchor, text) = outside.unwrap_or((anchor, &window.text()[first..]));
        let around = Surroundings::default();
        Error::streamed(self.names, window.as_text(text), (anchor.offset, anchor.position), rejection, around)
    }
}
