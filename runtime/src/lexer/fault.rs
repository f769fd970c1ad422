//! Why a token cannot be used: the cold path.

use alloc::string::String;
use alloc::vec;

use super::tables::{LexState, LexTables};
use super::{Lexer, Scanner};
use crate::ids::Terminal;
use crate::token::{Fault, Token};

/// Why the lexer gave its last invalid token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trouble {
    /// No token matches.
    NoMatch,
    /// This delimited token, whose opener ends at this offset, has no closer.
    Unclosed(Terminal, usize),
    /// The input ends inside a mode.
    OpenMode(Token),
    /// A scan function found no token.
    Declined,
    /// A scan function gave a length that no token can have.
    BadLength,
    /// A token needs a scan function, and the scanner has none.
    NoFunction,
    Dedent,
    MixedIndentation,
}

impl<S: Scanner> Lexer<'_, S> {
    #[cold]
    pub(super) fn explain(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<Fault> {
        let trouble = (token.terminal == Terminal::INVALID).then_some(self.trouble);
        self.scanner.tables().explain(self.input, self.start, token, trouble, expected)
    }
}

impl LexTables {
    fn explain(
        &self,
        input: &[u8],
        start: LexState,
        token: Token,
        trouble: Option<Trouble>,
        expected: &dyn Fn(Terminal) -> bool,
    ) -> Option<Fault> {
        let welcome = |terminal| expected(terminal) || self.is_skipped(terminal);
        let external = |message| Fault::External(String::from(message));
        Some(match trouble {
            Some(Trouble::Unclosed(terminal, end)) if welcome(terminal) => {
                Fault::Unclosed { terminal, opener: token.start..end }
            }
            Some(Trouble::OpenMode(opener)) => {
                Fault::Unclosed { terminal: opener.terminal, opener: opener.start..opener.end }
            }
            Some(Trouble::Unclosed(..) | Trouble::Declined) => Fault::NoToken,
            Some(Trouble::BadLength) => external(
                "the scan function of this token gave a length that is 0, too long or inside a character",
            ),
            Some(Trouble::NoFunction) => {
                external("this token is scanned by a Rust function, which only a generated parser can run")
            }
            Some(Trouble::Dedent) => Fault::Dedent,
            Some(Trouble::MixedIndentation) => Fault::MixedIndentation,
            // The end of the input has closed a line or a block too early.
            None if token.start == input.len() && token.terminal != Terminal::END => {
                Fault::Unfinished(token.terminal)
            }
            None if token.start == token.end => return None,
            None | Some(Trouble::NoMatch) => {
                let (state, stop) = self.run(input, token.start, start);
                match (self.completion(state, &welcome), trouble) {
                    (Some(terminal), _) if stop == input.len() => Fault::Unfinished(terminal),
                    (_, None) => return None,
                    (Some(terminal), _) if stop >= token.end => Fault::Malformed { terminal, at: token.end },
                    _ => Fault::NoToken,
                }
            }
        })
    }

    /// The `wanted` token that the fewest further bytes, and at least one, complete from `state`.
    pub(super) fn completion(&self, state: LexState, wanted: &dyn Fn(Terminal) -> bool) -> Option<Terminal> {
        let width = self.class_count as usize + 1;
        let mut seen = vec![false; self.rows.len() / width];
        let (mut queue, mut next) = (vec![state], 0);
        while let Some(&from) = queue.get(next) {
            next += 1;
            // A loop on continuation bytes only finishes a character, and this one is finished.
            let is_whole = self.utf8 && self.step(from, 0x80) == from;
            for byte in (0..=u8::MAX).filter(|byte| !(is_whole && byte & 0xC0 == 0x80)) {
                let to = self.step(from, byte);
                if !core::mem::replace(&mut seen[to.0 as usize / width], true) {
                    match self.accept(to) {
                        Some(terminal) if wanted(terminal) => return Some(terminal),
                        _ => queue.push(to),
                    }
                }
            }
        }
        None
    }
}
