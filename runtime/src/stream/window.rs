//! The part of a stream's input that is still needed, and its location in the whole input.
//!
//! # Tokens longer than memory
//!
//! The window starts at the token that is not final yet, and that token may be a string of gigabytes.
//! If the lexer's automaton is in the same state at two positions of the token, the bytes in between
//! cannot change what it accepts afterwards, so the window cuts them out: `"aaaaaa…b"` is kept as
//! `"aab"`. The window remembers where the text after the cut lies, so locations stay exact.
//!
//! The window keeps one *mark* for each state that it has sampled, and samples at most once in
//! [`MARK_DISTANCE`] bytes. The automaton is finite, so a state soon repeats.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::utf8;
use crate::error::{Error, Position, Text};
use crate::gap::has_line_break;
use crate::lexing::{LexState, LexTables};

/// The least distance between two marks. So at least this much of a token is kept for messages.
const MARK_DISTANCE: usize = 4 << 10;

/// The buffered input. An *index* counts from the window's start, and an *offset* from the input's.
pub(super) struct Window {
    tables: LexTables,
    bytes: Vec<u8>,
    /// The length of the prefix of `bytes` that consists of whole, well-formed characters.
    valid_length: usize,
    /// Whether the bytes after that prefix can never become a character.
    is_malformed: bool,
    /// The location of the first byte.
    start: Location,
    /// The first byte after the last cut.
    gap: Option<Anchor>,
    /// The furthest index that was located, from which the next search for a location continues.
    cursor: Anchor,
    unfinished: UnfinishedToken,
}

/// A byte offset in the whole input, with its line and column.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub offset: usize,
    pub position: Position,
    /// The position if a line feed comes next. It can differ from `position` only after a carriage return:
    /// one that ends the window is taken for a whole line break, and the next piece may prove that wrong.
    before_line_feed: Position,
}

/// An index whose location is known.
#[derive(Clone, Copy)]
struct Anchor {
    index: usize,
    location: Location,
}

/// The state of the lexer's automaton after the bytes before `index`.
#[derive(Clone, Copy)]
struct Mark {
    state: LexState,
    index: usize,
}

/// A run of the lexer's automaton over the token that is not final yet.
struct UnfinishedToken {
    start: usize,
    current: Mark,
    last_accepting: Option<Mark>,
    /// Earlier points of the run, in order, each with a different state.
    marks: Vec<Mark>,
    /// Whether only the automaton's state matters, and not the bytes that led to it.
    may_cut: bool,
}

impl UnfinishedToken {
    fn new(state: LexState, index: usize, may_cut: bool) -> Self {
        Self {
            start: index,
            current: Mark { state, index },
            last_accepting: None,
            marks: Vec::new(),
            may_cut,
        }
    }
}

impl Window {
    pub fn new(tables: LexTables) -> Self {
        let start = Location { offset: 0, position: Position::START, before_line_feed: Position::START };
        Self {
            tables,
            bytes: Vec::new(),
            valid_length: 0,
            is_malformed: false,
            start,
            gap: None,
            cursor: Anchor { index: 0, location: start },
            unfinished: UnfinishedToken::new(LexState::DEAD, 0, false),
        }
    }

    pub fn extend(&mut self, piece: &[u8]) {
        self.bytes.extend_from_slice(piece);
        let rest = &self.bytes[self.valid_length..];
        let (length, is_malformed) =
            if self.tables.utf8 { utf8::valid_prefix(rest) } else { (rest.len(), false) };
        self.valid_length += length;
        self.is_malformed = is_malformed;
    }

    /// The bytes that the lexer may read.
    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.valid_length]
    }

    /// Tags `bytes` with the grammar's alphabet, which determines how columns are counted.
    pub fn as_text<'b>(&self, bytes: &'b [u8]) -> Text<'b> {
        if self.tables.utf8 { Text::Chars(bytes) } else { Text::Bytes(bytes) }
    }

    /// The error for bytes that are not UTF-8. An incomplete character is an error only `at_end`.
    pub fn decoding_error(&mut self, at_end: bool) -> Option<Error> {
        let &byte = self.bytes.get(self.valid_length).filter(|_| self.is_malformed || at_end)?;
        let Location { offset, position, .. } = self.locate(self.valid_length);
        Some(Error::undecodable("UTF-8", Some(byte), offset, position))
    }

    /// Drops the first `length` bytes, which must reach past any cut.
    pub fn drop_prefix(&mut self, length: usize) {
        if length > 0 {
            self.start = self.locate(length);
            self.gap = None;
            self.cursor = Anchor { index: 0, location: self.start };
            self.bytes.drain(..length);
            self.valid_length -= length;
        }
    }

    /// Starts to follow the token at `index`, for which the automaton starts in the state `start`.
    pub fn track_unfinished_token(&mut self, index: usize, start: LexState, may_cut: bool) {
        // If the token has no byte yet, a byte-order mark may still arrive and move its start.
        let state = if index < self.valid_length { start } else { LexState::DEAD };
        self.unfinished = UnfinishedToken::new(state, index, may_cut);
    }

    /// Runs the automaton over the new bytes of the tracked token, and returns whether the token is still
    /// unfinished. If it is, a part of it may be cut out.
    pub fn continue_unfinished_token(&mut self) -> bool {
        let UnfinishedToken { current, last_accepting, may_cut, .. } = &mut self.unfinished;
        let text = &self.bytes[..self.valid_length];
        while current.state != LexState::DEAD && current.index < text.len() {
            current.state = self.tables.step(current.state, text[current.index]);
            current.index += 1;
            current.index += self.tables.self_loop_length(current.state, &text[current.index..]);
            if self.tables.accept(current.state).is_some() {
                *last_accepting = Some(*current);
            }
            // Whether a conditional state accepts depends on the bytes after it, which a cut would change.
            *may_cut &= self.tables.candidates(current.state).is_empty();
        }
        let is_unfinished = current.state != LexState::DEAD;
        if is_unfinished && *may_cut {
            self.shorten_unfinished_token();
        }
        is_unfinished
    }

    /// Adds a mark, or cuts back to the earlier mark that has the same state.
    fn shorten_unfinished_token(&mut self) {
        // The lexer may backtrack to the last accepting position and read what follows as other tokens,
        // so no cut may reach beyond that position.
        let latest = self.unfinished.last_accepting.unwrap_or(self.unfinished.current);
        let last_marked = self.unfinished.marks.last().map_or(0, |mark| mark.index);
        if latest.index < last_marked + MARK_DISTANCE || !self.tables.is_boundary(self.text(), latest.index) {
            return;
        }
        let Some(repeated) = self.unfinished.marks.iter().position(|mark| mark.state == latest.state) else {
            self.unfinished.marks.push(latest);
            return;
        };
        let earlier = self.unfinished.marks[repeated];
        let cut = earlier.index..latest.index;
        // `@new_line` must still find a line break in a skipped token, so the first is never cut out.
        let has_break = |range: Range<usize>| has_line_break(&self.bytes[range], self.tables.utf8);
        if self.tables.has_gap_tests()
            && has_break(cut.clone())
            && !has_break(self.unfinished.start..cut.start)
        {
            self.unfinished.marks = vec![latest];
            return;
        }
        self.cursor = Anchor { index: cut.start, location: self.locate(cut.end) };
        self.gap = Some(self.cursor);
        self.valid_length -= cut.len();
        self.unfinished.current.index -= cut.len();
        self.unfinished.last_accepting = self.unfinished.last_accepting.map(|_| earlier);
        self.unfinished.marks.truncate(repeated + 1);
        self.bytes.drain(cut);
    }

    /// Whether bytes have been cut out somewhere after `index`.
    pub fn has_gap_after(&self, index: usize) -> bool {
        self.gap.is_some_and(|gap| index < gap.index)
    }

    /// The offset of `index` in the whole input.
    pub fn offset(&self, index: usize) -> usize {
        let anchor = self.anchor_before(index);
        anchor.location.offset + (index - anchor.index)
    }

    /// The location of `index`. Calls with ascending indices take linear time in total.
    pub fn locate(&mut self, index: usize) -> Location {
        let is_ahead = index >= self.cursor.index;
        let anchor = if is_ahead { self.cursor } else { self.anchor_before(index) };
        let text = self.as_text(self.text());
        // A byte-order mark takes up no column.
        let from = if anchor.location.offset == 0 { text.bom().min(index) } else { anchor.index };
        let Location { offset, mut position, mut before_line_feed } = anchor.location;
        if text.bytes().get(from) == Some(&b'\n') {
            position = before_line_feed;
        }
        if from < index {
            let before_last = text.advance(position, from..index - 1);
            position = text.advance(before_last, index - 1..index);
            before_line_feed = match text.bytes()[index - 1] {
                b'\r' => Position { column: before_last.column + 1, ..before_last },
                _ => position,
            };
        }
        let location = Location { offset: offset + (index - anchor.index), position, before_line_feed };
        if is_ahead {
            self.cursor = Anchor { index, location };
        }
        location
    }

    fn anchor_before(&self, index: usize) -> Anchor {
        self.gap.filter(|gap| gap.index <= index).unwrap_or(Anchor { index: 0, location: self.start })
    }
}
