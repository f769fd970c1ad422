//! The part of a stream's input that is still needed, and its place in the whole.
//!
//! A token may be longer than memory. Where the lexer's automaton comes back to a state, the bytes
//! in between cannot change what it accepts, so they are cut out: `"aaaaaa…b"` is kept as `"aab"`.

use alloc::vec::Vec;

use super::utf8;
use crate::error::{Error, Position, Text};
use crate::lexing::{LexState, LexTables};

/// This much of a token is always kept, for messages.
const HEAD: usize = 4 << 10;

pub(super) struct Window {
    lexer: LexTables,
    bytes: Vec<u8>,
    /// How many of them are whole, well-formed characters.
    valid: usize,
    /// Whether the bytes after those can never become a character.
    is_broken: bool,
    /// The place of the first byte.
    start: Anchor,
    /// The index after the last cut, and its place.
    gap: Option<(usize, Anchor)>,
    /// The last index that was located, and its place.
    cursor: (usize, Anchor),
    first_token: Run,
}

/// A place in the whole input.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub offset: usize,
    pub position: Position,
}

/// The lexer's automaton on its way through the window's first token.
struct Run {
    state: LexState,
    read: usize,
    /// The last accepting state, and the index after its byte.
    accepted: Option<(LexState, usize)>,
    /// Earlier states with their indices, one for each state.
    marks: Vec<(LexState, usize)>,
}

impl Window {
    pub fn new(lexer: LexTables) -> Self {
        let start = Anchor { offset: 0, position: Position::START };
        let first_token = Run { state: LexState::DEAD, read: 0, accepted: None, marks: Vec::new() };
        Self {
            lexer,
            bytes: Vec::new(),
            valid: 0,
            is_broken: false,
            start,
            gap: None,
            cursor: (0, start),
            first_token,
        }
    }

    pub fn extend(&mut self, piece: &[u8]) {
        self.bytes.extend_from_slice(piece);
        let rest = &self.bytes[self.valid..];
        let (valid, is_broken) = if self.lexer.utf8 { utf8::valid_prefix(rest) } else { (rest.len(), false) };
        (self.valid, self.is_broken) = (self.valid + valid, is_broken);
    }

    /// What the lexer may read.
    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.valid]
    }

    pub fn as_text<'b>(&self, bytes: &'b [u8]) -> Text<'b> {
        if self.lexer.utf8 { Text::Chars(bytes) } else { Text::Bytes(bytes) }
    }

    /// The index of the input's first token, while the window starts where the input does.
    pub fn origin(&self) -> Option<usize> {
        (self.start.offset == 0).then(|| self.lexer.origin(self.text()))
    }

    /// The error for bytes that are not UTF-8. At the end of the input, half a character is one.
    pub fn decoding_error(&mut self, at_end: bool) -> Option<Error> {
        let &byte = self.bytes.get(self.valid).filter(|_| self.is_broken || at_end)?;
        let Anchor { offset, position } = self.locate(self.valid);
        Some(Error::undecodable("UTF-8", Some(byte), offset, position))
    }

    /// Drops the first `consumed` bytes. The token at `at` is unsure, and began in the state `start`.
    pub fn wait(&mut self, consumed: usize, at: usize, start: LexState) {
        if consumed > 0 {
            self.start = self.locate(consumed);
            (self.gap, self.cursor) = (None, (0, self.start));
            self.bytes.drain(..consumed);
            self.valid -= consumed;
        }
        // With no byte yet, a byte-order mark may still come and move the token's start.
        let state = if at - consumed < self.valid { start } else { LexState::DEAD };
        self.first_token = Run { state, read: at - consumed, accepted: None, marks: Vec::new() };
    }

    /// Whether the first token is still unsure with all that has come since [`Window::wait`].
    pub fn first_token_goes_on(&mut self) -> bool {
        let run = &mut self.first_token;
        while run.state != LexState::DEAD && run.read < self.valid {
            run.state = self.lexer.step(run.state, self.bytes[run.read]);
            run.read += 1;
            run.read += self.lexer.loop_length(run.state, &self.bytes[run.read..self.valid]);
            if self.lexer.accept(run.state).is_some() {
                run.accepted = Some((run.state, run.read));
            }
        }
        let goes_on = run.state != LexState::DEAD;
        // The bytes of a token may be the indentation of a line.
        if goes_on && self.lexer.indentation.is_none() {
            self.shorten();
        }
        goes_on
    }

    fn shorten(&mut self) {
        // What lies after the last accepting position may have to be read again, as other tokens.
        let (state, mut end) =
            self.first_token.accepted.unwrap_or((self.first_token.state, self.first_token.read));
        let last_mark = self.first_token.marks.last().map_or(0, |&(_, index)| index);
        if end < last_mark + HEAD || !self.lexer.is_boundary(self.text(), end) {
            return;
        }
        if let Some(mark) = self.first_token.marks.iter().position(|&(earlier, _)| earlier == state) {
            let (from, anchor) = (self.first_token.marks[mark].1, self.locate(end));
            self.bytes.drain(from..end);
            self.valid -= end - from;
            self.first_token.read -= end - from;
            self.first_token.marks.truncate(mark);
            self.first_token.accepted = self.first_token.accepted.map(|_| (state, from));
            (self.gap, self.cursor, end) = (Some((from, anchor)), (from, anchor), from);
        }
        self.first_token.marks.push((state, end));
    }

    pub fn has_gap_after(&self, index: usize) -> bool {
        self.gap.is_some_and(|(gap, _)| index < gap)
    }

    /// The offset of an index in the whole input.
    pub fn offset(&self, index: usize) -> usize {
        let (from, anchor) = self.anchor_before(index);
        anchor.offset + (index - from)
    }

    /// The place of an index. Rising indices take time linear in the window.
    pub fn locate(&mut self, index: usize) -> Anchor {
        let (mut from, anchor) = if index >= self.cursor.0 { self.cursor } else { self.anchor_before(index) };
        let (text, offset) = (self.as_text(self.text()), anchor.offset + (index - from));
        if anchor.offset == 0 {
            from = text.bom().min(index);
        }
        let found = Anchor { offset, position: text.advance(anchor.position, from..index) };
        if index >= self.cursor.0 {
            self.cursor = (index, found);
        }
        found
    }

    fn anchor_before(&self, index: usize) -> (usize, Anchor) {
        self.gap.filter(|&(gap, _)| gap <= index).unwrap_or((0, self.start))
    }
}
