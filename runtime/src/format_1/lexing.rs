//! The lexer as format 1 drives it, through a scanner that gives frozen tables.

use core::ops::Range;

use super::tables::{LexTables, Strings};
use crate::error::Input;
use crate::format_2::lexer::{self as current, LexState, Lexeme, Memo, Scanned};
use crate::id::Terminal;

impl LexTables {
    /// Where the first token starts. Direct code calls this for each input, so it converts no table.
    #[inline(always)]
    pub fn origin(&self, input: &[u8]) -> usize {
        if self.skips_bom && input.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 }
    }
}

pub trait Scanner: Clone {
    fn tables(&self) -> &LexTables;

    /// Code that has no scanner of its own leaves this as it is, and the converted tables run.
    #[inline(always)]
    fn scan(&self, _: &mut Memo, _: &[u8], _: usize, _: LexState) -> (Terminal, usize) {
        FROM_TABLES
    }

    fn call(&self, _: Terminal, _: usize) -> Scanned {
        Scanned::Unavailable
    }
}

/// What the default `scan` returns. It cannot be `None`, since stored parsers fix the method's signature. No real
/// match ends here, since no input is this long.
const FROM_TABLES: (Terminal, usize) = (Terminal::INVALID, usize::MAX);

/// A scanner of format 1, with its tables converted once for the whole input.
#[derive(Clone)]
pub struct Converted<S> {
    scanner: S,
    tables: current::LexTables,
}

impl<S: Scanner> current::Scanner for Converted<S> {
    #[inline(always)]
    fn tables(&self) -> &current::LexTables {
        &self.tables
    }

    #[inline(always)]
    fn scan(&self, memo: &mut Memo, input: &[u8], at: usize, start: LexState) -> (Terminal, usize) {
        match self.scanner.scan(memo, input, at, start) {
            FROM_TABLES => self.tables.scan(memo, input, at, start),
            found => found,
        }
    }

    fn call(&self, terminal: Terminal, at: usize) -> Scanned {
        self.scanner.call(terminal, at)
    }
}

/// Format 1 spells both `Lexer<'_, S>` and `Lexer::new(scanner, input)`.
pub type Lexer<'input, S> = current::Lexer<'input, Converted<S>>;

impl<'input, S: Scanner> Lexer<'input, S> {
    #[inline]
    pub fn new(scanner: S, input: &'input [u8]) -> Self {
        Self::with_scanner(Converted { tables: scanner.tables().current(), scanner }, input)
    }
}

#[inline]
pub fn tokens<'a, I: Input + ?Sized, S: Scanner>(
    scanner: S,
    input: &'a I,
    names: &'a Strings,
) -> impl Iterator<Item = Lexeme<'a, I>> + Clone {
    current::tokens(Converted { tables: scanner.tables().current(), scanner }, input, names)
}

#[cold]
#[inline(never)]
pub fn scan_slowly(
    tables: &LexTables,
    memo: &mut Memo,
    input: &[u8],
    at: usize,
    start: LexState,
) -> (Terminal, usize) {
    current::scan_from_tables(&tables.current(), memo, input, at, start)
}

#[inline(never)]
pub fn close(
    tables: &LexTables,
    memo: &mut Memo,
    input: &[u8],
    terminal: Terminal,
    opener: Range<usize>,
) -> (Terminal, usize) {
    current::find_closer(&tables.current(), memo, input, terminal, opener)
}
