//! The parsers that a stream can drive.

use crate::engines::dfa::{DfaTables, PushDfa};
use crate::engines::dpda::PushDpda;
use crate::engines::lr::LrTables;
use crate::engines::push::PushParser;
use crate::lexing::Memo;

/// A deterministic push parser that can move between threads, and that may have direct code.
pub trait StreamParser: PushParser + Send + Sync {
    /// Lexes and shifts any number of final tokens from `at` on, and returns the position after them.
    /// A table-driven parser takes none, so every token reaches it through [`PushParser::push`].
    fn run_direct_code(&mut self, _memo: &mut Memo, _window: &[u8], at: usize) -> usize {
        at
    }
}

/// The table-driven `dpda` engine.
pub type LrParser = PushDpda<LrTables>;

impl StreamParser for LrParser {}

/// The table-driven `dfa` engine.
pub type DfaParser = PushDfa<DfaTables>;

impl StreamParser for DfaParser {}
