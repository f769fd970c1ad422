//! Shortcuts for the first error's hint that a bracket is never closed, which concerns all the text after it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::layout::Placed;
use super::segment::Segment;
use crate::id::Terminal;
use crate::lexing::{Lexer, Scanner};
use crate::recovery::Shortcuts;
use crate::tokens::Token;

/// The segments of a document that the count of brackets has not yet passed, and the one before them.
#[derive(Clone)]
pub(super) struct KnownSegments<'a> {
    old: &'a [Box<Segment>],
    placed: &'a [Placed],
}

impl<'a> KnownSegments<'a> {
    pub(super) fn new(old: &'a [Box<Segment>], placed: &'a [Placed]) -> Self {
        Self { old, placed }
    }
}

impl<'i, S: Scanner> Shortcuts<Lexer<'i, S>> for KnownSegments<'_> {
    fn take(&mut self, lexer: &mut Lexer<'i, S>, token: Token) -> Option<Vec<Terminal>> {
        while (self.placed.get(1)?.at.byte as usize) < token.end {
            self.placed = &self.placed[1..];
        }
        // The structure of lines may differ, as it does after an unclosed bracket. It adds and hides no bracket
        // that a message would name.
        let saved = self.placed[0].segment(self.old).lexer.as_ref()?;
        let is_at_start = self.placed[1].at.byte as usize == token.end && token.start < token.end;
        (is_at_start && saved.finds_tokens_like(&lexer.save())).then_some(())?;

        let valid = self.placed[1..].iter().take_while(|placed| placed.segment(self.old).repair.is_none());
        let (last, mut brackets) = (valid.clone().last()?, Vec::new());
        valid
            .clone()
            .for_each(|placed| brackets.extend(placed.brackets(self.old).map(|token| token.terminal)));
        self.placed = &self.placed[valid.count()..];
        let segment = last.segment(self.old);
        match &segment.lexer {
            Some(saved) => {
                *lexer = lexer.restored(saved, last.at.plus(segment.size).byte as usize, core::iter::empty())
            }
            None => brackets.push(Terminal::END),
        }
        Some(brackets)
    }
}
