//! How a stream ends: the ordinary lexer reads what is left of the window, and explains a rejection.

use super::running::{Opener, Running};
use crate::engines::Rejection;
use crate::error::{Error, Surroundings};
use crate::id::Terminal;
use crate::lexing::{Lexer, Lines};
use crate::tokens::{Fault, Token, TokenSource};

impl Running {
    /// Reads the window from `at` as if the input ended with it.
    #[cold]
    pub fn read_the_rest(&mut self, at: usize, lines: Lines) -> Result<(), Error> {
        // One byte before the window keeps the lexer from taking it for the start of the input.
        let lead = usize::from(self.window.origin().is_none());
        let text = [&b" "[..lead], self.window.text()].concat();
        // An opener that has left the window is known by its number, counted from beyond the text.
        let modes = self.modes.iter().zip(text.len() + 1..).map(|((mode, opener), number)| {
            (*mode, Token { terminal: opener.terminal, start: number, end: number })
        });
        let lexer = self.lexer.clone();
        let mut tokens = Lexer::resume(&lexer, &text, lead + at, self.mode, modes, lines.moved_on(lead));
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
        Error::streamed(
            &self.names,
            window.as_text(text),
            (anchor.offset, anchor.position),
            rejection,
            around,
        )
    }
}
