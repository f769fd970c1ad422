//! The tokens of a forest's input.

use alloc::vec::Vec;
use core::ops::Range;

use crate::engines::Sink;
use crate::tokens::Token;

/// Tokens in order. A *position* counts only the shifted tokens.
#[derive(Clone, Default)]
pub struct Tokens {
    shifted: Vec<Token>,
    /// Each skipped token, with the number of shifted tokens before it.
    skipped: Vec<(u32, Token)>,
}

/// How many tokens of each kind have been reported to a sink.
#[derive(Clone, Copy, Default)]
pub(super) struct ReportCursor {
    shifted: usize,
    skipped: usize,
}

impl Tokens {
    #[inline]
    pub(super) fn push(&mut self, token: Token, is_skipped: bool) {
        if is_skipped { self.skipped.push((self.len(), token)) } else { self.shifted.push(token) }
    }

    #[inline]
    pub(super) fn len(&self) -> u32 {
        self.shifted.len() as u32
    }

    pub(super) fn get(&self, position: u32) -> Token {
        self.shifted[position as usize]
    }

    /// The bytes of a range of tokens. An empty range stands at the end of the token before it.
    pub(super) fn span(&self, positions: Range<u32>) -> Range<usize> {
        let end = positions.end.checked_sub(1).map_or(0, |last| self.get(last).end);
        if positions.is_empty() { end..end } else { self.get(positions.start).start..end }
    }

    /// The greatest offset of any token.
    pub(super) fn extent(&self) -> usize {
        let all = self.shifted.iter().chain(self.skipped.iter().map(|(_, token)| token));
        all.map(|token| token.start.max(token.end)).max().unwrap_or(0)
    }

    /// Reports the next token, after the skipped ones before it.
    #[inline]
    pub(super) fn shift(&self, reported: &mut ReportCursor, sink: &mut impl Sink) {
        self.skip(reported, sink);
        sink.shift(self.shifted[reported.shifted]);
        reported.shifted += 1;
    }

    /// Reports the skipped tokens that come next.
    #[inline]
    pub(super) fn skip(&self, reported: &mut ReportCursor, sink: &mut impl Sink) {
        let is_next = |(before, _): &&(u32, Token)| *before as usize == reported.shifted;
        while let Some(&(_, token)) = self.skipped.get(reported.skipped).filter(is_next) {
            sink.skip(token);
            reported.skipped += 1;
        }
    }

    pub(super) fn clear(&mut self) {
        self.shifted.clear();
        self.skipped.clear();
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.shifted.capacity() * size_of::<Token>() + self.skipped.capacity() * size_of::<(u32, Token)>()
    }
}
