//! Implied tokens: the empty `;` that a line break stands for in Go.
//!
//! Some tokens are *triggers*. If the skipped text after a trigger holds a line break, or the input ends
//! there, the lexer returns an empty token. That token stands directly before the skipped token with the
//! line break, so finding it takes no lookahead: `a // b⏎c` gives `a`, the comment, `;`, the break and `c`.

use super::stack::Storage;
use super::state::LexerState;
use super::tables::LexTables;
use crate::id::Terminal;
use crate::tokens::Token;

impl LexTables {
    /// Whether the grammar has an `implied` item.
    #[inline(always)]
    pub(super) fn has_implied(&self) -> bool {
        !self.implied.is_empty()
    }

    /// The token that a line break after `terminal` implies.
    #[inline(always)]
    pub(super) fn implied_after(&self, terminal: Terminal) -> Option<Terminal> {
        self.implied.get(terminal.index()).filter(|&&implied| implied != 0).map(|&implied| Terminal(implied))
    }

    /// Whether `token` stands for a line break or the end of the input.
    pub(super) fn is_implied(&self, token: Token) -> bool {
        token.start == token.end
            && token.terminal != Terminal::END
            && self.implied.contains(&token.terminal.0)
    }
}

impl<St: Storage> LexerState<St> {
    /// Takes note of the next token, and returns the implied token that has to come before it, if any.
    #[inline(always)]
    pub(super) fn imply(
        &mut self,
        tables: &LexTables,
        input: &[u8],
        token: Token,
        is_skipped: bool,
    ) -> Option<Terminal> {
        if is_skipped {
            return self.implied.take_if(|_| find_line_break(&input[token.start..token.end]).is_some());
        }
        match token.terminal {
            Terminal::END => return self.implied.take(),
            // Recovery deletes invalid text, and the line must then end as if that text were not there.
            Terminal::INVALID => {}
            terminal => self.implied = tables.implied_after(terminal),
        }
        None
    }
}

/// The index of the first line break in `text`.
#[inline(always)]
pub(super) fn find_line_break(text: &[u8]) -> Option<usize> {
    text.iter().position(|byte| matches!(byte, b'\n' | b'\r'))
}
