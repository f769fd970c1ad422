//! Tokens that run from an opener to a closer: nested comments, long brackets, here-documents.
//!
//! The closer may repeat a part of the opener, called the *tag*. Such a token has the form
//! `before tag after .. head tag closer`. In `[==[ a ]=] b ]==]` the tag is `==`, and `head` and `closer`
//! are both `]`. The search stops after each `head`, tests whether the tag stands there, and then whether
//! `closer` follows. It takes linear time: the heads are found in one pass, a long tag is matched by the
//! Knuth-Morris-Pratt algorithm, and `closer` is matched with the memo of failed scans.
//!
//! With `#[ends_line]`, a closer counts only before a line break or the end of the input. The generator
//! appends the line break to `closer`, and the search gives that byte back.

use alloc::vec::Vec;
use core::ops::Range;

use super::scan::Memo;
use super::tables::{Delimiter, LexState, LexTables, Tag};
use crate::id::Terminal;

impl LexTables {
    /// The end of the delimited token `terminal` whose opener has the span `opener`, if it is closed.
    pub fn delimited_end(
        &self,
        memo: &mut Memo,
        input: &[u8],
        terminal: Terminal,
        opener: Range<usize>,
    ) -> Option<usize> {
        let delimiter = &self.delimiters[self.delimiters.partition_point(|other| other.terminal < terminal)];
        if self.line_enders.is_empty() || !self.line_enders.contains(&terminal.0) {
            return self.find_closer(memo, input, opener, delimiter, 0);
        }
        self.find_line_ending_closer(memo, input, opener, delimiter)
    }

    /// Finds the end of a token with `#[ends_line]`.
    #[inline(never)]
    fn find_line_ending_closer(
        &self,
        memo: &mut Memo,
        input: &[u8],
        opener: Range<usize>,
        delimiter: &Delimiter,
    ) -> Option<usize> {
        self.find_closer(memo, input, opener.clone(), delimiter, 1).or_else(|| {
            // The end of the input acts as a line break. Whether or not that closes the token, the token
            // takes the rest of the input, so this copy is made only once.
            let rest = [&input[opener.start..], b"\n"].concat();
            memo.set_reached_end();
            Some(opener.start + self.find_closer(&mut Memo::new(), &rest, 0..opener.len(), delimiter, 1)?)
        })
    }

    /// Finds the end of a token. The last `lookahead` bytes that `closer` matches are not part of it.
    #[inline(always)]
    fn find_closer(
        &self,
        memo: &mut Memo,
        input: &[u8],
        opener: Range<usize>,
        delimiter: &Delimiter,
        lookahead: usize,
    ) -> Option<usize> {
        let Some(pieces) = &delimiter.tag else {
            return self.find_plain_closer(memo, input, opener.end, delimiter, lookahead);
        };
        let text = &input[opener.clone()];
        let rest = &text[self.split_point(text, pieces.before, pieces.rest)..];
        let tag = &rest[..self.split_point(rest, pieces.tag, pieces.after)];
        self.find_tagged_closer(memo, input, opener.end, pieces, TagMatcher::of(tag), delimiter.closer)
            .map(|end| end - lookahead)
    }

    /// Finds the end of a token that has no tag, and whose body starts at `at`.
    fn find_plain_closer(
        &self,
        memo: &mut Memo,
        input: &[u8],
        mut at: usize,
        delimiter: &Delimiter,
        lookahead: usize,
    ) -> Option<usize> {
        let (classes, rows): (&[u8], &[u32]) = (&self.classes[..256], &self.rows);
        let (closer, reopener) =
            (&rows[delimiter.closer.0 as usize..], &rows[delimiter.reopener.0 as usize..]);
        let mut depth = 1usize;
        while at < input.len() {
            let class = classes[input[at] as usize] as usize;
            // Most bytes begin neither a closer nor a nested opener, and two lookups show that.
            if closer[class] | reopener[class] == LexState::DEAD.0 || !self.is_boundary(input, at) {
                at += 1;
            } else if let Some((_, end)) = self.longest_match(memo, input, at, delimiter.closer) {
                (at, depth) = (end - lookahead, depth - 1);
                if depth == 0 {
                    return Some(at);
                }
            } else if let Some((_, end)) = self.longest_match(memo, input, at, delimiter.reopener) {
                (at, depth) = (end, depth + 1);
            } else {
                at += 1;
            }
        }
        // A closer that can be just `@end` closes every level of nesting.
        memo.set_reached_end();
        self.accept_at(memo, input, at, delimiter.closer).map(|_| at)
    }

    /// Finds the end of a token that has a tag, and whose body starts at `at`.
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
        // This automaton accepts any text that ends in `head`, so it never dies.
        let mut state = pieces.head;
        loop {
            if self.accept(state).is_none() {
                // A decoding state has no row, and no loop either.
                if let Some(row) = rows.get(state.0 as usize..) {
                    while at < input.len() && row[classes[input[at] as usize] as usize] == state.0 {
                        at += 1;
                    }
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
        // Usually the split is where `first` stops.
        let (state, greedy) = self.run(text, 0, first);
        let (rest, end) = self.run(text, greedy, second);
        if self.accept(state).is_some() && self.accept(rest).is_some() && end == text.len() {
            return greedy;
        }
        // Otherwise `second` runs from every position at which `first` accepts, all in step, latest first.
        // Of runs that reach the same state only the latest is kept, which bounds their number.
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

/// Tests whether a tag stands at each of an ascending series of positions, in linear time overall.
struct TagMatcher<'a> {
    text: &'a [u8],
    /// The Knuth-Morris-Pratt failure function: for each prefix of `text`, the length of its longest proper
    /// prefix that is also its suffix. It is empty for a short tag.
    borders: Vec<usize>,
    /// The input before `read` ends in the first `matched` bytes of `text`.
    read: usize,
    matched: usize,
}

impl<'a> TagMatcher<'a> {
    /// Up to this length, comparing afresh at each position is quick and needs no table.
    const SHORT: usize = 32;

    fn of(text: &'a [u8]) -> Self {
        let mut matcher = Self { text, borders: Vec::new(), read: 0, matched: 0 };
        if text.len() > Self::SHORT {
            matcher.borders.extend([0, 0]);
            for &byte in &text[1..] {
                matcher.borders.push(matcher.extend(matcher.borders[matcher.borders.len() - 1], byte));
            }
        }
        matcher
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

    /// The length of the match after `matched` bytes of the tag and then `byte`.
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
