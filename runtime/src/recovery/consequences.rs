//! Tells which errors only follow from an earlier error. They are repaired, and not reported.

use alloc::collections::BTreeSet;
use core::ops::Range;

use crate::engines::Rejection;
use crate::id::Terminal;
use crate::metadata::Names;
use crate::tokens::Token;

/// A bracket that opens within this many bytes after an error, with no white space in between, is part of
/// the same slip.
const SLIP_LENGTH: usize = 16;

/// The opening brackets for which an error has already been reported, should they stay open.
#[derive(Default)]
pub(super) struct Consequences {
    /// The offsets and the terminals of those that repairs have inserted.
    inserted_openers: BTreeSet<(usize, Terminal)>,
    /// The text from the latest reported error to the end of its slip.
    slip: Range<usize>,
}

impl Consequences {
    pub(super) fn note_error(&mut self, text: &[u8], found: Token) {
        let after = text.get(found.start..).unwrap_or_default().iter().take(SLIP_LENGTH);
        self.slip = found.start..found.start + after.take_while(|&&byte| !byte.is_ascii_whitespace()).count();
    }

    pub(super) fn note_inserted_opener(&mut self, terminal: Terminal, offset: usize) {
        self.inserted_openers.insert((offset, terminal));
    }

    /// Whether the opening bracket `opener` was inserted, or belongs to the latest reported error.
    pub(super) fn is_suspect(&self, opener: Token) -> bool {
        match opener.start == opener.end {
            true => self.inserted_openers.contains(&(opener.start, opener.terminal)),
            false => self.slip.contains(&opener.start),
        }
    }

    /// Whether `rejection` is a consequence. `unclosed` is the bracket that its repair closes.
    pub(super) fn includes(&self, rejection: &Rejection, unclosed: Option<Token>) -> bool {
        let found = rejection.found;
        match found.terminal {
            // The input ends inside a mode that has been reported.
            Terminal::INVALID => rejection.fault.is_none() && found.start == found.end,
            // An indented block is open at the end only if a repair has dropped its dedent.
            Terminal::END if unclosed.is_some_and(|opener| opener.start == opener.end) => true,
            _ => unclosed.is_some_and(|opener| self.is_suspect(opener)),
        }
    }
}

impl Names {
    /// Whether `terminal` is an opening bracket.
    pub(super) fn is_opener(&self, terminal: Terminal) -> bool {
        self.closer(terminal).is_some_and(|closer| closer != terminal)
    }
}
