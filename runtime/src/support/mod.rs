//! What only emitted code calls.

mod external;
mod frames;
mod values;
pub mod words;

pub use alloc::borrow::Cow;
pub use alloc::vec::Vec;
use core::ops::Range;

pub use self::external::{Cursor, External, Shifted, TokenItem};
pub use self::frames::{FrameStore, Frames};
pub use self::values::{ActionResult, Extent, Extents, Lists, Slots, or_stop};
pub use self::words::{Word, Words};
use crate::id::Terminal;
use crate::lexing::{LexState, LexTables, Memo};

/// The version of all that emitted code relies on: the hidden modules and the layout of the tables.
/// `require_format!` lists each that this runtime serves.
pub const FORMAT: u32 = 2;

/// A limit that may be more than this target can count.
pub const fn saturated(limit: u64) -> usize {
    if limit > usize::MAX as u64 { usize::MAX } else { limit as usize }
}

/// A longest match by the tables, where direct code gives up.
#[cold]
#[inline(never)]
pub fn scan_slowly(
    tables: &LexTables,
    memo: &mut Memo,
    input: &[u8],
    at: usize,
    start: LexState,
) -> (Terminal, usize) {
    tables.scan(memo, input, at, start)
}

/// The delimited token that `opener` opens and its end, or an invalid one if it is never closed.
#[inline(never)]
pub fn close(
    tables: &LexTables,
    memo: &mut Memo,
    input: &[u8],
    terminal: Terminal,
    opener: Range<usize>,
) -> (Terminal, usize) {
    tables
        .close(memo, input, terminal, opener.clone())
        .map_or((Terminal::INVALID, opener.start), |end| (terminal, end))
}
