//! A candidate repair, and what each of its edits costs.
//!
//! A cost says how unlikely a slip is. The numbers are tuned on damaged Lua and Python files, and only
//! their ratios matter.

use super::layout::Layout;
use super::lexer_states::LexerStateId;
use crate::engines::glr::Tops;
use crate::gap::Gap;
use crate::id::Terminal;
use crate::metadata::Names;
use crate::tokens::Token;

/// How unlikely a repair is.
pub(super) type Cost = u32;

/// Inserting one token.
pub(super) const INSERTION: Cost = 10;
/// The surcharge for inserting an opening bracket, which commits the text after it.
pub(super) const INSERTED_OPENER: Cost = 3;
/// Each token of an ending after its first. What was cut off is lost all at once.
pub(super) const LONGER_ENDING: Cost = 3;
/// Deleting one token. It costs more than an insertion, since it loses some of the author's text.
pub(super) const DELETION: Cost = 11;
/// Each token of a deleted run after its first.
pub(super) const LONGER_DELETION: Cost = 9;
/// The same for an opening bracket, since deleting it leaves less unfinished.
pub(super) const DELETED_OPENER: Cost = 1;
/// The surcharge on an insertion for deleting the token after it.
pub(super) const REPLACEMENT: Cost = 6;
/// Giving a `#[classify]` token another kind. It changes no text, so it is the cheapest edit.
pub(super) const RECLASSIFICATION: Cost = 5;
/// Ending a string where its closer may be missing, at a line break.
pub(super) const CUT_AT_LINE_END: Cost = 8;
/// The same before a punctuation mark. It costs more than inserting a few closers at the end of the line.
pub(super) const CUT_IN_LINE: Cost = 17;
/// Letting an unclosed token run over several lines.
pub(super) const SWALLOWED_LINES: Cost = 25;
/// The surcharge for an edit that is not the first of its repair.
pub(super) const FURTHER_EDIT: Cost = 10;
/// The same if this edit or the edit before it inserts an ending.
pub(super) const FURTHER_ENDING: Cost = 3;
/// A line whose indentation contradicts the repair.
pub(super) const MISALIGNED_LINE: Cost = 12;
/// Running into another error, which the repair may have caused.
pub(super) const LATER_ERROR: Cost = 45;
/// Running into a slip of its own on the same line. It costs less than deleting the tokens in between.
pub(super) const SEPARATE_ERROR: Cost = 18;
/// The surcharge for running into an error that another candidate gets past.
pub(super) const AVOIDABLE_ERROR: Cost = 25;

/// One step of a repair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edit {
    /// Keeps this many tokens of the input.
    Shift(usize),
    /// Inserts a token, which counts as standing after this gap.
    Insert(Terminal, Gap),
    /// Drops the next token of the input.
    Delete,
    /// Reads this malformed token in place of the next token, which starts at the same position.
    StandIn(Token),
    /// Reads the next token as this kind.
    Reclassify(Terminal),
}

/// An index into the search's edits.
#[derive(Clone, Copy)]
pub(super) struct EditId(pub u32);

/// A candidate repair, and the state of the parser and the lexer after it.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub tops: Tops,
    pub lexer: LexerStateId,
    pub layout: Layout,
    /// The stacks before the latest token, if that token was inserted.
    pub before_insertion: Option<Tops>,
    pub cost: Cost,
    pub rank: Rank,
    /// The end of the candidate's list of edits.
    pub last_edit: Option<EditId>,
    /// The tokens shifted since the last edit, or since the checkpoint if there is none.
    pub kept: u32,
    /// Those of them that are not before the error.
    pub shifts: u32,
    /// The lines that have been started after the error.
    pub lines: u32,
    /// The number of edits, where a run of deletions or an ending counts as one.
    pub edits: u8,
    /// The modes that inserted tokens have entered and not left.
    pub invented_modes: u8,
    /// Whether the candidate cuts a token, so that it reads the text after the cut in a new way.
    pub is_cut: bool,
}

/// The tie-break among candidates of equal cost. The fields are compared in order, and the lowest wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// The class of the last inserted terminal.
    pub inserted: InsertionClass,
    /// The depth of the stack after the last insertion. A shallow stack favours a `;` that ends a
    /// statement over an operator that would join the statement to the next.
    pub depth: u32,
}

/// The classes of terminals, from the most to the least plausible as an insertion.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum InsertionClass {
    #[default]
    ClosingBracket,
    /// A name, a number or the like.
    Pattern,
    /// A keyword, an operator or other fixed text.
    Literal,
}

impl InsertionClass {
    pub(super) fn of(names: &Names, terminal: Terminal) -> Self {
        if names.closer(terminal) == Some(terminal) {
            Self::ClosingBracket
        } else if names.displays.get(terminal.index()).starts_with('`') {
            Self::Literal
        } else {
            Self::Pattern
        }
    }
}
