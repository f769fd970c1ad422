//! Push parsers, which are given one terminal at a time, and the error reports that they make possible.
//!
//! The engines' hot loops pull tokens and lose their state at an error. A push parser is slower, but
//! a rejected terminal leaves it unchanged, so every other terminal can be tried in the same state.
//! That gives the exact set of expected terminals. Streams use push parsers too, since a stream must
//! stop whenever its input runs out.

use alloc::vec::Vec;

use crate::engines::{Rejection, Stop};
use crate::id::{Context, State, Terminal};
use crate::tokens::{Token, TokenSource};

/// A parser between two tokens. The trait is object-safe, since a stream boxes its parser.
///
/// Its terminals are [lookaheads](crate::gap). A method fails only with [`Stop::Limit`], and the parser must not be used after that.
pub trait PushParser {
    /// The number of terminals in the grammar.
    fn terminal_count(&self) -> u16;

    /// The contexts in which the lexer reads the next token. A deterministic parser has exactly one.
    fn contexts(&mut self) -> &[Context];

    /// Shifts `terminal`, or accepts on [`Terminal::END`]. Returns `false` and leaves the parser
    /// unchanged if `terminal` cannot come next.
    fn push(&mut self, terminal: Terminal) -> Result<bool, Stop>;

    /// Whether `terminal` can come next. The parser stays in the same state.
    fn allows(&mut self, terminal: Terminal) -> Result<bool, Stop>;

    /// Exactly the terminals that can come next, in ascending order.
    fn expected(&mut self) -> Result<Vec<Terminal>, Stop> {
        let mut expected = Vec::new();
        for terminal in (0..self.terminal_count()).map(Terminal) {
            if terminal != Terminal::INVALID && self.allows(terminal)? {
                expected.push(terminal);
            }
        }
        Ok(expected)
    }

    /// The error states of each of the parser's LR stacks, if the grammar has `messages`.
    fn error_states(&self) -> Vec<Vec<State>> {
        Vec::new()
    }
}

/// Describes why `parser` refused `found`, which must be the last token that `tokens` gave.
pub fn rejection(
    parser: &mut dyn PushParser,
    tokens: &impl TokenSource,
    found: Token,
) -> Result<Rejection, Stop> {
    let (expected, wanted_gaps) = tokens.spacing().expected_terminals(parser.expected()?, found.terminal);
    let fault = tokens.lexical_error(found, &|terminal| expected.binary_search(&terminal).is_ok());
    Ok(Rejection { found, expected, wanted_gaps, fault, states: parser.error_states() })
}

/// Pushes `tokens` until `parser` refuses one, and describes that error. Returns `None` on acceptance.
pub fn diagnose(
    mut parser: impl PushParser,
    mut tokens: impl TokenSource,
) -> Result<Option<Rejection>, Stop> {
    loop {
        let token = tokens.next(parser.contexts(), |_| {});
        if !parser.push(tokens.spacing().lookahead(token.terminal))? {
            return rejection(&mut parser, &tokens, token).map(Some);
        } else if token.terminal == Terminal::END {
            return Ok(None);
        }
    }
}
