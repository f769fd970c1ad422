//! Tokens that run from an opener to a closer: nested comments, long brackets, heredocs.
//!
//! In `[==[ a ]=] b ]==]` the opener's tag is `==`. The search stops at each end of the closer's head
//! `]`, asks whether the tag stands there, and then whether the rest of the closer follows. It is
//! linear: the head is found in one pass, a long tag by Knuth, Morris and Pratt's method, and the rest
//! through the memo of failed scans.

use alloc::vec::Vec;
use core::ops::Range;

use super::scan::Memo;
use super::tables::{Delimiter, LexState, LexTables, Tag};
use crate::id::Terminal;

impl LexTables {
    /// The end of the delimited token `terminal` whose opener covers `opener`, if it is closed.
    pub fn delimited_end(
        &self,
        memo: &mut Memo,
        input: &[u8],
        terminal: Terminal,
        opener: Range<usize>,
    ) -> Option<usize> {
        let delimiter = &self.delimiters[self.delimiters.partition_point(|other| other.terminal < terminal)];
        let Some(pieces) = &delimiter.tag else {
            return self.find_plain_closer(memo, input, opener.end, delimiter);
        };
        let text = &input[opener.clone()];
        let rest = &text[self.split_point(text, pieces.before, pieces.rest)..];
        let tag = &rest[..self.split_point(rest, pieces.tag, pieces.after)];
        self.find_tagged_closer(memo, input, opener.end, pieces, TagMatcher::of(tag), delimiter.closer)
    }

    fn find_plain_closer(
        &self,
        memo: &mut Memo,
        input: &[u8],
        mut at: usize,
        delimiter: &Delimiter,
    ) -> Option<usize> {
        let (classes, rows): (&[u8], &[u32]) = (&self.classes[..256], &self.rows);
        let (closer, reopener) =
            (&rows[delimiter.closer.0 as usize..], &rows[delimiter.reopener.0 as usize..]);
        let mut depth = 1usize;
        while at < input.len() {
            let class = classes[input[at] as usize] as usize;
            if closer[class] | reopener[class] == LexState::DEAD.0 || !self.is_boundary(input, at) {
                at += 1;
            } else if let Some((_, end)) = self.longest_match(memo, input, at, delimiter.closer) {
                (at, depth) = (end, depth - 1);
                if depth == 0 {
                    return Some(end);
                }
            } else if let Some((_, end)) = self.longest_match(memo, input, at, delimiter.reopener) {
                (at, depth) = (end, depth + 1);
            } else {
                at += 1;
            }
        }
        None
    }

    fn find_tagged_closer(
        &self,
        memo: &mut Memo,
        input: &[u8],
        mut at: usize,
        pieces: &Tag,
        mut tag: TagMatcher<'_>,
        closer: LexState,
    ) -> Option<usize> {
        let (classes, rows): (&[u8], &[u32]) = (&self.classes[..256], &self.rows);
        let mut state = pieces.head;
        loop {
            if self.accept(state).is_none() {
                let row = &rows[state.0 as usize..];
                while at < input.len() && row[classes[input[at] as usize] as usize] == state.0 {
                    at += 1;
                }
            } else if self.is_boundary(input, at) && tag.starts_at(input, at) {
                let rest = self.longest_match(memo, input, at + tag.text.len(), closer);
                if let Some((_, end)) = rest {
                    return Some(end);
                }
            }
            state = self.step(state, *input.get(at)?);
            at += 1;
        }
    }

    /// The length of the longest prefix of `text` that `first` accepts while `second` accepts the rest.
    fn split_point(&self, text: &[u8], first: LexState, second: LexState) -> usize {
        let (state, greedy) = self.run(text, 0, first);
        let (rest, end) = self.run(text, greedy, second);
        if self.accept(state).is_some() && self.accept(rest).is_some() && end == text.len() {
            return greedy;
        }
        // Run `second` from every end of `first`, latest first. Of runs that meet, the latest stays.
        let mut runs: Vec<(LexState, usize)> = Vec::new();
        let mut state = first;
        for at in 0..=text.len() {
            if self.accept(state).is_some() && self.is_boundary(text, at) {
                runs.insert(0, (second, at));
            }
            let Some(&byte) = text.get(at) else { break };
            state = self.step(state, byte);
            let mut kept = 0;
            for index in 0..runs.len() {
                let next = self.step(runs[index].0, byte);
                if next != LexState::DEAD && runs[..kept].iter().all(|run| run.0 != next) {
                    runs[kept] = (next, runs[index].1);
                    kept += 1;
                }
            }
            runs.truncate(kept);
        }
        runs.iter().find(|run| self.accept(run.0).is_some()).map_or(0, |run| run.1)
    }
}

/// Tells whether a text stands at each of a rising series of positions.
struct TagMatcher<'a> {
    text: &'a [u8],
    /// For each prefix of a long text, the length of its longest proper prefix that is also its suffix.
    borders: Vec<usize>,
    /// The input before `read` ends in `matched` bytes of the text.
    read: usize,
    matched: usize,
}

impl<'a> TagMatcher<'a> {
    /// Up to this length, comparing afresh at each position is quick and needs no table.
    const SHORT: usize = 32;

    fn of(text: &'a [u8]) -> Self {
        let mut this = Self { text, borders: Vec::new(), read: 0, matched: 0 };
        if text.len() > Self::SHORT {
            this.borders.extend([0, 0]);
            for &byte in &text[1..] {
                this.borders.push(this.extend(this.borders[this.borders.len() - 1], byte));
            }
        }
        this
    }

    fn starts_at(&mut self, input: &[u8], at: usize) -> bool {
        let end = at + self.text.len();
        if self.borders.is_empty() || end > input.len() {
            return input[at..].starts_with(self.text);
        }
        if self.read < at {
            (self.read, self.matched) = (at, 0);
        }
        for &byte in &input[self.read..end] {
            self.matched = self.extend(self.matched, byte);
        }
        self.read = end;
        self.matched == self.text.len()
    }

    /// How much of the text is matched after `matched` bytes of it and then `byte`.
    fn extend(&self, mut matched: usize, byte: u8) -> usize {
        while self.text.get(matched) != Some(&byte) {
            if matched == 0 {
                return 0;
            }
            matched = self.borders[matched];
        }
        matched + 1
    }
}
