//! The tokens that a forest is over.

use alloc::vec::Vec;
use core::ops::Range;

use crate::engines::Sink;
use crate::tokens::Token;

/// Tokens in order. Places count the shifted ones.
#[derive(Clone, Default)]
pub struct Tokens {
    shifted: Vec<Token>,
    /// Each skipped token, and the number of shifted ones before it.
    skipped: Vec<(u32, Token)>,
}

/// How far tokens have been reported.
#[derive(Clone, Copy, Default)]
pub(super) struct Reported {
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

    pub(super) fn get(&self, place: u32) -> Token {
        self.shifted[place as usize]
    }

    /// The bytes of some tokens. None at all stand at the end of the token before.
    pub(super) fn span(&self, places: Range<u32>) -> Range<usize> {
        let end = places.end.checked_sub(1).map_or(0, |last| self.get(last).end);
        if places.is_empty() { end..end } else { self.get(places.start).start..end }
    }

    /// The greatest offset of any token.
    pub(super) fn extent(&self) -> usize {
        let all = self.shifted.iter().chain(self.skipped.iter().map(|(_, token)| token));
        all.map(|token| token.start.max(token.end)).max().unwrap_or(0)
    }

    /// Reports the next token, after the skipped ones before it.
    #[inline]
    pub(super) fn shift(&self, reported: &mut Reported, sink: &mut impl Sink) {
        self.skip(reported, sink);
        sink.shift(self.shifted[reported.shifted]);
        reported.shifted += 1;
    }

    /// Reports the skipped tokens that come next.
    #[inline]
    pub(super) fn skip(&self, reported: &mut Reported, sink: &mut impl Sink) {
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
